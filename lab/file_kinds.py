"""What an upload is, judged by its content, and a name under which it is safe to hand out."""

import re
import unicodedata
from contextlib import suppress
from io import BytesIO
from typing import NamedTuple
from zipfile import ZipFile

from django.utils.translation import gettext as _
from PIL import Image

from lab.errors import Refused
from lab.reading.tables.decoding import decode
from lab.reading.text import without_marks
from standards.findings import Refusal

MAX_BYTES = 20 * 1024 * 1024
# A browser shows these and runs nothing of theirs as the site. All else is downloaded.
SHOWN_INLINE = ("application/pdf", "image/jpeg", "image/png", "image/webp", "image/gif")
_MAX_STEM = 120
_HEAD_BYTES = 8192


class Kind(NamedTuple):
    content_type: str
    extensions: str  # the usual one first


_PDF = Kind("application/pdf", "pdf")
_TEXT = Kind("text/plain", "txt csv tsv log dat prn asc json")
_BY_START = {
    rb"\x89PNG": Kind("image/png", "png"),
    rb"\xff\xd8\xff": Kind("image/jpeg", "jpg jpeg jfif"),
    rb"II\*\x00|MM\x00\*": Kind("image/tiff", "tif tiff dng"),
    rb"RIFF.{4}WEBP": Kind("image/webp", "webp"),
    rb"GIF8[79]a": Kind("image/gif", "gif"),
    rb"BM.{4}\0{4}": Kind("image/bmp", "bmp"),
    rb".{4}ftyp(.{4}){0,8}avif": Kind("image/avif", "avif"),
    rb".{4}ftyp(hei[cxms]|hev[cx]|mif1|msf1)": Kind("image/heic", "heic heif hif"),
    rb"\{\\rtf": Kind("application/rtf", "rtf doc"),
}
_PILLOW_READS = ("PNG", "JPEG", "WEBP", "GIF", "BMP")
_OPEN_XML = "application/vnd.openxmlformats-officedocument"
_BY_ZIP_MEMBER = {
    "word/": Kind(f"{_OPEN_XML}.wordprocessingml.document", "docx"),
    "xl/workbook.bin": Kind("application/vnd.ms-excel.sheet.binary.macroEnabled.12", "xlsb"),
    "xl/": Kind(f"{_OPEN_XML}.spreadsheetml.sheet", "xlsx xlsm"),
    "ppt/": Kind(f"{_OPEN_XML}.presentationml.presentation", "pptx"),
}
_OPEN_DOCUMENT = [
    Kind(f"application/vnd.oasis.opendocument.{name}", extension)
    for name, extension in (("text", "odt"), ("spreadsheet", "ods"), ("presentation", "odp"))
]
_BY_OLE_STREAM = {
    "WordDocument": Kind("application/msword", "doc"),
    "PowerPoint Document": Kind("application/vnd.ms-powerpoint", "ppt"),
    "Workbook": Kind("application/vnd.ms-excel", "xls"),
    "Book": Kind("application/vnd.ms-excel", "xls"),
}
_WEB_PAGE = re.compile(r"<(!doctype\s+html|(\w+:)?(html|svg|script|iframe|body|img))[\s>/]", re.IGNORECASE)
_SCRIPT = re.compile(r"\s*(#!\s*/|<\?php|@echo off)", re.IGNORECASE)


def by_start(content: bytes) -> Kind | None:
    """A picture, an RTF or a PDF, by how it begins."""
    for start, kind in _BY_START.items():
        if re.match(start, content, re.DOTALL):
            return kind
    return _PDF if b"%PDF-" in content[:1029] else None


