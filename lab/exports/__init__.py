"""Lists as XLSX or CSV downloads, written row by row so that memory does not grow with the list.

A cell is text, a `Decimal` or `int` (a number, which keeps its trailing zeros), a `date`, or None.
"""

from collections.abc import Iterable, Sequence

from django.http import StreamingHttpResponse
from django.utils import translation
from django.utils.http import content_disposition_header

from lab.exports.writers import Cell, csv_chunks, xlsx_chunks
from lab.models import Lab

__all__ = ["FORMATS", "Cell", "download"]

FORMATS = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
}


def download(
    name: str, file_format: str, header: Sequence[Cell], rows: Iterable[Sequence[Cell]]
) -> StreamingHttpResponse:
    """`rows` is consumed while the response is sent: pass a generator over `QuerySet.iterator()`."""
    language, lab = translation.get_language(), Lab.current()
    if file_format == "csv":
        chunks = csv_chunks(header, rows)
    else:
        chunks = xlsx_chunks(header, rows, right_to_left=translation.get_language_bidi())

    def next_chunk() -> bytes | None:
        # The middleware has returned by now, and with it the language and the lab's time have gone.
        with translation.override(language), lab.localised():
            return next(chunks, None)

    disposition = content_disposition_header(True, f"{name}.{file_format}") or ""
    return StreamingHttpResponse(
        iter(next_chunk, None), FORMATS[file_format], headers={"Content-Disposition": disposition}
    )
