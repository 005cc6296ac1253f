from io import BytesIO
from zipfile import ZipFile

import pytest
from openpyxl import Workbook
from PIL import Image
from pypdf import PdfWriter

from lab.errors import Refused
from lab.services.attachments import Upload


def saved(save):
    save(content := BytesIO())
    return content.getvalue()


def picture(kind, colour="red"):
    return saved(lambda content: Image.new("RGB", (8, 8), colour).save(content, kind))


def zipped(members):
    with ZipFile(content := BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def compound(*streams):
    """The header of an old Office file, and its directory."""
    entries = (stream.encode("utf-16-le").ljust(128, b"\0") for stream in ("Root Entry", *streams))
    return b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".ljust(512, b"\0") + b"".join(entries)


PDF = saved(PdfWriter().write)
TAKEN = {
    "note.PDF": (PDF, "note.PDF", "application/pdf"),
    "scan": (b"\x00\x01scanner\r\n" + PDF, "scan.pdf", "application/pdf"),
    "seal.pdf": (picture("JPEG"), "seal.pdf.jpg", "image/jpeg"),
    "C:\\Users\\lab\\seal.png": (picture("PNG"), "seal.png", "image/png"),
    "../../..": (picture("WEBP"), "file.webp", "image/webp"),
    "IMG 1.HEIC": (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "IMG 1.HEIC", "image/heic"),
    "چگالی\u200cسنج.csv": ("دما،چگالي".encode("cp1256"), "چگالی\u200cسنج.csv", "text/plain"),
    "wide.txt": ("water\t<0.05\r\n".encode("utf-16"), "wide.txt", "text/plain"),
    "run.prn": (b"\x1b@\x1bE<0.01 %\x1bF\r\n\x0c", "run.prn", "text/plain"),
    "run.bat": (b"del *.*", "run.bat.txt", "text/plain"),
    'a"\r\nb\u202etxt.hta. ': (b"<?xml version='1.0'?><run/>", "a- btxt.hta.txt", "text/plain"),
    "ñ" * 300 + ".txt": (b"The header is %PDF-1.7", "ñ" * 120 + ".txt", "text/plain"),
    "book.xlsx": (saved(Workbook().save), "book.xlsx", "spreadsheetml.sheet"),
    "note.docx": (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "note.docx", "document"),
    "book.zip": (zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet"}), "book.zip.ods", "spreadsheet"),
    "old.xls": (compound("Workbook"), "old.xls", "ms-excel"),
}
REFUSED = {
    "empty": [b""],
    "damaged": [b"\x89PNG\r\n\x1a\n<script>", saved(Workbook().save)[:900]],
    "Web pages": [
        b"\xef\xbb\xbf\n<!DOCTYPE html><p>",
        "<html><body>".encode("utf-16"),
        b"<?xml version='1.0'?>\n<!-- drawn -->\n<svg xmlns='http://www.w3.org/2000/svg'/>",
        b"<script>/*%PDF-1.4*/</script>%%EOF",
        b"#!/bin/sh\n",
    ],
    "macros": [
        zipped({"[Content_Types].xml": "", "xl/workbook.xml": "", "xl/vbaProject.bin": ""}),
        compound("WordDocument", "_VBA_PROJECT"),
    ],
    "By its content": [
        b"MZ\x90\x00\x03\x00\x00\x00\x04\x00\x00\x00\xff\xff" + bytes(200) + PDF,
        b"\x7fELF\x02\x01\x01" + bytes(9) + bytes(range(256)),
        zipped({"META-INF/MANIFEST.MF": ""}),
        compound("Installer"),
    ],
}


def test_content_decides_the_type_and_the_ending():
    for given, (content, name, content_type) in TAKEN.items():
        upload = Upload.checked(given, content)
        assert (upload.name, upload.content) == (name, content)
        assert upload.content_type.endswith(content_type), given


@pytest.mark.parametrize("cause", REFUSED)
def test_a_harmless_name_lets_nothing_else_in(cause):
    for content in REFUSED[cause]:
        with pytest.raises(Refused, match=cause):
            Upload.checked("note.pdf", content)


def test_twenty_megabytes_is_the_most():
    largest = PDF.ljust(20 * 1024 * 1024)
    assert Upload.checked("scan.pdf", largest).content == largest
    with pytest.raises(Refused, match="larger than 20 MB"):
        Upload.checked("scan.pdf", largest + b" ")
