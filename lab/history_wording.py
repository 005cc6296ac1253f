"""Reading the lab's history: events as lines in the active language."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cache, cached_property
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from lab import days, decimal_comma, own_fields, wording
from lab.methods import METHODS
from lab.models import Event, OwnField, Test

MAX_SHOWN_CHARACTERS = 300
# Fields whose value is the name of other fields, or a method's key.
NAMING = {"unaccredited_methods"}
# Paths that are stored and not listed, such as the parts of a finding, which mean nothing one by one.
UNLISTED: list[re.Pattern[str]] = []

wording.register(
    {
        "history.created": _("Created"),
        "history.changed": _("Changed"),
        "history.registered": _("Registered"),
        "history.test_added": _("Test added"),
        "history.marked_urgent": _("Marked urgent"),
        "history.no_longer_urgent": _("No longer urgent"),
        "history.assigned": _("Assigned"),
        "history.unassigned": _("No longer assigned"),
        "history.entered": _("Entered"),
        "history.recalculated": _("Recalculated"),
        "history.submitted": _("Submitted for review"),
        "history.returned": _("Returned"),
        "history.recalled": _("Recalled from review"),
        "history.approved": _("Approved and signed"),
        "history.self_approved": _("Approved and signed by the person who entered it"),
        "history.withdrawn": _("Withdrawn"),
        "history.cancelled": _("Cancelled"),
        "history.retest_opened": _("Retest opened"),
        "history.basis_changed": _("Something that the result rests on changed"),
        "history.result_kept": _("Result kept"),
        "history.password_set": _("Password set"),
        "history.recovered": _("Access restored from the server's console"),
        "cause.result_changed": _("A result that this one is calculated from was changed."),
        "field.acknowledged": _("Deviations acknowledged"),
        "field.holds_acknowledged": _("Investigations acknowledged"),
        "field.failures_acknowledged": _("Failures acknowledged"),
        "field.next_number": _("Next number"),
        "field.cause": _("Cause"),
        "field.fingerprint": _("Fingerprint of the result"),
        "field.reported": _("Result"),
    }
)


@dataclass(frozen=True)
class Change:
    label: str
    old: str
    new: str
    is_words: bool = True  # somebody's, as against a figure or a choice


@dataclass(frozen=True)
class Line:
    event: Event

    @property
    def action(self) -> str:
        return str(wording.MESSAGES[f"history.{self.event.action}"])

    @property
    def subject(self) -> str:
        return subject(self.event)

    @property
    def is_about_a_figure(self) -> bool:
        """A control result is named by its value and its time."""
        return " " in self.subject and decimal_comma.is_figure(self.subject) and not re.search("[A-Za-z]", self.subject)

    @cached_property
    def changes(self) -> list[Change]:
        return changes(self.event)

    @property
    def is_correction(self) -> bool:
        """Whether it replaced a value, which is what a reviewer looks for."""
        return is_correction(self.event.changes)


def is_correction(changed: dict[str, list[Any]]) -> bool:
    replaced = (path for path, (old, _new) in changed.items() if old is not None)
    return any(not path.startswith("reported.") and path != "assigned_to" for path in replaced)


def lines(events: Iterable[Event]) -> list[Line]:
    return [Line(event) for event in events]


def subject(event: Event) -> str:
    return str(METHODS[event.label].title) if event.model == Test._meta.label_lower else event.label


def changes(event: Event) -> list[Change]:
    fields = _fields(event.model)
    ids = {field.attname for field in fields.values() if field.is_relation}
    return [
        _change(path, pair, event.model)
        for path, pair in event.changes.items()
        if path not in ids and not any(pattern.search(path) for pattern in UNLISTED)
    ]


def _change(path: str, pair: Iterable[Any], model: str) -> Change:
    field = _fields(model).get(path)
    old, new = (shown(value, path, field) for value in pair)
    if own := _own_field(path):
        is_words = own.kind != OwnField.Kind.NUMBER
    elif isinstance(field, models.CharField | models.TextField):
        is_words = not field.choices
    else:
        is_words = not any(map(decimal_comma.is_figure, (old, new)))
    return Change(label(path, model), old, new, is_words)


def label(path: str, model: str = "lab.test") -> str:
    """Each part of a dotted path is named by the code `field.<part>`, or else by the model's field of that name."""
    if own := _own_field(path):
        return str(own)
    fields, languages = _fields(model), dict(settings.LANGUAGES)

    def name(part: str) -> object:
        if part in fields and fields[part].verbose_name != part.replace("_", " "):
            return fields[part].verbose_name
        if part in METHODS.coded or (part in METHODS and f"field.{part}" not in wording.MESSAGES):
            return METHODS[part].title
        return wording.MESSAGES.get(f"field.{part}") or languages.get(part) or _result_name(part)

    return " · ".join(str(name(part.partition("~")[0])) for part in path.split("."))


def shown(value: Any, path: str, field: models.Field | None = None) -> str:
    """A stored value for people. A choice inside JSON is worded by the code `choice.<field>.<value>`."""
    if value is None:
        return ""
    if own := _own_field(path):
        return own.shown(value)
    if isinstance(value, bool):
        return str(_("Yes") if value else _("No"))
    if isinstance(value, list):
        return ", ".join(shown(inner, path) for inner in value)[:MAX_SHOWN_CHARACTERS]
    if isinstance(field, models.DateTimeField):
        return days.show_moment(datetime.fromisoformat(value))
    if isinstance(field, models.DateField):
        return days.show_day(date.fromisoformat(value))
    if isinstance(field, models.TimeField):
        return days.show_time(time.fromisoformat(value))
    if field is not None and field.choices:
        return str(dict(field.flatchoices).get(value, value))
    name = path.rpartition(".")[2]
    if field is not None and name in ("method_key", "quantity"):
        return str(METHODS[value].title) if value in METHODS else _result_name(value)
    if name in NAMING and isinstance(value, str):
        return " + ".join(map(label, value.split()))
    return str(wording.MESSAGES.get(value if name == "cause" else f"choice.{name}.{value}", value))


def _own_field(path: str) -> OwnField | None:
    return own_fields.defined().get(path.removeprefix(own_fields.PATH)) if path.startswith(own_fields.PATH) else None


def _result_name(field: str) -> str:
    """Of a result that some method gives, with its unit. Any other name stays as it is."""
    given = (each for method in METHODS.copy().values() for each in method.gives if field in each.fields())
    if (quantity := next(given, None)) is None:
        return field
    return f"{quantity.label} \u2066{quantity.fields()[field].symbol}\u2069"


@cache
def _fields(model: str) -> dict[str, models.Field]:
    return {field.name: field for field in apps.get_model(model)._meta.fields}
