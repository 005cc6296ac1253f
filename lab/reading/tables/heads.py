"""A header of several rows: groups above the names; runs, methods, units and limits below them."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from lab.reading import units
from lab.reading.tables import words
from lab.reading.tables.cells import Row, kind_of
from lab.reading.tables.values import AT_TEMPERATURE, cell, is_value, split_unit, values_in
from lab.reading.text import fold

# Says whether a cell is the name of a column that the caller knows.
Recogniser = Callable[[str], object]
# Top row number, left index, bottom row number, right index.
Merged = Iterable[tuple[int, int, int, int]]

_MOST_ROWS = 5
_FORMAT = re.compile(
    r"[(\[].*[)\]]|[-–—]|[%٪].{0,8}|hh?:mm(:ss)?|mm:ss|[dmya]{2,4}([-/.][dmya]{2,4}){2}|\w{1,4}/\w{1,3}", re.I
)


class Part(NamedTuple):
    """One of the texts that stand over a column."""

    text: str
    # Not so where it may end before this column, as a group's name does in CSV, or is about a limit.
    is_sure: bool = True
    is_footnote: bool = False


@dataclass(frozen=True)
class Head:
    rows: list[Row]
    names: Row  # each column's own name, with the unit under it
    parts: list[tuple[Part, ...]]  # for each column, from the top


def label_kind(text: str) -> str:
    """What the label of a row says that it holds: units, methods or limits."""
    folded = fold(words.DESIGNATION.sub(" ", re.sub(r"\(.*\)", " ", text)))
    for kind, pattern in (("units", words.UNIT_LABEL), ("methods", words.METHOD_LABEL), ("limits", words.LIMIT_LABEL)):
        if pattern.search(folded) and not re.search(r"\w", words.LABEL_FILLER.sub("", pattern.sub("", folded))):
            return kind
    return ""


def is_unit(text: str) -> bool:
    return (
        not is_value(text)
        and text.lower() not in ("n/a", "n/d")
        and bool(units.unit_of(text) or _FORMAT.fullmatch(text))
    )


def is_units(row: Row) -> bool:
    cells = [text for text in row.cells if text and label_kind(text) != "units"]
    if len(cells) == 1 and cells[0] == row.cells[0] and cells[0].isalnum():
        return False  # a sample called C, with no values yet
    return all(map(is_unit, cells)) and any(text not in words.NOTHING for text in cells)


def role_below(row: Row, names: Row, valued: list[int], recognise: Recogniser | None) -> str:
    """What a row under the names is: units, methods, limits or names. Blank for data."""
    first = next(i for i, text in enumerate(row.cells) if text)
    texts = [text for text in row.cells[first + 1 :] if text and text.lower() not in words.NOTHING]
    kind = label_kind(row.cells[first])
    if kind == "limits" or (kind and not any(map(kind_of, texts))):
        return kind
    if is_units(row):
        return "units"
    start = next(i for i, text in enumerate(names.cells) if text)
    has_no_name = first > start or row.cells[first] == cell(names, first)
    texts = [text for text in row.cells if text and text.lower() not in words.NOTHING]
    if not texts or (row.filled == 1 and not has_no_name):
        return ""
    if has_no_name and any(words.LIMIT_CELL.fullmatch(fold(text)) and not is_value(text) for text in texts):
        return "limits"
    if recognise and row.filled > 3 and texts == [str(n) for n in range(1, row.filled + 1)]:
        return "limits"  # a form that numbers its columns
    if recognise and has_no_name and len(texts) > 1 and all(words.RUN.fullmatch(fold(text)) for text in texts):
        return "names"
    values = [row.cells[i] for i in values_in(row, valued)]
    if any(units.kind_of(split_unit(text)[1]) != "temperature" for text in values) or len(values) == len(valued) > 0:
        return ""
    if values and recognise and _is_temperatures(row):
        return "names"
    telling = [
        is_unit(t) or bool(words.DESIGNATION.search(t) or AT_TEMPERATURE.search(t) or (recognise and recognise(t)))
        for t in texts
    ]
    if has_no_name:
        return (
            "names"
            if any(telling)
            or (valued and all(len(text) > 1 for text in texts) and len(set(texts)) > 1 and first in valued)
            or values
            else ""
        )
    return "names" if valued and 2 * sum(telling) > len(texts) and any(cell(row, i) for i in valued) else ""


def _is_temperatures(row: Row) -> bool:
    """Such as "Reference temperature", and "20 °C" under the density."""
    texts = [text for text in row.cells[1:] if text and text not in words.NOTHING]
    is_labelled = bool(re.search("temp|دما", fold(row.cells[0])))
    return is_labelled and bool(texts) and all(split_unit(text)[1] in ("°c", "°f") for text in texts)


def _stands_above(row: Row, below: Row, start: int, merged: Merged) -> bool:
    """Whether a row belongs to the header under it, and is no title and no list of particulars."""
    texts = [text for text in row.cells if text]
    if below.number - row.number > 1 + is_units(row) or any(kind_of(text) or text.endswith(":") for text in texts):
        return False
    if is_units(row) or label_kind(texts[0]):
        return True
    if any(re.match(r"[^()]*: ", text) for text in texts):
        return False
    first = row.cells.index(texts[0])
    if len(texts) == 1:
        spans = [right for top, left, _bottom, right in merged if (top, left) == (row.number, first)]
        return first > start or (bool(spans) and spans[0] < len(below.cells) - 2)
    # Two cells at the left, such as `Fuel;Natural gas`, are a setting and its value.
    return first > start or any(row.cells[first + 2 :]) or not all(below.cells[first : first + 2])


def read_head(
    rows: list[Row], at: int, valued: list[int], recognise: Recogniser | None, merged: Merged
) -> tuple[int, int, Head]:
    """The header round the names in `rows[at]`, with the places of its first row and of the row after its last."""
    names, top, end = rows[at], at, at + 1
    start = next(i for i, text in enumerate(names.cells) if text)
    start = min([start, *(next(i for i, text in enumerate(row.cells) if text) for row in rows[end : end + 8])])
    while top and at - top < _MOST_ROWS and _stands_above(rows[top - 1], rows[top], start, merged):
        top -= 1
    roles = ["limits" if label_kind(next(filter(None, row.cells))) == "limits" else "names" for row in rows[top:at]]
    roles.append("names")
    while end < len(rows) and end - at <= _MOST_ROWS and (role := role_below(rows[end], names, valued, recognise)):
        roles.append(role)
        end += 1
    band = rows[top:end]
    width = max(len(row.cells) for row in band)
    texts = [_without_label(row, names, width) for row in band]
    lines = [
        _line(
            row,
            own,
            [other for other, role in zip(texts[i + 1 :], roles[i + 1 :], strict=True) if role != "limits"],
            merged,
        )
        for i, (row, own) in enumerate(zip(band, texts, strict=True))
    ]
    parts = [
        tuple(
            {
                part.text: part._replace(is_sure=part.is_sure and role != "limits")
                for line, role in zip(lines, roles, strict=True)
                if (part := line[i]).text
            }.values()
        )
        for i in range(width)
    ]
    own = [_name(texts[at - top][i], [line[i] for line in texts[at - top + 1 :]], parts[i]) for i in range(width)]
    return top, end, Head(band, Row(names.number, own), parts)


def _without_label(row: Row, names: Row, width: int) -> list[str]:
    is_names = row is names
    texts = [" ".join(cell(row, i).removeprefix("# ").split()) for i in range(width)]
    first = next(i for i, text in enumerate(row.cells) if text)
    # "Method" under "Flash point" is the first of that group's columns.
    starts_group = first > 0 and row.number > names.number and cell(names, first) and not cell(names, first + 1)
    if not is_names and not starts_group and (label_kind(texts[first]) or _is_temperatures(row)):
        texts[first] = ""
    return [text if is_names or text.lower() not in words.NOTHING else "" for text in texts]


def _line(row: Row, texts: list[str], below: list[list[str]], merged: Merged) -> list[Part]:
    """A row of the header, with each text over all the columns that it stands for."""
    line = [Part(text) for text in texts]
    spans = [(left, right) for top, left, _bottom, right in merged if top == row.number and right > left]
    for left, right in spans:
        line[left + 1 : right + 1] = line[left : left + 1] * len(line[left + 1 : right + 1])
    if spans or not below or is_units(row):
        return line
    # Saved as CSV, a merged cell is its text and then blanks.
    for before, index in pairwise(range(len(texts))):
        group, under = line[before], [other[index] for other in below if other[index]]
        if group.text and not texts[index] and under and any(other[before] for other in below):
            line[index] = Part(group.text, group.is_sure and bool(words.RUN.fullmatch(fold(under[0]))))
    return line


def _name(own: str, below: list[str], parts: tuple[Part, ...]) -> str:
    own = own or next((part.text for part in reversed(parts) if not is_unit(part.text)), "")
    unit = next((text.strip("()[] ") for text in below if text and is_unit(text)), "")
    return f"{own} ({unit})".strip() if unit else own
