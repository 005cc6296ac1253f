"""Creating and changing a record with its history. The calling service checks the role."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Model
from django.utils.translation import gettext as _

from lab import history
from lab.errors import Refused, Stale
from lab.models import Item, StoredFile, User
from lab.models.base import Record
from lab.signals import record_changed

R = TypeVar("R", bound=Record)
Values = Mapping[str, Any]


@transaction.atomic
def create(user: User | None, record: R, *, action: str = "created", item: Item | None = None) -> R:
    record.save(force_insert=True)
    history.log(user, action, record, history.difference({}, described(record)), item=item)
    return record


@transaction.atomic
def update(
    user: User | None,
    record: R,
    values: Values,
    version: int | None = None,
    *,
    action: str = "changed",
    reason: str = "",
    item: Item | None = None,
) -> R:
    """Set `values` on the record as it now stands, and return it. `version` is the one that the user saw."""
    current = locked(record)
    check_version(current, version)
    before, links = described(current, values), _links(current)
    for name, value in values.items():
        setattr(current, name, value)
    # A link by its id too, as two records may share a name.
    changes = history.difference(before | links, described(current, values) | _links(current))
    if changes:
        current.version += 1
        current.save()
        history.log(user, action, current, changes, reason=reason, item=item)
        record_changed.send(type(current), record=current, user=user, changes=changes)
    return current


def save(user: User | None, record: R, values: Values, version: int | None = None) -> R:
    """`update`, or `create` for a record that is not stored yet."""
    if not record._state.adding:
        return update(user, record, values, version)
    for name, value in values.items():
        setattr(record, name, value)
    return create(user, record)


def locked(record: R) -> R:
    return record.__class__._default_manager.select_for_update(no_key=True).get(pk=record.pk)


def check_version(record: Record, version: int | None) -> None:
    if version is not None and version != record.version:
        raise Stale(record.version)


def needed_reason(reason: str) -> str:
    if not reason.strip():
        raise Refused(_("Give a reason."), "reason")
    return reason.strip()


def described(record: Model, also: Values | None = None) -> dict[str, Any]:
    """The fields that people set, as history keeps them: a related record by its name."""
    values = {}
    for field in record._meta.concrete_fields:
        if (field.editable or field.name in (also or {})) and not field.primary_key and field.name not in _PRIVATE:
            value = getattr(record, field.name)
            if isinstance(value, StoredFile):
                value = f"{value} ({value.sha256[:8]})"
            values[field.name] = str(value) if isinstance(value, Model) else value
    return values


def _links(record: Model) -> dict[str, Any]:
    return {
        field.attname: getattr(record, field.attname) for field in record._meta.concrete_fields if field.is_relation
    }


_PRIVATE = ("password", "last_login")
