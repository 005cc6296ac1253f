"""Channels of one or several logs, brought onto the times of the flue gas analysis."""

from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from statistics import median

from boilers.logs.channels import Channel, Row
from standards.findings import Finding, Refusal, note
from standards.rounding import plain

# The first of these that is logged gives the sets their times.
LEADING = ("o2", "o2_wet", "co2", "flue", "inlet", "outlet")
_LONG_GAP = timedelta(minutes=15)


def stacked(channels: Sequence[Channel]) -> Channel | None:
    """One channel from parts that follow each other, or of which one repeats another. None if they are rivals."""
    first, *others = channels
    for other in others:
        had = {point.at or point.row: point.value for point in first.known}
        shared = [had[key] == point.value for point in other.known if (key := point.at or point.row) in had]
        alike = len({(c.unit, c.boundary, c.reference_c, c.reference_pressure) for c in (first, other)}) == 1
        if not alike or not all(shared) or (not shared and _overlap(first, other)):
            return None
        taken = {point.at or point.row for point in first.points}
        new = [point for point in other.points if (point.at or point.row) not in taken]
        if new:
            first = replace(first, places=first.places + other.places, points=[*first.points, *new])
    return first


def span(channel: Channel) -> tuple[datetime, datetime] | None:
    times = [point.at for point in channel.known if point.at]
    return (min(times), max(times)) if times else None


def _overlap(one: Channel, other: Channel) -> bool:
    first, second = span(one), span(other)
    return not (first and second) or max(first[0], second[0]) <= min(first[1], second[1])


def rows_of(
    lead: Channel, channels: Mapping[str, Channel], required: Collection[str]
) -> tuple[list[Row], dict[str, list[Finding]]]:
    """A row for each reading of `lead` in the order of time, and by subject what it took to place the others."""
    timed = any(point.at for point in lead.points)
    points = [p for p in lead.points if p.value is not None or p.fault] if _is_sparse(lead) else lead.points
    rows = [Row(point.log, point.row, point.at) for point in points]
    steps: dict[str, list[Finding]] = {}
    for subject, channel in channels.items():
        cells = {(point.log, point.row, point.at): point for point in channel.points}
        between, sparse = Between(channel), _is_sparse(channel)
        for row in rows:
            cell = cells.get((row.log, row.number, row.at))
            value, fault = (cell.value, cell.fault) if cell else (channel.constant, None)
            if value is None and fault is None and row.at and (cell is None or sparse):
                value = between.at(row.at, hold=sparse)
            if value is not None:
                row.logged[subject] = value
            elif subject in required:
                row.fault = row.fault or fault or _missing(channel, row, in_its_row=cell is not None)
            elif fault:
                row.passed_over[subject] = fault
        if between.used:
            steps[subject] = [note("boiler.log.interpolated" if between.interpolated else "boiler.log.merged")]
    for row in rows:
        if timed and row.at is None:
            row.fault = row.fault or Refusal("time", "boiler.log.no_time", row=row.number)
    return sorted(rows, key=lambda row: row.at.timestamp() if row.at else 0), steps


def _missing(channel: Channel, row: Row, *, in_its_row: bool) -> Refusal:
    if not in_its_row:
        return Refusal("time", "boiler.log.no_reading_near", row=row.number, column=channel.label)
    return Refusal(
        f"{channel.places[0].letter}{row.number}", "table.input.missing", row=row.number, column=channel.label
    )


def _is_sparse(channel: Channel) -> bool:
    """Written now and then, as when each tag has its own times. A sensor that failed leaves one long gap instead."""
    points = sorted(channel.points, key=lambda point: point.at.timestamp() if point.at else 0)
    filled = [point.value is not None or point.fault is not None for point in points]
    alone = sum(here and not after for here, after in pairwise(filled))
    return 2 * alone >= sum(filled) > 0 and 2 * filled.count(False) >= sum(filled)


class Between:
    """A channel's value at any time, along straight lines between its readings."""

    def __init__(self, channel: Channel) -> None:
        self.values = {p.at: p.value for p in channel.points if p.at and p.value is not None}
        self.times = sorted(self.values)
        gaps = [after - before for before, after in pairwise(self.times)]
        self.step = timedelta(seconds=median(gap.total_seconds() for gap in gaps)) if gaps else _LONG_GAP
        self.used = self.interpolated = False

    def at(self, time: datetime, *, hold: bool) -> Decimal | None:
        """None inside a long gap, and beyond the ends. `hold` is for a value that is written only when it changes."""
        if not self.times:
            return None
        i = bisect_left(self.times, time)
        before, after = self.times[max(i - 1, 0)], self.times[min(i, len(self.times) - 1)]
        nearest = min(before, after, key=lambda each: abs(each - time))
        if nearest == time:
            self.used = True
            return self.values[time]
        if before < time < after and (hold or after - before <= max(3 * self.step, _LONG_GAP)):
            low, high = self.values[before], self.values[after]
            self.used = self.interpolated = True
            return (
                low
                if low == high
                else Decimal(plain(low + (high - low) * Decimal((time - before) / (after - before)), 5))
            )
        if hold or abs(nearest - time) <= min(max(self.step, timedelta(minutes=1)), _LONG_GAP):
            self.used = True
            return self.values[nearest]
        return None
