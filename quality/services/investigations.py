"""What follows from a control that is out of control: an investigation, and a hold on the results in doubt."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from lab import days, history
from lab.access import require
from lab.errors import Refused
from lab.models import Event, Item, Role, Test, User
from lab.services import numbering, records
from quality import reach, series
from quality.models import Chart, Investigation, OfResult, Point
from standards.findings import Finding, deviation

PREFIX = "QI"


def still_open() -> QuerySet[Investigation]:
    return Investigation.objects.filter(closed_at=None).order_by("pk")


def open_for(user: User, about: OfResult, since: datetime | None, **trigger: Any) -> Investigation:
    names = {name: getattr(about, name) for name in ("method_key", "quantity", "instrument")}
    return records.create(user, Investigation(number=numbering.next_number(PREFIX), since=since, **names, **trigger))


def follow_up(user: User, chart: Chart) -> None:
    """After any change to a locked chart, see that each result that is out of control has its investigation."""
    rows = series.rows_of(chart)
    for at, row in enumerate(rows):
        if row.state != "out" or row.point.investigation_id:
            continue
        since = _last_good(chart, rows[:at], row.point.tested_at)
        if row.point.file_id and _is_only_history(chart, since, rows[at + 1 :]):
            continue
        row.point.investigation = still_open().filter(chart=chart).first() or open_for(user, chart, since, chart=chart)
        row.point.save(update_fields=["investigation"])
    # The doubt only ever widens: by an earlier failure, or by excluding what was the last good control.
    for found in still_open().filter(chart=chart, since__isnull=False):
        at = next(at for at, row in enumerate(rows) if row.point.investigation_id == found.pk)
        since = _last_good(chart, rows[:at], rows[at].point.tested_at)
        if since is None or (found.since and since < found.since):
            records.update(user, found, {"since": since})


def _last_good(chart: Chart, earlier: Sequence[series.Row], before: datetime) -> datetime | None:
    """On the chart itself; or else, as for a new lot, on another of the same result and instrument."""
    good = [row.point.tested_at for row in earlier if row.is_good]
    if not good:
        others = Chart.objects.filter(method_key=chart.method_key, quantity=chart.quantity, instrument=chart.instrument)
        rows = (row for other in others.exclude(pk=chart.pk) for row in series.rows_of(other))
        good = [row.point.tested_at for row in rows if row.point.tested_at < before and row.is_good]
    return max(good, default=None)


def _is_only_history(chart: Chart, since: datetime | None, later: Sequence[series.Row]) -> bool:
    """An imported failure that a good control followed, with no client's result in between."""
    until = next((row.point.tested_at for row in later if row.is_good), None)
    if until is None:
        return False
    return not reach.tests(chart, since, Test.objects.filter(tested_on__lte=days.local_day(until)))


def in_doubt(investigation: Investigation) -> list[Test]:
    """Clients' results, certified ones included. The list grows until the investigation is closed."""
    related = ("item__request__client", "instrument")
    if investigation.closed_at:
        tests = list(investigation.tests.select_related(*related))
    else:
        tests = reach.tests(investigation, investigation.since, Test.objects.select_related(*related))
    return sorted(tests, key=lambda test: (test.tested_on or date.max, test.pk))


def holds(tests: Sequence[Test]) -> Iterator[tuple[int, Finding]]:
    of_items = Test.objects.filter(item__in={test.item_id for test in tests})
    for found in still_open():
        doubted = reach.tests(found, found.since, of_items)
        own = "quality.held" if found.chart_id else "quality.held_by_round"
        codes = {test.pk: own if test.method_key == found.method_key else "quality.held_by_input" for test in doubted}
        codes |= dict.fromkeys(_certifying(found, doubted), "quality.held_by_sample")
        for test in tests:
            if test.pk in codes:
                yield test.pk, deviation(codes[test.pk], number=found.number)


def on_approved(item: Item) -> list[Finding]:
    """One for each open investigation that lists an approved result of this item."""
    return [
        deviation("quality.held_by_sample", number=found.number)
        for found in still_open()
        if any(test.state == Test.State.APPROVED for test in reach.tests(found, found.since, item.tests.all()))
    ]


def _certifying(found: Investigation, doubted: Sequence[Test]) -> list[int]:
    """A result that was approved before the doubt arose is certified by approving its sample's other tests.

    These are the ids of each such sample's last test in review, unless the investigation is acknowledged on another.
    """
    items = {test.item_id for test in doubted if test.state == Test.State.APPROVED}
    items -= {test.item_id for test in doubted if test.state == Test.State.SUBMITTED}
    if not items:
        return []
    signed = Event.objects.filter(item__in=items, action__in=("approved", "self_approved"))
    for item_id, changes in signed.values_list("item", "changes"):
        if found.number in changes.get("holds_acknowledged", [None, []])[1]:
            items.discard(item_id)
    waiting = Test.objects.filter(item__in=items, state=Test.State.SUBMITTED).order_by("pk")
    return list(dict(waiting.values_list("item", "pk")).values())


@transaction.atomic
def close(
    user: User, investigation: Investigation, cause: str, action: str, version: int | None = None, exclude: bool = False
) -> Investigation:
    """With `exclude`, its control results are excluded for that cause, and the EWMA goes on without them."""
    require(user, Role.SUPERVISOR)
    chart = records.locked(investigation.chart) if investigation.chart else None
    investigation = records.locked(investigation)
    if investigation.closed_at:
        raise Refused(_("%(number)s is already closed.") % {"number": investigation.number})
    for name, text in (("cause", cause), ("action", action)):
        if not text.strip():
            raise Refused(_("An investigation is closed with its cause and the action taken."), name)
    investigation.tests.set(in_doubt(investigation))
    values = {"cause": cause.strip(), "action": action.strip(), "closed_at": timezone.now(), "closed_by": user}
    investigation = records.update(user, investigation, values, version, action="investigation_closed")
    if chart and exclude:
        for point in investigation.points.filter(excluded_at=None):
            mark_excluded(user, point, f"{investigation.number}: {cause.strip()}")
        follow_up(user, chart)
    return investigation


def mark_excluded(user: User, point: Point, reason: str) -> None:
    point.excluded_at, point.excluded_by, point.excluded_because = timezone.now(), user, reason
    point.version += 1
    point.save(update_fields=["excluded_at", "excluded_by", "excluded_because", "version"])
    history.log(user, "control_excluded", point.chart, _described(point), reason=reason)


def _described(point: Point) -> history.Changes:
    return {"control_result": [None, str(point)]}
