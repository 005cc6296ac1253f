"""When each row of a log was written: by a clock, by a date and time, or counted from the start."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal
from typing import Literal

from django.utils.translation import get_language

from lab.quantities import Unit
from lab.reading.dates import date_order_of, parse_moment, parse_time
from lab.reading.tables import Cells, Column
from lab.reading.tables import times as written_times
from lab.reading.tables.cells import Stored, latin
from standards.findings import Finding, Refusal, note

ELAPSED_UNITS = (
    Unit("s", "s"),
    Unit("ms", "ms", Decimal("0.001")),
    Unit("min", "min", Decimal(60)),
    Unit("h", "h", Decimal(3600)),
)
# Stands for the zone of a time that states none, until all the logs have been seen.
_UNSTATED = timezone(timedelta(0), "unstated")
_ANY_DAY = date(2000, 1, 1)
_UNIX = re.compile(r"([12][0-9]{9})(?:[0-9]{3}|[.,][0-9]+)?")
_WITHOUT_COLON = re.compile(r"([01]?[0-9]|2[0-3])[.h]([0-5][0-9])(?:\.([0-5][0-9]))?")
_COMPACT = re.compile(r"((?:20|14)[0-9]{2})([01][0-9])([0-3][0-9])[ T_-]?([0-2][0-9])([0-5][0-9])([0-5][0-9])?")
# A zone's letters give no sure offset, and the times are the plant's own either way.
_TRAILING = re.compile(r"(?<=:[0-9]{2})( [AP]M)? ?(?:[A-Z]{1,3}[SD]?T(?<!GMT)|[hH](?:rs?|s)?\.?)$")
_DAY_S = 86400


@dataclass(frozen=True)
class Clock:
    column: Column
    kind: Literal["dated", "of day", "elapsed"]
    times: list[datetime | None]
    faults: dict[int, Refusal]
    unit: str = ""
    steps: tuple[Finding, ...] = ()
    day: Column | None = None

    @property
    def first(self) -> datetime | None:
        return min(filter(None, self.times), default=None)


def plainly_written(column: Column) -> Column:
    """A column of times without what follows them, and with 20261221100000 in its parts."""
    if _mostly(column, _COMPACT):
        found = [_COMPACT.fullmatch(latin(text)) for text in column.texts]
        texts = [at and "{}-{}-{} {}:{}:{}".format(*at.groups("00")) for at in found]
        return replace(column, texts=[new or old for new, old in zip(texts, column.texts, strict=True)])
    if column.kind == "text" and any(_TRAILING.search(text) for text in column.texts[:5]):
        return replace(column, texts=[_TRAILING.sub(r"\1", text) for text in column.texts])
    return column


def is_unix(column: Column) -> bool:
    return _mostly(column, _UNIX)


def on_day(clock: Clock, day: date | None) -> Clock:
    """Times of day, with the date that stands above their table."""
    if day is None or clock.kind != "of day" or not (first := clock.first):
        return clock
    times = [at and at + (day - first.date()) for at in clock.times]
    return replace(clock, kind="dated", times=times, steps=(note("boiler.log.day_from_title"),))


def kind_of(column: Column) -> str:
    """Moment, date or clock, for a column that is named as one and may not look it; else blank."""
    if column.kind in ("moment", "date", "clock"):
        return column.kind
    if _mostly(column, _UNIX):
        return "moment"
    if _is_clock_without_colon(column):
        return "clock"
    # With a month's name, or as a spreadsheet's day number.
    found = []
    for text in [text for text in column.unrounded().texts[:20] if text]:
        with suppress(Refusal):
            found.append(written_times.moment(text, "day-first"))
    return "" if not found else "moment" if any(at.time() != time() for at in found) else "date"


def parse_when(text: str, field: str) -> datetime | time:
    """A time of day; or a date with it, which is in the logs' own zone."""
    if len(text.strip()) <= len("10:30:00 p.m.") and not re.search("[-/]", text):
        return parse_time(text, field=field)
    try:
        return parse_moment(text, UTC, order=date_order_of(get_language())).replace(tzinfo=None)
    except Refusal as refusal:
        raise refusal.at(field) from None


def _is_clock_without_colon(column: Column) -> bool:
    """10.00, 10.10, … as people write in a boiler house."""
    return _mostly(column, _WITHOUT_COLON) and not latin(column.texts[0]).startswith("0.")


def read_moments(column: Column, day: Column | None) -> Clock:
    if _mostly(column, _UNIX):
        found = (_UNIX.fullmatch(latin(text.exact if isinstance(text, Stored) else text)) for text in column.texts)
        return Clock(column, "dated", [match and datetime.fromtimestamp(int(match[1]), UTC) for match in found], {})
    written = column.unrounded() if column.kind == "number" else column
    if _is_clock_without_colon(column):
        written = replace(column, texts=[re.sub("[.h]", ":", latin(text)) for text in column.texts])
    of_day = written.kind == "clock"
    if of_day and day:
        day = replace(day, texts=_filled_down(day.texts))
    cells: Cells[datetime] = written.moments(_UNSTATED, day or _ANY_DAY)
    times = [at and at.replace(microsecond=0) for at in cells.values]
    if of_day and not day:
        return Clock(column, "of day", _unreversed(times), cells.faults)
    return Clock(column, "dated", _past_midnight(times) if of_day else times, cells.faults, day=day if of_day else None)


