"""The list of certificates as a spreadsheet."""

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from certificates import discrepancies
from certificates.filters import CertificateFilter
from certificates.models import Certificate
from lab.exports import listings
from lab.exports.listings import Columns, day_cell


def register() -> None:
    listings.register("certificates", listings.Listing("certificates:list", CertificateFilter, _rows, _columns))


def _rows() -> QuerySet[Certificate]:
    rows = Certificate.objects.select_related("item", "issued_by").defer("snapshot").order_by("-pk")
    return discrepancies.with_flags(rows)


def _columns() -> Columns:
    return [
        (_("Certificate"), lambda each: each.number),
        (_("Revision"), lambda each: each.revision),
        (_("Status"), lambda each: each.get_status_display()),
        (_("Date of issue"), lambda each: day_cell(each.issued_at)),
        (_("Number"), lambda each: each.item and each.item.number),
        (_("Description"), lambda each: each.summary if each.item else each.subject_name),
        (_("Client"), lambda each: each.client_name),
        (_("Client's reference"), lambda each: each.reference),
        (_("Language"), lambda each: each.get_language_display()),
        (_("Issue authorised by"), lambda each: str(each.issued_by.as_of(each.issued_at))),
        (_("Reason"), lambda each: each.end_reason),
        (_("Differs from the records"), lambda each: _("Yes") if each.awaits_decision else None),
    ]
