"""Signed PDFs as one file to print. Their stored pages are taken as they are, and each is marked as a copy."""

from collections.abc import Iterable
from functools import lru_cache
from io import BytesIO
from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils import translation
from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.generic import ArrayObject, DecodedStreamObject, DictionaryObject, IndirectObject, NameObject, PdfObject

from certificates import rendering

_USUAL_MARGIN_MM = 10
_MARK = NameObject("/JoulebookCopy")
# A signature is an annotation, and would not hold in another file. The rest lead into the original's catalogue.
_LEFT_BEHIND = ("/Annots", "/AF", "/Metadata", "/StructParents")


class Original(NamedTuple):
    number: str
    language: str
    letterhead_mm: int  # left clear at the top, for printed paper
    pdf: bytes


def merged(originals: Iterable[Original], title: str) -> bytes:
    """Only pages are taken, so it has no signature, no attachment and no claim to be PDF/A."""
    writer = PdfWriter()
    writer.pdf_header = "%PDF-1.7"
    marks: dict[tuple[str, int, int, int], IndirectObject] = {}
    before, after = (_stream(writer, code) for code in (b"q\n", f"\nQ {_MARK} Do\n".encode()))
    for original in originals:
        reader, first = PdfReader(BytesIO(original.pdf)), len(writer.pages)
        for source in reader.pages:
            page = writer.add_page(source, excluded_keys=_LEFT_BEHIND)
            kind = original.language, original.letterhead_mm, round(page.mediabox.width), round(page.mediabox.height)
            if kind not in marks:
                marks[kind] = _as_form(writer, _mark(*kind))
            # `merge_page` would parse and rewrite every page's drawing, which is slow and could alter it.
            own = page.raw_get("/Contents")
            parts = own.get_object() if isinstance(own.get_object(), ArrayObject) else [own]
            page[NameObject("/Contents")] = ArrayObject([before, *parts, after])
            _dictionary(_dictionary(page, "/Resources"), "/XObject")[_MARK] = marks[kind]
        writer.add_outline_item(title=original.number, page_number=first)
        writer.reset_translation(reader)  # or the writer would keep every original in memory
    writer.add_metadata({"/Title": title, "/Creator": "Joulebook"})
    output = BytesIO()
    writer.write(output)
    return output.getvalue()


@lru_cache(maxsize=12)
def _mark(language: str, letterhead_mm: int, width_pt: int, height_pt: int) -> bytes:
    """A clear page that holds only the words."""
    # Above the frame, or just inside it where the paper's own print is above.
    top_mm = max(letterhead_mm, _USUAL_MARGIN_MM) + 1.3 if letterhead_mm else 5.5
    with translation.override(language):
        context = {"language": language, "rtl": translation.get_language_bidi(), "size": f"{width_pt}pt {height_pt}pt"}
        context["top"] = f"{top_mm:.1f}mm"
        return rendering.html_to_pdf(render_to_string("certificates/pdf/copy_mark.html", context))


def _as_form(writer: PdfWriter, pdf: bytes) -> IndirectObject:
    """Its page as a drawing that is stored once, and that any page can show."""
    page: PageObject = PdfReader(BytesIO(pdf)).pages[0]
    contents = page.get_contents()
    assert contents is not None
    entries = {
        "/Type": NameObject("/XObject"),
        "/Subtype": NameObject("/Form"),
        "/BBox": page.mediabox,
        "/Resources": page["/Resources"].clone(writer),
    }
    return _stream(writer, contents.get_data(), entries)


def _stream(writer: PdfWriter, code: bytes, entries: dict[str, PdfObject] | None = None) -> IndirectObject:
    stream = DecodedStreamObject()
    stream.set_data(code)
    stream.update({NameObject(name): value for name, value in (entries or {}).items()})
    return writer._add_object(stream)


def _dictionary(parent: DictionaryObject, name: str) -> DictionaryObject:
    found = parent.setdefault(NameObject(name), DictionaryObject()).get_object()
    assert isinstance(found, DictionaryObject)
    return found