def counts_minutes(column: Column) -> bool:
    """Whether its 12:30 is surely minutes and seconds."""
    return (
        "mm:ss" in column.title.lower().replace("h:mm:ss", "") or written_times.clock_unit(column.texts)[0] == "minutes"
    )


def read_stopwatch(column: Column) -> Clock:
    """Time from the start, written as a clock's. May ask whether 12:30 counts hours or minutes."""
    if counts_minutes(column):
        column = replace(
            column, context=replace(column.context, options=replace(column.context.options, clock="minutes"))
        )
    cells = column.seconds()
    return _from_seconds(column, cells.values, cells.faults, "")


def read_elapsed(column: Column, unit: Unit) -> Clock:
    cells = column.numbers(unit.span((0, 7 * _DAY_S)))
    seconds = [None if value is None else float(unit.to_first(value)) for value in cells.values]
    return _from_seconds(column, seconds, cells.faults, unit.symbol)


def _from_seconds(column: Column, seconds: Sequence[float | None], faults: dict[int, Refusal], unit: str) -> Clock:
    known = [each for each in seconds if each is not None]
    # An hour meter, or a logger's time since it was switched on, starts anywhere.
    origin = min(known) if known and (min(known) < 0 or max(known) >= _DAY_S) else 0
    midnight = datetime.combine(_ANY_DAY, time(), _UNSTATED)
    times = [
        midnight + timedelta(seconds=round(each - origin))
        if each is not None and each - origin < 400 * _DAY_S
        else None
        for each in seconds
    ]
    return Clock(column, "elapsed", times, faults, unit, (note("boiler.log.elapsed"),))


def settled(
    clocks: Sequence[Sequence[Clock]], starts: Sequence[datetime | time | None], day: date, lab_zone: tzinfo
) -> list[list[Clock]]:
    """Each log's clocks on one time line. `starts` are the true times of the logs' first rows, where given.

    A time with no zone is in the zone that another log states, or else in the lab's. A time with no date is on the
    day of a log that has dates, or else on `day`.
    """
    firsts = [first for own in clocks for clock in own if (first := clock.first)]
    zone = next((at.tzinfo for at in firsts if at.tzinfo is not _UNSTATED and at.utcoffset()), None) or lab_zone
    zoned = [[_in_zone(clock, zone) for clock in own] for own in clocks]
    dated = sorted(at for own in zoned for clock in own if clock.kind == "dated" for at in clock.times if at)
    if dated and not dated[0].date() <= day <= dated[-1].date():
        day = dated[0].date()
    return [[_placed(clock, own, start, day) for clock in own] for own, start in zip(zoned, starts, strict=True)]


def _in_zone(clock: Clock, zone: tzinfo) -> Clock:
    times = [at and (at.replace(tzinfo=zone) if at.tzinfo is _UNSTATED else at.astimezone(zone)) for at in clock.times]
    return replace(clock, times=times)


def _placed(clock: Clock, own: Sequence[Clock], start: datetime | time | None, day: date) -> Clock:
    first = min((at for each in own if (at := each.first)), default=None)
    if first is None:
        return clock
    shift = timedelta(0) if clock.kind == "dated" else day - first.date()
    if start is not None:
        on = start if isinstance(start, datetime) else datetime.combine((first + shift).date(), start)
        shift = (on if on.tzinfo else on.replace(tzinfo=first.tzinfo)) - first
        dated = isinstance(start, datetime) or clock.kind == "dated"
        shifted = note("boiler.log.shifted", time=f"{on:%H:%M:%S}")
        clock = replace(clock, kind="dated" if dated else "of day", steps=(shifted,))
    return replace(clock, times=[at and at + shift for at in clock.times]) if shift else clock


def _mostly(column: Column, pattern: re.Pattern[str]) -> bool:
    texts = [
        text.exact if isinstance(text, Stored) and pattern is _UNIX else text for text in column.texts[:50] if text
    ]
    return 2 * sum(bool(pattern.fullmatch(latin(text))) for text in texts) > len(texts)


def _filled_down(texts: Sequence[str]) -> list[str]:
    """A sheet kept by hand gives the date only where it changes."""
    filled: list[str] = []
    for text in texts:
        filled.append(text or (filled[-1] if filled else ""))
    return filled


def _past_midnight(times: list[datetime | None]) -> list[datetime | None]:
    """Where the clock passes midnight and the date was not written again."""
    moved: list[datetime | None] = []
    last = None
    for at in times:
        is_next_day = at and last and timedelta(hours=20) < last - at < timedelta(days=1)
        moved.append(at + timedelta(days=1) if at and is_next_day else at)
        last = moved[-1] or last
    return moved


def _unreversed(times: list[datetime | None]) -> list[datetime | None]:
    """A log with its newest row first steps back over midnight, which reads as a leap of nearly a day."""
    moved: list[datetime | None] = []
    last = None
    for at in times:
        moved.append(at - timedelta(days=1) if at and last and at - last > timedelta(hours=20) else at)
        last = moved[-1] or last
    return moved
