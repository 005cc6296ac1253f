"""From a request's JSON to the values that services take."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Annotated, Any, TypeVar

from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator
from django.db import models
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from ninja.parser import Parser
from pydantic import BaseModel, ConfigDict, Field, StrictInt

from lab import wording
from lab.errors import Refused
from lab.models.base import TypedDecimalField
from lab.reading.dates import parse_date, parse_minute, parse_moment
from lab.reading.inputs import number_from
from lab.reading.json_files import read_json
from labsite.api.errors import Invalid
from standards.findings import Refusal

M = TypeVar("M", bound=models.Model)
MAX_DEPTH = 12
# No database stores a NUL, and no encoding half a surrogate pair.
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")

Id = StrictInt  # or true would pass for 1
Day = Annotated[str, Field(description="Gregorian or Jalali.", examples=["2026-03-21"])]
Moment = Annotated[
    str, Field(description="In the lab's time zone, unless it has an offset.", examples=["2026-03-21T09:30"])
]
Clock = Annotated[str, Field(description="In the lab's time zone. It is kept to the minute.", examples=["14:30"])]
OwnValues = Annotated[
    dict[str, Any],
    Field(description="By the keys that `GET /own-fields` lists. Null clears one; those that are left out stay."),
]
StoredOwnValues = Annotated[
    dict[str, str],
    Field(description="Those that have a value, as text; a date as in ISO 8601.", examples=[{"seal": "00417"}]),
]
Version = Annotated[StrictInt | None, Field(description="The version that you read. If it is stale, nothing is saved.")]

wording.register({"json.bad_character": gettext_lazy("This text holds a character that cannot be stored.")})


class Payload(BaseModel):
    """A field that is not known is refused, as it is most likely misspelt."""

    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True, coerce_numbers_to_str=True)


class ExactParser(Parser):
    """A decimal becomes the text that was sent, so that `845.30` keeps its last zero as it does in a form."""

    def parse_body(self, request: HttpRequest) -> Any:
        return _storable(read_json(request.body), "", 0)


def _storable(value: Any, path: str, depth: int) -> Any:
    if depth > MAX_DEPTH:
        raise Refusal("", "json.too_deep")
    if isinstance(value, dict):
        return {
            _storable(name, path, depth): _storable(inner, f"{path}.{name}".lstrip("."), depth + 1)
            for name, inner in value.items()
        }
    if isinstance(value, list):
        return [_storable(inner, f"{path}[{i}]", depth + 1) for i, inner in enumerate(value)]
    if isinstance(value, str) and _UNSTORABLE.search(value):
        raise Refusal(path, "json.bad_character")
    return str(value) if isinstance(value, Decimal) else value


@contextmanager
def within(path: str) -> Iterator[None]:
    """A refusal inside this names its field as part of the object at `path`."""
    try:
        yield
    except (Invalid, Refusal, Refused) as error:
        raise Invalid.of(error, path) from None


def record(model: type[M], pk: int, field: str) -> M:
    found = model._default_manager.filter(pk=pk).first()
    if found is None:
        raise Invalid(field, "no_such_record", _("No record has the id %(id)s.") % {"id": pk})
    return found


def values_for(model: type[models.Model], payload: Payload, stored: models.Model | None = None) -> dict[str, Any]:
    """The fields of `model` that were sent, checked as its forms check them. `stored` is the record to be changed."""
    fields = {field.attname: field for field in model._meta.concrete_fields if field.editable}
    sent = {name: getattr(payload, name) for name in fields if name in payload.model_fields_set}
    return {fields[name].name: _value(fields[name], value, getattr(stored, name, None)) for name, value in sent.items()}


def _value(field: Any, value: Any, present: Any) -> Any:
    name = field.attname
    if value is None or value == "":
        if not field.blank:
            raise Refusal(name, "input.missing")
        return None if field.null else field.get_default()
    if field.is_relation:
        related = record(field.related_model, value, name)
        if value != present and not getattr(related, "is_active", True):
            raise Invalid(name, "not_offered", _("“%(name)s” is no longer in use.") % {"name": related})
        return related
    if isinstance(field, TypedDecimalField):
        return number_from(value, name)
    if isinstance(field, models.DateTimeField):
        return parse_moment(value, timezone.get_current_timezone(), field=name)
    if isinstance(field, models.DateField):
        return parse_date(value, field=name)
    if isinstance(field, models.TimeField):
        return parse_minute(value, field=name)
    if field.choices and value not in dict(field.flatchoices):
        raise Refusal(name, "input.not_a_choice", text=value[:40], choices=", ".join(dict(field.flatchoices)))
    try:
        field.run_validators(value)
        if field.max_length:  # a text field leaves this to its form
            MaxLengthValidator(field.max_length)(value)
    except ValidationError as error:
        raise Invalid(name, "invalid", error.messages[0]) from None
    return value
