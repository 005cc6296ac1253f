"""A log's table, made ready for the matcher."""

import re
from collections import Counter
from dataclasses import replace

from boilers.logs import clocks, remarks, words
from lab.reading.matching import Vocabulary
from lab.reading.tables import Column, Table
from lab.reading.tables.heads import Part

_PLANT = re.compile(words.PLANT, re.IGNORECASE)


def tidied(table: Table, vocabulary: Vocabulary) -> Table:
    columns = [clocks.plainly_written(column) for column in _without_plant(table.columns, vocabulary)]
    if remarks.says_wet_o2(table):
        columns = [_as_wet(column, vocabulary) for column in columns]
    return replace(table, columns=columns)


def _without_plant(columns: list[Column], vocabulary: Vocabulary) -> list[Column]:
    """A name that most tags start with says nothing of any, even if it has "Water" or "High" in it."""
    tags = {c: c.heading[0].text[:300] for c in columns if c.outline and len(c.heading) == 1}
    starts = Counter(tag[: found.end()] for tag in tags.values() for found in _PLANT.finditer(tag))
    shared = (start for start, count in starts.items() if count >= 3 and 3 * count > 2 * len(tags))
    plant = max(shared, key=len, default="")
    return [
        replace(c, heading=(Part(c.heading[0].text.removeprefix(plant)),))
        if plant and tags.get(c, "").startswith(plant) and not vocabulary.namings(c.heading)
        else c
        for c in columns
    ]


def _as_wet(column: Column, vocabulary: Vocabulary) -> Column:
    """An O2 whose own heading does not say that it is dry."""
    if not any(one.subject.key == "o2" and "dry" not in one.qualifiers for one in vocabulary.namings(column.heading)):
        return column
    return replace(column, heading=(*column.heading, Part("wet", is_sure=False)))
