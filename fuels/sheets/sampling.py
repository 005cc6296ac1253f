"""The time of sampling in a sheet: in the cell of its date, or in a column of its own."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from django.utils import timezone

from lab.reading.dates import parse_minute
from lab.reading.matching import Answers
from lab.reading.tables import Cells, Column, Table, times
from lab.reading.tables.cells import kind_of, latin
from lab.reading.text import fold
from standards.findings import Refusal

DAY, TIME = "sampled_on", "sampled_time"
_BARE = re.compile(r"(time|hora|ساعت|زمان)( ?\(.*\))?")
# A time cell that has lost its format. Two digits would more likely be a slip for 0:30.
_PART_OF_A_DAY = re.compile(r"0\.[0-9]{3,}|0\.(5|25|75)")


def settled(table: Table, mapping: dict[str, str], answers: Answers) -> dict[str, str]:
    """The guessed mapping, with a column of times only where its cells and its date bear that out."""
    mapping, by_key = dict(mapping), {mapping.get(column.letter): column for column in table.columns}
    days, clocks = by_key.get(DAY), by_key.get(TIME)
    if clocks and clocks.letter not in answers.given:
        if not days and clocks.kind in ("date", "moment"):
            mapping[clocks.letter] = DAY
        elif not days or not _holds_times(clocks):
            del mapping[clocks.letter]
    elif days and not clocks:
        # A bare "Time" belongs to the date before it.
        after = next((column for column in table.columns if column.index == days.index + 1), None)
        is_bare = after and after.letter not in {*mapping, *answers.given} and _BARE.fullmatch(fold(after.name))
        if after and is_bare and _holds_times(after):
            mapping[after.letter] = TIME
    return mapping


def times_in(column: Column) -> Cells[time]:
    """Of a column of times."""
    return column.read(_time)


def split(when: datetime) -> tuple[date, time | None]:
    """A date cell's day and time in the lab's zone. Midnight is how a spreadsheet holds a date alone."""
    if when.time() == time():
        return when.date(), None
    local = timezone.localtime(when)
    return local.date(), time(local.hour, local.minute)


def _time(text: str) -> time:
    if _PART_OF_A_DAY.fullmatch(text):
        return (datetime.min + timedelta(seconds=round(float(text) * 86400))).time().replace(second=0)  # noqa: DTZ901
    if kind_of(latin(text)) == "moment":
        when = times.in_zone(times.moment(text, "day-first"), timezone.get_current_timezone())
        return split(when)[1] or time()
    return parse_minute(text)


def _holds_times(column: Column) -> bool:
    texts, read = [text for text in column.texts if text][:200], 0
    for text in texts:
        with suppress(Refusal):
            _time(text)
            read += 1
    return 2 * read >= len(texts)