def judge(content: bytes) -> Kind:
    """Refuses all but documents, pictures and plain text. Nothing is unpacked or decoded in full."""
    if not content:
        raise Refused(_("This file is empty."))
    if len(content) > MAX_BYTES:
        raise Refused(_("This file is larger than 20 MB."))
    kind = by_start(content)
    if content.startswith(b"PK\x03\x04"):
        kind = _zipped_document(content)
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        kind = _old_office_document(content)
    elif kind is None or (kind is _PDF and not _is_pdf(content)):
        kind = _text(content)
    elif kind.content_type.removeprefix("image/").upper() in _PILLOW_READS:
        _check_picture(content)
    if kind is None:
        raise Refused(
            _("By its content, this is not a PDF, a photo, plain text or an Office document, or it is damaged.")
        )
    return kind


def safe_name(name: str, kind: Kind) -> str:
    """With no folder, nothing unseen, and an ending that tells the truth, so that opening it runs nothing."""
    name = unicodedata.normalize("NFC", without_marks(re.split(r"[/\\]", name)[-1]))
    name = "".join(c if c.isprintable() or c == "\u200c" else " " for c in name)
    name = " ".join(re.sub(r'[<>:"|?*]', "-", name).split()).rstrip(". ")
    stem, dot, extension = name.rpartition(".")
    if not dot or extension.lower() not in kind.extensions.split():
        stem, extension = name, kind.extensions.split()[0]
    return f"{stem[:_MAX_STEM].strip('. ') or 'file'}.{extension}"


def _is_pdf(content: bytes) -> bool:
    """Readers allow a few bytes before the header, and some scanners write them. A page or a program is not that."""
    before = content[: content.index(b"%PDF-")]
    return not before or (b"%%EOF" in content[-2048:] and not re.search(rb"^(MZ|\x7fELF|#!)|<[!?A-Za-z]", before))


def _check_picture(content: bytes) -> None:
    try:
        # Only its header is read, so a phone's 200 megapixels do no harm.
        with suppress(Image.DecompressionBombError, Image.DecompressionBombWarning):
            Image.open(BytesIO(content), formats=_PILLOW_READS).close()
    except (OSError, ValueError, SyntaxError):
        raise Refused(_("This picture is damaged.")) from None


def _zipped_document(content: bytes) -> Kind | None:
    try:
        with ZipFile(BytesIO(content)) as archive:
            names, declared = archive.namelist(), b""
            if "mimetype" in names and archive.getinfo("mimetype").compress_size < 200:
                with archive.open("mimetype") as member:
                    declared = member.read(100).strip()
    except Exception:  # damage can fail anywhere in zipfile or zlib
        return None
    if any(re.search(r"vbaProject\.bin$|^xl/macrosheets/|^(Basic|Scripts)/.*[^/]$", name, re.I) for name in names):
        raise _has_macros()
    for start, kind in _BY_ZIP_MEMBER.items() if "[Content_Types].xml" in names else ():
        if any(name.startswith(start) for name in names):
            return kind
    return next((kind for kind in _OPEN_DOCUMENT if kind.content_type.encode() == declared), None)


def _old_office_document(content: bytes) -> Kind | None:
    """Windows installers have the same container, and other streams in it."""

    def has(stream: str) -> bool:
        entries = re.finditer(re.escape(f"{stream}\0".encode("utf-16-le")), content)
        return any(entry.start() % 128 == 0 for entry in entries)

    if has("_VBA_PROJECT"):
        raise _has_macros()
    return next((kind for stream, kind in _BY_OLE_STREAM.items() if has(stream)), None)


def _has_macros() -> Refused:
    return Refused(_("This document holds macros. Save it without them, or as a PDF."))


def _text(content: bytes) -> Kind | None:
    try:
        # A print-out may hold a printer's escape codes.
        text = decode(content.replace(b"\x1b", b" "))[0].lstrip()[:_HEAD_BYTES]
    except Refusal:
        return None
    if _SCRIPT.match(text) or (text.startswith("<") and _WEB_PAGE.search(text)):
        raise Refused(_("Web pages, SVG drawings and programs cannot be attached. Print it to a PDF instead."))
    return _TEXT
