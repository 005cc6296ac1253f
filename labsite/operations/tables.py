"""Every table as lines of JSON, and back, the same for SQLite and PostgreSQL.

The models are those of the migrations that the rows were written under, and not today's. So a backup can be taken
before an upgrade, and restored by any later version.
"""

import base64
import json
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from itertools import islice
from typing import Any

from django.core.management.color import no_style
from django.db import connection, models
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.utils.duration import duration_iso_string

from lab import guards
from labsite.operations.database import Migration

Table = type[models.Model]
# `migrate` fills the first two again, and a restored lab starts with nobody logged in.
_LEFT_OUT = ("contenttypes", "auth", "sessions")


def as_of(migrations: list[Migration]) -> dict[str, Table]:
    state = MigrationLoader(None).project_state(migrations)
    return {
        model._meta.db_table: model
        for model in state.apps.get_models(include_auto_created=True)
        if model._meta.app_label not in _LEFT_OUT and model._meta.managed and not model._meta.proxy
    }


def create_as_of(migrations: list[Migration]) -> None:
    executor = MigrationExecutor(connection)
    in_order = executor.migration_plan(executor.loader.graph.leaf_nodes())
    if plan := [step for step in in_order if (step[0].app_label, step[0].name) in migrations]:
        guards.remove()
        executor.migrate([], plan=plan)


def dump(table: Table) -> Iterator[bytes]:
    """The names of the columns, then each row."""
    fields = _fields(table)
    yield _line([field.column for field in fields])
    rows = table._base_manager.order_by("pk").values_list(*(field.attname for field in fields))
    for row in rows.iterator(chunk_size=_batch_rows(fields)):
        yield _line(row)


def load(table: Table, lines: Iterable[bytes]) -> None:
    """Replace the table's rows. Plain INSERTs, as `save` would stamp new times and send signals."""
    rows = map(json.loads, lines)
    by_column = {field.column: field for field in _fields(table)}
    columns = next(rows)
    fields, quote = [by_column[column] for column in columns], connection.ops.quote_name
    name = quote(table._meta.db_table)
    insert = f"INSERT INTO {name} ({', '.join(map(quote, columns))}) VALUES ({', '.join(['%s'] * len(columns))})"
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {name}")  # a migration may have put rows there
        while batch := list(islice(rows, _batch_rows(fields))):
            cursor.executemany(insert, [[_stored(*pair) for pair in zip(fields, row, strict=True)] for row in batch])
        for statement in connection.ops.sequence_reset_sql(no_style(), [table]):
            cursor.execute(statement)


def _fields(table: Table) -> list[models.Field]:
    return [field for field in table._meta.local_concrete_fields if not field.generated]


def _batch_rows(fields: list[models.Field]) -> int:
    return 5 if any(isinstance(field, models.BinaryField) for field in fields) else 200  # a file may be 20 MB


def _line(values: Iterable[Any]) -> bytes:
    return json.dumps(values, default=_text, separators=(",", ":")).encode() + b"\n"


def _text(value: Any) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    # Django's own encoder would cut times to the millisecond.
    return value.isoformat() if isinstance(value, date | time) else str(value)


def _stored(field: models.Field, value: Any) -> Any:
    if isinstance(field, models.JSONField):
        return None if value is None and field.null else field.get_db_prep_value(value, connection)
    return None if value is None else field.get_db_prep_save(field.to_python(value), connection)
