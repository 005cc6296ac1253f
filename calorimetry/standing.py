"""What the recorded runs add up to: a calibration's status and W at any time, and a roll's value. Read-only."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from functools import cached_property
from statistics import fmean

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calorimetry import overlaps
from calorimetry.models import Calibration, Run, TapeRoll
from lab.models import Test
from lab.wording import Text
from standards.bomb import conditions, energy_equivalent, fuel, series
from standards.bomb.series import Standing, Status
from standards.findings import Finding, Level, deviation
from standards.rounding import report

_BADGES = {
    Status.BUILDING: ("open", _("Series in progress")),
    Status.READY: ("submitted", _("Awaiting approval")),
    Status.VALID: ("valid", _("Valid")),
    Status.SUSPENDED: ("withdrawn", _("Suspended")),
    Status.ENDED: ("cancelled", _("Ended")),
}

COMPARED = ("oxygen_mpa", "rise_c", "mean_c", "bucket_water_g")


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
            (approved_at, self._adoption() if self.stand_ins else series.Approval()),
            (ended_at, series.Ending()),
        ]
        events += [(minute_of(moment), moment, event) for moment, event in decisions if moment]
        return series.history((moment, event) for moment, _at, event in sorted(events, key=lambda event: event[:2]))

    @cached_property
    def stand_ins(self) -> list[Run]:
        """An existing W as six unsaved runs with negative keys, each of its value and under its conditions."""
        stated = self.calibration.stated
        if not stated:
            return []
        day = datetime.combine(date.fromisoformat(stated["determined_on"]), time(), timezone.get_current_timezone())
        known = {name: float(stated[name]) for name in ("energy_equivalent_j_c", *COMPARED) if name in stated}
        return [Run(pk=-key, fired_at=day, results=known) for key in range(1, series.RUNS + 1)]

    def _adoption(self) -> series.Adoption:
        rsd_pct = float(self.calibration.stated["rsd_pct"])
        return series.Adoption(tuple(replace(as_series_run(run), stated_rsd_pct=rsd_pct) for run in self.stand_ins))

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

    def behind_w(self, keys: Iterable[int]) -> list[Run]:
        """As `runs_of`, and with what stands in for an existing W."""
        wanted = set(keys)
        return [run for run in self.stand_ins if run.pk in wanted] + self.runs_of(wanted)

    def origin_of(self, keys: Iterable[int]) -> str:
        """The calibration's origin, until checks have replaced all that was taken over."""
        approved = self.approved
        return self.calibration.origin if approved and set(keys) & {run.key for run in approved.runs} else ""

    @cached_property
    def first_series(self) -> list[Run]:
        """The six runs that were approved, or those that so far would be."""
        return self.runs_of(run.key for run in (self.approved or self.now).runs)

    def among_series(self, run: Run) -> list[Finding]:
        """How a run of the first series differs from the others. It changes as they come, so it is not stored."""
        if all(each.pk != run.pk for each in self.first_series):
            return []
        others = [each for each in self.first_series if each.pk != run.pk]
        found = conditions.within_series(conditions_of(run), [conditions_of(each) for each in others])
        if clash := next((each for each in others if overlaps.lacking_gap_min(run, each)), None):
            found.append(deviation("bomb.overlaps_in_series", other=clash.number))
        return [finding for finding in found if finding not in run.all_findings]

    def findings_of(self, run: Run) -> list[Finding]:
        return [*run.all_findings, *self.among_series(run)]

    def deviations_of(self, run: Run) -> list[Finding]:
        return [finding for finding in self.findings_of(run) if finding.level is Level.DEVIATION]

    def isooctane_check_failed(self, moment: datetime) -> bool:
        """Of the calorimeter's latest check by then, in whichever bomb and bucket."""
        checks = Run.objects.filter(
            kind=Run.Kind.ISOOCTANE,
            calibration__calorimeter=self.calibration.calorimeter_id,
            calibration__withdrawn_at=None,
            fired_at__lte=moment,
        )
        latest = checks.accepted().defer("readings").last()
        return latest is not None and not check_passed(latest)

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


def check_passed(isooctane: Run) -> bool:
    certified_mj_kg, found = float(isooctane.basis["certified_gross_mj_kg"]), isooctane.results
    return not fuel.reference_check(found["gross_mj_kg"], certified_mj_kg, volatile=found["volatile"])


def conditions_of(run: Run) -> conditions.Conditions:
    known = {**run.entry, **run.results}
    return conditions.Conditions(**{name: float(known[name]) for name in (*COMPARED, "room_c") if name in known})


def as_series_run(run: Run) -> series.Run:
    return series.Run(timezone.localtime(run.fired_at), run.pk, run.results["energy_equivalent_j_c"])


def usual_conditions(runs: Sequence[Run]) -> dict[str, float]:
    """The means over a calibration's six runs, against which later firings are held."""
    known = [{**run.entry, **run.results} for run in runs]
    columns = {name: [float(values[name]) for values in known if name in values] for name in COMPARED}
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
