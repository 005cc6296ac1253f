from functools import reduce
from operator import or_
from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from lab.filters import DayFilter, ListFilter
from lab.methods import METHODS
from quality.models import Chart


class _Filter(ListFilter):
    """Searches some columns, and the tests' names."""

    searched: tuple[str, ...] = ()
    method_path = "method_key"

    def search(self, rows: QuerySet[Any], _name: str, query: str) -> QuerySet[Any]:
        keys = [key for key, method in METHODS.copy().items() if query.casefold() in str(method.title).casefold()]
        named = Q(**{f"{self.method_path}__in": keys})
        return rows.filter(reduce(or_, (Q(**{f"{path}__icontains": query}) for path in self.searched), named))


class PointFilter(_Filter):
    searched, method_path = ("chart__material__name", "chart__material__lot", "excluded_because"), "chart__method_key"

    chart = django_filters.ModelChoiceFilter(
        queryset=Chart.objects.select_related("material"), label=_("Control chart")
    )
    first_day = DayFilter("tested_at", "gte", label=_("First day"))
    last_day = DayFilter("tested_at", "lte", label=_("Last day"))


class InvestigationFilter(_Filter):
    searched = ("number", "cause", "action")

    status = django_filters.ChoiceFilter(
        method="with_status", choices=[("open", _("Under investigation")), ("closed", _("Investigation closed"))]
    )

    def with_status(self, rows: QuerySet[Any], _name: str, status: str) -> QuerySet[Any]:
        return rows.filter(closed_at__isnull=status == "open")


class RoundFilter(_Filter):
    searched = ("provider", "name")
