"""Many valid certificates at once: their signed files in a ZIP, or their pages as one copy to print."""

import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, tzinfo
from typing import NamedTuple

from django.db.models import F, QuerySet
from django.db.models.functions import Length
from django.http import HttpResponse, StreamingHttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from certificates import file_names
from certificates.models import Certificate, SignedPdf
from lab.errors import Refused
from lab.exports.writers import Pipe
from lab.models import TestRequest
from lab.number_patterns import as_file_name
from lab.views.pages import file_response

# The file to print is put together in memory, while the user waits.
MOST_TO_PRINT, MOST_MB_TO_PRINT = 300, 60
_READ_AT_ONCE = 20


class Entry(NamedTuple):
    pk: int
    number: str
    language: str
    issued_at: datetime
    size_bytes: int | None  # None until its PDF is stored


@dataclass(frozen=True)
class Bundle:
    name: str
    ready: list[Entry]
    waiting: list[Entry]


def standing(request: TestRequest) -> QuerySet[Certificate]:
    """The valid certificates of its items, and its summary. A union, as with OR the database would read them all."""
    of_items = Certificate.objects.filter(item__request=request).values("pk")
    own = of_items.union(Certificate.objects.filter(subject=Certificate.summary_subject(request.pk)).values("pk"))
    return in_order(Certificate.objects.filter(pk__in=own, ended_at=None))


def in_order(certificates: QuerySet[Certificate]) -> QuerySet[Certificate]:
    """As their samples were registered, whenever they were issued. A summary leads."""
    return certificates.order_by(F("item_id").asc(nulls_first=True), "pk")


def of_request(request: TestRequest) -> Bundle:
    bundle = _gather(as_file_name(request.number), standing(request))
    if not (bundle.ready or bundle.waiting):
        raise Refused(_("%(number)s has no valid certificate.") % {"number": request.number})
    return bundle


def of_list(certificates: QuerySet[Certificate]) -> Bundle:
    valid = in_order(certificates.filter(status=Certificate.Status.VALID))
    bundle = _gather(f"certificates-{timezone.localdate()}", valid)
    if not (bundle.ready or bundle.waiting):
        raise Refused(_("This list holds no valid certificate. A superseded or withdrawn one opens from its own page."))
    return bundle


def as_zip(bundle: Bundle) -> StreamingHttpResponse:
    disposition = content_disposition_header(True, f"{bundle.name}.zip") or ""
    chunks = _zip_chunks(bundle.ready, timezone.get_current_timezone())
    return StreamingHttpResponse(chunks, "application/zip", headers={"Content-Disposition": disposition})


def check_printable(bundle: Bundle) -> None:
    count, size_mb = len(bundle.ready + bundle.waiting), sum(each.size_bytes or 0 for each in bundle.ready) / 1e6
    if count > MOST_TO_PRINT or size_mb > MOST_MB_TO_PRINT:
        message = _(
            "One file to print holds up to %(most)s certificates and %(most_mb)s MB, and these are %(count)s with "
            "%(size)s MB. Narrow the list of certificates, or download the ZIP."
        )
        raise Refused(
            message % {"most": MOST_TO_PRINT, "most_mb": MOST_MB_TO_PRINT, "count": count, "size": round(size_mb)}
        )


def as_copy(bundle: Bundle) -> HttpResponse:
    from certificates import copies  # slow to load

    check_printable(bundle)
    chosen = Certificate.objects.filter(pk__in=[entry.pk for entry in bundle.ready])
    letterhead_mm = dict(chosen.values_list("pk", "snapshot__letterhead__top_mm"))
    originals = (
        copies.Original(entry.number, entry.language, letterhead_mm[entry.pk] or 0, content)
        for entry, content in _with_contents(bundle.ready)
    )
    pdf = copies.merged(originals, title=f"{_('COPY')} · {bundle.name}")
    return file_response(pdf, "application/pdf", f"copy-{bundle.name}.pdf")


def _gather(name: str, certificates: QuerySet[Certificate]) -> Bundle:
    rows = certificates.values_list("pk", "number", "language", "issued_at", Length("pdf__content"))
    entries = [Entry(*row) for row in rows]
    return Bundle(name, [e for e in entries if e.size_bytes], [e for e in entries if not e.size_bytes])


def _with_contents(entries: list[Entry]) -> Iterator[tuple[Entry, bytes]]:
    for start in range(0, len(entries), _READ_AT_ONCE):
        some = entries[start : start + _READ_AT_ONCE]
        contents = dict(SignedPdf.objects.filter(pk__in=[each.pk for each in some]).values_list("pk", "content"))
        yield from ((each, bytes(contents[each.pk])) for each in some)


def _zip_chunks(entries: list[Entry], zone: tzinfo) -> Iterator[bytes]:
    names, pipe = file_names.Unique(), Pipe()
    with zipfile.ZipFile(pipe, "w") as archive:
        for entry, content in _with_contents(entries):
            member = zipfile.ZipInfo(names.pdf(entry.number), entry.issued_at.astimezone(zone).timetuple()[:6])
            member.external_attr = 0o644 << 16
            # Some programs cannot read a streamed member that is merely stored.
            archive.writestr(member, content, zipfile.ZIP_DEFLATED, compresslevel=1)
            yield pipe.drain()
    yield pipe.drain()
