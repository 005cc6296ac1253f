"""Certificates in the lab's menus and pages."""

from typing import Any

from django.conf import settings
from django.utils.translation import gettext_lazy as _

from certificates.models import Certificate
from certificates.storing import UNSTAMPED
from lab import slots
from lab.access import LabRequest
from lab.models import Event, Item, Role, Test
from lab.panels import SHOWN, Context


def register() -> None:
    slots.add_link("work", _("Certificates"), "certificates:list", order=50)
    slots.add_panel("item.top", "certificates/_item_panel.html", of_item, order=10)
    slots.add_panel("review.actions", "certificates/_draft_link.html")
    slots.add_panel("home", "certificates/_recent.html", recent, order=60)
    slots.add_panel("home", "certificates/_unstamped.html", unstamped, least_role=Role.SUPERVISOR, order=4)


def of_item(request: LabRequest, item: Item, tests: list[Test]) -> dict[str, Any]:
    certificates = list(item.certificates.defer("snapshot").order_by("-revision"))
    return {
        "certificate": certificates[0] if certificates else None,
        "earlier": certificates[1:],
        "can_issue": any(test.state == Test.State.APPROVED for test in tests),
        "can_draft": item.status != Item.Status.ISSUED and any(test.results for test in tests),
    }


def unstamped(request: LabRequest) -> Context:
    """Those of the latest certificates that still stand."""
    if not settings.TIME_STAMP_URL:
        return None
    latest = Certificate.objects.filter(status=Certificate.Status.VALID).order_by("-pk").values_list("pk", flat=True)
    events = Event.objects.filter(model="certificates.certificate", record_id__in=list(latest[:20]), action=UNSTAMPED)
    return {"events": found} if (found := list(events.order_by("-pk")[:SHOWN])) else None


def recent(request: LabRequest) -> dict[str, Any]:
    certificates = Certificate.objects.select_related(*Item.with_kinds("item__")).defer("snapshot")
    return {"certificates": certificates.order_by("-pk")[:SHOWN]}
