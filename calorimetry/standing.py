"""What the recorded runs add up to: a calibration's status and W at any time, and a roll's value. Read-only."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from statistics import fmean

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calorimetry.models import Calibration, Run, TapeRoll
from lab.models import Test
from lab.wording import Text
from standards.bomb import energy_equivalent, series
from standards.bomb.series import Standing, Status
from standards.rounding import report

_BADGES = {
    Status.BUILDING: ("open", _("Series in progress")),
    Status.READY: ("submitted", _("Awaiting approval")),
    Status.VALID: ("valid", _("Valid")),
    Status.SUSPENDED: ("withdrawn", _("Suspended")),
    Status.ENDED: ("cancelled", _("Ended")),
}


def minute_of(moment: datetime) -> datetime:
    """Firing times are typed to the minute, so a decision counts from the start of its minute."""
    return moment.replace(second=0, microsecond=0)


@dataclass
class Life:
    """A calibration with its benzoic acid runs. Days are those of the active time zone."""

    calibration: Calibration
    runs: Sequence[Run]

    @classmethod
    def of(cls, calibration: Calibration) -> "Life":
        return cls(calibration, list(Run.objects.filter(calibration=calibration, kind=Run.Kind.BENZOIC).for_lists()))

    @cached_property
    def standings(self) -> list[Standing]:
        approved_at, ended_at = self.calibration.approved_at, self.calibration.ended_at
        # When each took effect, and then when it was recorded.
        events: list[tuple[datetime, datetime, series.Event]] = []
        for run in self.runs:
            if run.is_rejected:
                continue
            # A run entered after the approval is a check, whenever it was fired: the supervisor did not see it.
            effective = max(run.fired_at, approved_at) if approved_at and run.entered_at > approved_at else run.fired_at
            events.append((minute_of(effective), run.entered_at, as_series_run(run)))
            if run.excluded_at:
                events.append((minute_of(run.excluded_at), run.excluded_at, series.Exclusion(run.pk)))
        decisions: list[tuple[datetime | None, series.Event]] = [
            (approved_at, series.Approval()),
            (ended_at, series.Ending()),
        ]
        events += [(minute_of(moment), moment, event) for moment, event in decisions if moment]
        return series.history((moment, event) for moment, _at, event in sorted(events, key=lambda event: event[:2]))

    def at(self, moment: datetime | None = None) -> Standing:
        return series.standing_at(self.standings, moment)

    @property
    def now(self) -> Standing:
        return self.at()

    @property
    def approved(self) -> Standing | None:
        return next((standing for standing in self.standings if standing.status is Status.VALID), None)

    @property
    def last_valid(self) -> Standing | None:
        return next((standing for standing in self.standings[::-1] if standing.status is Status.VALID), None)

    @property
    def badge(self) -> tuple[str, Text]:
        return ("withdrawn", _("Withdrawn")) if self.calibration.withdrawn_at else _BADGES[self.now.status]

    @property
    def shown_w(self) -> str:
        now = self.now
        return report(now.mean_j_c, "0.1") if now.mean_j_c and now.status is Status.VALID else ""

    def runs_of(self, keys: Iterable[int]) -> list[Run]:
        wanted = set(keys)
        return [run for run in self.runs if run.pk in wanted]

    def check_overdue(self, moment: datetime) -> bool:
        """Whether a fuel run at `moment` is on the third day of fuel runs since the last benzoic acid run."""
        checks = [run.fired_at for run in self.runs if run.is_accepted and run.fired_at <= moment]
        fuel = self.calibration.runs.filter(kind=Run.Kind.FUEL, fired_at__lte=moment)
        since = fuel.filter(fired_at__gt=max(checks)) if checks else fuel
        days: Iterable[date] = map(timezone.localdate, since.values_list("fired_at", flat=True))
        return series.check_overdue(days, timezone.localdate(moment))

    @cached_property
    def check_is_due(self) -> bool:
        return self.now.status is Status.VALID and self.check_overdue(timezone.now())


def lives(calibrations: Iterable[Calibration]) -> list[Life]:
    """Several at the cost of one query."""
    listed = list(calibrations)
    runs = list(Run.objects.filter(calibration__in=listed, kind=Run.Kind.BENZOIC).defer("readings"))
    return [Life(calibration, [run for run in runs if run.calibration_id == calibration.pk]) for calibration in listed]


def as_series_run(run: Run) -> series.Run:
    return series.Run(timezone.localtime(run.fired_at), run.pk, run.results["energy_equivalent_j_c"])


def usual_conditions(runs: Sequence[Run]) -> dict[str, float]:
    """The means over a calibration's six runs, against which later firings are held."""
    known = [{**run.entry, **run.results} for run in runs]
    columns = {
        name: [float(values[name]) for values in known if name in values]
        for name in ("oxygen_mpa", "rise_c", "mean_c", "bucket_water_g")
    }
    return {name: round(fmean(values), 4) for name, values in columns.items() if values}


@dataclass(frozen=True)
class RollSummary:
    roll: TapeRoll
    results_j_g: list[float]

    @property
    def heat_j_g(self) -> float | None:
        return None if self.roll.withdrawn_at else energy_equivalent.roll_heat_j_g(self.results_j_g)

    @property
    def is_scattered(self) -> bool:
        heat_j_g, each = self.heat_j_g, self.results_j_g
        return heat_j_g is not None and max(each) - min(each) > energy_equivalent.TAPE_RANGE * heat_j_g

    @property
    def shown_heat(self) -> str:
        return report(self.heat_j_g, "1") if self.heat_j_g else ""

    @property
    def runs_missing(self) -> int:
        return max(0, energy_equivalent.TAPE_RUNS - len(self.results_j_g))


def roll_summaries(rolls: Iterable[TapeRoll]) -> list[RollSummary]:
    summaries = {roll.pk: RollSummary(roll, []) for roll in rolls}
    counted = Run.objects.filter(roll__in=list(summaries), kind=Run.Kind.TAPE, calibration__withdrawn_at=None)
    for roll_id, results in counted.accepted().values_list("roll", "results"):
        summaries[roll_id].results_j_g.append(results["tape_j_g"])
    return list(summaries.values())


def roll_heat_j_g(roll: TapeRoll) -> float | None:
    return roll_summaries([roll])[0].heat_j_g


def tests_resting_on(record: Calibration | TapeRoll, most: int | None = None) -> list[Test]:
    """The live tests with an accepted run that used it: for a calibration, also through a roll measured with it."""
    runs = Run.objects.accepted()
    if isinstance(record, TapeRoll):
        resting = runs.filter(roll=record)
    else:
        rolls = runs.filter(calibration=record, kind=Run.Kind.TAPE).values("roll")
        resting = runs.filter(calibration=record) | runs.filter(roll__in=rolls)
    tests = Test.objects.filter(pk__in=resting.values("test"), state__in=Test.LIVE)
    return list(tests.select_related("item__request__client").defer("inputs").order_by("-pk")[:most])
