"""Finds the table in a file or in pasted text."""

from dataclasses import dataclass
from itertools import zip_longest

from lab.reading.tables import decoding, splitting, workbook
from lab.reading.tables.cells import Row, kind_of
from lab.reading.tables.columns import Column, Context
from lab.reading.tables.layout import Layout, Recogniser, lay_out
from lab.reading.tables.limits import check_size
from lab.reading.tables.options import Options, Question
from standards.findings import Finding, Refusal, note


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    row_numbers: list[int]  # of the data rows, as the user's spreadsheet numbers them
    header_row: int | None
    notes: list[Finding]
    encoding: str = ""  # blank for a workbook and for pasted text
    delimiter: str = ""
    sheet: str = ""

    def __len__(self) -> int:
        return len(self.row_numbers)

    def rows(self, limit: int | None = None) -> list[list[str]]:
        """The data as text, row by row."""
        return [list(cells) for cells in zip(*(column.texts[:limit] for column in self.columns), strict=True)]


def read_table(source: bytes | str, options: Options | None = None, *, recognise: Recogniser | None = None) -> Table:
    """Read a file's bytes or pasted text, or raise a `Refusal`, which may be a `Question`.

    `recognise` says whether a cell is a column name that the caller knows. It helps to find the header and the sheet.
    """
    options = options or Options()
    check_size(len(source))
    encoding, delimiter, sheet, certain = "", "", "", True
    if isinstance(source, bytes) and workbook.is_workbook(source):
        sheet, layout = _sheet(workbook.read_sheets(source), options, recognise)
    else:
        text, encoding, certain = (
            (source, "", True) if isinstance(source, str) else decoding.decode(source, options.encoding)
        )
        rows, delimiter = splitting.split(text, options.delimiter)
        layout = lay_out(rows, options.header_row, recognise) if rows else Layout(None, [], [])
    if not layout.data:
        raise Refusal("file", "table.empty")
    # Doubt about the letters of a title is no reason to ask.
    doubtful = () if certain else (row.number for row in layout.data if not "".join(row.cells).isascii())
    if isinstance(source, bytes) and (number := next(iter(doubtful), None)):
        raise Question("encoding", "table.which_encoding", decoding.readings(source), row=number)

    context = Context([row.number for row in layout.data], options, delimiter, _misfits(layout, delimiter))
    names = layout.header.cells if layout.header else []
    texts = zip_longest(names, zip_longest(*(row.cells for row in layout.data), fillvalue=""))
    columns = [
        Column(
            index, " ".join((name or "").removeprefix("# ").split()), list(cells or [""] * len(layout.data)), context
        )
        for index, (name, cells) in enumerate(texts)
        if name or any(cells or ())
    ]
    context.texts.extend(column.texts for column in columns)
    skipped = ", ".join(str(row.number) for row in layout.skipped[:10]) + ("…" if layout.skipped[10:] else "")
    return Table(
        columns=columns,
        row_numbers=context.row_numbers,
        header_row=layout.header.number if layout.header else None,
        notes=[note("table.skipped", rows=skipped)] if skipped else [],
        encoding=encoding,
        delimiter=delimiter,
        sheet=sheet,
    )


def _sheet(sheets: dict[str, list[Row]], options: Options, recognise: Recogniser | None) -> tuple[str, Layout]:
    if not sheets:
        raise Refusal("file", "table.empty")
    if options.sheet in sheets:
        return options.sheet, lay_out(sheets[options.sheet], options.header_row, recognise)
    layouts = {name: lay_out(rows, "", recognise) for name, rows in sheets.items()}
    likely = (
        [name for name, layout in layouts.items() if layout.recognised >= 2 and layout.data]
        or [name for name, layout in layouts.items() if _holds_values(layout)]
        or list(sheets)
    )
    if len(likely) > 1 or options.sheet:
        raise Question("sheet", "table.which_sheet", {name: name for name in sheets}, sheets=", ".join(sheets))
    name = likely[0]
    return name, lay_out(sheets[name], options.header_row, recognise) if options.header_row else layouts[name]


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
