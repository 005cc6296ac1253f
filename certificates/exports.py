"""The list of certificates as a spreadsheet."""

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from certificates.filters import CertificateFilter
from certificates.models import Certificate
from lab.exports import listings
from lab.exports.listings import Columns, day_cell
from lab.models import Item


def register() -> None:
    listings.register("certificates", listings.Listing("certificates:list", CertificateFilter, _rows, _columns))


def _rows() -> QuerySet[Certificate]:
    return Certificate.objects.select_related(*Item.with_kinds("item__"), "issued_by").defer("snapshot").order_by("-pk")


def _columns() -> Columns:
    return [
        (_("Certificate"), lambda each: each.number),
        (_("Revision"), lambda each: each.revision),
        (_("Status"), lambda each: each.get_status_display()),
        (_("Date of issue"), lambda each: day_cell(each.issued_at)),
        (_("Number"), lambda each: each.item and each.item.number),
        (_("Description"), lambda each: each.item.specific.summary if each.item else each.subject_name),
        (_("Client"), lambda each: each.item and each.item.request.client.name),
        (_("Client's reference"), lambda each: each.item and each.item.request.reference),
        (_("Language"), lambda each: each.get_language_display()),
        (_("Issue authorised by"), lambda each: str(each.issued_by)),
        (_("Reason"), lambda each: each.end_reason),
    ]
