"""Turns the code and values of a finding or refusal into a sentence in the active language."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from lab import decimal_comma
from standards.findings import Finding, Refusal, Value

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise as Text
else:
    Text = str

__all__ = ["MESSAGES", "Text", "in_language", "register", "word"]

MESSAGES: dict[str, Text] = {
    "input.missing": _("A value is needed here. A blank does not count as zero."),
    "input.not_a_number": _("“%(text)s” is not a number."),
    "input.absurd_number": _("%(text)s is too large or too small to be a measurement."),
    "input.ambiguous_number": _(
        "Is %(text)s a decimal or a whole number? Write %(decimal)s for the decimal, or %(whole)s for the whole number."
    ),
    "input.not_a_date": _("“%(text)s” is not a date. Write it as 2026-03-21 or 1405/01/01."),
    "input.no_such_day": _("The calendar has no day %(text)s."),
    "input.ambiguous_date": _("%(text)s can be read in two ways. Write %(one)s or %(other)s."),
    "input.not_a_time": _("“%(text)s” is not a time of day. Write it as 14:30."),
    "input.too_long": _("This is longer than %(most)s characters."),
    "input.not_a_choice": _("“%(text)s” is not one of: %(choices)s."),
    "input.not_an_object": _("A JSON object with named fields is needed here."),
    "input.not_a_list": _("A list is needed here."),
    "input.given_twice": _("Give either %(one)s or %(other)s, not both."),
    "input.without_value": _("A method or a source is given together with its value."),
    "input.unused": _("These fields were not used: %(fields)s."),
}


def register(messages: Mapping[str, Text]) -> None:
    """Add a package's codes. Stored findings name them, so a released code is never removed."""
    MESSAGES.update(messages)


def word(finding: Finding | Refusal) -> str:
    decimal_comma.keep_quoted(finding.values)
    return str(MESSAGES[finding.code]) % {name: _value(value) for name, value in finding.values.items()}


def in_language(names: Mapping[str, str]) -> str:
    """Of a lab's own names for a thing, the one in the active language; or else in English, or any."""
    return names.get(get_language() or "") or names.get("en") or min(names.values(), default="")


def _value(value: Value) -> str:
    if isinstance(value, Mapping) and "term" not in value:
        return in_language(value)
    return str(MESSAGES[value["term"]] if isinstance(value, Mapping) else value)
