"""A chart's results in the order of their testing, each judged by the limits that were in force for it."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db.models import OuterRef, QuerySet, Subquery
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lab import days, wording
from lab.reading.inputs import Inputs
from quality.calculators import settings_from
from quality.models import Baseline, Chart, Point
from standards.quality import charts

# Each with the tone of its badge.
STATES = {
    "excluded": ("cancelled", _("Excluded")),
    "out": ("rejected", _("Out of control")),
    "warning": ("warning", _("High moving range")),
    "in": ("valid", _("In control")),
    "baseline": ("valid", _("In the baseline")),
    "unjudged": ("open", _("No limits yet")),
}


@dataclass
class Row:
    point: Point
    baseline: Baseline | None  # that judges it
    forms: Baseline | None  # the first that it is a part of
    judged: charts.Judged | None = None
    broken: tuple[str, ...] = ()
    has_tolerance: bool = False

    @property
    def state(self) -> str:
        if self.point.excluded_at:
            return "excluded"
        if self.broken:
            return "out"
        if self.judged:
            return "warning" if self.judged.is_range_high else "in"
        return "baseline" if self.forms else "in" if self.has_tolerance else "unjudged"

    @property
    def is_good(self) -> bool:
        if self.state == "baseline" and self.forms:
            limits = limits_of(self.forms)
            return not charts.is_beyond(float(self.point.value) - limits.centre, 3 * limits.sigma)
        return self.state in ("in", "warning")

    @property
    def badge(self) -> tuple[str, str]:
        tone, label = STATES[self.state]
        return tone, str(label)

    @property
    def why(self) -> str:
        return " · ".join(str(wording.MESSAGES[f"quality.rule.{rule}"]) for rule in self.broken)


def limits_of(baseline: Baseline) -> charts.Limits:
    return charts.Limits(
        baseline.results["centre"], baseline.results["mean_range"], settings_from(Inputs(baseline.inputs))
    )


def place(point: Point) -> tuple[datetime, float]:
    """Results of one moment count in the order of their entry."""
    return point.tested_at, point.pk or float("inf")


def baselines_of(chart: Chart) -> list[Baseline]:
    return list(chart.baselines.select_related("first", "last", "accepted_by").order_by("pk"))


def rows_of(chart: Chart, unsaved: Sequence[Point] = (), baselines: list[Baseline] | None = None) -> list[Row]:
    """`baselines` are the chart's, if the caller has them."""
    baselines = baselines_of(chart) if baselines is None else baselines
    ends = [place(baseline.last) for baseline in baselines]
    formed = {pk: baseline for baseline in reversed(baselines) for pk in baseline.point_ids}
    rows = []
    for point in sorted([*chart.points.all(), *unsaved], key=place):
        count = bisect_left(ends, place(point))
        rows.append(Row(point, baselines[count - 1] if count else None, formed.get(point.pk)))
    counted = [row for row in rows if not row.point.excluded_at]
    for baseline in baselines:
        own = [row for row in counted if row.baseline is baseline]
        values = [float(row.point.value) for row in own]
        judged = charts.judge(limits_of(baseline), float(baseline.inputs["baseline"][-1]), values)
        for row, each in zip(own, judged, strict=True):
            row.judged, row.broken = each, each.broken
    if chart.certified_value is not None and chart.tolerance is not None:
        for row in (row for row in counted if row.baseline is None):
            row.has_tolerance = True
            row.broken = ("tolerance",) if abs(row.point.value - chart.certified_value) > chart.tolerance else ()
    return rows


def as_typed(chart: Chart, value: Decimal, tested_at: datetime) -> Row:
    point = Point(chart=chart, value=value, tested_at=tested_at)
    return next(row for row in rows_of(chart, [point]) if row.point is point)


def in_use() -> QuerySet[Chart]:
    """With `last_at` and `failed_at`, for `due` and `last_failed`."""
    used = Chart.objects.filter(is_active=True, material__is_active=True).select_related("material", "instrument")
    latest = Point.objects.filter(chart=OuterRef("pk")).order_by("-tested_at").values("tested_at")
    return used.annotate(
        last_at=Subquery(latest.filter(excluded_at=None)[:1]),
        failed_at=Subquery(latest.filter(investigation__isnull=False)[:1]),
    ).order_by("pk")


def last_failed(chart: Chart) -> bool:
    """Neither closing the investigation nor excluding the result shows that the test works again."""
    last_at, failed_at = vars(chart)["last_at"], vars(chart)["failed_at"]
    return failed_at is not None and (last_at is None or last_at <= failed_at)


def due_on(chart: Chart, last_at: datetime | None) -> date | None:
    if not (chart.every_days and chart.is_in_use):
        return None
    return days.local_day(last_at) + timedelta(days=chart.every_days) if last_at else timezone.localdate()


def due(used: Iterable[Chart]) -> list[tuple[Chart, date]]:
    dated = ((chart, due_on(chart, vars(chart)["last_at"])) for chart in used)
    return [(chart, day) for chart, day in dated if day and day <= timezone.localdate()]


def start_of(day: date) -> datetime:
    return datetime.combine(day, datetime.min.time(), timezone.get_current_timezone())
