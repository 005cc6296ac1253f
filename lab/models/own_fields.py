"""Fields that a lab defines for its requests and samples. `lab.own_fields` checks their values."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import date
from functools import lru_cache

from django.db import models
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from lab import days
from lab.models.base import Fact, Record, Translatable

ShowDay = Callable[[date | None], str]
# Before a field's key, among a certificate's rows and an import's columns.
PREFIX = "own."

_seen = threading.local()


class OwnField(Record, Translatable):
    """Never deleted, so a stored value always has its field. Changed only by `lab.services.own_fields`."""

    class Level(models.TextChoices):
        SAMPLE = "sample", _("Sample")
        REQUEST = "request", _("Test request")

    class Kind(models.TextChoices):
        TEXT = "text", _("Text")
        NUMBER = "number", _("A number")
        DATE = "date", _("Date")
        CHOICE = "choice", _("A choice from a list")

    translatable = ("name",)

    key = models.CharField(_("Key in the API"), max_length=30, unique=True, blank=True)
    name = models.CharField(_("Name"), max_length=60)
    level = models.CharField(_("Belongs to"), max_length=10, choices=Level, default=Level.SAMPLE)
    kind = models.CharField(_("Holds"), max_length=10, choices=Kind, default=Kind.TEXT)
    # Those on offer. A record stores the choice's own text, so it outlives its place in this list.
    choices = models.JSONField(_("Choices"), default=list, blank=True)
    # Choice → language → text; also of those that are no longer offered.
    choice_names = models.JSONField(_("Choices in other languages"), default=dict, blank=True)
    is_printed = models.BooleanField(_("Print it on certificates"), default=True)
    is_active = models.BooleanField(_("Offer for new records"), default=True)

    class Meta:
        verbose_name = _("Own field")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.local("name")

    def get_absolute_url(self) -> str:
        return reverse("lab:own_fields")

    def holder(self) -> type["WithOwnFields"]:
        return next(model for model in WithOwnFields.__subclasses__() if model.own_level == self.level)

    def stored(self) -> Cast:
        """Its value, in a query of its `holder`."""
        return Cast(KeyTextTransform(self.key, "own_fields"), models.TextField())

    def names(self) -> list[str]:
        return [self.name, *(texts["name"] for texts in self.translations.values() if texts.get("name"))]

    def names_of(self, choice: str) -> list[str]:
        return [choice, *self.choice_names.get(choice, {}).values()]

    def shown(self, stored: str, show_day: ShowDay = days.show_day) -> str:
        """A stored value in the active language."""
        if self.kind == self.Kind.DATE:
            with suppress(ValueError):
                return show_day(date.fromisoformat(stored))
        if self.kind == self.Kind.CHOICE:
            return self.choice_names.get(stored, {}).get(get_language()) or stored
        return stored

    def fact(self, stored: str, show_day: ShowDay = days.show_day) -> Fact:
        is_ltr = self.kind in (self.Kind.NUMBER, self.Kind.DATE)
        return Fact(PREFIX + self.key, str(self), self.shown(stored, show_day), ltr=is_ltr)

    def words_for(self, stored: str) -> list[str]:
        """Each way in which somebody may have seen the value."""
        if self.kind == self.Kind.DATE:
            return [stored, self.shown(stored, lambda day: days.show_day(day, days.JALALI))]
        if self.kind == self.Kind.NUMBER:
            return [stored, stored.replace(".", ",")]
        return self.names_of(stored)


def keep_to(stamp: str) -> None:
    """`Lab.current()` calls this, so each thread has the fields that its own transaction sees, at no query."""
    _seen.fields = _load(stamp) if stamp else {}


@lru_cache(maxsize=4)
def _load(stamp: str) -> dict[str, OwnField]:
    return {field.key: field for field in OwnField.objects.all()}


def defined() -> Mapping[str, OwnField]:
    """By key, the retired ones too. They are shared between threads: read them only."""
    return getattr(_seen, "fields", {})


class WithOwnFields(models.Model):
    own_level = ""  # of the fields that it takes

    # By the field's key, as text: a number with a point, a date as in ISO 8601. A blank is left out.
    own_fields = models.JSONField(_("Own fields"), default=dict, blank=True)

    class Meta:
        abstract = True

    def own_values(self) -> Iterator[tuple[OwnField, str]]:
        fields = defined()
        if not self.own_fields.keys() <= fields.keys():  # newer than this thread's view, or it has none
            fields = {field.key: field for field in OwnField.objects.all()}
        return ((field, self.own_fields[key]) for key, field in fields.items() if self.own_fields.get(key))

    def own_facts(self, show_day: ShowDay = days.show_day, *, printed: bool = False) -> list[Fact]:
        """Those that have a value; with `printed`, only those that the lab puts on its documents."""
        return [field.fact(stored, show_day) for field, stored in self.own_values() if field.is_printed or not printed]

    def own_words(self) -> list[str]:
        return [word for field, stored in self.own_values() for word in field.words_for(stored)]
