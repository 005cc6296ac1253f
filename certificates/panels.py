"""Certificates in the lab's menus and pages."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from certificates.models import Certificate
from lab import slots
from lab.access import LabRequest
from lab.models import Item, Test
from lab.panels import SHOWN


def register() -> None:
    slots.add_link("work", _("Certificates"), "certificates:list", order=50)
    slots.add_panel("item.top", "certificates/_item_panel.html", of_item, order=10)
    slots.add_panel("review.actions", "certificates/_draft_link.html")
    slots.add_panel("home", "certificates/_recent.html", recent, order=60)


def of_item(request: LabRequest, item: Item, tests: list[Test]) -> dict[str, Any]:
    certificates = list(item.certificates.defer("snapshot").order_by("-revision"))
    return {
        "certificate": certificates[0] if certificates else None,
        "earlier": certificates[1:],
        "can_issue": any(test.state == Test.State.APPROVED for test in tests),
        "can_draft": item.status != Item.Status.ISSUED and any(test.results for test in tests),
    }


def recent(request: LabRequest) -> dict[str, Any]:
    certificates = Certificate.objects.select_related(*Item.with_kinds("item__")).defer("snapshot")
    return {"certificates": certificates.order_by("-pk")[:SHOWN]}
