"""Control materials, their charts, their results and their baselines."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from lab import bulk, days, history
from lab.access import require
from lab.errors import Refused
from lab.models import Lab, Role, StoredFile, User
from lab.reading.inputs import Inputs
from lab.services import records
from lab.wording import word
from quality import measured, series
from quality.calculators import CONTROL_CHART, settings_from
from quality.models import Baseline, Chart, Material, OfResult, Point
from quality.services import investigations
from standards.findings import Finding, Refusal

# Two clocks in one lab may differ by this much.
_CLOCK_SLACK = timedelta(minutes=10)
_OF_THE_LOT = ("id", "version", "material", "certified_value", "certified_uncertainty", "tolerance")


def switch_on() -> None:
    Lab.objects.filter(runs_controls=False).update(runs_controls=True)


def check_offered(about: OfResult, values: records.Values) -> None:
    if (
        ".".join(values.get(name, getattr(about, name)) for name in ("method_key", "quantity"))
        not in measured.offered()
    ):
        raise Refused(_("Choose a result that the lab measures as a number."), "quantity")


@transaction.atomic
def save_material(user: User, material: Material, values: records.Values, version: int | None = None) -> Material:
    require(user, Role.SUPERVISOR)
    named = {name: values.get(name, getattr(material, name)) for name in ("name", "lot")}
    if Material.objects.filter(**named).exclude(pk=material.pk).exists():
        raise Refused(_("This lot of this material is already registered."), "lot")
    switch_on()
    return records.save(user, material, values, version)


@transaction.atomic
def add_lot(user: User, earlier: Material, values: records.Values) -> Material:
    """With the earlier lot's charts, and none of its results, limits or certified values."""
    material = save_material(user, Material(), values)
    names = [field.name for field in Chart._meta.concrete_fields if field.name not in _OF_THE_LOT]
    for chart in earlier.charts.filter(is_active=True).order_by("pk"):
        records.create(user, Chart(material=material, **{name: getattr(chart, name) for name in names}))
    return material


@transaction.atomic
def save_chart(user: User, chart: Chart, values: records.Values, version: int | None = None) -> Chart:
    """Its material, result and instrument are fixed when it is made."""
    require(user, Role.SUPERVISOR)
    identity = ("material", "method_key", "quantity", "instrument")
    is_new = chart.pk is None
    own = {name: value for name, value in values.items() if is_new or name not in identity}
    if is_new:
        check_offered(chart, values)
    chart = records.save(user, chart, own, version)
    if is_new:
        records.locked(chart.material)
        if Chart.objects.filter(**{name: getattr(chart, name) for name in identity}).count() > 1:
            raise Refused(_("This material already has a chart for this result and instrument."), "quantity")
    settings_from(Inputs(chart.settings()))
    for name in ("certified_uncertainty", "tolerance"):
        if (number := getattr(chart, name)) is not None and number <= 0:
            raise Refusal(name, "quality.not_positive")
        if number is not None and chart.certified_value is None:
            raise Refusal("certified_value", "input.missing")
    if chart.certified_value is not None:
        chart.measured.quantity.check(chart.certified_value, chart.measured.unit, "certified_value")
    investigations.follow_up(user, chart)
    return chart


def check_result(chart: Chart, value: Decimal, tested_at: datetime) -> None:
    chart.measured.quantity.check(value, chart.measured.unit, "value")
    if tested_at > timezone.now() + _CLOCK_SLACK:
        raise Refused(_("The time of test lies in the future."), "tested_at")
    if (expiry := chart.material.expires_on) and days.local_day(tested_at) > expiry:
        raise Refused(_("This lot expired on %(day)s.") % {"day": days.show_day(expiry)}, "tested_at")


@transaction.atomic
def record(
    user: User, chart: Chart, value: Decimal, tested_at: datetime | None = None, submission_key: UUID | None = None
) -> Point:
    require(user, Role.ANALYST)
    chart = records.locked(chart)
    if submission_key and (sent := Point.objects.filter(submission_key=submission_key).first()):
        if (sent.chart_id, sent.value) == (chart.pk, value):
            return sent
        submission_key = None
    if not chart.is_in_use:
        raise Refused(_("“%(name)s” is no longer in use.") % {"name": chart})
    tested_at = tested_at or timezone.now()
    check_result(chart, value, tested_at)
    point = Point.objects.create(
        chart=chart, value=value, tested_at=tested_at, entered_by=user, submission_key=submission_key
    )
    history.log(user, "control_entered", chart, {"control_result": [None, str(point)]})
    investigations.follow_up(user, chart)
    point.refresh_from_db(fields=["investigation"])
    return point


