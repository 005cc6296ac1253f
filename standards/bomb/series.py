"""The life of a calibration (8.1): a first series, its approval, routine checks, suspension and the way back.

A calibration's standing at any moment follows from its events alone, so it can be told for a firing entered late.
"""

from bisect import insort
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from math import hypot, sqrt
from statistics import fmean, stdev

from standards.bomb.drift import fit

RUNS = 6
DAYS = 3
RSD_LIMIT_PCT = 0.1
OVERDUE_ON_DAY = 3


class Status(StrEnum):
    BUILDING = "building"
    READY = "ready"
    VALID = "valid"
    SUSPENDED = "suspended"
    ENDED = "ended"


@dataclass(frozen=True, order=True)
class Run:
    """An accepted benzoic acid firing. `fired_at` is in the lab's time zone, whose days count."""

    fired_at: datetime
    key: int
    energy_equivalent_j_c: float
    # Of a run that stands in for an existing W: the scatter of the series behind that.
    stated_rsd_pct: float = 0


@dataclass(frozen=True)
class Approval:
    pass


@dataclass(frozen=True)
class Adoption:
    """An existing W is taken over. It stands in for six runs, which checks then replace one by one."""

    runs: tuple[Run, ...]


@dataclass(frozen=True)
class Exclusion:
    key: int


@dataclass(frozen=True)
class Ending:
    """A part or the procedure was changed."""


Event = Run | Approval | Adoption | Exclusion | Ending


@dataclass(frozen=True)
class Standing:
    status: Status
    since: datetime | None = None
    # The latest six of the runs that count, and how many days all of those span, both ends included.
    runs: tuple[Run, ...] = ()
    days: int = 0

    @property
    def mean_j_c(self) -> float | None:
        return fmean(run.energy_equivalent_j_c for run in self.runs) if self.runs else None

    @property
    def rsd_pct(self) -> float | None:
        if len(self.runs) < 2:
            return None
        # Stand-ins are all alike, which must not make room for a check that the series behind them would not have.
        stated_pct = sqrt(fmean(run.stated_rsd_pct**2 for run in self.runs))
        return hypot(rsd_pct([run.energy_equivalent_j_c for run in self.runs]), stated_pct)

    @property
    def runs_missing(self) -> int:
        return RUNS - len(self.runs)

    @property
    def days_missing(self) -> int:
        return max(0, DAYS - self.days)

    @property
    def too_scattered(self) -> bool:
        return round(self.rsd_pct or 0, 9) > RSD_LIMIT_PCT

    @property
    def meets_limit(self) -> bool:
        return not self.runs_missing and not self.too_scattered


def rsd_pct(values: Sequence[float]) -> float:
    """The relative standard deviation, with n − 1.

    >>> rsd_pct([9990, 10000, 10010])
    0.1
    """
    return 100 * stdev(values) / fmean(values)


def history(events: Iterable[tuple[datetime, Event]]) -> list[Standing]:
    """The standing after each event, given in the order in which they took effect. W is `mean_j_c` while valid."""
    standings = []
    status = Status.BUILDING
    runs: list[Run] = []
    for moment, event in events:
        if isinstance(event, Run):
            insort(runs, event)
        elif isinstance(event, Adoption):
            runs = sorted(event.runs)
        elif isinstance(event, Exclusion):
            runs = [run for run in runs if run.key != event.key]
        days = (runs[-1].fired_at.date() - runs[0].fired_at.date()).days + 1 if runs else 0
        latest = tuple(runs[-RUNS:])
        status = _next_status(Standing(status, moment, latest, days), event)
        standings.append(Standing(status, moment, latest, days))
    return standings


def _next_status(now: Standing, event: Event) -> Status:
    if now.status is Status.ENDED or isinstance(event, Ending):
        return Status.ENDED
    if now.status in (Status.BUILDING, Status.READY) and not isinstance(event, Adoption):
        if not now.meets_limit or now.days_missing:
            return Status.BUILDING
        return Status.VALID if isinstance(event, Approval) else Status.READY
    # Leaving out the run that broke the limit is not enough: a check must then pass.
    if now.status is Status.SUSPENDED and not isinstance(event, Run):
        return Status.SUSPENDED
    return Status.VALID if now.meets_limit else Status.SUSPENDED


def standing_at(standings: Sequence[Standing], moment: datetime | None = None) -> Standing:
    """The standing in force at `moment`, or the latest."""
    earlier = (s for s in reversed(standings) if moment is None or (s.since and s.since <= moment))
    return next(earlier, Standing(Status.BUILDING))


def check_overdue(fuel_days_since_check: Iterable[date], day: date) -> bool:
    """Whether a fuel run on `day` falls on the third day of fuel runs since the last benzoic acid run, or later.

    >>> check_overdue([date(2026, 3, 2), date(2026, 3, 9)], date(2026, 3, 9))
    False
    >>> check_overdue([date(2026, 3, 2), date(2026, 3, 9)], date(2026, 3, 10))
    True
    """
    return len({earlier for earlier in fuel_days_since_check if earlier < day}) + 1 >= OVERDUE_ON_DAY


def drift_j_c_per_day(runs: Sequence[Run]) -> float | None:
    """The least-squares trend of W; none until six runs span two days' time."""
    points = [(run.fired_at.timestamp() / 86400, run.energy_equivalent_j_c) for run in runs]
    if len(points) < RUNS or max(points)[0] - min(points)[0] < DAYS - 1:
        return None
    return fit(points).slope
