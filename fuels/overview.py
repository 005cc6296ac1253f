"""The lab's work at a glance: what is overdue, how long work takes, and results over time."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from statistics import median

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from certificates.models import Certificate
from fuels import measures
from fuels.conformity import limits
from fuels.measures import Measure
from fuels.models import Product, Sample, Specification
from lab import charts, days, figures
from lab.methods import METHODS, Json
from lab.models import Item, Test
from lab.reading.numbers import Measured
from standards.rounding import report

TURNAROUND_CERTIFICATES = 100
MAX_POINTS = 500
_STYLES = tuple(
    zip(("blue", "orange", "green", "red", "grey"), ("circle", "square", "diamond", "triangle", "cross"), strict=True)
)


@dataclass(frozen=True)
class Point:
    sample: Sample
    day: date
    value: Measured
    is_above: bool = False  # the result is more than `value`

    @property
    def sign(self) -> str:
        return ">" if self.is_above else "<" if self.value.below_limit else ""

    @property
    def shown(self) -> str:
        return f"{self.sign}{self.value.value:f}"


def overdue() -> QuerySet[Item]:
    late = Item.objects.filter(status__in=Item.UNFINISHED, request__due_on__lt=timezone.localdate())
    return late.order_by("request__due_on", "pk")


def turnaround() -> Json | None:
    """From receipt (for a boiler, registration) to the first certificate, over the latest ones."""
    firsts = Certificate.objects.filter(revision=1, item__isnull=False).order_by("-pk")[:TURNAROUND_CERTIFICATES]
    rows = list(
        firsts.values_list("issued_at", "item__sample__received_at", "item__created_at", "item__request__due_on")
    )
    if not rows:
        return None
    spans = [(issued - (received or created)).total_seconds() / 86400 for issued, received, created, _due in rows]
    in_time = [days.local_day(issued) <= due for issued, _received, _created, due in rows if due]
    return {
        "count": len(rows),
        "median_days": report(median(spans), "0.1"),
        "longest_days": report(max(spans), "0.1"),
        "on_time_pct": report(100 * sum(in_time) / len(in_time), "1") if in_time else "",
    }


def points(samples: QuerySet[Sample], measure: Measure, most: int = MAX_POINTS) -> list[Point]:
    """The latest approved values, oldest first, on the day of sampling or else of receipt."""
    keys = [key for key in METHODS if measures.measure_on(key, measure.quantity) == measure]
    tests = Test.objects.filter(state=Test.State.APPROVED, method_key__in=keys, item__in=samples.values("pk"))
    ids = list(tests.order_by("-item_id").values_list("item_id", flat=True).distinct()[:most])
    latest = figures.summaries(Test.objects.filter(state=Test.State.APPROVED, method_key__in=keys, item__in=ids))
    by_id = Sample.objects.select_related("product").in_bulk({test.item_id for test in latest})
    found: dict[tuple[int, str], Point] = {}
    # A property's own test comes first, as its figure is the one certified.
    for test in sorted(latest, key=lambda test: test.method_key not in measure.quantity.givers):
        sample = by_id[test.item_id]
        for reading in measures.readings_among(test.reported, test.method, measure.quantity):
            if value := reading.value if reading.above is None else Measured(reading.above):
                day = sample.sampled_on or days.local_day(sample.received_at)
                found.setdefault((sample.pk, reading.figure_key), Point(sample, day, value, reading.above is not None))
    return sorted(found.values(), key=lambda point: (point.day, point.sample.pk))


def chart(found: list[Point], measure: Measure, specification: Specification | None = None, width: int = 700) -> Json:
    """One series for each product. A bound, `<` or `>`, is drawn hollow at its limit."""
    series: dict[Product, list[Point]] = defaultdict(list)
    for point in found:
        series[point.sample.product].append(point)
    layers = []
    for index, (product, own) in enumerate(series.items()):
        colour, symbol = _STYLES[index % len(_STYLES)]
        for sign, said in (("", ""), ("<", _("below the detection limit")), (">", _("above the value shown"))):
            if pairs := [(p.day, p.value.value) for p in own if p.sign == sign]:
                label, hollow = f"{product} · {said}" if sign else str(product), bool(sign)
                layers.append(charts.points(pairs, label, colour=colour, symbol=symbol, hollow=hollow))  # type: ignore[arg-type]
    quantity = measure.quantity
    drawn = [each for each in limits.read(specification.limits if specification else {}) if each.is_numeric]
    for end, limit in (end for each in drawn if each.fields == [quantity.key] for end in each.bounds().items()):
        label = _("Minimum") if end in limits.LOWER else _("Maximum")
        layers.append(charts.marker(y=float(limit), label=label, value=f"{limit} {quantity.unit}", colour="red"))
    return charts.chart(
        measure.title,
        charts.date_axis(_("Date of sampling"), [point.day for point in found], write=days.show_day),
        charts.axis(quantity.label, quantity.unit),
        layers,
        summary=_("Approved results over time: %(count)s.") % {"count": len(found)},
        width=width,
        height=320,
    )
