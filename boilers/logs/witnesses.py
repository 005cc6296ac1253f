"""Columns that no set holds, but that show whether the boiler ran steadily where the sets themselves cannot."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from statistics import median

from boilers.logs import words as w
from boilers.logs.channels import Channel, Place, Point, Row, named
from boilers.logs.clocks import Clock
from boilers.logs.merging import Between
from boilers.logs.spelling import respelt
from boilers.logs.steadiest import Bands
from lab.quantities import Unit
from lab.reading.matching import Subject, Vocabulary
from lab.reading.tables import Table
from lab.reading.tables.values import roughly
from standards.findings import Finding, deviation
from standards.rounding import as_decimal, plain

_OTHERS = frozenset(("not a reading", "something else", "somewhere else", "air", "feed", "pressure"))
_VOCABULARY = Vocabulary(
    "boiler-witnesses",
    [
        Subject("flow", "", (f"{w.LOAD} + @ratio", f"{w.STEAM} + @flow"), refuses=_OTHERS),
        Subject("supply", "", (f"={w.BOILER} + {w.WATER} + @°c", f"={w.BOILER} + @°c"), refuses=_OTHERS),
    ],
    {name: w.TOPICS[name] for name in _OTHERS},
    filler=f"{w.FILLER}|{w.TEMPERATURE_WORDS}",
    respell=respelt,
)
# Whose band each takes.
_JUDGED_AS = {"flow": "output_kw", "supply": "flow_c"}


def found_in(log: int, table: Table, clocks: Sequence[Clock], logged: Collection[str]) -> list[Channel]:
    """None for a subject that is `logged`, as that is judged itself."""
    found = []
    for column in table.columns if len(clocks) < 2 else ():
        if column.outline and (namings := _VOCABULARY.namings(column.heading)) and namings[0].subject.key not in logged:
            key, times = namings[0].subject.key, clocks[0].times if clocks else [None] * len(table)
            points = [
                Point(log, row, at, None if (value := roughly(text)) is None else as_decimal(value))
                for row, at, text in zip(table.row_numbers, times, column.texts, strict=True)
            ]
            place = Place(log, column.letter, column.title, column.letter)
            found.append(Channel(key, Unit("", ""), (place,), points))
    return found


def findings(witnesses: Sequence[Channel], rows: Sequence[Row], bands: Bands) -> list[Finding]:
    found = []
    for channel in witnesses:
        if read := _at_rows(channel, rows):
            middle = float(median(value for _row, value in read))
            half = bands(_JUDGED_AS[channel.subject], middle) or 0
            if half and (outside := [row for row, value in read if abs(float(value) - middle) > half]):
                shown = {"band": plain(half, 3), "median": plain(middle, 4), "rows": named(outside, rows)}
                found.append(deviation("boiler.log.unsteady_load", column=channel.label[:400], **shown))
    return found


def _at_rows(channel: Channel, rows: Sequence[Row]) -> list[tuple[Row, Decimal]]:
    own, between = {(point.log, point.row): point.value for point in channel.known}, Between(channel)
    values = (own.get((row.log, row.number), between.at(row.at, hold=False) if row.at else None) for row in rows)
    return [(row, value) for row, value in zip(rows, values, strict=True) if value is not None]
