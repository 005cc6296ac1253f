"""Writing many rows with one prepared statement, several times quicker than the ORM's bulk calls."""

import gc
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from operator import attrgetter
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import AutoField, BooleanField, CharField, Field, ForeignKey, IntegerField, Model, TextField

# These go to the database as they are.
_PLAIN_FIELDS = (BooleanField, CharField, TextField, IntegerField, ForeignKey)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Around work whose objects die with it. Searching a batch's rows for cycles takes an eighth of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def insert(model: type[Model], rows: Iterable[Model]) -> None:
    """Into the model's own table. It does not learn the rows' ids: see `mark_stored`."""
    fields = _own_fields(model)
    prepared = _prepared(fields, rows)
    if prepared and connection.vendor == "sqlite" and any(field.name == "search_text" for field in fields):
        # As one statement, since the search index writes a segment after each.
        values = ", ".join(f"json_extract(value, '$[{at}]')" for at in range(len(fields)))
        statement = f"{_into(model, fields)} SELECT {values} FROM json_each(%s) ORDER BY key"
        _execute(statement, [[json.dumps(prepared, ensure_ascii=False)]])
    else:
        _execute(_insertion(model, fields), prepared)


def insert_values(model: type[Model], names: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Rows of text, numbers and booleans for the fields that are named."""
    by_name = {field.name: field for field in _own_fields(model)}
    _execute(_insertion(model, [by_name[name] for name in names]), rows)


def mark_stored(row: Model, pk: int) -> None:
    row.pk = row.id = pk  # type: ignore[attr-defined]
    row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS


def update(model: type[Model], rows: Iterable[Model]) -> None:
    fields, key = _own_fields(model), model._meta.pk
    settings = ", ".join(f"{_column(field)} = %s" for field in fields)
    _execute(f"UPDATE {_table(model)} SET {settings} WHERE {_column(key)} = %s", _prepared([*fields, key], rows))


def _insertion(model: type[Model], fields: Sequence[Field]) -> str:
    return f"{_into(model, fields)} VALUES ({', '.join(['%s'] * len(fields))})"


def _into(model: type[Model], fields: Sequence[Field]) -> str:
    return f"INSERT INTO {_table(model)} ({', '.join(map(_column, fields))})"


def _prepared(fields: Sequence[Field], rows: Iterable[Model]) -> list[list[Any]]:
    values_of, database = attrgetter(*(field.attname for field in fields)), connections[DEFAULT_DB_ALIAS]
    special = [(at, field) for at, field in enumerate(fields) if not isinstance(field, _PLAIN_FIELDS)]
    prepared = [list(values_of(row)) for row in rows]
    for at, field in special:
        last = stored = None
        for values in prepared:
            value = values[at]
            # Down a column most values repeat: nothing, an empty list, the batch's one day.
            if value is not last and not (value in ({}, []) and value == last):
                last, stored = value, field.get_db_prep_save(value, database)
            values[at] = stored
    return prepared


def _execute(statement: str, rows: Sequence[Sequence[Any]]) -> None:
    if rows:
        with connection.cursor() as cursor:
            cursor.executemany(statement, rows)


def _own_fields(model: type[Model]) -> list[Field]:
    return [f for f in model._meta.concrete_fields if f.model is model and not isinstance(f, AutoField)]


def _table(model: type[Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _column(field: Field) -> str:
    return connection.ops.quote_name(str(field.column))
