import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from certificates.models import Certificate
from lab.filters import DayFilter, ListFilter, client_filter
from lab.item_search import condition
from lab.models.base import languages
from lab.reading.text import fold


class CertificateFilter(ListFilter):
    status = django_filters.ChoiceFilter(choices=Certificate.Status.choices)
    client = client_filter("item__request__client")
    language = django_filters.ChoiceFilter(choices=languages, label=_("Language"))
    since = DayFilter("issued_at", "gte", label=_("Issued from"))
    until = DayFilter("issued_at", "lte", label=_("Issued until"))

    def search(self, rows: QuerySet[Certificate], _name: str, query: str) -> QuerySet[Certificate]:
        number = fold(query).upper()
        return rows.filter(Q(number__startswith=number) if number.startswith("C-") else condition(query, "item__"))
