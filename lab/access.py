"""Who may do what. Views declare it for the middleware; services check it again themselves."""

from collections.abc import Callable
from typing import TypeVar

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.utils.translation import gettext as _

from lab.models import Lab, Role, User

View = TypeVar("View", bound=Callable[..., object])
PUBLIC = "public"


class LabRequest(HttpRequest):
    """A request as a view behind `role` receives it."""

    user: User
    lab: Lab


def role(least: str) -> Callable[[View], View]:
    """Open a view to this role and those above it. A view without it, or `public`, is closed to everyone."""

    def mark(view: View) -> View:
        view.least_role = least  # type: ignore[attr-defined]
        return view

    return mark


def public(view: View) -> View:
    return role(PUBLIC)(view)


def require(user: User, least: str) -> None:
    if not user.has_role(least):
        raise PermissionDenied(_("This needs the role “%(role)s” or a higher one.") % {"role": Role(least).label})
