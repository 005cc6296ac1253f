"""Which rows are titles, which is the header, and which are data."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest

from lab.reading.tables.cells import Row, kind_of, latin
from lab.reading.text import fold
from standards.findings import Refusal

# Says whether a cell is the name of a column that the caller knows.
Recogniser = Callable[[str], object]

_HEAD_ROWS = 100
_RULE = re.compile(r"[-=+ ]+|```\w*")
_SUMMARY = re.compile(
    r"(totals?|totales|sum|suma|average|mean|promedio|media|(?:min|max)(?:imum|imo|\.)?|std\.? ?dev\.?"
    r"|جمع|جمع کل|مجموع|میانگین|حداقل|حداکثر):?"
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-–—]|[%٪].{0,8}|.{0,5}%|[°º]\s?[CF]|deg ?[CF]|[CKFsgh]|sec|min|ppm\w?|[kM]?Pa|m?bar\w?|psi\w?|kW"
    r"|\w{1,4}/\w{1,3}[²³]?|hh?:mm(:ss)?|mm:ss",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    header: Row | None
    data: list[Row]
    skipped: list[Row]
    recognised: int = 0


def lay_out(rows: list[Row], header_row: str = "", recognise: Recogniser | None = None) -> Layout:
    rows = [row for row in rows if not _is_rule(row)] or rows
    valued = _value_columns(rows)
    known = [sum(bool(cell and recognise(cell)) for cell in row.cells) for row in rows[:_HEAD_ROWS] if recognise]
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
        at = next(i for i, row in enumerate(rows) if 2 * len(best.intersection(row.cells)) > len(best))
    else:
        start = _first_data_row(rows, valued)
        at = _header_above(rows, start, valued)
        if at is None:
            return Layout(None, *_without_remarks(rows[start:], [], valued))
    header, body = rows[at], rows[at + 1 :]
    if body and _is_units(body[0]):
        names = [_with_unit(*pair) for pair in zip_longest(header.cells, body[0].cells, fillvalue="")]
        header, body = Row(header.number, names), body[1:]
    return Layout(header, *_without_remarks(body, rows[at].cells, valued), recognised)


def _is_rule(row: Row) -> bool:
    return bool(_RULE.fullmatch("".join(row.cells))) and row.cells[0].startswith(("---", "===", "```"))


def _value_columns(rows: list[Row]) -> list[int]:
    """The columns that mostly hold numbers, dates or times, judged below any titles."""
    head = rows[: _HEAD_ROWS * 3]
    sample = [row.cells for row in head[len(head) // 2 :] if any(map(kind_of, row.cells))]
    columns = zip_longest(*sample, fillvalue="")
    return [i for i, cells in enumerate(columns) if 2 * sum(bool(kind_of(cell)) for cell in cells) > len(cells)]


def _values_in(row: Row, valued: list[int]) -> list[int]:
    return [i for i in valued if i < len(row.cells) and kind_of(row.cells[i])]


def _first_data_row(rows: list[Row], valued: list[int]) -> int:
    if not valued:
        widest = max(row.filled for row in rows[:_HEAD_ROWS])
        return next(i for i, row in enumerate(rows) if 2 * row.filled > widest) + 1
    fits = [2 * len(_values_in(row, valued)) > len(valued) for row in rows[: _HEAD_ROWS * 3]] + [True]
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
    while start and rows[start - 1].filled > 1 and valued[0] in _values_in(rows[start - 1], valued):
        if len(valued) == 1 and rows[start - 1].filled != rows[min(start, len(rows) - 1)].filled:
            break
        start -= 1
    return start


def _has_header(rows: list[Row], start: int, valued: list[int]) -> bool:
    return any(_is_header(row, valued) for row in rows[:start])


def _is_header(row: Row, valued: list[int]) -> bool:
    named = [i for i in valued if i < len(row.cells) and row.cells[i] and not kind_of(row.cells[i])]
    return 2 * len(named) > len(valued) or not valued


def _header_above(rows: list[Row], start: int, valued: list[int]) -> int | None:
    at = next((i for i in reversed(range(start)) if _is_header(rows[i], valued)), None)
    if at and _is_units(rows[at]) and _is_header(rows[at - 1], valued) and rows[at - 1].filled >= rows[at].filled:
        return at - 1
    return at


def _is_units(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    if len(cells) == 1 and cells[0] == row.cells[0] and cells[0].isalnum():
        return False  # a sample called C, with no values yet
    return all(_UNIT.fullmatch(cell) and not kind_of(cell) and cell.lower() != "n/a" for cell in cells)


def _with_unit(name: str, unit: str) -> str:
    unit = unit.strip("()[]-–— ")
    return f"{name} ({unit})".strip() if unit else name


def _sums_up(row: Row, above: list[Row]) -> bool:
    label = _SUMMARY.fullmatch(fold(next(cell for cell in row.cells if cell)))
    if label is None or label[1] != "total":
        return bool(label)
    # Total is also a supplier's name, so the figures must bear it out.
    for index, cell in enumerate(row.cells):
        column = sum(_roughly(other.cells[index]) for other in above if index < len(other.cells))
        if column and math.isclose(_roughly(cell), column, rel_tol=1e-3):
            return True
    return False


def _roughly(cell: str) -> float:
    try:
        return float(re.sub("[,٫/]", ".", latin(cell)))
    except ValueError:
        return 0


def _without_remarks(rows: list[Row], header: list[str], valued: list[int]) -> tuple[list[Row], list[Row]]:
    """Set aside comments, repeats of the header, totals, and closing lines that stand apart from the data."""
    end = len(rows)
    while valued and end > 1 and not _values_in(rows[end - 1], valued) and rows[end - 1].filled == 1:
        end -= 1
    if valued and valued[0] != 0:
        # The first column holds names, so a lone name right under the data is a row that lacks its values.
        end = next((i for i in range(end, len(rows)) if rows[i].number > rows[i - 1].number + 1), len(rows))
    while end > 2 and _sums_up(rows[end - 1], rows[: end - 1]):
        end -= 1
    data: list[Row] = []
    skipped: list[Row] = []
    for row in rows[:end]:
        first = row.cells[0]
        comment = first.startswith(("# ", "//")) and not _values_in(row, valued)
        (skipped if comment or row.cells == header else data).append(row)
    return data, skipped + rows[end:]
