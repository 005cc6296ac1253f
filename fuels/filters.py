from typing import Any

import django_filters
from django import forms
from django.db.models import Exists, OuterRef, QuerySet
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from fuels.models import Product, Sample
from lab.filters import DayFilter, ItemFilter
from lab.item_search import are_few
from lab.methods import methods_for
from lab.models import Test


class SampleFilter(ItemFilter):
    product = django_filters.ModelChoiceFilter(queryset=Product.objects.all(), label=_("Product"))
    test = django_filters.ChoiceFilter(
        method="with_test", choices=lambda: [(m.key, m.title) for m in methods_for("sample")], label=_("Test")
    )
    custody = django_filters.ChoiceFilter(
        method="with_custody", choices=[("held", _("Still held")), *Sample.Custody.choices], label=_("Custody")
    )
    since = DayFilter("received_at", "gte", label=_("Received from"))
    until = DayFilter("received_at", "lte", label=_("Received until"))
    # For links from an import's page.
    imported = django_filters.NumberFilter("request__imports", widget=forms.HiddenInput, max_value=2**62)

    def with_custody(self, rows: QuerySet[Any], _name: str, custody: str) -> QuerySet[Any]:
        return rows.filter(custody="" if custody == "held" else custody)

    def with_test(self, rows: QuerySet[Any], _name: str, key: str) -> QuerySet[Any]:
        if are_few(indexed := Test.objects.alias(own=Lower("method_key")).filter(own=key.lower())):
            rows = rows.filter(pk__in=indexed.values("item"))
        return rows.filter(Exists(Test.objects.filter(item=OuterRef("pk"), method_key=key, state__in=Test.LIVE)))


class WorksheetFilter(SampleFilter):
    status = custody = None
    # The page has chosen its rows by this already, and a search keeps it.
    test = django_filters.CharFilter(method=lambda rows, _name, _key: rows, widget=forms.HiddenInput)

    def unfolded(self) -> bool:
        return any(field.value() for field in self.other_fields() if field.name != "test")
