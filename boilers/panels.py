"""Boilers in the lab's menus and pages."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from boilers.models import LoggerFile
from lab import slots
from lab.access import LabRequest
from lab.models import Client, Item, Role


def register() -> None:
    slots.add_link("work", _("Boilers"), "boilers:boilers", order=30)
    slots.add_link("new", _("Start a boiler test"), "boilers:register", least_role=Role.ANALYST, order=30)
    slots.add_panel("client.side", "boilers/_of_client.html", of_client)
    slots.add_panel("item.side", "boilers/_of_item.html", of_item, order=30)


def of_client(request: LabRequest, client: Client, **_others: Any) -> dict[str, Any] | None:
    boilers = list(client.boilers.all())
    return {"boilers": boilers} if boilers else None


def of_item(request: LabRequest, item: Item, **_others: Any) -> dict[str, Any] | None:
    if item.kind != "boilertest":
        return None
    logs = LoggerFile.objects.filter(item=item.pk).select_related("file").defer("file__content")
    return {"boiler": item.specific.boiler, "fuel_test": item.specific.fuel_test, "logs": logs}
