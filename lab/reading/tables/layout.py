"""Which rows are titles, which are the header, and which are data."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace

from lab.reading.tables import words
from lab.reading.tables.cells import Row
from lab.reading.tables.heads import Head, Merged, Part, Recogniser, is_units, label_kind, read_head
from lab.reading.tables.limits import check_shape
from lab.reading.tables.remarks import sort_out
from lab.reading.tables.values import cell, is_value, value_columns, values_in
from lab.reading.text import fold
from standards.findings import Refusal

__all__ = ["Layout", "Origin", "Recogniser", "known_in", "lay_out"]

# From a cell's row number and column index in the table to those in the file.
Origin = Callable[[int, int], tuple[int, int]]

_HEAD_ROWS = 100
_RULE = re.compile(r"[-=+ ]+|```\w*")


@dataclass(frozen=True)
class Layout:
    header: Row | None
    data: list[Row]
    skipped: list[Row]
    recognised: int = 0
    parts: list[tuple[Part, ...]] = field(default_factory=list)  # all that stands over each column
    head: list[Row] = field(default_factory=list)
    titles: list[Row] = field(default_factory=list)
    continued: frozenset[int] = frozenset()  # the rows whose first cell is merged with the one above
    shape: str = "rows"  # or, before it was turned into rows: columns, long
    origin: Origin | None = None


def lay_out(
    rows: list[Row],
    header_row: str = "",
    recognise: Recogniser | None = None,
    *,
    merged: Merged = (),
    kept: Collection[int] = (),
) -> Layout:
    rows = [row for row in rows if not _is_rule(row)] or rows
    valued = value_columns(rows)
    known = [known_in(row, recognise) for row in rows[:_HEAD_ROWS]]
    recognised = max(known, default=0)
    if header_row and int(header_row):
        at = next((i for i, row in enumerate(rows) if row.number == int(header_row)), None)
        if at is None:
            raise Refusal("header_row", "table.no_such_row", row=header_row)
    elif header_row:
        return Layout(None, rows, [])
    elif recognised >= 2:
        # The first of its kind: a second table below may have a column more, and must not hide the rows above it.
        best = {*rows[known.index(recognised)].cells} - {""}
        at = next(
            i
            for i, row in enumerate(rows)
            if 2 * len(best.intersection(row.cells)) > len(best) or (known[i] > 2 and _heads_data(rows, i))
        )
    else:
        start = _first_data_row(rows, valued)
        at = _header_above(rows, start, valued)
        if at is None:
            return Layout(None, *sort_out(rows[start:], [], valued, kept), titles=rows[:start])
    blocks = _blocks(_with_foot_under_head(rows, at) if recognise else rows, at, recognise, merged, kept)
    return replace(blocks[0] if len(blocks) == 1 else _joined(blocks), recognised=recognised)


def known_in(row: Row, recognise: Recogniser | None) -> int:
    """How many different things the caller knows in a row: samples S-1 and S-01 are not two sulfurs."""
    found = ((text, recognise(text)) for text in set(row.cells) if text and recognise and not is_value(text))
    return len({text if known is True else id(known) for text, known in found if known})


def _with_foot_under_head(rows: list[Row], at: int) -> list[Row]:
    """Units and methods may be listed after the values; with samples in columns, they often are."""
    labels = {
        index: label_kind(next(filter(None, rows[index].cells)))
        for index in {*range(max(0, at - 3), min(at + 6, len(rows))), *range(max(at + 1, len(rows) - 8), len(rows))}
        if rows[index].filled > 2 and not any(map(is_value, rows[index].cells))
    }
    kinds = list(labels.values())
    foot = [
        index
        for index, kind in sorted(labels.items())
        if kind in ("units", "methods") and kinds.count(kind) == 1 and index > at + 1
        if any(sum(map(is_value, row.cells)) > 1 for row in rows[at + 1 : min(index, at + 9)])
        and not any(sum(map(is_value, row.cells)) > 1 and not label_kind(row.cells[0]) for row in rows[index + 1 :])
    ]
    rest = (row for index, row in enumerate(rows) if index > at and index not in foot)
    return [*rows[: at + 1], *(rows[index] for index in foot), *rest] if foot else rows


def _is_rule(row: Row) -> bool:
    return row.cells[0].startswith(("---", "===", "```")) and bool(_RULE.fullmatch("".join(row.cells)))


def _heads_data(rows: list[Row], at: int) -> bool:
    below = rows[at + 1 : at + 2]
    return not any(map(is_value, rows[at].cells)) and any(sum(map(is_value, row.cells)) > 2 for row in below)


def _blocks(
    rows: list[Row], at: int, recognise: Recogniser | None, merged: Merged, kept: Collection[int]
) -> list[Layout]:
    """The table under each header. A second one, or a new row of units, may give the columns other meanings."""
    blocks: list[Layout] = []
    while True:
        valued = value_columns(rows[at + 1 :])
        top, end, head = read_head(rows, at, valued, recognise, merged)
        restarts = (i for i in range(end + 1, len(rows)) if recognise and _restarts(rows, i, head, valued, recognise))
        stop = next(restarts, len(rows)) if len(blocks) < _HEAD_ROWS else len(rows)
        following = rows[stop:]
        if following and is_units(following[0]):
            following = [rows[at], *following]
        elif following:
            first = max(end, read_head(rows, stop, valued, recognise, merged)[0])
            following, next_at, stop = rows[first:], stop - first, first
        body, continued = _filled_down(rows[end:stop], valued, merged)
        data, skipped = sort_out(body, head.rows, valued, kept)
        blocks.append(Layout(head.names, data, skipped, 0, head.parts, head.rows, rows[:top], continued))
        if not following:
            return blocks
        rows, at = following, 0 if following[0] is rows[at] else next_at


def _restarts(rows: list[Row], at: int, head: Head, valued: list[int], recognise: Recogniser) -> bool:
    row = rows[at]
    if not valued or is_value(cell(row, valued[-1])) or row.filled < 2 or any(map(is_value, row.cells)):
        return False
    if any(row.cells == other.cells for other in head.rows):
        return False
    if not any(sum(map(is_value, below.cells)) > 1 for below in rows[at + 1 : at + 6]):
        return False
    return is_units(row) or 2 * known_in(row, recognise) > max(row.filled, 3)


def _joined(blocks: list[Layout]) -> Layout:
    """One table, in which the columns with the same heading are one."""
    places: dict[tuple[tuple[str, ...], int], int] = {}
    names: list[str] = []
    parts: list[tuple[Part, ...]] = []
    data: list[Row] = []
    sources: dict[int, dict[int, int]] = {}
    for block in blocks:
        assert block.header
        headings = [tuple(fold(part.text) for part in own) for own in block.parts]
        moved = {}
        for index, heading in enumerate(headings):
            place = places.setdefault((heading, headings[:index].count(heading)), len(places))
            moved[place] = index
            if place == len(names):
                names.append(block.header.cells[index])
                parts.append(block.parts[index])
        check_shape(len(data) + len(block.data), len(names))
        for row in block.data:
            sources[row.number] = moved
            data.append(Row(row.number, [cell(row, moved[i]) if i in moved else "" for i in range(len(names))]))
    first = blocks[0]
    assert first.header
    later = [
        row for block in blocks[1:] for row in (*block.titles, *block.head, *block.skipped) if row not in first.head
    ]
    return replace(
        first,
        header=Row(first.header.number, names),
        data=data,
        skipped=sorted([*first.skipped, *later]),
        parts=parts,
        continued=frozenset().union(*(block.continued for block in blocks)),
        origin=lambda number, index: (number, sources[number].get(index, index)),
    )


def _filled_down(rows: list[Row], valued: list[int], merged: Merged) -> tuple[list[Row], frozenset[int]]:
    """A cell merged down a column stands for each row of values beside it."""
    spans = [(top, left, bottom) for top, left, bottom, _right in merged if bottom > top]
    if not spans or not rows:
        return rows, frozenset()
    check_shape(1 + sum(max(0, min(bottom, rows[-1].number) - top) for top, _left, bottom in spans) // 20, 20)
    by_number = {row.number: Row(row.number, list(row.cells)) for row in rows}
    has_own_name = {row.number for row in rows if any(text and not is_value(text) for text in row.cells)}
    continued = set()
    for top, left, bottom in spans:
        text = cell(by_number[top], left) if top in by_number else ""
        for number in range(top + 1, min(bottom, rows[-1].number) + 1) if text else ():
            if (row := by_number.get(number)) and values_in(row, valued):
                row.cells.extend([""] * (left + 1 - len(row.cells)))
                row.cells[left] = text
                continued.add(number)
    return list(by_number.values()), frozenset(continued - has_own_name)


def _first_data_row(rows: list[Row], valued: list[int]) -> int:
    if not valued:
        widest = max(row.filled for row in rows[:_HEAD_ROWS])
        return next(i for i, row in enumerate(rows) if 2 * row.filled > widest) + 1
    fits = [2 * len(values_in(row, valued)) > len(valued) for row in rows[: _HEAD_ROWS * 3]] + [True]
    start = fits.index(True)
    # A line of settings can look like data, but then a header follows it at once.
    if (
        start + 2 < len(fits) - 1
        and _is_header(rows[start + 1], valued)
        and start
        and not _has_header(rows, start, valued)
    ):
        start += 1 + fits[start + 1 :].index(True)
    # A first reading with a fault in it is still data.
    while start and rows[start - 1].filled > 1 and valued[0] in values_in(rows[start - 1], valued):
        if len(valued) == 1 and rows[start - 1].filled != rows[min(start, len(rows) - 1)].filled:
            break
        start -= 1
    return start


def _has_header(rows: list[Row], start: int, valued: list[int]) -> bool:
    return any(_is_header(row, valued) for row in rows[:start])


def _is_header(row: Row, valued: list[int]) -> bool:
    named = [i for i in valued if i < len(row.cells) and row.cells[i] and not is_value(row.cells[i])]
    return 2 * len(named) > len(valued) or not valued


def _header_above(rows: list[Row], start: int, valued: list[int]) -> int | None:
    at = next((i for i in reversed(range(start)) if _is_header(rows[i], valued)), None)
    while (
        at and _is_about_names(rows[at]) and _is_header(rows[at - 1], valued) and rows[at - 1].filled >= rows[at].filled
    ):
        at -= 1
    return at


def _is_about_names(row: Row) -> bool:
    return is_units(row) or 2 * sum(bool(words.DESIGNATION.fullmatch(text)) for text in row.cells) > row.filled
