"""Which of a sheet's columns hold the lab's own fields, and their cells as they are stored."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import lru_cache

from fuels.sheets.mapping import Mapping
from fuels.sheets.vocabulary import SAMPLES
from lab import own_fields
from lab.models import OwnField
from lab.own_fields import PREFIX
from lab.reading.matching import Answers, Match, Subject, Vocabulary, headings, match
from lab.reading.tables import Cells, Column, Table, words
from lab.reading.tables.cells import Stored
from lab.reading.text import fold
from standards.findings import Refusal

# "Order no." and "N.º de pedido" are the order number.
_COUNTING = "no|nr|nro|num|n|o|number|numero|#|شماره"
_FILLER = f"{_COUNTING}|id|code|codigo|name|nombre|کد|نام|ی"
# These alone are not "Sample number" or "Lab number".
_TOO_BARE = ("sample", "muestra", "نمونه", "lab", "reference", "referencia")
_WORDS_A_PHRASE = 5
_SHORTENED = re.compile(r"[0-9](?:[.,٫/][0-9]+)?[eE]\+[0-9]+")
_KEPT_DIGITS = 15  # by a spreadsheet


@dataclass(frozen=True)
class Claim:
    """A column that is named as a field."""

    found: Match
    is_whole: bool  # it has every word of the name
    is_same_unit: bool

    @property
    def closeness(self) -> tuple[bool, bool, int]:
        return self.is_same_unit, self.is_whole, -sum(len(each.words) for each in self.found.naming.headings)


def is_own(key: str) -> bool:
    return key.startswith(PREFIX)


def split(mapping: Mapping) -> tuple[Mapping, Mapping]:
    """The other columns, and those of the lab's own fields."""
    own = {letter: key for letter, key in mapping.items() if is_own(key)}
    return {letter: key for letter, key in mapping.items() if letter not in own}, own


def targets() -> dict[str, OwnField]:
    return {PREFIX + key: field for key, field in own_fields.defined().items() if field.is_active}


def vocabulary() -> Vocabulary:
    return _vocabulary(tuple((key, tuple(field.names())) for key, field in targets().items()))


@lru_cache(maxsize=2)
def _vocabulary(named: tuple[tuple[str, tuple[str, ...]], ...]) -> Vocabulary:
    """A subject's first names are the field's own, in their order; then come the same without "number"."""
    subjects = []
    for key, names in named:
        whole = [_words(name) for name in names]
        bare = [[word for word in each if word not in _COUNTING.split("|")] for each in whole]
        phrases = [*map(_phrase, whole), *(_phrase(each) if " ".join(each) not in _TOO_BARE else "" for each in bare)]
        subjects.append(Subject(key, names[0], tuple(phrases), "text", other_words="never"))
    return Vocabulary("own", subjects, small=SAMPLES.small, filler=_FILLER)


def _words(name: str) -> list[str]:
    heading = headings.read(name)
    return [word for word in heading.words if word not in heading.bracketed] or list(heading.words)


def _phrase(said: list[str]) -> str:
    return " + ".join(" ".join(said[at : at + _WORDS_A_PHRASE]) for at in range(0, len(said), _WORDS_A_PHRASE))


def claims(table: Table, letters: Collection[str]) -> dict[str, list[Claim]]:
    """For each of those columns that is named as a field, the fields that it is closest to."""
    found, fields = defaultdict(list), targets()
    for each in match(table, vocabulary(), Answers()).candidates if fields else ():
        names, said = fields[each.subject.key].names(), _conditions(each.naming.headings)
        wanted = [_conditions([headings.read(name)]) for name in names]
        # Litres are not barrels, but either side may be silent about the unit.
        if each.column.letter in letters and (said in wanted or not said or not any(wanted)):
            found[each.column.letter].append(Claim(each, each.naming.rank // 1000 < len(names), said in wanted))
    return {letter: closest(own) for letter, own in found.items()}


def closest(rivals: list[Claim]) -> list[Claim]:
    best = max(each.closeness for each in rivals)
    return [each for each in rivals if each.closeness == best]


def _conditions(read: Iterable[headings.Heading]) -> set[object]:
    """What stands beside a name: units, known or not, and a temperature."""
    said: set[object] = {part for each in read for part in (*each.units, *each.bracketed, each.temperature)}
    return said - {None, *_FILLER.split("|")}


def naming_column(table: Table, mapping: Mapping) -> Column | None:
    """Of the own fields' columns, the one that would name the samples if the lab had no such field: Tank, Batch."""
    named = [
        (naming.rank, column.index, column)
        for column in table.columns
        if column.letter in mapping and any(column.texts)
        for naming in SAMPLES.namings(column.heading)
        if naming.subject.key == "sample"
    ]
    return min(named)[2] if named else None


def read(field: OwnField, column: Column) -> Cells[str]:
    """A column's numbers and dates are read as a whole, like any other's."""
    cells: Cells
    if field.kind == OwnField.Kind.NUMBER:
        cells = column.numbers(unit=next(iter(headings.read(field.name).units), ""))
    else:
        cells = column.dates() if field.kind == OwnField.Kind.DATE else column.words()
    values: list[str | None] = [None] * len(column.texts)
    faults = dict(cells.faults)
    stored_as = lru_cache(maxsize=None)(lambda text: own_fields.read(field, text))
    for index, (value, text) in enumerate(zip(cells.values, column.texts, strict=True)):
        try:
            if field.kind == OwnField.Kind.TEXT and value:
                value = _in_full(text) or value
            values[index] = stored_as(value) if isinstance(value, str) else own_fields.read(field, value)
        except Refusal as refusal:
            faults[index] = column.fault(index, refusal)
        if index in faults and faults[index].code != "table.misfit" and fold(text) in words.NOTHING:
            del faults[index]
    return Cells(column, values, faults)


def _in_full(text: str) -> str | None:
    """A long seal number that a spreadsheet shows as 1.23457E+11. A CSV file has only that, and no more digits."""
    is_shortened = _SHORTENED.fullmatch(text)
    exact = text.exact if isinstance(text, Stored) else ""
    if (is_shortened and not exact.isdecimal()) or (exact.isdecimal() and len(exact) > _KEPT_DIGITS):
        raise Refusal("", "input.shortened", text=text[:40])
    return exact if is_shortened else None
