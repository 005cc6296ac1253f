"""A sheet while it is being read: only the cells that hold something, however far apart they lie."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from lab.reading.tables.cells import Grid, Row, column_letter
from lab.reading.tables.limits import MAX_CELLS, check_shape, check_size
from standards.findings import Refusal

# A row or column thinner than this shows nothing.
THIN_ROW_POINTS = 2.0
THIN_COLUMN_CHARACTERS = 0.5
LAST_COLUMN = 16_384
_LAST_ROW = 1_048_576
_FAR_ROWS = 1000
_FAR_COLUMNS = 50
_MOST_STRAYS = 50


class Formula(NamedTuple):
    """One whose saved result may not be a reading: it is zero, an error, or missing."""

    text: str  # in A1 notation, without the equals sign
    calculated: bool


@dataclass
class Sheet:
    name: str
    visible: bool = True
    cells: dict[int, dict[int, str]] = field(default_factory=dict)  # by row number, then by column index
    formulas: dict[tuple[int, int], Formula] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)

    def put(self, row: int, column: int, text: str) -> None:
        if text:
            self.cells.setdefault(row, {})[column] = text

    def get(self, row: int, column: int) -> str:
        return self.cells.get(row, {}).get(column, "")

    def remove(self, row: int, column: int) -> None:
        if self.cells.get(row, {}).pop(column, None) and not self.cells[row]:
            del self.cells[row]


def grids(sheets: list[Sheet]) -> dict[str, Grid]:
    """The visible sheets that hold anything, laid out once it is known that they fit."""
    shown = [(sheet, _take_strays(sheet)) for sheet in sheets if sheet.visible and sheet.cells]
    widths = [max(map(max, sheet.cells.values())) + 1 for sheet, _ in shown]
    area = characters = 0
    for (sheet, _), width in zip(shown, widths, strict=True):
        check_shape(len(sheet.cells), width)
        area += len(sheet.cells) * width
        characters += sum(sum(map(len, cells.values())) for cells in sheet.cells.values())
    if area > MAX_CELLS:
        check_shape(1, MAX_CELLS)
    check_size(characters // 10, "table.too_large_unpacked")  # a text is stored once, however many cells show it
    return {sheet.name: _grid(sheet, width, strays) for (sheet, strays), width in zip(shown, widths, strict=True)}


def check_cells(count: int) -> None:
    """For formats in which a few bytes can repeat a cell a million times."""
    if count > MAX_CELLS:
        check_shape(1, MAX_CELLS)


@lru_cache(maxsize=1024)
def column_index(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise Refusal("file", "table.damaged")
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1


def _grid(sheet: Sheet, width: int, strays: tuple[str, ...]) -> Grid:
    last = max(sheet.cells)
    if min(sheet.cells) < 1 or last > _LAST_ROW:
        raise Refusal("file", "table.damaged")
    merged = tuple(
        (top, left, min(bottom, last), min(right, width - 1))
        for top, left, bottom, right in sheet.merged
        if top <= min(bottom, last) and left <= min(right, width - 1)
    )
    if sum((bottom - top + 1) * (right - left + 1) for top, left, bottom, right in merged) > MAX_CELLS:
        raise Refusal("file", "table.damaged")
    # Merging may leave what the other cells held in the file, unseen.
    for top, left, bottom, right in merged:
        for row in filter(sheet.cells.__contains__, range(top, bottom + 1)):
            for column in range(left + (row == top), right + 1):
                sheet.remove(row, column)
    columns = range(width)
    return Grid(
        rows=[Row(number, [cells.get(i, "") for i in columns]) for number, cells in sorted(sheet.cells.items())],
        hidden_rows=frozenset(sheet.hidden_rows.intersection(sheet.cells)),
        hidden_columns=frozenset(sheet.hidden_columns.intersection(columns)),
        merged=merged,
        strays=strays,
    )


def _take_strays(sheet: Sheet) -> tuple[str, ...]:
    """Remove the few cells that lie far to the right of all else, or alone in a row far below it."""
    by_column = Counter(column for cells in sheet.cells.values() for column in cells)
    far = _beyond_a_gap(by_column, _FAR_COLUMNS)
    strays = [(row, column) for row, cells in sheet.cells.items() for column in far if column in cells]
    for row, column in strays:
        sheet.remove(row, column)
    for row in _beyond_a_gap({row: len(cells) for row, cells in sheet.cells.items()}, _FAR_ROWS):
        if len(sheet.cells[row]) == 1:
            strays += [(row, column) for column in sheet.cells.pop(row)]
    return tuple(f"{column_letter(column)}{row}" for row, column in sorted(strays))


def _beyond_a_gap(counts: dict[int, int], gap: int) -> list[int]:
    """The last rows or columns, if a gap parts them from the rest and they hold few cells, and fewer than it."""
    places, total = sorted(counts), sum(counts.values())
    start, held = len(places), 0
    for index in range(len(places) - 1, 0, -1):
        held += counts[places[index]]
        if held > _MOST_STRAYS or 2 * held >= total:
            break
        if places[index] - places[index - 1] > gap:
            start = index
    return places[start:]
