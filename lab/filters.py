"""Filters for lists, drawn by `lab/_filters.html`."""

from collections.abc import Collection
from datetime import date, datetime, time, timedelta
from typing import Any

import django_filters
from django import forms
from django.db.models import Exists, Model, OuterRef, Q, QuerySet
from django.db.models.functions import Lower
from django.db.models.lookups import In
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lab import item_search
from lab.forms.base import LabForm
from lab.forms.fields import DayField, NamesSelect
from lab.methods import METHODS
from lab.models import Client, Instrument, Item, Test, TestRequest, User
from lab.search import Tiered, better_matches, matching, ranked, with_pieces
from lab.verdicts import FAILING, VERDICTS


class DayFilter(django_filters.Filter):
    """A first (`gte`) or last (`lte`) day, in the lab's time zone, on a field that holds a date and time."""

    field_class = DayField

    def filter(self, rows: QuerySet[Any], day: date | None) -> QuerySet[Any]:
        if day is None:
            return rows
        lookup, day = ("gte", day) if self.lookup_expr == "gte" else ("lt", day + timedelta(days=1))
        start = datetime.combine(day, time(), timezone.get_current_timezone())
        return rows.filter(**{f"{self.field_name}__{lookup}": start})


def client_filter(path: str) -> django_filters.Filter:
    return django_filters.ModelChoiceFilter(
        path, queryset=Client.objects.only("name"), label=_("Client"), widget=NamesSelect
    )


def urgent_filter(path: str = "is_urgent") -> django_filters.Filter:
    def narrowed(rows: QuerySet[Any], _name: str, answer: str) -> QuerySet[Any]:
        return rows.filter(**{path: answer == "yes"})

    return django_filters.ChoiceFilter(method=narrowed, choices=[("yes", _("Yes")), ("no", _("No"))], label=_("Urgent"))


def assignee_filter(**options: Any) -> django_filters.Filter:
    """Name it `assigned_to`: pages leave that out in a lab that assigns nothing. `null` stands for nobody."""
    people = User.objects.order_by("-is_active", "sort_key", "pk")
    return django_filters.ModelChoiceFilter(queryset=people, null_label=_("Nobody"), label=_("Assigned to"), **options)


def _unindexed_verdict(verdicts: Collection[str]) -> Q:
    """By the index of verdicts, the database would read and sort all that ever failed."""
    return Q(In(Lower("verdict"), list(verdicts)))


class ListFilter(django_filters.FilterSet):
    """Search as `q`. A filter named `status` is drawn as one-click tabs; the others fold away."""

    q = django_filters.CharFilter(method="search", label=_("Search"), max_length=200)

    class Meta:
        form = LabForm

    def search(self, rows: QuerySet[Any], _name: str, query: str) -> QuerySet[Any]:
        return matching(rows, query)

    def rows(self) -> QuerySet[Any]:
        """Nothing while a filter is unreadable, rather than a list that only looks filtered."""
        return self.qs if self.is_valid() else self.queryset.none()

    def best_first(self) -> QuerySet[Any] | Tiered:
        """`rows` for a list's pages, with whole words before parts of words."""
        rows, query = self.rows(), self.data.get("q", "")
        return ranked(rows, [with_pieces(pieces) for pieces in better_matches(query)])

    def scopes(self) -> list[Model]:
        """The records to whose own rows a link has narrowed the list."""
        chosen = (self.form.cleaned_data.get(field.name) for field in self.form.hidden_fields() if self.is_valid())
        return [record for record in chosen if isinstance(record, Model)]

    def tabs(self) -> list[tuple[str, Any]]:
        return list(self.filters["status"].extra["choices"]) if "status" in self.filters else []

    def other_fields(self) -> list[forms.BoundField]:
        return [field for field in self.form.visible_fields() if field.name not in ("q", "status")]

    def unfolded(self) -> bool:
        return any(field.value() for field in self.other_fields())

    def is_narrowed(self) -> bool:
        return any(field.value() for field in self.form)


class ItemSearchFilter(ListFilter):
    """Searches the items themselves, or the item that each row reaches through `item_path`."""

    item_path = ""
    _search: item_search.Search | None = None

    # For the links on a request's page and an item's. A search for its number would also find those that mention it.
    request = django_filters.ModelChoiceFilter(
        method="of_request", queryset=TestRequest.objects.all(), widget=forms.HiddenInput, label=_("Test request")
    )
    item = django_filters.ModelChoiceFilter(
        method="of_item", queryset=Item.objects.all(), widget=forms.HiddenInput, label=_("Number")
    )

    def of_request(self, rows: QuerySet[Any], _name: str, order: TestRequest) -> QuerySet[Any]:
        return rows.filter(**{f"{self.item_path}request": order})

    def of_item(self, rows: QuerySet[Any], _name: str, item: Item) -> QuerySet[Any]:
        return rows.filter(**{f"{self.item_path}pk": item.pk})

    def search(self, rows: QuerySet[Any], _name: str, query: str) -> QuerySet[Any]:
        self._search = item_search.Search(query, self.item_path)
        return rows.filter(self._search.condition)

    def best_first(self) -> QuerySet[Any] | Tiered:
        rows = self.rows()
        if self._search is None:
            return rows
        return ranked(rows, self._search.tiers()) if self._search.is_few else Tiered(rows, self._search.tiers())