def not_yet_held(chart: Chart, results: Sequence[tuple[datetime, Decimal]]) -> list[tuple[datetime, Decimal]]:
    """So that a sheet can be imported again once it has grown. A result with no time matches any of its day."""
    held = list(chart.points.values_list("tested_at", "value"))
    by_minute = Counter((at.replace(second=0, microsecond=0), value) for at, value in held)
    by_day = Counter((series.start_of(days.local_day(at)), value) for at, value in held)
    new = []
    for at, value in results:
        counter = by_day if at == series.start_of(days.local_day(at)) else by_minute
        key = (at.replace(second=0, microsecond=0), value)
        counter[key] -= 1
        if counter[key] < 0:
            new.append((at, value))
    return new


@transaction.atomic
def import_results(
    user: User, chart: Chart, results: Sequence[tuple[datetime, Decimal]], name: str, content: bytes
) -> int:
    """Past results, with the file that they were read from. Returns how many were new."""
    require(user, Role.ANALYST)
    chart = records.locked(chart)
    if not (new := not_yet_held(chart, results)):
        return 0
    for at, value in new:
        check_result(chart, value, at)
    file = StoredFile.keep(name, content)
    bulk.insert(Point, [Point(chart=chart, value=v, tested_at=at, entered_by=user, file=file) for at, v in new])
    history.log(user, "controls_imported", chart, {"control_results": [None, len(new)]}, reason=file.name)
    investigations.follow_up(user, chart)
    return len(new)


@transaction.atomic
def exclude(user: User, point: Point, reason: str, version: int | None = None) -> Point:
    """It stays on the chart. No accepted limit moves, and no investigation closes."""
    require(user, Role.SUPERVISOR)
    chart = records.locked(point.chart)
    point = records.locked(point)
    if point.excluded_at:
        raise Refused(_("This result is already excluded."))
    records.check_version(point, version)
    investigations.mark_excluded(user, point, records.needed_reason(reason))
    investigations.follow_up(user, chart)
    return point


def propose(chart: Chart, first_day: date | None = None, last_day: date | None = None) -> Baseline:
    """An unsaved baseline of the results in these days. With no first day, of those after the present baseline."""
    present = next(reversed(series.baselines_of(chart)), None)
    points = [
        point
        for point in sorted(chart.points.filter(excluded_at=None), key=series.place)
        if (first_day or date.min) <= days.local_day(point.tested_at) <= (last_day or date.max)
        and (first_day or not present or series.place(point) > series.place(present.last))
    ]
    if len(points) < chart.least_results:
        raise Refusal("", "quality.short", count=len(points), least=chart.least_results)
    if present and series.place(points[-1]) < series.place(present.last):
        raise Refused(_("A new baseline cannot end before the present one does."), "last_day")
    inputs = {"baseline": [f"{point.value:f}" for point in points], **chart.settings()}
    outcome = CONTROL_CHART(inputs)
    return Baseline(
        chart=chart,
        first=points[0],
        last=points[-1],
        point_ids=[point.pk for point in points],
        inputs=inputs,
        results=outcome.values,
        findings=[finding.as_json() for finding in outcome.findings],
    )


@transaction.atomic
def accept(
    user: User, chart: Chart, first_day: date | None = None, last_day: date | None = None, seen: str | None = None
) -> Baseline:
    """`seen` is the `token` of the proposal that the supervisor looked at."""
    require(user, Role.SUPERVISOR)
    chart = records.locked(chart)
    baseline = propose(chart, first_day, last_day)
    if seen is not None and seen != token(baseline):
        raise Refused(_("The results changed after you opened the page. Look at the figures again."))
    present = chart.baselines.order_by("pk").last()
    if present and (present.point_ids, present.inputs) == (baseline.point_ids, baseline.inputs):
        raise Refused(_("This is the present baseline."))
    baseline.accepted_by = user
    baseline.save()
    doubts = " ".join(word(Finding.from_json(finding)) for finding in baseline.findings)
    history.log(user, "baseline_accepted", chart, {"control_limits": [None, str(baseline)]}, reason=doubts)
    investigations.follow_up(user, chart)
    return baseline


def token(baseline: Baseline) -> str:
    return f"{len(baseline.point_ids)}:{sum(baseline.point_ids)}:{baseline.chart.version}"
