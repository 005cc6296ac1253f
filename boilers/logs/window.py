"""Kept for programs written against 0.1.0. Pages and commands go through `boilers.logs.taking`."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Any

from boilers.logs.taking import DAY, ends_of
from boilers.logs.units import Unit
from boilers.released import QUANTITIES
from lab.reading.tables import Cells, Column, Table
from standards.boiler.conditions import O2_BAND_POINTS, TEMPERATURE_BAND_K, band
from standards.findings import Refusal

__all__ = ["DAY", "Row", "Selection", "Source", "read_rows", "select", "span"]

_BANDS = {**dict.fromkeys(("flue_c", "inlet_c", "outlet_c"), TEMPERATURE_BAND_K), "o2_pct": O2_BAND_POINTS}


@dataclass(frozen=True)
class Source:
    column: Column
    unit: Unit
    required: bool


@dataclass(frozen=True)
class Row:
    number: int  # in the file
    at: datetime | None
    values: dict[str, str]
    fault: Refusal | None


@dataclass(frozen=True)
class Selection:
    rows: list[Row]
    left_out: list[Refusal]  # one for each row inside the window that is not a complete set
    unsteady_rows: int = 0  # of a log that was thinned: the sets that remain could hide them

    @property
    def sets(self) -> list[dict[str, str]]:
        layout = "%H:%M:%S" if any(row.at and row.at.second for row in self.rows) else "%H:%M"
        return [{**({"time": row.at.strftime(layout)} if row.at else {}), **row.values} for row in self.rows]


def read_rows(
    table: Table, sources: Mapping[str, Source], clock: Column | None, day: Column | date, zone: tzinfo
) -> list[Row]:
    """Every row, in the order of time. May raise a `Question` about the table."""
    cells = {
        name: source.column.numbers(source.unit.plausible(QUANTITIES[name].plausible), unit=source.unit.name)
        for name, source in sources.items()
    }
    moments = clock.moments(zone, day) if clock else None
    needed: list[Cells[Any]] = [moments] if moments else []
    needed += [cells[name] for name in sources if sources[name].required]
    rows = []
    for i, number in enumerate(table.row_numbers):
        faults = [one.faults[i] for one in [*needed, *cells.values()] if i in one.faults]
        faults += [one.column.fault(i, Refusal("", "input.missing")) for one in needed if one.values[i] is None]
        logged = {name: value for name in sources if (value := cells[name].values[i]) is not None}
        at = moments.values[i] if moments else None
        values = {name: sources[name].unit.convert(value) for name, value in logged.items()}
        rows.append(Row(number, at and at.astimezone(zone), values, faults[0] if faults else None))
    return sorted(rows, key=lambda row: row.at.timestamp() if row.at else 0)


def span(rows: list[Row]) -> tuple[datetime, datetime] | None:
    moments = [row.at for row in rows if row.at]
    return (moments[0], moments[-1]) if moments else None


def select(
    rows: list[Row], start: datetime | time | None, end: datetime | time | None, every: timedelta | None = None
) -> Selection:
    """The complete rows from `start` to `end`, both included, and of those one at most for each `every`."""
    if whole := span(rows):
        first, last = ends_of(start, end, whole)
        rows = [row for row in rows if row.at is None or first <= row.at <= last]
    kept, left_out = [row for row in rows if row.fault is None], [row.fault for row in rows if row.fault]
    if every and kept and (origin := kept[0].at):
        slots: dict[int, Row] = {}
        for row in kept:
            slots.setdefault(((row.at or origin) - origin) // every, row)
        if len(slots) < len(kept):
            return Selection(list(slots.values()), left_out, _outside_bands(kept))
    return Selection(kept, left_out)


def _outside_bands(rows: list[Row]) -> int:
    outside: set[int] = set()
    for name, half_width in _BANDS.items():
        if all(name in row.values for row in rows):
            outside.update(band([float(row.values[name]) for row in rows], half_width).outside)
    return len(outside)
