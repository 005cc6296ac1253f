import re

import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from certificates import discrepancies, finding
from certificates.models import Certificate
from lab.filters import DayFilter, ItemSearchFilter, client_filter
from lab.models.base import languages
from lab.reading.text import fold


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
        number = fold(query).upper()
        if re.match("C-[0-9]{4}-[0-9]{5}", number):
            return rows.filter(number__startswith=number)
        if found := finding.numbered(query):
            return rows.filter(pk=found.pk)
        matches = super().search(rows, _name, query)
        return matches | rows.filter(number__startswith=number) if number.startswith("C-") else matches
