"""Writing the lab's history."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.db.models import Model, QuerySet

from lab.models import Event, Instrument, Item, Test, User
from lab.search import search_text

Changes = dict[str, list[Any]]
# A list longer than this, such as a temperature trace, is recorded by its length and digest.
MAX_LISTED = 200


def event(
    user: User | None,
    action: str,
    record: Model,
    changes: Changes | None = None,
    *,
    reason: str = "",
    item: Item | None = None,
) -> Event:
    """An unsaved event, for `bulk_create`. `action` is worded by the code `history.<action>`."""
    item_id = item.pk if item else record.pk if isinstance(record, Item) else getattr(record, "item_id", None)
    unsaved = Event(
        user_id=user.pk if user else None,
        action=action,
        model=record._meta.label_lower,
        record_id=record.pk,
        label=record.method_key if isinstance(record, Test) else str(record)[:200],
        item_id=item_id,
        changes=changes or {},
        reason=reason,
    )
    unsaved.search_text = searched(unsaved.model, unsaved.label, reason)
    return unsaved


def searched(model: str, label: str, reason: str) -> str:
    """Most events are a test's, with no reason. Those are found by their method's key, and stay out of the index."""
    return search_text(label, reason) if reason or model != "lab.test" else ""


def log(
    user: User | None,
    action: str,
    record: Model,
    changes: Changes | None = None,
    *,
    reason: str = "",
    item: Item | None = None,
) -> None:
    event(user, action, record, changes, reason=reason, item=item).save()


def of(record: Model) -> QuerySet[Event]:
    """A record's events, newest first. An item's include those of its tests and certificates."""
    if isinstance(record, Item):
        events = Event.objects.filter(item_id=record.pk)
    else:
        events = Event.objects.filter(model=record._meta.label_lower, record_id=record.pk)
    return events.select_related("user").order_by("-pk")


def of_instrument(instrument: Instrument) -> QuerySet[Event]:
    """With those of its calibrations and spells out of service."""
    events = of(instrument)
    parts: list[Any] = [instrument.calibrations, instrument.spells]
    for entries in parts:
        events |= Event.objects.filter(model=entries.model._meta.label_lower, record_id__in=entries.values("pk"))
    return events


def difference(old: Mapping[str, Any], new: Mapping[str, Any]) -> Changes:
    """What differs, by dotted path. Blank and absent are the same; 0.050 and 0.05 are not."""
    same = {name for name, value in old.items() if new.get(name) is value}
    before, after = (dict(flatten({k: v for k, v in side.items() if k not in same})) for side in (old, new))
    return {path: [before.get(path), after.get(path)] for path in before | after if before.get(path) != after.get(path)}


def flatten(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if value is None or isinstance(value, str):
        if value:
            yield path, value
    elif isinstance(value, Mapping):
        for name, inner in value.items():
            yield from flatten(inner, f"{path}.{name}" if path else str(name))
    elif isinstance(value, list | tuple) and len(value) > MAX_LISTED:
        yield path, f"{len(value)} × {hashlib.sha256(json.dumps(value, default=str).encode()).hexdigest()[:12]}"
    elif isinstance(value, list | tuple) and any(isinstance(inner, Mapping) for inner in value):
        for position, inner in enumerate(value, start=1):
            yield from flatten(inner, f"{path}.{position}")
    elif isinstance(value, Decimal):
        yield path, f"{value:f}"
    elif value != "" and value != []:
        yield path, value
