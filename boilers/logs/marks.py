"""What a log says of its own rows: that the analyser was not measuring, that a reading is bad, that it repeats."""

import re

from boilers.logs import words
from lab.reading.tables import Column, Table
from lab.reading.text import fold

_QUALITY = re.compile(fold(r"quality|status|validity|calidad|estado|کیفیت|وضعیت"))
_BAD = re.compile(fold(r"(?:bad|invalid|mal[oa]|inválid[oa]|نامعتبر)\b"))


def not_measuring(table: Table) -> dict[int, str]:
    """The rows that the analyser itself marks, each with its word."""
    marks = fold(words.NOT_MEASURING).split("|")
    for column in (column for column in table.columns if column.kind == "text"):
        marked = {text for text in set(column.texts) if fold(text) in marks}
        rows = {i: text for i, text in enumerate(column.texts) if text in marked}
        if 0 < 2 * len(rows) < len(column.texts):
            return rows
    return {}


def bad_quality(table: Table, column: Column) -> dict[int, str]:
    """A historian writes each value's quality beside it, or one quality for the whole row."""
    qualities = [each for each in table.columns if each.kind == "text" and _QUALITY.search(fold(each.name))]
    is_for_all = len(qualities) == 1 and _QUALITY.fullmatch(fold(qualities[0].name))
    for each in qualities:
        if is_for_all or each.index == column.index + 1:
            marked = {text for text in set(each.texts) if _BAD.match(fold(text))}
            return {i: text[:40] for i, text in enumerate(each.texts) if text in marked}
    return {}


def repeated(table: Table, clock: Column) -> set[int]:
    """The numbers of the rows that are copies of earlier ones, as where two exports were pasted together.

    A clock without seconds can show one time for several readings, so there neighbours are no copies.
    """
    seen: dict[tuple[str, ...], int] = {}
    copies, run = set(), 0
    for i, cells in enumerate(zip(*(column.texts for column in table.columns), strict=True)):
        at = clock.texts[i]
        run += bool(i) and at != clock.texts[i - 1]
        if at and cells in seen and (seen[cells] != run or at.count(":") > 1):
            copies.add(table.row_numbers[i])
        seen.setdefault(cells, run)
    return copies


def boilers_named(headings: list[str]) -> list[str]:
    """The boilers whose numbers stand in these headings, if there is more than one."""
    found = (re.search(words.BOILER_NUMBER, fold(heading[:300])) for heading in headings)
    names = {each[1]: each[0] for each in found if each}
    return list(names.values()) if len(names) > 1 else []


def boilers_listed(table: Table) -> list[str]:
    """Those in a column that says which boiler each row is of, if there is more than one."""
    for column in table.columns:
        if re.fullmatch(rf"(?:{words.BOILER})(?: (?:no\.?|id|name|#))?", fold(column.name)):
            names = [text[:40] for text in dict.fromkeys(column.texts) if text]
            if len(names) > 1 and any(re.search("[0-9]", fold(name)) for name in names) and 2 * len(names) < len(table):
                return names
    return []
