"""Finds the table in a file or in pasted text."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest

from lab.reading.tables import decoding, splitting, workbook
from lab.reading.tables.cells import Grid, Row, column_letter, kind_of
from lab.reading.tables.columns import Column, Context
from lab.reading.tables.heads import Part, Recogniser
from lab.reading.tables.layout import Layout
from lab.reading.tables.limits import check_size
from lab.reading.tables.options import Options, Question
from lab.reading.tables.shapes import in_rows
from lab.reading.tables.values import cell
from standards.findings import Finding, Refusal, note

_FOOTNOTE = re.compile(r"[*†‡]+|[¹⁴⁵]|(?<![mt])[²³]|⁽.⁾|\([0-9a-d]\)|\[[0-9a-d]\]")


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    row_numbers: list[int]  # of the data rows, as the user's spreadsheet numbers them
    header_row: int | None
    notes: list[Finding]
    encoding: str = ""  # blank for a workbook and for pasted text
    delimiter: str = ""
    sheet: str = ""
    shape: str = "rows"  # of the file: rows, columns (then `row_numbers` count those) or long
    head: list[Row] = field(default_factory=list)  # the rows of the header
    titles: list[Row] = field(default_factory=list)  # the rows above it
    skipped: list[Row] = field(default_factory=list)  # the rows below it that hold no data
    hidden: list[Row] = field(default_factory=list)
    continued: frozenset[int] = frozenset()  # the rows whose names are merged with those of the row above

    def __len__(self) -> int:
        return len(self.row_numbers)

    def rows(self, limit: int | None = None) -> list[list[str]]:
        """The data as text, row by row."""
        return [list(cells) for cells in zip(*(column.texts[:limit] for column in self.columns), strict=True)]

    @property
    def remarks(self) -> list[str]:
        """What is written round the table, row by row."""
        return _remarks([*self.titles, *self.skipped])


def read_table(source: bytes | str, options: Options | None = None, *, recognise: Recogniser | None = None) -> Table:
    """Read a file's bytes or pasted text, or raise a `Refusal`, which may be a `Question`.

    `recognise` says whether a cell is a column name that the caller knows. It helps to find the header and the sheet,
    and a table that has its names down the side, or one result in each row.
    """
    options = options or Options()
    check_size(len(source))
    encoding, delimiter, sheet, certain = "", "", "", True
    if isinstance(source, bytes) and workbook.is_workbook(source):
        grids = workbook.read_grids(source)
        sheet, layout = _sheet(grids, options, recognise)
        grid = grids[sheet]
    else:
        text, encoding, certain = (
            (source, "", True) if isinstance(source, str) else decoding.decode(source, options.encoding)
        )
        rows, delimiter = splitting.split(text, options.delimiter)
        grid = Grid(rows)
        layout = _laid_out(grid, options, recognise)
    if not layout.data:
        raise Refusal("file", "table.empty")
    # Doubt about the letters of a title is no reason to ask.
    doubtful = () if certain else (row.number for row in layout.data if not "".join(row.cells).isascii())
    if isinstance(source, bytes) and (number := next(iter(doubtful), None)):
        raise Question("encoding", "table.which_encoding", decoding.readings(source), row=number)

    misfits = _misfits(layout, delimiter) if layout.shape == "rows" else frozenset()
    context = Context([row.number for row in layout.data], options, delimiter, misfits, origin=layout.origin)
    columns = _columns(layout, context)
    context.texts.extend(column.texts for column in columns)
    hidden = [row for row in grid.rows if row.number in grid.hidden_rows and row.number not in options.kept_rows]
    return Table(
        columns=columns,
        row_numbers=context.row_numbers,
        header_row=layout.header.number if layout.header else None,
        notes=_notes(layout, grid, hidden),
        encoding=encoding,
        delimiter=delimiter,
        sheet=sheet,
        shape=layout.shape,
        head=layout.head,
        titles=layout.titles,
        skipped=layout.skipped,
        hidden=hidden,
        continued=layout.continued,
    )


def _laid_out(grid: Grid, options: Options, recognise: Recogniser | None) -> Layout:
    rows = _visible(grid, options.kept_rows) if grid.hidden_rows or grid.hidden_columns else grid.rows
    return in_rows(rows, options, recognise, grid.merged) if rows else Layout(None, [], [])


def _visible(grid: Grid, kept: set[int]) -> list[Row]:
    hidden = grid.hidden_rows - kept
    rows = {row.number: Row(row.number, list(row.cells)) for row in grid.rows}
    # A merged cell shows its text also when the first of its rows or columns is hidden.
    for top, left, bottom, right in grid.merged:
        if top in rows and (top in hidden or left in grid.hidden_columns) and (text := cell(rows[top], left)):
            number = next((n for n in range(top, min(bottom, top + 500) + 1) if n not in hidden), top)
            index = next((i for i in range(left, min(right, left + 500) + 1) if i not in grid.hidden_columns), left)
            if row := rows.get(number):
                row.cells.extend([""] * (index + 1 - len(row.cells)))
                row.cells[index] = text
    shown = (
        Row(number, ["" if i in grid.hidden_columns else text for i, text in enumerate(row.cells)])
        for number, row in rows.items()
        if number not in hidden
    )
    return [row for row in shown if row.filled]


def _columns(layout: Layout, context: Context) -> list[Column]:
    names = layout.header.cells if layout.header else []
    footnotes = footnotes_in(_remarks([*layout.titles, *layout.skipped]))
    columns = []
    texts = zip_longest(*(row.cells for row in layout.data), fillvalue="")
    for index, (name, parts, cells) in enumerate(zip_longest(names, layout.parts, texts)):
        if name or any(cells or ()):
            heading = _with_footnotes(parts or (), footnotes)
            columns.append(Column(index, name or "", list(cells or [""] * len(layout.data)), context, heading))
    # Some systems export the < of <0.01 in a column of its own, before or after the number.
    for one, other in [*pairwise(columns), *pairwise(reversed(columns))]:
        if other.kind == "number" and one.kind == "text" and set(one.texts) <= {"", "<", "≤", ">", "="}:
            other.texts[:] = [
                sign + text if sign.strip("=") and text else text
                for sign, text in zip(one.texts, other.texts, strict=True)
            ]
            one.texts[:] = [""] * len(one.texts)
    return columns


def footnotes_in(remarks: list[str]) -> dict[str, str]:
    """What each mark stands for."""
    marks = (_FOOTNOTE.match(re.sub(r"^\((\*+)\)", r"\1", text)) for text in remarks)
    return {mark[0]: mark.string[mark.end() :].strip(" :.)") for mark in marks if mark}


def _with_footnotes(parts: tuple[Part, ...], footnotes: dict[str, str]) -> tuple[Part, ...]:
    marks = [mark for part in parts for mark in _FOOTNOTE.findall(part.text) if mark in footnotes] if footnotes else []
    if not marks:
        return parts
    bare = (part._replace(text=_FOOTNOTE.sub(lambda m: "" if m[0] in marks else m[0], part.text)) for part in parts)
    return (*bare, *(Part(footnotes[mark], is_footnote=True) for mark in marks))


def _remarks(rows: list[Row]) -> list[str]:
    return [" ".join(filter(None, row.cells))[:300] for row in (*rows[:60], *rows[60:][-40:])]


def _notes(layout: Layout, grid: Grid, hidden: list[Row]) -> list[Finding]:
    notes = [note(f"table.shape.{layout.shape}")] if layout.shape != "rows" else []
    if layout.skipped and layout.shape == "columns":
        notes.append(
            note("table.skipped_columns", columns=_listed(column_letter(r.number - 1) for r in layout.skipped))
        )
    elif layout.skipped:
        notes.append(note("table.skipped", rows=_listed(row.number for row in layout.skipped)))
    if hidden:
        notes.append(note("table.hidden_rows", rows=_listed(row.number for row in hidden)))
    if filled := [i for i in sorted(grid.hidden_columns) if any(cell(row, i) for row in grid.rows)]:
        notes.append(note("table.hidden_columns", columns=_listed(map(column_letter, filled))))
    if grid.strays:
        notes.append(note("table.strays", cells=_listed(grid.strays)))
    return notes


def _listed(things: Iterable[object], most: int = 30) -> str:
    names = [str(thing) for thing in things]
    return ", ".join(names[:most]) + ("…" if names[most:] else "")


def _sheet(grids: dict[str, Grid], options: Options, recognise: Recogniser | None) -> tuple[str, Layout]:
    if not grids:
        raise Refusal("file", "table.empty")
    if options.sheet in grids or (len(grids) == 1 and not options.sheet):
        name = options.sheet or next(iter(grids))
        return name, _laid_out(grids[name], options, recognise)
    layouts = {name: _laid_out(grid, Options(), recognise) for name, grid in grids.items()}
    likely = (
        [name for name, layout in layouts.items() if layout.recognised >= 2 and layout.data]
        or [name for name, layout in layouts.items() if _holds_values(layout)]
        or list(grids)
    )
    if len(likely) > 1 or options.sheet:
        raise Question("sheet", "table.which_sheet", {name: name for name in grids}, sheets=", ".join(grids))
    name = likely[0]
    return name, _laid_out(grids[name], options, recognise) if options.header_row or options.keep_rows else layouts[
        name
    ]


def _holds_values(layout: Layout) -> bool:
    return sum(row.filled > 1 and any(map(kind_of, row.cells)) for row in layout.data[:20]) > 2


def _misfits(layout: Layout, delimiter: str) -> frozenset[int]:
    """The rows whose cells may have slipped into the wrong columns, by their place in the data."""
    if delimiter not in ("comma", "spaces"):
        return frozenset()
    widths = sorted(len(row.cells) for row in layout.data)
    usual = widths[(len(widths) - 1) // 2]
    if delimiter == "spaces":
        return frozenset(i for i, row in enumerate(layout.data) if len(row.cells) != usual)
    width = len(layout.header.cells) if layout.header else usual
    return frozenset(i for i, row in enumerate(layout.data) if any(row.cells[width:]))
