"""Triggers with which the database itself refuses to change or delete what must last.

They are installed after every `migrate` and not by a migration, as SQLite drops a table's triggers whenever a
migration rebuilds it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.db import connection, transaction
from django.db.models import Model

_PREFIX = "permanent_"
_POSTGRESQL_FUNCTION = """
CREATE OR REPLACE FUNCTION permanent_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION 'The rows of % are permanent.', TG_TABLE_NAME USING ERRCODE = 'integrity_constraint_violation';
END $$
"""


@dataclass(frozen=True)
class Guard:
    model: type[Model]
    may_change: tuple[str, ...]
    only_if: str


GUARDS: dict[str, Guard] = {}


def protect(model: type[Model], may_change: tuple[str, ...] = (), only_if: str = "TRUE") -> None:
    """Rows can only be added. The columns in `may_change` can be updated while the SQL `only_if` holds of `OLD`."""
    GUARDS[model._meta.db_table] = Guard(model, may_change, only_if)


def install() -> None:
    """Add those that are missing."""
    tables = connection.introspection.table_names()
    with transaction.atomic(), connection.cursor() as cursor:
        present = _installed()
        wanted = [sql for name, (table, sql) in _triggers().items() if table in tables and name not in present]
        if wanted and connection.vendor == "postgresql":
            cursor.execute(_POSTGRESQL_FUNCTION)
        for sql in wanted:
            cursor.execute(sql)


def remove() -> None:
    with connection.cursor() as cursor:
        for name, table in _installed().items():
            cursor.execute(f'DROP TRIGGER "{name}"' + (f' ON "{table}"' if connection.vendor == "postgresql" else ""))


@contextmanager
def lifted() -> Iterator[None]:
    """For one transaction, which no other connection sees unguarded."""
    with transaction.atomic():
        remove()
        yield
        install()


def unguarded_tables() -> list[str]:
    present = _installed()
    return sorted({table for name, (table, _sql) in _triggers().items() if name not in present})


def _installed() -> dict[str, str]:
    """Trigger → its table."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT tgname, relname FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid"
                " WHERE tgenabled IN ('O', 'A') AND pg_table_is_visible(tgrelid)"
            )
        else:
            cursor.execute("SELECT name, tbl_name FROM sqlite_master WHERE type = 'trigger'")
        return {name: table for name, table in cursor.fetchall() if name.startswith(_PREFIX)}


def _triggers() -> dict[str, tuple[str, str]]:
    """Trigger → its table and the statement that creates it."""
    write = _for_postgresql if connection.vendor == "postgresql" else _for_sqlite
    return {
        (name := f"{_PREFIX}{table}_{event}"): (table, f'{create} "{name}" BEFORE {event} ON "{table}" {body}')
        for table, guard in GUARDS.items()
        for create, event, body in write(guard)
    }


def _for_postgresql(guard: Guard) -> Iterator[tuple[str, str, str]]:
    # OR REPLACE, as a trigger that was disabled counts as missing.
    create, refuse = "CREATE OR REPLACE TRIGGER", "EXECUTE FUNCTION permanent_refuse()"
    yield create, "update", f"FOR EACH ROW WHEN ({_forbidden(guard, 'IS DISTINCT FROM')}) {refuse}"
    yield create, "delete", f"FOR EACH ROW {refuse}"
    yield create, "truncate", f"FOR EACH STATEMENT {refuse}"


def _for_sqlite(guard: Guard) -> Iterator[tuple[str, str, str]]:
    meta = guard.model._meta
    create, refuse = "CREATE TRIGGER", f"BEGIN SELECT RAISE(ABORT, 'The rows of {meta.db_table} are permanent.'); END"
    yield create, "update", f"WHEN {_forbidden(guard, 'IS NOT')} {refuse}"
    yield create, "delete", refuse
    # INSERT OR REPLACE deletes the row in its way without firing the trigger above.
    taken = " OR ".join(f'"{f.column}" = NEW."{f.column}"' for f in meta.local_concrete_fields if f.unique)
    yield create, "insert", f'WHEN EXISTS (SELECT 1 FROM "{meta.db_table}" WHERE {taken}) {refuse}'


def _forbidden(guard: Guard, differs: str) -> str:
    if not guard.may_change:
        return "TRUE"
    frozen = [field.column for field in guard.model._meta.local_concrete_fields if field.column not in guard.may_change]
    return " OR ".join([f"NOT ({guard.only_if})", *(f'OLD."{name}" {differs} NEW."{name}"' for name in frozen)])
