"""From an XLSX workbook to rows of cells.

Calamine lays a sheet out in full and tells nothing of formats. So each sheet is surveyed first: for its extent, and
for the cells whose format changes their meaning.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Any
from xml.parsers import expat

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lab.reading.tables.cells import Grid, Row, Stored, kind_of, tidy
from lab.reading.tables.limits import MAX_BYTES, MAX_CELLS, check_shape, check_size
from standards.findings import Refusal

_MAX_PARTS = 2000
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, CalamineError, EOFError, OSError)
_NONSENSE = (LookupError, ValueError, OverflowError, RuntimeError)
Attributes = dict[str, str]


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise Refusal("file", "table.other_workbook")
    return data.startswith(b"PK\x03\x04")


def read_grids(data: bytes) -> dict[str, Grid]:
    return {name: Grid(rows) for name, rows in read_sheets(data).items()}


def read_sheets(data: bytes) -> dict[str, list[Row]]:
    """The rows of each visible sheet that has any."""
    try:
        parts = _unpack(data)
        surveys = _survey(parts)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            sheets = {
                sheet.name: _rows(book, sheet.name, surveys[sheet.name])
                for sheet in book.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
            }
    except BaseException as error:
        # A panic in calamine is no Exception, and its class cannot be imported.
        if isinstance(error, _DAMAGE + _NONSENSE) or type(error).__name__ == "PanicException":
            raise Refusal("file", "table.damaged") from None
        raise
    return {name: rows for name, rows in sheets.items() if rows}


class _Survey:
    """Follows one sheet's XML."""

    def __init__(self, percent_styles: set[str]) -> None:
        self.percent_styles = percent_styles
        self.percentages: set[tuple[int, int]] = set()
        self.errors: set[tuple[int, int]] = set()
        self.merged: list[tuple[int, int, int]] = []  # column, first row and last row
        self.row = self.column = self.height = self.width = self.shared_texts = 0
        self.cell: Attributes = {}

    def __call__(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self.cell = attributes
            if reference := attributes.get("r"):
                letters = reference.rstrip("0123456789")
                self.row, self.column = int(reference[len(letters) :]), _column_number(letters)
            else:
                self.column += 1
        elif tag in ("v", "is"):
            if self.row > self.height or self.column > self.width:
                self.height, self.width = max(self.row, self.height), max(self.column, self.width)
                check_shape(self.height, self.width)
            self.shared_texts += self.cell.get("t") == "s"
            if self.cell.get("t") == "e":
                self.errors.add((self.row, self.column))
            elif self.cell.get("s") in self.percent_styles:
                self.percentages.add((self.row, self.column))
        elif tag == "mergeCell" and (down := re.fullmatch(r"([A-Z]+)([0-9]+):\1([0-9]+)", attributes.get("ref", ""))):
            self.merged.append((_column_number(down[1]), int(down[2]), int(down[3])))
        elif tag == "row":
            self.row, self.column = int(attributes.get("r") or self.row + 1), 0


def _unpack(data: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        check_size(sum(member.file_size for member in members), "table.too_large_unpacked")
        if len(members) > _MAX_PARTS or any(m.compress_type not in (0, zipfile.ZIP_DEFLATED) for m in members):
            raise Refusal("file", "table.damaged")
        # A member that understates its size fails its checksum here, before calamine unpacks it.
        parts = {m.filename.replace("\\", "/").lower(): archive.open(m).read(m.file_size + 1) for m in members}
    if "xl/workbook.xml" not in parts:
        other = "xl/workbook.bin" in parts or b"spreadsheet" in parts.get("mimetype", b"")
        raise Refusal("file", "table.other_workbook" if other else "table.not_a_table")
    return parts


def _survey(parts: dict[str, bytes]) -> dict[str, _Survey]:
    links = {a["Id"]: a["Target"] for tag, a in _elements(parts["xl/_rels/workbook.xml.rels"]) if "Target" in a}
    percent_styles = _percent_styles(parts.get("xl/styles.xml", b"<none/>"))
    texts = parts.get("xl/sharedstrings.xml", b"")
    if any(int(count) > MAX_CELLS for count in re.findall(rb"uniqueCount\s*=\s*.(\d+)", texts)):
        raise Refusal("file", "table.damaged")
    longest_text = max(map(len, re.split(rb"</(?:\w+:)?si>", texts)))
    surveys: dict[str, _Survey] = {}
    seen = set()
    for tag, attributes in _elements(parts["xl/workbook.xml"]):
        if tag == "sheet":
            link = next((value for name, value in attributes.items() if name.endswith(":id")), "")
            part = "xl/" + links[link].lower().removeprefix("/").removeprefix("xl/")
            if part in seen:
                raise Refusal("file", "table.damaged")
            seen.add(part)
            surveys[attributes["name"]] = survey = _Survey(percent_styles)
            _walk(parts.get(part, b"<none/>"), survey)
    if sum(survey.height * survey.width for survey in surveys.values()) > MAX_CELLS:
        check_shape(1, MAX_CELLS)
    # A shared text is stored once, and copied into every cell that shows it.
    if longest_text * sum(survey.shared_texts for survey in surveys.values()) > 10 * MAX_BYTES:
        check_size(MAX_BYTES + 1, "table.too_large_unpacked")
    return surveys


def _percent_styles(styles: bytes) -> set[str]:
    """A cell that shows 0.05% holds 0.0005."""
    elements = _elements(styles)
    formats = {"9", "10"} | {
        attributes["numFmtId"]
        for tag, attributes in elements
        if tag == "numFmt" and "%" in re.sub(r'"[^"]*"|[\\_*].', "", attributes.get("formatCode", ""))
    }
    tags = [tag for tag, _ in elements]
    cell_styles = [a for tag, a in elements[tags.index("cellXfs") :] if tag == "xf"] if "cellXfs" in tags else []
    return {str(index) for index, style in enumerate(cell_styles) if style.get("numFmtId") in formats}


def _elements(xml: bytes) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []
    _walk(xml, lambda tag, attributes: found.append((tag, attributes)))
    return found


def _walk(xml: bytes, visit: Callable[[str, Attributes], None]) -> None:
    def refuse_entities(*_: Any) -> None:
        raise Refusal("file", "table.damaged")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse_entities
    parser.StartElementHandler = lambda tag, attributes: visit(tag[tag.find(":") + 1 :], attributes)
    parser.Parse(xml, True)


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise Refusal("file", "table.damaged")
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def _rows(book: CalamineWorkbook, name: str, survey: _Survey) -> list[Row]:
    grid = [[_text(value) for value in row] for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False)]
    for row, column in survey.percentages | survey.errors:
        if row <= len(grid) and column <= len(cells := grid[row - 1]):
            if (row, column) in survey.errors:
                cells[column - 1] = "#ERROR"
            elif isinstance(cells[column - 1], Stored):
                cells[column - 1] = Stored(f"{Decimal(cells[column - 1]).scaleb(2):f}%")
    _fill_merged(grid, survey.merged)
    return [Row(number, cells) for number, cells in enumerate(grid, 1) if any(cells)]


def _fill_merged(grid: list[list[str]], merged: list[tuple[int, int, int]]) -> None:
    """A cell merged down a column stands for each row of values beside it. A header's row of units has none."""
    if sum(max(0, min(last, len(grid)) - first) for _column, first, last in merged) > MAX_CELLS:
        raise Refusal("file", "table.damaged")
    has_values = [any(map(kind_of, cells)) for cells in grid] if merged else []
    for column, first, last in merged:
        for row in range(first, min(last, len(grid))):
            if has_values[row] and column <= len(grid[row]):
                grid[row][column - 1] = grid[first - 1][column - 1]


def _text(value: object) -> str:
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, float | int) and not isinstance(value, bool):
        digits = f"{value:.15g}"  # all that a spreadsheet shows; beyond them lies binary noise
        return Stored(f"{Decimal(digits):f}" if "e-0" in digits else digits)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(value, datetime):
        return value.isoformat(" ")
    return value.isoformat() if isinstance(value, date | time) else str(value)
