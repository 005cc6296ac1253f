"""From a workbook to its sheets as a person sees them. Its kind is told from its content, never from its name."""

import codecs
import io
import re
import zipfile
import zlib
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from lab.reading.tables.books import formulas, ods, webpage, xlsx, xml2003
from lab.reading.tables.books.sheet import Sheet, grids
from lab.reading.tables.cells import Grid, Row, kind_of
from lab.reading.tables.limits import check_size
from standards.findings import Refusal

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_PARTS = 2000
_DAMAGE = (zipfile.BadZipFile, zlib.error, ExpatError, ParseError, EOFError, OSError)
_NONSENSE = (LookupError, ValueError, ArithmeticError, RuntimeError, AssertionError)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND)) or bool(_markup(data))


def read_grids(data: bytes) -> dict[str, Grid]:
    """Each visible sheet that holds anything, by its name."""
    try:
        sheets = _sheets(data)
        formulas.settle(sheets)
        return grids(sheets)
    except Refusal:
        raise
    except _DAMAGE + _NONSENSE:
        raise Refusal("file", "table.damaged") from None


def read_sheets(data: bytes) -> dict[str, list[Row]]:
    """The rows alone, hidden ones too. A cell merged down a column stands for each row of values beside it."""
    sheets = read_grids(data)
    for grid in sheets.values():
        rows = {row.number: row.cells for row in grid.rows}
        with_values = {number for number, cells in rows.items() if any(map(kind_of, cells))} if grid.merged else set()
        for top, left, bottom, right in grid.merged:
            for number in with_values.intersection(range(top, bottom + 1)) if left == right and top in rows else ():
                rows[number][left] = rows[top][left]
    return {name: grid.rows for name, grid in sheets.items()}


def _sheets(data: bytes) -> list[Sheet]:
    if data.startswith(_COMPOUND):
        from lab.reading.tables.books import xls  # xlrd is slow to import, and seldom needed

        return xls.read(data)
    if kind := _markup(data):
        return {"xml2003": xml2003.read, "ods": ods.read, "webpage": webpage.read}[kind](data.lstrip())
    parts = _unpack(data)
    if "xl/workbook.xml" in parts:
        return xlsx.read(parts)
    spreadsheet = b"spreadsheet" in parts.get("mimetype", b"")
    if spreadsheet and "content.xml" in parts and b"encryption-data" not in parts.get("meta-inf/manifest.xml", b""):
        return ods.read(parts["content.xml"])
    raise Refusal("file", "table.other_workbook" if spreadsheet or "xl/workbook.bin" in parts else "table.not_a_table")


def _markup(data: bytes) -> str:
    """Which kind of workbook a text is, if it is one."""
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    head = data[:200_000].decode("utf-16" if wide else "utf-8-sig", "replace")
    if not re.match(r"\s*<[A-Za-z?!]", head):
        return ""
    if re.search(r"<(?:\w+:)?Workbook\b", head) and "office:spreadsheet" in head:
        return "xml2003"
    if "<office:document" in head and "opendocument.spreadsheet" in head:
        return "ods"
    return "webpage" if re.search(r"<(?:table|html)\b", head, re.IGNORECASE) else ""


def _unpack(data: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        check_size(sum(member.file_size for member in members), "table.too_large_unpacked")
        if len(members) > _MAX_PARTS or any(m.compress_type not in (0, zipfile.ZIP_DEFLATED) for m in members):
            raise Refusal("file", "table.damaged")
        # A member that understates its size fails its checksum here.
        return {m.filename.replace("\\", "/").lower(): archive.open(m).read(m.file_size + 1) for m in members}
