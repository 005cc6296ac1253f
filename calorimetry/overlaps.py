"""One calorimeter holds one firing at a time."""

from datetime import timedelta
from math import ceil

from django.db.models import Q
from django.utils.translation import gettext as _

from calorimetry.models import Run
from lab import days
from lab.errors import Refused
from lab.models import Test
from standards.bomb import spans

_LONGEST = timedelta(hours=2)


def check(run: Run, before: Run | None = None) -> None:
    """Refuse a run whose time is taken. Its `results` hold its periods, if it has a trace."""
    # A run that keeps its time must stay open to correction, whatever was recorded beside it.
    if not _was_fired(run) or (before and before.fired_at == run.fired_at and _was_fired(before)):
        return
    near = Run.objects.filter(
        Q(test=None) | Q(test__state__in=Test.LIVE),
        calibration__calorimeter=run.calibration.calorimeter_id,
        fired_at__range=(run.fired_at - _LONGEST, run.fired_at + _LONGEST),
        excluded_at=None,
    )
    for other in near.exclude(pk=run.pk).for_lists():
        if _was_fired(other) and (minutes := lacking_gap_min(run, other)):
            message = _(
                "This overlaps run %(run)s, fired at %(time)s on the same calorimeter. "
                "The two must be at least %(minutes)s min apart: check both firing times."
            )
            values = {"run": other, "time": days.show_moment(other.fired_at), "minutes": minutes}
            raise Refused(message % values, "fired_at")


def lacking_gap_min(run: Run, other: Run) -> int:
    """How far apart the two would have to be, or 0 if they are."""
    later_by_min = (other.fired_at - run.fired_at).total_seconds() / 60
    needed_min = spans.least_gap_min(_span(run), _span(other), later_by_min)
    return ceil(needed_min) if abs(later_by_min) < needed_min else 0


def _span(run: Run) -> spans.Span:
    found = run.results
    if "final_from_min" not in found:
        return spans.SHORTEST[run.calibration.calorimeter.mode]
    start_min = found["start_min"] if "start_min" in found else min(run.readings)[0]
    end_min = found["end_min"] if "end_min" in found else max(run.readings)[0]
    return spans.of_trace(start_min, found["fired_min"], found["final_from_min"], end_min)


def _was_fired(run: Run) -> bool:
    """A bomb that was overfilled is vented, not fired."""
    return not run.is_rejected or "soot" in run.entry
