"""The values of a lab's own fields: from what forms, tables and programs give to what is stored."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from lab import wording
from lab.models import Item, OwnField, TestRequest
from lab.models.own_fields import PREFIX as PREFIX
from lab.models.own_fields import defined as defined
from lab.reading.dates import parse_date
from lab.reading.numbers import parse_number
from lab.reading.tables.cells import tidy
from lab.search import search_text
from standards.findings import Refusal

MAX_CHARACTERS = 200
# Before a field's key, in the history and in a refusal.
PATH = "own_fields."
_CHOICES_NAMED = 20

wording.register(
    {
        "own_field.unknown": _("The lab has no such field here. It has: %(keys)s."),
        "own_field.retired": _("The field “%(name)s” is no longer in use."),
        "own_field.not_text": _("Text is needed here."),
    }
)


def of_level(level: str) -> list[OwnField]:
    return [field for field in defined().values() if field.level == level]


def offered(level: str, present: Mapping[str, str] | None = None) -> list[OwnField]:
    """A retired field stays on offer for a record that has a value in it."""
    return [field for field in of_level(level) if field.is_active or field.key in (present or ())]


def merged(level: str, given: Mapping[str, Any], present: Mapping[str, str] | None = None) -> dict[str, str]:
    """What a record with the values `present` stores once it is `given` these. None or a blank clears one."""
    values = dict(present or {})
    for key, value in given.items():
        field = defined().get(key)
        if field is None or field.level != level:
            keys = ", ".join(each.key for each in offered(level)) or "—"
            raise Refusal(PATH + key[:40], "own_field.unknown", keys=keys)
        stored = read(field, value, values.get(key, ""))
        if stored and not field.is_active and key not in values:
            raise Refusal(PATH + key, "own_field.retired", name=str(field))
        values[key] = stored
    return {key: stored for key, stored in values.items() if stored}


def read(field: OwnField, value: Any, present: str = "") -> str:
    """A value as it is stored. The choice that a record has at `present` stands, even if it is no longer offered."""
    path = PATH + field.key
    if isinstance(value, bool) or not isinstance(value, str | int | Decimal | date | None):
        raise Refusal(path, "own_field.not_text")
    text = f"{value:f}" if isinstance(value, Decimal) else one_line("" if value is None else str(value))
    if not text or text == present:
        return text
    if field.kind == OwnField.Kind.NUMBER:
        return f"{parse_number(text, field=path):f}"
    if field.kind == OwnField.Kind.DATE:
        return parse_date(text, field=path).isoformat()
    if field.kind == OwnField.Kind.CHOICE:
        return _choice(field, text, present)
    if len(text) > MAX_CHARACTERS:
        raise Refusal(path, "input.too_long", most=MAX_CHARACTERS)
    return text


def one_line(text: str) -> str:
    return " ".join(tidy(text).split())


def of_item(item: Item) -> dict[str, str]:
    """Its values with its request's, by key. `item` is of its own kind."""
    return {key: stored or "" for key, stored in (item.request.own_fields | getattr(item, "own_fields", {})).items()}


def to_print(record: Item | TestRequest) -> dict[str, str]:
    """The stored values that a document on it answers for: a blank too, where a value would have been printed."""
    values = of_item(record) if isinstance(record, Item) else record.own_fields
    levels = dict.fromkeys([OwnField.Level.REQUEST, getattr(record, "own_level", "")])
    fields = (field for level in levels for field in offered(level, values) if field.is_printed)
    return {field.key: values.get(field.key, "") for field in fields}


def _choice(field: OwnField, text: str, present: str) -> str:
    if text in field.choices:
        return text
    typed = search_text(text)
    for choice in filter(None, (*field.choices, present)):
        if typed in map(search_text, field.names_of(choice)):
            return choice
    named = ", ".join(map(field.shown, field.choices[:_CHOICES_NAMED])) + "…" * (len(field.choices) > _CHOICES_NAMED)
    raise Refusal(PATH + field.key, "input.not_a_choice", text=text[:40], choices=named)
