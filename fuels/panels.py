"""Samples in the lab's menus and pages."""

from typing import Any

from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from certificates.delivery.services import why_no_email
from fuels import measures, overview, properties, requested_units, slips
from fuels.bench import ways
from fuels.conformity import assessing, limits
from fuels.models import Notice, Product, Sample, Specification
from fuels.services import custody, rejections, specifications
from lab import slots
from lab.access import LabRequest
from lab.methods import Json
from lab.models import Client, Item, Role, Test, TestRequest
from lab.results import Result
from lab.verdicts import FAILING

Context = dict[str, Any] | None
OVERDUE_SHOWN = 5


def register() -> None:
    slots.add_link("work", _("Samples"), "fuels:samples", order=10)
    slots.add_link("work", _("Worksheet"), "fuels:worksheet", least_role=Role.ANALYST, order=15)
    slots.add_link("new", _("Register samples"), "fuels:register", least_role=Role.ANALYST, order=10)
    slots.add_link("new", _("Import samples"), "fuels:upload", least_role=Role.ANALYST, order=15)
    slots.add_link("lab", _("Products"), "fuels:products", order=20)
    slots.add_link("lab", _("Specifications"), "fuels:specifications", order=22)
    slots.add_link("lab", _("Results over time"), "fuels:trend", order=24)
    slots.add_panel("home.side", "fuels/overview/_off_specification.html", off_specification, order=2)
    slots.add_panel("item.top", "fuels/specifications/_left_out.html", left_out, order=20)
    slots.add_panel("result", "fuels/specifications/_marks.html", verdict_as_typed)
    slots.add_panel("home.side", "fuels/overview/_overdue.html", overdue, order=5)
    slots.add_panel("home.side", "fuels/overview/_turnaround.html", lambda request: overview.turnaround(), order=10)
    slots.add_panel("samples.actions", "fuels/_list_actions.html", order=40)
    slots.add_panel("item.actions", "fuels/bench/_button.html", with_several, least_role=Role.ANALYST, order=5)
    slots.add_panel("item.actions", "fuels/custody/_label_button.html", of_sample, order=60)
    slots.add_panel("item.top", "fuels/custody/_rejected.html", rejection, order=5)
    slots.add_panel("item.side", "fuels/_properties_panel.html", its_properties, order=30)
    slots.add_panel("item.side", "fuels/specifications/_agreements.html", its_agreement, order=35)
    slots.add_panel("item.side", "fuels/custody/_panel.html", its_custody, order=40)
    slots.add_panel("request.actions", "fuels/_request_actions.html", with_samples)
    slots.add_panel("request.documents", "fuels/custody/_receipt_link.html")
    slots.add_panel("item.more", "fuels/_register_again.html", of_sample, least_role=Role.ANALYST)
    slots.add_panel("request.more", "fuels/_register_again.html", with_samples, least_role=Role.ANALYST)
    slots.add_panel("request.side", "fuels/specifications/_agreements.html", agreements)
    slots.add_panel("client", "fuels/overview/_client.html", client_results)
    slots.add_panel("client.actions", "fuels/_register_for_client.html", least_role=Role.ANALYST)
    slots.add_panel("test", "fuels/specifications/_verdict.html", verdict, order=10)
    for slot in ("test", "review.details"):
        slots.add_panel(slot, "fuels/requested_units.html", requested_units.panel, order=5)


def of_sample(request: LabRequest, item: Item, **_others: Any) -> Context:
    return {"sample": item.specific} if item.kind == "sample" else None


def with_several(request: LabRequest, item: Item, tests: list[Test]) -> Context:
    return {} if ways.has_several(tests) else None


def rejection(request: LabRequest, item: Item, **_others: Any) -> Context:
    """Also of one that was taken back, while its tests are open: the client may hold the earlier notice."""
    may_be = item.kind == "sample" and item.status in (Item.Status.REJECTED, Item.Status.OPEN, Item.Status.CANCELLED)
    if not may_be or (event := rejections.last_step(item)) is None:
        return None
    notices = Notice.objects.filter(event=event)
    return {"sample": item.specific, "notices": notices, "can_email": not why_no_email(request.lab)}


