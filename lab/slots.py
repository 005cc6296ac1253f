"""Places in the lab's pages that higher packages fill: the menu, and named slots such as `home` or `item.side`."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from lab.models import Lab, Role, User
from lab.wording import Text

# Gets the request and the slot's own arguments. Returns the template's context, or None to show nothing.
ContextMaker = Callable[..., dict[str, Any] | None]


@dataclass(frozen=True)
class Panel:
    template: str
    context: ContextMaker | None
    least_role: str
    order: int


@dataclass(frozen=True)
class Link:
    title: Text
    url_name: str
    least_role: str
    order: int
    only_if: Callable[[Lab], bool] | None = None


PANELS: dict[str, list[Panel]] = defaultdict(list)
MENUS: dict[str, list[Link]] = defaultdict(list)


def add_panel(
    slot: str, template: str, context: ContextMaker | None = None, *, least_role: str = Role.VIEWER, order: int = 50
) -> None:
    PANELS[slot].append(Panel(template, context, least_role, order))
    PANELS[slot].sort(key=lambda panel: panel.order)


def add_link(
    menu: str,
    title: Text,
    url_name: str,
    *,
    least_role: str = Role.VIEWER,
    order: int = 50,
    only_if: Callable[[Lab], bool] | None = None,
) -> None:
    """`menu` is `work` (the main bar), `new` (things to start), `lab` (registers and settings), `account`, or
    `settings` (the tabs of Lab settings).
    """
    MENUS[menu].append(Link(title, url_name, least_role, order, only_if))
    MENUS[menu].sort(key=lambda link: link.order)


def links(menu: str, user: User, lab: Lab | None = None) -> list[Link]:
    allowed = (link for link in MENUS[menu] if user.has_role(link.least_role))
    return [link for link in allowed if link.only_if is None or link.only_if(lab or Lab.current())]
