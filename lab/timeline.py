"""An instrument's state at any moment, from its calibrations and its spells out of service. Read-only."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from datetime import date, datetime, time

from django.utils import timezone

from lab.models.instruments import Calibrated, Instrument, InstrumentCalibration, OutOfService


@dataclass(frozen=True)
class State:
    calibration: Calibrated  # the one that was in force, or else the first that followed
    is_overdue: bool
    is_uncovered: bool  # every calibration on record is later
    is_out_of_service: bool

    @property
    def faults(self) -> list[str]:
        amiss = {"overdue": self.is_overdue, "uncovered": self.is_uncovered, "out_of_service": self.is_out_of_service}
        return [name for name, is_so in amiss.items() if is_so]


@dataclass(frozen=True)
class Timeline:
    """Both are oldest first, without what was struck out. Days are those of the active time zone."""

    instrument: Calibrated
    calibrations: Sequence[InstrumentCalibration]
    spells: Sequence[OutOfService]

    @classmethod
    def of(cls, instrument: Instrument) -> "Timeline":
        calibrations = (each for each in instrument.calibrations.all() if not each.is_struck_out)
        spells = [each for each in instrument.spells.all() if not each.is_struck_out]
        return cls(copy(instrument), sorted(calibrations, key=lambda each: (each.counts_from, each.pk)), spells)

    def at(self, moment: datetime) -> State:
        day = timezone.localdate(moment)
        # One without any date says nothing of a particular day.
        known = [each for each in self.calibrations if each.calibrated_on or each.due_on] or self.calibrations[-1:]
        begun = [each for each in known if each.counts_from <= day]
        calibration = begun[-1] if begun else known[0] if known else self.instrument
        return State(
            calibration,
            is_overdue=calibration.overdue_on(day),
            is_uncovered=bool(calibration.calibrated_on and calibration.calibrated_on > day),
            is_out_of_service=any(spell.covers(moment) for spell in self.spells),
        )


def moment_of_use(day: date | None, submitted_at: datetime | None) -> datetime:
    """For a test that has only a date: that day's end, unless it was submitted before then."""
    day, zone = day or timezone.localdate(), timezone.get_current_timezone()
    if submitted_at and timezone.localdate(submitted_at) == day:
        return submitted_at
    return datetime.combine(day, time.max, zone)