def its_properties(request: LabRequest, item: Item, **_others: Any) -> Context:
    if item.kind != "sample":
        return None
    sample = item.specific
    stated = sample.stated().values()
    return {"rows": list(map(properties.row, stated)), "doubts": slips.doubts(sample.product.product_class, stated)}


def its_custody(request: LabRequest, item: Item, tests: list[Test]) -> Context:
    context = of_sample(request, item)
    return context and {**context, "can_reject": not custody.why_not_reject(item, tests)}


def its_agreement(request: LabRequest, item: Item, **_others: Any) -> Context:
    agreement = assessing.agreement_of(item)
    return {"agreements": [(agreement, limits.rows(agreement.limits))]} if agreement else None


def left_out(request: LabRequest, item: Item, **_others: Any) -> Context:
    if item.status in (Item.Status.REJECTED, Item.Status.CANCELLED) or assessing.agreement_of(item) is None:
        return None
    summary = assessing.of_sample(item, Test.objects.filter(item=item.pk, state__in=Test.LIVE))
    return summary if summary and summary["left_out"] else None


def verdict(request: LabRequest, test: Test) -> Context:
    assessment = assessing.against(assessing.agreement_of(test.item), test)
    return {"conformity": assessment.as_json()} if assessment else None


def verdict_as_typed(request: LabRequest, test: Test, result: Result | None, inputs: Json | None = None) -> Context:
    """Of a live result; or, while there is none, of the properties among the `inputs`."""
    typed = assessing.so_far(test.method, *((result.inputs, result.values) if result else (inputs or {}, None)))
    found = assessing.as_typed(test.item, {test: typed}) if typed else {}
    return {"marks": found[test.pk].lines} if found else None


def off_specification(request: LabRequest) -> Context:
    """Work in hand. The filter that it links to has the rest."""
    # By status, of which few are unfinished, and not by verdict, which holds all that ever failed.
    in_hand = Item.objects.filter(status__in=Item.UNFINISHED).alias(own=Lower("verdict")).filter(own__in=FAILING)
    shown = list(in_hand.select_related("request__client", "sample__product").order_by("-pk")[:OVERDUE_SHOWN])
    return {"items": shown, "count": len(shown) if len(shown) < OVERDUE_SHOWN else in_hand.count()} if shown else None


def with_samples(request: LabRequest, order: TestRequest) -> Context:
    statuses = set(Sample.objects.filter(request=order).values_list("status", flat=True).distinct())
    return {"has_open": Item.Status.OPEN in statuses} if statuses else None


def agreements(request: LabRequest, order: TestRequest) -> Context:
    fixed = order.agreements.exclude(specification=None).select_related("product").order_by("product")
    products: list[Product] = specifications.products_of(order)
    can_choose = (
        request.user.has_role(Role.ANALYST)
        and any(not specifications.testing_has_begun(order, product) for product in products)
        and Specification.objects.filter(is_active=True).exists()
    )
    if not (fixed or can_choose):
        return None
    rows = [(agreement, limits.rows(agreement.limits)) for agreement in fixed]
    return {"agreements": rows, "change_url": can_choose and reverse("fuels:agreement", args=[order.pk])}


def overdue(request: LabRequest) -> Context:
    late = overview.overdue()
    count = late.count()
    return {"count": count, "items": late.select_related("request__client")[:OVERDUE_SHOWN] if count else []}


def client_results(request: LabRequest, client: Client) -> Context:
    measure = measures.measures()[measures.usual_key()]
    samples = Sample.objects.filter(request__client=client)
    points = overview.points(samples, measure, most=100)
    if not points and not samples.exists():
        return None
    return {"chart": len(points) > 1 and overview.chart(points, measure)}
