"""The whole history, searched and exported."""

from collections.abc import Iterator
from typing import Any

import django_filters
from django.apps import apps
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lab import days, history_wording, item_search, wording
from lab.alphabet import sort_key
from lab.exports import Cell
from lab.filters import DayFilter, ListFilter
from lab.models import Event, Item, Lab, User
from lab.models.base import Record
from lab.search import words_of

HEADER = [_("Number"), _("Date and time"), _("User"), _("Action"), _("Kind of record"), _("Record"), _("Item")]
HEADER += [_("Field"), _("Old value"), _("New value"), _("Reason")]


def _actions() -> list[tuple[str, str]]:
    worded = ((code, str(text)) for code, text in wording.MESSAGES.items() if code.startswith("history."))
    return sorted(
        ((code.removeprefix("history."), text) for code, text in worded), key=lambda pair: sort_key(str(pair[1]))
    )


def _kinds() -> list[tuple[str, str]]:
    records = (model._meta for model in apps.get_models() if issubclass(model, Record) and model is not Item)
    return sorted(((meta.label_lower, str(meta.verbose_name)) for meta in records), key=lambda pair: sort_key(pair[1]))


class EventFilter(ListFilter):
    user = django_filters.ModelChoiceFilter(queryset=User.objects.order_by("sort_key", "pk"), label=_("User"))
    action = django_filters.ChoiceFilter(choices=_actions, label=_("Action"))
    kind = django_filters.ChoiceFilter("model", choices=_kinds, label=_("Kind of record"))
    since = DayFilter("at", "gte", label=_("First day"))
    until = DayFilter("at", "lte", label=_("Last day"))

    def search(self, rows: QuerySet[Event], _name: str, query: str) -> QuerySet[Event]:
        """By the item, or by the record's name and the reason."""
        return rows.filter(item_search.of_events(query)) if words_of(query) else rows


def kind_of(event: Event) -> str:
    return str(apps.get_model(event.model)._meta.verbose_name)


def export_rows(events: QuerySet[Event], lab: Lab) -> Iterator[list[Cell]]:
    """One row for each value that an event changed, or one for an event that changed none."""
    for event in events.iterator(chunk_size=500):
        # The response is sent after the request's own time zone has been left.
        with lab.localised():
            (line,) = history_wording.lines([event])
            at = f"{days.show_day(event.at)} {timezone.localtime(event.at):%H:%M:%S %z}"
        person = event.user and event.user.as_of(event.at)
        who = f"{person} ({person.username})" if person else str(_("The server"))
        start: list[Any] = [
            event.pk,
            at,
            who,
            line.action,
            kind_of(event),
            line.subject,
            event.item and str(event.item),
        ]
        for change in line.changes or [history_wording.Change("", "", "")]:
            yield [*start, change.label, change.old, change.new, event.reason]
