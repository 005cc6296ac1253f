"""The state of the database's schema, and reading it at one instant."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from packaging.version import Version

from lab import VERSION
from lab.management.base import has_tables
from lab.models import Lab
from labsite.operations.models import Release

Migration = tuple[str, str]  # app and name
_MIGRATION_LOCK = 0x4A6F756C65


def sqlite_path() -> Path:
    return settings.DATA_DIR / "joulebook.sqlite3"


def moved_path() -> Path:
    """Where the SQLite file is set aside once its lab is in PostgreSQL."""
    return settings.DATA_DIR / "joulebook.sqlite3.moved"


def has_table(name: str) -> bool:
    return name in connection.introspection.table_names()


def has_lab() -> bool:
    return has_tables() and Lab.objects.exists()


def has_lab_in_sqlite() -> bool:
    """Whichever database the settings name."""
    if not sqlite_path().exists():
        return False
    with closing(sqlite3.connect(sqlite_path())) as other, suppress(sqlite3.OperationalError):
        return bool(other.execute(f"SELECT 1 FROM {Lab._meta.db_table}").fetchall())
    return False


def applied_migrations() -> list[Migration]:
    return sorted(MigrationLoader(connection).applied_migrations)


def is_behind() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def is_newer(versions: Iterable[str], migrations: Iterable[Migration]) -> bool:
    known = MigrationLoader(None).disk_migrations
    return any(Version(version) > Version(VERSION) for version in versions) or not set(migrations) <= set(known)


def refuse_if_newer() -> None:
    versions = Release.objects.values_list("version", flat=True) if has_table(Release._meta.db_table) else []
    if is_newer(versions, applied_migrations()):
        raise CommandError(
            f"This database is from a newer version of Joulebook than {VERSION}, and was left as it is. "
            "Install that version again, or restore a backup from before the upgrade."
        )


def require_current() -> None:
    refuse_if_newer()
    if is_behind():
        raise CommandError("The database is from an older version. Run `serve` once: it brings it up to date.")


def migrate() -> None:
    call_command("migrate", verbosity=0)
    Release.objects.get_or_create(version=VERSION)


@contextmanager
def one_migrator() -> Iterator[None]:
    """Servers that share PostgreSQL and start together take turns."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])


@contextmanager
def one_instant() -> Iterator[None]:
    """Every query inside sees the database as it stood at the first, and keeps no writer waiting."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    else:
        # Not `atomic`, which takes the write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
