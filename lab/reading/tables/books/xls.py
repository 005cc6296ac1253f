"""Excel 97 to 2003 workbooks, through xlrd."""

import io
import struct
from collections.abc import Iterator

import xlrd
from xlrd.formula import FMLA_TYPE_CELL, FMLA_TYPE_SHARED, decompile_formula

from lab.reading.tables.books import formats
from lab.reading.tables.books.sheet import THIN_COLUMN_CHARACTERS, THIN_ROW_POINTS, Formula, Sheet, check_cells
from lab.reading.tables.cells import tidy
from standards.findings import Refusal

_FORMULA, _SHARED_FORMULA, _BEGIN, _END = 0x0006, 0x04BC, 0x0809, 0x000A
_CALCULATE_ON_LOAD = 0x0002
_FIRST_CUSTOM_FORMAT = 164


def read(data: bytes) -> list[Sheet]:
    try:
        with xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        ) as book:
            codes = [_code(book, style.format_key) for style in book.xf_list]
            sheets, area = [], 0
            for index in range(book.nsheets):
                source = book.sheet_by_index(index)
                check_cells(area := area + sum(map(source.row_len, range(source.nrows))))
                sheets.append(_sheet(book, source, codes))
                book.unload_sheet(index)
            return sheets
    except Refusal:
        raise
    except Exception as error:  # xlrd meets a broken file with whatever Python raises, assertions included
        # A workbook of any age that has a password is kept in this container, as are documents of other kinds.
        foreign = len(data) < 512 or any(sign in str(error) for sign in ("encrypted", "Can't find workbook"))
        raise Refusal("file", "table.other_workbook" if foreign else "table.damaged") from None


def _code(book: xlrd.Book, key: int) -> str:
    if key < _FIRST_CUSTOM_FORMAT and key in formats.BUILT_IN:
        return formats.BUILT_IN[key]
    return (book.format_map[key].format_str if key in book.format_map else "") or formats.GENERAL


def _sheet(book: xlrd.Book, source: xlrd.sheet.Sheet, codes: list[str]) -> Sheet:
    widths = {index: column.width / 256 for index, column in source.colinfo_map.items()}
    sheet = Sheet(
        source.name,
        visible=not source.visibility,
        hidden_rows={i + 1 for i, row in source.rowinfo_map.items() if row.hidden or row.height < 20 * THIN_ROW_POINTS},
        hidden_columns={
            i for i, column in source.colinfo_map.items() if column.hidden or widths[i] < THIN_COLUMN_CHARACTERS
        },
        merged=[(top + 1, left, bottom, right - 1) for top, bottom, left, right in source.merged_cells],
    )
    for row in range(source.nrows):
        for column, (kind, value) in enumerate(zip(source.row_types(row), source.row_values(row), strict=True)):
            if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue
            code = codes[source.cell_xf_index(row, column)]
            if kind == xlrd.XL_CELL_TEXT:
                text = formats.show_text(tidy(value), code)
            elif kind == xlrd.XL_CELL_BOOLEAN:
                text = str(bool(value))
            elif kind == xlrd.XL_CELL_ERROR:
                text = xlrd.error_text_from_code.get(value, "#N/A")
            else:
                width = int(widths.get(column, 0) - 0.7)
                text = formats.show_number(value, code, width=width, from_1904=bool(book.datemode))
            sheet.put(row + 1, column, text)
    if book.biff_version >= 80:
        sheet.formulas = dict(_formulas(book, source.number))
    return sheet


def _formulas(book: xlrd.Book, index: int) -> Iterator[tuple[tuple[int, int], Formula]]:
    """xlrd gives only a formula's result, so its record is looked up ([MS-XLS] 2.4.127)."""
    records = list(_formula_records(book, index))
    shared = {
        records[place - 1][1][:4]: body[10:] for place, (kind, body) in enumerate(records) if kind == _SHARED_FORMULA
    }
    for kind, body in records:
        if kind != _FORMULA:
            continue
        row, column, _, result, flags, _, length = struct.unpack_from("<HHH8sHIH", body)
        special = result[0] if result[6:] == b"\xff\xff" else None
        zero, error, empty = result == bytes(8), special == 2, special == 3
        if not (zero or error or empty):
            continue
        tokens, sort = body[22 : 22 + length], FMLA_TYPE_CELL
        if tokens[:1] == b"\x01":
            tokens, sort = shared.get(tokens[1:5], b""), FMLA_TYPE_SHARED
        try:
            text = decompile_formula(book, tokens, len(tokens), sort, browx=row, bcolx=column) or ""
        except Exception:  # it knows only the commoner functions; the saved result then stands
            continue
        # Programs that do not calculate save an empty text, which arithmetic cannot give.
        missing = empty and bool(text) and not set(text) & set('"(&') and bool(set(text) & set("+-*/"))
        if missing or not empty:
            yield (row + 1, column), Formula(text, calculated=not (missing or (zero and flags & _CALCULATE_ON_LOAD)))


def _formula_records(book: xlrd.Book, index: int) -> Iterator[tuple[int, bytes]]:
    position, depth = book._sh_abs_posn[index], 0
    while True:
        kind, length = struct.unpack_from("<HH", book.mem, position)
        if kind in (_FORMULA, _SHARED_FORMULA):
            yield kind, book.mem[position + 4 : position + 4 + length]
        depth += (kind == _BEGIN) - (kind == _END)  # a chart lies within its sheet
        if depth <= 0:
            return
        position += 4 + length
