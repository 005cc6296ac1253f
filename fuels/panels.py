"""Samples in the lab's menus and pages."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from fuels import properties
from lab import slots
from lab.access import LabRequest
from lab.models import Item, Role


def register() -> None:
    slots.add_link("work", _("Samples"), "fuels:samples", order=10)
    slots.add_link("new", _("Register samples"), "fuels:register", least_role=Role.ANALYST, order=10)
    slots.add_link("lab", _("Products"), "fuels:products", order=20)
    slots.add_panel("item.side", "fuels/_properties_panel.html", of_sample, order=30)
    slots.add_panel("client.actions", "fuels/_register_for_client.html", least_role=Role.ANALYST)


def of_sample(request: LabRequest, item: Item, **_others: Any) -> dict[str, Any] | None:
    if item.kind != "sample":
        return None
    return {"rows": [properties.row(stated) for stated in item.specific.stated().values()]}
