from typing import Any

import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from boilers.models import Boiler
from lab.filters import ListFilter
from lab.models import Client
from lab.search import matching


class BoilerFilter(ListFilter):
    status = django_filters.ChoiceFilter("kind", choices=Boiler.Kind.choices)
    client = django_filters.ModelChoiceFilter(queryset=Client.objects.all(), label=_("Client"))

    def search(self, rows: QuerySet[Any], _name: str, query: str) -> QuerySet[Any]:
        return matching(rows, query) | matching(rows, query, "client__search_text")
