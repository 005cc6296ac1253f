"""Writing many rows with one prepared statement, several times quicker than the ORM's bulk calls."""

from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import Any

from django.db import connection
from django.db.models import AutoField, CharField, Field, ForeignKey, IntegerField, Model, TextField

# These go to the database as they are.
_PLAIN_FIELDS = (CharField, TextField, IntegerField, ForeignKey)


def insert(model: type[Model], rows: Iterable[Model]) -> None:
    """Into the model's own table. It does not learn the rows' ids: see `mark_stored`."""
    fields = _own_fields(model)
    columns, places = ", ".join(map(_column, fields)), ", ".join(["%s"] * len(fields))
    _execute(f"INSERT INTO {_table(model)} ({columns}) VALUES ({places})", fields, rows)


def mark_stored(row: Model, pk: int) -> None:
    row.pk = row.id = pk  # type: ignore[attr-defined]
    row._state.adding, row._state.db = False, connection.alias


def update(model: type[Model], rows: Iterable[Model]) -> None:
    fields, key = _own_fields(model), model._meta.pk
    settings = ", ".join(f"{_column(field)} = %s" for field in fields)
    _execute(f"UPDATE {_table(model)} SET {settings} WHERE {_column(key)} = %s", [*fields, key], rows)


def _execute(statement: str, fields: Sequence[Field], rows: Iterable[Model]) -> None:
    values_of = attrgetter(*(field.attname for field in fields))
    special = [(at, field) for at, field in enumerate(fields) if not isinstance(field, _PLAIN_FIELDS)]
    prepared: list[list[Any]] = [list(values_of(row)) for row in rows]
    if not prepared:
        return
    with connection.cursor() as cursor:
        for values in prepared:
            for at, field in special:
                values[at] = field.get_db_prep_save(values[at], cursor.db)
        cursor.executemany(statement, prepared)


def _own_fields(model: type[Model]) -> list[Field]:
    return [f for f in model._meta.concrete_fields if f.model is model and not isinstance(f, AutoField)]


def _table(model: type[Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _column(field: Field) -> str:
    return connection.ops.quote_name(str(field.column))
