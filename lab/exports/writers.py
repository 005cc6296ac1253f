"""The two file formats. XLSX is written here because the libraries must finish a file before its first byte is sent."""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from itertools import chain, islice
from typing import Any
from xml.sax.saxutils import escape

from lab.reading.tables.cells import column_letter
from lab.wording import Text

Cell = Text | Decimal | int | date | None

_BATCH_ROWS = 500
_MAX_TEXT = 32_767
_MAX_DECIMALS = 12
_EPOCH = date(1899, 12, 30)
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
# XML cannot hold these characters. Workbooks spell them _xHHHH_, so text that looks like that is escaped too.
_UNSPEAKABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_HEADER, _TEXT, _DATE, _NUMBER = 1, 2, 3, 4  # places in cellXfs; a number's is _NUMBER + its decimals

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_PROLOGUE = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'


def csv_chunks(header: Sequence[Cell], rows: Iterable[Sequence[Cell]]) -> Iterator[bytes]:
    yield "\ufeff".encode()  # without it Excel reads Persian as Windows-1252
    for batch in _batches(chain([header], rows)):
        text = io.StringIO()
        csv.writer(text).writerows([None if cell is None else _csv_cell(cell) for cell in row] for row in batch)
        yield text.getvalue().encode(errors="replace")


def xlsx_chunks(header: Sequence[Cell], rows: Iterable[Sequence[Cell]], right_to_left: bool = False) -> Iterator[bytes]:
    pipe = Pipe()
    letters = [column_letter(index) for index in range(len(header))]
    batches = _batches(rows)
    first = next(batches, [])
    with zipfile.ZipFile(pipe, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as archive:
        for name, xml in _fixed_parts().items():
            archive.writestr(name, _PROLOGUE + xml)
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            sheet.write((_sheet_start([header, *first], right_to_left) + _row(1, letters, header, _HEADER)).encode())
            last = 1
            for batch in chain([first], batches):
                sheet.write("".join(_row(n, letters, row) for n, row in enumerate(batch, last + 1)).encode())
                last += len(batch)
                yield pipe.drain()
            sheet.write(f'</sheetData><autoFilter ref="A1:{letters[-1]}{last}"/></worksheet>'.encode())
    yield pipe.drain()


class Pipe(io.RawIOBase):
    """Holds what the archive has written until it is sent."""

    def __init__(self) -> None:
        self._chunks: list[bytes] = []

    def write(self, data: Any) -> int:
        self._chunks.append(bytes(data))
        return len(data)

    def drain(self) -> bytes:
        chunks, self._chunks = self._chunks, []
        return b"".join(chunks)


def _batches(rows: Iterable[Sequence[Cell]]) -> Iterator[list[Sequence[Cell]]]:
    remaining = iter(rows)
    while batch := list(islice(remaining, _BATCH_ROWS)):
        yield batch


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    text = str(cell)
    return f"'{text}" if not isinstance(cell, int) and _FORMULA.match(text) else text


def _row(number: int, letters: list[str], cells: Sequence[Cell], text_style: int = _TEXT) -> str:
    row = str(number)
    xml = [
        f'<c r="{letter}{row}" {_text(cell, text_style) if type(cell) is str else _content(cell, text_style)}</c>'
        for letter, cell in zip(letters, cells, strict=True)
        if cell is not None and (cell or cell != "")
    ]
    return f'<row r="{row}">{"".join(xml)}</row>'


def _content(cell: Cell, text_style: int) -> str:
    if isinstance(cell, Decimal | int):
        digits = f"{Decimal(cell):f}"
        return f's="{_NUMBER + min(len(digits.partition(".")[2]), _MAX_DECIMALS)}"><v>{digits}</v>'
    if isinstance(cell, date) and not isinstance(cell, datetime):
        return f's="{_DATE}"><v>{(cell - _EPOCH).days}</v>'
    return _text(str(cell), text_style)


@lru_cache(maxsize=256)  # down a column, most texts repeat
def _text(text: str, style: int) -> str:
    text = _UNSPEAKABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text[:_MAX_TEXT].replace("\r\n", "\n"))
    return f's="{style}" t="inlineStr"><is><t xml:space="preserve">{escape(text)}</t></is>'


def _sheet_start(rows: list[Sequence[Cell]], right_to_left: bool) -> str:
    widths = (min(50, 4 + max(len(str(cell or "")) for cell in column)) for column in zip(*rows, strict=True))
    columns = "".join(
        f'<col min="{n}" max="{n}" width="{width}" customWidth="1"/>' for n, width in enumerate(widths, 1)
    )
    return (
        f'{_PROLOGUE}<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0" rightToLeft="{right_to_left:d}">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f"<cols>{columns}</cols><sheetData>"
    )


def _fixed_parts() -> dict[str, str]:
    def links(**targets: str) -> str:
        items = (f'<Relationship Id="{kind}" Type="{_LINKS}/{kind}" Target="{to}"/>' for kind, to in targets.items())
        return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(items)}</Relationships>'

    return {
        "[Content_Types].xml": (
            f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
            '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            '<Default Extension="xml" ContentType="application/xml"/>'
            f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>'
            f'<Override PartName="/xl/worksheets/sheet1.xml" ContentType="{_TYPE}.worksheet+xml"/>'
            f'<Override PartName="/xl/styles.xml" ContentType="{_TYPE}.styles+xml"/></Types>'
        ),
        "_rels/.rels": links(officeDocument="xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": links(worksheet="worksheets/sheet1.xml", styles="styles.xml"),
        "xl/workbook.xml": (
            f'<workbook {_MAIN} xmlns:r="{_LINKS}"><bookViews><workbookView/></bookViews>'
            '<sheets><sheet name="Joulebook" sheetId="1" r:id="worksheet"/></sheets></workbook>'
        ),
        "xl/styles.xml": _styles(),
    }


def _styles() -> str:
    codes = ["yyyy\\-mm\\-dd", *(f"{0:.{decimals}f}" for decimals in range(_MAX_DECIMALS + 1))]
    formats = dict(enumerate(codes, 164))  # lower numbers are built in
    styles = [(0, 0), (49, 1), (49, 0), *((number, 0) for number in formats)]  # 49 is text
    font = '<sz val="11"/><name val="Calibri"/>'
    return (
        f'<styleSheet {_MAIN}><numFmts count="{len(formats)}">'
        + "".join(f'<numFmt numFmtId="{number}" formatCode="{code}"/>' for number, code in formats.items())
        + f'</numFmts><fonts count="2"><font>{font}</font><font><b/>{font}</font></fonts><fills count="2">'
        '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>'
        '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf numFmtId="0" fontId="0"/></cellStyleXfs>'
        f'<cellXfs count="{len(styles)}">'
        + "".join(f'<xf numFmtId="{n}" fontId="{f}" xfId="0" applyNumberFormat="1" applyFont="1"/>' for n, f in styles)
        + '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
    )
