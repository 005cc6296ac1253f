"""What the lab's records have in common."""

from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from lab import decimal_comma
from lab.reading.numbers import Plausible
from lab.wording import Text


def languages() -> list[tuple[str, str]]:
    return list(settings.LANGUAGES)


@dataclass(frozen=True)
class Fact:
    """One labelled line about a record, for its page and its certificate."""

    key: str
    label: Text
    value: str
    ltr: bool = False  # a number, date or code, as against somebody's words


class Record(models.Model):
    """Changed only through `lab.services.records`, which keeps its history and notices a stale form."""

    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        abstract = True

    @classmethod
    def from_db(cls, db: str | None, field_names: Collection[str], values: Collection[Any], **options: Any) -> Self:
        decimal_comma.keep_record(field_names, values)
        return super().from_db(db, field_names, values, **options)


class Translatable(models.Model):
    """A record whose names can be given again for each language that certificates are issued in."""

    translatable: tuple[str, ...] = ()
    translations = models.JSONField(_("In other languages"), default=dict, blank=True)

    class Meta:
        abstract = True

    def local(self, name: str) -> str:
        text = self.translations.get(get_language(), {}).get(name) or getattr(self, name)
        decimal_comma.keep(text)
        return text


class TypedDecimalField(models.Field):
    """A decimal exactly as typed, trailing zeros included, which no SQL number type keeps. It is stored as text."""

    def __init__(self, *args: Any, unit: Text = "", plausible: Plausible | None = None, **kwargs: Any) -> None:
        self.unit, self.plausible = unit, plausible
        super().__init__(*args, **{**kwargs, "max_length": 64})

    def get_internal_type(self) -> str:
        return "CharField"

    def from_db_value(self, value: str | None, *_args: Any) -> Decimal | None:
        return self.to_python(value)

    def to_python(self, value: Any) -> Decimal | None:
        return None if value in (None, "") else Decimal(str(value))

    def get_prep_value(self, value: Any) -> str | None:
        number = self.to_python(value)
        return None if number is None else f"{number:f}"
