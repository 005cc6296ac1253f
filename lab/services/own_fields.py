"""Defining the lab's own fields."""

import re
from collections.abc import Iterator
from itertools import count
from typing import Any
from uuid import uuid4

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.utils import translation
from django.utils.translation import gettext as _

from lab import own_fields
from lab.access import require
from lab.errors import Refused
from lab.models import Event, Item, Lab, OwnField, Role, User
from lab.models.own_fields import WithOwnFields
from lab.reading.text import fold
from lab.search import search_text
from lab.services import items, records

MAX_CHOICES = 100
# A registration of a hundred samples must stay within what one form may post.
MAX_OFFERED = 20
_KEY = re.compile(r"[a-z][a-z0-9]*(_[a-z0-9]+)*")


@transaction.atomic
def save_field(user: User, field: OwnField, values: records.Values, version: int | None = None) -> OwnField:
    """Add or change one. No certificate that was issued is affected: each answers for the values that it printed."""
    require(user, Role.SUPERVISOR)
    records.locked(Lab.current())  # one change at a time, as names and keys are held against the others
    before = OwnField.objects.filter(pk=field.pk).first()
    values = _tidied(values, before or field)
    if before is None:
        values["key"] = _new_key(values.get("key", field.key), values, field)
    elif values.get("key", before.key) != before.key:
        raise Refused(_("A field's key cannot change, as programs rely on it."), "key")
    field = records.save(user, field, values, version)
    _check_names(field)
    _check_choices(field)
    if OwnField.objects.filter(is_active=True).count() > MAX_OFFERED:
        raise Refused(_("At most %(most)s fields can be in use. Retire one first.") % {"most": MAX_OFFERED})
    for name in ("kind", "level"):
        if before and getattr(before, name) != getattr(field, name) and is_used(before):
            raise Refused(
                _("Records have values in this field, so this cannot change. Retire it, and add another."), name
            )
    Lab.objects.update(own_fields_stamp=uuid4().hex)
    Lab.current()
    if before:
        _reindex(field, [each for each in before.choice_names | field.choice_names if _is_renamed(each, before, field)])
    return field


def is_used(field: OwnField) -> bool:
    """Now or ever: the history shows a cleared value by the field's kind too."""
    held = (model._default_manager.filter(own_fields__has_key=field.key) for model in _holders())
    logged = Event.objects.filter(changes__has_key=own_fields.PATH + field.key)
    return any(rows.exists() for rows in (*held, logged))


def _holders() -> list[Any]:
    return WithOwnFields.__subclasses__()


def _tidied(values: records.Values, field: OwnField) -> dict[str, Any]:
    tidied = dict(values)
    tidied["name"] = own_fields.one_line(values.get("name", field.name))
    is_choice = values.get("kind", field.kind) == OwnField.Kind.CHOICE
    choices = map(own_fields.one_line, values.get("choices", field.choices) if is_choice else ())
    tidied["choices"] = list(dict.fromkeys(filter(None, choices)))
    names = field.choice_names | values.get("choice_names", {}) if is_choice else {}
    tidied["choice_names"] = {choice: texts for choice, texts in names.items() if texts}
    return tidied


def _new_key(asked: str, values: records.Values, field: OwnField) -> str:
    taken = set(OwnField.objects.values_list("key", flat=True))
    if asked:
        if not _KEY.fullmatch(asked) or len(asked) > 30:
            raise Refused(
                _("Use small Latin letters, digits and _, and start with a letter, as in seal_number."), "key"
            )
        if asked in taken:
            raise Refused(_("Another field has this key."), "key")
        return asked
    english = values.get("translations", field.translations).get("en", {}).get("name") or values["name"]
    stem = "_".join(re.findall("[a-z0-9]+", fold(english)))[:26].rstrip("_")
    stem = stem if _KEY.fullmatch(stem) else "field"
    return next(key for number in count(1) if (key := f"{stem}_{number}" if number > 1 else stem) not in taken)


def _check_names(field: OwnField) -> None:
    """Two rows of one name on a certificate, or two columns in a table, could not be told apart."""
    if not field.name:
        raise Refused(_("Give a name."), "name")
    others = OwnField.objects.filter(is_active=True).exclude(pk=field.pk)
    taken = {search_text(name) for name in (*_built_in_names(), *(name for other in others for name in other.names()))}
    for name in field.names() if field.is_active else ():
        if search_text(name) in taken:
            raise Refused(_("There is already a field named “%(name)s”.") % {"name": name}, "name")


def _built_in_names() -> Iterator[str]:
    labels = [each.verbose_name for model in _holders() for each in model._meta.fields if each.editable]
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            named = [str(label) for label in labels if not isinstance(label, str)]
        yield from named


def _check_choices(field: OwnField) -> None:
    if field.kind != OwnField.Kind.CHOICE:
        return
    if not 0 < len(field.choices) <= MAX_CHOICES:
        raise Refused(_("Give from 1 to %(most)s choices, one on each line.") % {"most": MAX_CHOICES}, "choices")
    meant: dict[str, str] = {}
    for choice in field.choices:
        for name in field.names_of(choice):
            if len(name) > own_fields.MAX_CHARACTERS:
                most = {"most": own_fields.MAX_CHARACTERS}
                raise Refused(_("This is longer than %(most)s characters.") % most, "choices")
            if meant.setdefault(search_text(name), choice) != choice:
                raise Refused(_("Two choices are named “%(name)s”.") % {"name": name}, "choices")


def _is_renamed(choice: str, before: OwnField, after: OwnField) -> bool:
    return before.choice_names.get(choice) != after.choice_names.get(choice)


def _reindex(field: OwnField, choices: list[str]) -> None:
    """Items are found by a choice's name in any language."""
    if not choices:
        return
    held = field.holder()._default_manager.alias(stored=field.stored()).filter(stored__in=choices).values("pk")
    found = Q(request__in=held) if field.level == OwnField.Level.REQUEST else Q(pk__in=held)
    items.details_changed(Item.objects.filter(found))
