"""Records as they stood at an earlier moment, worked back from the present through the history."""

from typing import Any, TypeVar

from django.db import models
from django.db.models import Q

from lab.models import Event
from lab.models.base import Record

R = TypeVar("R", bound=Record)
_DEPTH = 3


def rewound(record: R, since: Q, depth: int = _DEPTH) -> R:
    """A copy, never to be saved, with the events that match `since` undone in it and in what it links to."""
    model = type(record)
    copy = model._default_manager.get(pk=record.pk)
    fields = {field.attname: field for field in model._meta.concrete_fields}
    for event in Event.objects.filter(since, model=model._meta.label_lower, record_id=record.pk).order_by("-pk"):
        for path, (old, _new) in event.changes.items() if event.action not in ("created", "registered") else ():
            name, *inner = path.split(".")
            if name in fields:
                _undo(copy, fields[name], inner, old)
    for field in fields.values():
        if depth and _links_to_record(field) and (linked := getattr(copy, field.name)):
            setattr(copy, field.name, rewound(linked, since, depth - 1))
    return copy


def _undo(record: Record, field: models.Field, inner: list[str], old: Any) -> None:
    if inner:
        value = getattr(record, field.name)
        for name in inner[:-1]:
            value = value.setdefault(name, {}) if isinstance(value, dict) else None
        if isinstance(value, dict):
            value[inner[-1]] = old
    elif field.is_relation:
        setattr(record, field.attname, old)
    else:
        blank = None if field.null else "" if isinstance(field, models.CharField | models.TextField) else []
        setattr(record, field.name, blank if old is None else field.to_python(old))


def _links_to_record(field: Any) -> bool:
    return field.is_relation and issubclass(field.related_model, Record) and not field.remote_field.parent_link
