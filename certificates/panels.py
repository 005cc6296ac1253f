"""Certificates in the lab's menus and pages."""

from typing import Any

from django.conf import settings
from django.db.models import Count, Q
from django.utils.translation import gettext_lazy as _

from certificates import differences, discrepancies, services
from certificates.models import Certificate, Discrepancy
from certificates.storing import UNSTAMPED
from certificates.summaries.services import cited_numbers
from lab import slots
from lab.access import LabRequest
from lab.models import Event, Item, Role, Test, TestRequest
from lab.panels import SHOWN, Context


def register() -> None:
    slots.add_link("work", _("Certificates"), "certificates:list", order=50)
    slots.add_link("settings", _("Certificate form"), "certificates:paper", least_role=Role.ADMINISTRATOR, order=30)
    slots.add_panel("item.top", "certificates/_item_panel.html", of_item, order=10)
    slots.add_panel("review.actions", "certificates/_draft_link.html")
    slots.add_panel("home", "certificates/_recent.html", recent, order=60)
    slots.add_panel("home", "certificates/_unstamped.html", unstamped, least_role=Role.SUPERVISOR, order=4)
    slots.add_panel("home", "certificates/_to_decide.html", to_decide, least_role=Role.SUPERVISOR, order=11)
    slots.add_panel("test", "certificates/_issued_to.html", of_test, order=90)
    slots.add_panel("certificate.top", "certificates/_discrepancy.html", its_differences)
    slots.add_panel("certificate.top", "certificates/summary/_card.html", its_comparison, order=60)
    slots.add_panel("certificates.actions", "certificates/_list_actions.html", order=40)
    slots.add_panel("request.side", "certificates/_request_panel.html", of_request, order=10)


def of_request(request: LabRequest, order: TestRequest, **_others: Any) -> Context:
    closed = (Item.Status.CANCELLED, Item.Status.REJECTED)
    items = order.items.aggregate(
        expected=Count("pk", filter=~Q(status__in=closed)), open=Count("pk", filter=Q(status=Item.Status.OPEN))
    )
    certified = Certificate.objects.filter(item__request=order, ended_at=None).count()
    has_samples = order.items.filter(kind="sample").exists()
    summary = services.latest(order)
    if not (certified or summary or has_samples):
        return None
    stands = summary is not None and summary.status == Certificate.Status.VALID
    return {
        "certified": certified,
        "expected": max(items["expected"], certified),
        "has_open": bool(items["open"]),
        "has_samples": has_samples,
        "summary": summary,
        "uncited": certified - len(cited_numbers(summary)) if summary and stands else 0,
    }


def its_comparison(request: LabRequest, certificate: Certificate) -> Context:
    return {"content": certificate.snapshot} if certificate.summarised_id else None


def of_item(request: LabRequest, item: Item, tests: list[Test]) -> dict[str, Any]:
    certificates = list(discrepancies.with_flags(item.certificates.defer("snapshot").order_by("-revision")))
    return {
        "certificate": certificates[0] if certificates else None,
        "earlier": certificates[1:],
        "can_issue": any(test.state == Test.State.APPROVED for test in tests),
        "can_draft": item.status != Item.Status.ISSUED and any(test.results for test in tests),
    }


def of_test(request: LabRequest, test: Test) -> Context:
    """A test's own page is headed by the present client. The item's page has the certificate beside it."""
    if test.state != Test.State.APPROVED or request.path != test.get_absolute_url():
        return None
    discrepancies.attach([test.item])
    return {"item": test.item}


def its_differences(request: LabRequest, certificate: Certificate) -> Context:
    """Compared afresh, so that the page is right even while the flag waits for its job."""
    if certificate.status != Certificate.Status.VALID:
        return None
    found, results = differences.of(certificate, request.lab), differences.of_results(certificate)
    if not (found or results):
        return None
    is_kept = Discrepancy.objects.filter(pk=certificate.pk, kept_digest=discrepancies.digest(found)).exists()
    return {
        "found": found,
        "results": results,
        "is_kept": is_kept,
        "awaits": (found and not is_kept) or any(result.test.changed_basis for result in results),
        "amend_url": differences.amend_url(certificate),
    }


def to_decide(request: LabRequest) -> Context:
    """A changed result is listed with the lab's own decisions, by its test."""
    latest = Discrepancy.objects.filter(is_open=True).order_by("-pk").values("pk")[:SHOWN]
    flagged = list(Certificate.objects.filter(pk__in=latest).only("number", "client_name").order_by("-pk"))
    return {"certificates": flagged} if flagged else None


def unstamped(request: LabRequest) -> Context:
    """Those of the latest certificates that still stand."""
    if not settings.TIME_STAMP_URL:
        return None
    latest = Certificate.objects.filter(status=Certificate.Status.VALID).order_by("-pk").values_list("pk", flat=True)
    events = Event.objects.filter(model="certificates.certificate", record_id__in=list(latest[:20]), action=UNSTAMPED)
    return {"events": found} if (found := list(events.order_by("-pk")[:SHOWN])) else None


def recent(request: LabRequest) -> dict[str, Any]:
    certificates = discrepancies.with_flags(Certificate.objects.select_related("item").defer("snapshot"))
    return {"certificates": certificates.order_by("-pk")[:SHOWN]}
