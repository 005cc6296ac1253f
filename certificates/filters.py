import re

import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from certificates import discrepancies, finding
from certificates.models import Certificate
from lab.filters import DayFilter, ItemSearchFilter, client_filter
from lab.models.base import languages
from lab.reading.text import fold, latin_digits, without_marks


class CertificateFilter(ItemSearchFilter):
    item_path = "item__"

    status = django_filters.ChoiceFilter(choices=Certificate.Status.choices)
    client = client_filter("client")
    language = django_filters.ChoiceFilter(choices=languages, label=_("Language"))
    since = DayFilter("issued_at", "gte", label=_("Issued from"))
    until = DayFilter("issued_at", "lte", label=_("Issued until"))
    differs = django_filters.ChoiceFilter(
        choices=[("yes", _("Yes"))],
        label=_("Differs from the records"),
        method=lambda rows, _name, _value: discrepancies.awaiting_decision(rows),
    )

    def search(self, rows: QuerySet[Certificate], _name: str, query: str) -> QuerySet[Certificate]:
        if found := finding.numbered(query):
            is_first = found.revision == 1 and not fold(query).replace("-", "").endswith(found.code.lower())
            revisions = Q(subject=found.subject, number__startswith=found.number)
            return rows.filter(revisions if is_first else Q(pk=found.pk))
        matches, number = super().search(rows, _name, query), without_marks(latin_digits(query)).strip()
        # The start of a number, such as C-2026.
        is_start = re.fullmatch(r"\w+[-/._]\S*", number)
        return matches | rows.filter(number__istartswith=number) if is_start else matches