class OpenTestFilter(ItemSearchFilter):
    item_path = "item__"

    method = django_filters.ChoiceFilter(
        "method_key", choices=lambda: [(key, method.title) for key, method in METHODS.items()], label=_("Test")
    )
    client = client_filter("item__request__client")
    urgent = urgent_filter("item__is_urgent")
    assigned_to = assignee_filter()


class ItemFilter(ItemSearchFilter):
    open_tests = Test.objects.filter(state=Test.State.OPEN)  # those that `assigned_to` looks at

    status = django_filters.ChoiceFilter(
        method="with_status",
        choices=[
            *((status.value, status.label) for status in (*Item.UNFINISHED, Item.Status.ISSUED)),
            ("overdue", _("Overdue")),
            ("closed", _("Withdrawn or cancelled")),
        ],
    )
    client = client_filter("request__client")
    verdict = django_filters.ChoiceFilter(
        method="with_verdict",
        choices=[("off", _("Off specification")), *VERDICTS.items()],
        label=_("Verdict"),
    )
    urgent = urgent_filter()
    assigned_to = assignee_filter(method="with_assignee")

    def with_assignee(self, rows: QuerySet[Any], _name: str, person: User | str) -> QuerySet[Any]:
        theirs = self.open_tests.filter(assigned_to=person if isinstance(person, User) else None)
        return rows.filter(pk__in=theirs.values("item"))

    def with_verdict(self, rows: QuerySet[Any], _name: str, verdict: str) -> QuerySet[Any]:
        verdicts = FAILING if verdict == "off" else [verdict]
        # Beside another filter, few of a bad verdict's items may be left, and no page would fill early.
        is_narrowed = verdict != "pass" and any(map(self.data.get, self.filters.keys() - {"verdict", "status"}))
        indexed = Item.objects.filter(verdict__in=verdicts)
        is_few = is_narrowed or item_search.are_few(indexed)
        return rows.filter(Q(pk__in=indexed.values("pk")) if is_few else _unindexed_verdict(verdicts))

    def with_status(self, rows: QuerySet[Any], _name: str, status: str) -> QuerySet[Any]:
        if status == "overdue":
            return rows.filter(status__in=Item.UNFINISHED, request__due_on__lt=timezone.localdate())
        if status == "closed":
            return rows.filter(status__in=[Item.Status.WITHDRAWN, Item.Status.CANCELLED, Item.Status.REJECTED])
        return rows.filter(status=status)


class RequestFilter(ListFilter):
    _search: item_search.Search | None = None

    client = client_filter("client")
    since = DayFilter("created_at", "gte", label=_("Registered from"))
    until = DayFilter("created_at", "lte", label=_("Registered until"))
    verdict = django_filters.ChoiceFilter(
        method="with_failure", choices=[("off", _("Off specification"))], label=_("Verdict")
    )
    urgent = django_filters.ChoiceFilter(
        method="with_urgency", choices=[("yes", _("Yes")), ("no", _("No"))], label=_("Urgent")
    )

    def with_urgency(self, rows: QuerySet[TestRequest], _name: str, answer: str) -> QuerySet[TestRequest]:
        has_one = self._with_an_item(Q(is_urgent=True))
        return rows.filter(has_one if answer == "yes" else ~has_one)

    def with_failure(self, rows: QuerySet[TestRequest], _name: str, _verdict: str) -> QuerySet[TestRequest]:
        return rows.filter(self._with_an_item(Q(verdict__in=FAILING), _unindexed_verdict(FAILING)))

    def search(self, rows: QuerySet[TestRequest], _name: str, query: str) -> QuerySet[TestRequest]:
        self._search = item_search.Search(query)
        return rows.filter(self._with_an_item(self._search.condition))

    def best_first(self) -> QuerySet[Any] | Tiered:
        rows = self.rows()
        if self._search is None:
            return rows
        return Tiered(rows, [self._with_an_item(tier & self._search.condition) for tier in self._search.tiers()])

    @staticmethod
    def _with_an_item(condition: Q, if_many: Q | None = None) -> Q:
        if item_search.are_few(items := Item.objects.filter(condition)):
            return Q(pk__in=items.values("request_id"))
        return Q(Exists(Item.objects.filter(if_many or condition, request=OuterRef("pk"))))


class InstrumentFilter(ListFilter):
    status = django_filters.ChoiceFilter("kind", choices=Instrument.Kind.choices)
