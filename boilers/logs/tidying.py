"""A log's table, made ready for the matcher."""

import re
from collections import Counter
from dataclasses import replace

from boilers.logs import clocks, remarks, words
from lab.reading import units
from lab.reading.matching import Vocabulary
from lab.reading.tables import Column, Table
from lab.reading.tables.heads import Part
from lab.reading.text import fold

_PLANT = re.compile(words.PLANT, re.IGNORECASE)
_MOST_TAGS = 200
_MAIN = {"flue", "o2", "flow", "inlet", "outlet"}
_NOT_A_SITE = set(
    fold(f"{words.FLUE}|setpoint|sp|target|alarm|limit|design|maximum|minimum|consigna|máximo|mínimo|تنظیم").split("|")
)
_DEGREES = re.compile(r"temp(?:erature|\.)? units?|unidad(?:es)? de temperatura|واحد دما")


def tidied(table: Table, vocabulary: Vocabulary) -> Table:
    columns = _without_site(_without_plant(table.columns, vocabulary), vocabulary)
    columns = [clocks.plainly_written(column) for column in _with_degrees(columns, vocabulary)]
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


def _without_site(columns: list[Column], vocabulary: Vocabulary) -> list[Column]:
    """Likewise other words that most tags share, such as "Olive Oil Mill", if a main quantity hides behind them."""
    tags = {c: c.heading[0].text[:300].split() for c in columns[:_MOST_TAGS] if c.outline and len(c.heading) == 1}
    runs = Counter(
        run
        for tag in tags.values()
        for run in {" ".join(tag[a:b]) for a in range(len(tag)) for b in range(a + 2, min(a + 12, len(tag)) + 1)}
    )
    shared = (run for run, count in runs.items() if count >= 3 and 3 * count > 2 * len(tags))
    if not (site := max(sorted(shared), key=len, default="")):
        return columns
    # "Set point" or "daily maximum" is shared too, but only a name has words that mean nothing here.
    if not any(word.isalpha() for word in vocabulary.named_by_user(vocabulary.subjects[0], (Part(site),)).other_words):
        return columns
    if not _NOT_A_SITE.isdisjoint(fold(site).split()) or "set point" in fold(site):
        return columns
    bare = [
        replace(c, heading=(Part(" ".join(tags[c]).replace(site, " ", 1)),))
        if c in tags and not vocabulary.namings(c.heading)
        else c
        for c in columns
    ]
    before, after = (
        {one.subject.key for c in each for one in vocabulary.namings(c.heading)} for each in (columns, bare)
    )
    return bare if (after - before) & _MAIN else columns


def _with_degrees(columns: list[Column], vocabulary: Vocabulary) -> list[Column]:
    """Some analysers state the scale of all their temperatures in one column."""
    stated = {units.unit_of(text) for c in columns if _DEGREES.fullmatch(fold(c.name)) for text in set(c.texts) if text}
    if len(stated) != 1:
        return columns
    (scale,) = stated
    return [
        replace(c, heading=(*c.heading, Part(scale.upper())))
        if any(one.subject.unit_for(scale) and not one.stated for one in vocabulary.namings(c.heading))
        else c
        for c in columns
        if not _DEGREES.fullmatch(fold(c.name))  # or the matcher would take it for its neighbour's unit
    ]


def _as_wet(column: Column, vocabulary: Vocabulary) -> Column:
    """An O2 whose own heading does not say that it is dry."""
    if not any(one.subject.key == "o2" and "dry" not in one.qualifiers for one in vocabulary.namings(column.heading)):
        return column
    return replace(column, heading=(*column.heading, Part("wet", is_sure=False)))
