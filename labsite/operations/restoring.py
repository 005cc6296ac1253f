"""Bringing a lab back from a backup, into either kind of database."""

from pathlib import Path
from zipfile import ZipFile

from django.conf import settings
from django.core.management.base import CommandError
from django.db import DatabaseError, connection, transaction

from certificates import keys
from lab import history, private_files
from lab.models import Lab
from labsite.operations import archive, database, tables
from labsite.operations.models import Backup, BackupSchedule


def restore(path: Path, action: str = "restored") -> archive.Manifest:
    """All of it or none of it. `action` is what the history calls this."""
    manifest = archive.check(path)
    with database.one_migrator(), ZipFile(path) as source:
        saved_keys = {name: source.read(name) for name in manifest.sha256 if name.startswith("keys/")}
        _refuse_unless_empty(manifest, saved_keys)
        tables.create_as_of(manifest.migrations)
        try:
            with transaction.atomic():
                for name, table in tables.as_of(manifest.migrations).items():
                    with source.open(f"tables/{name}.jsonl") as lines:
                        tables.load(table, lines)
                connection.check_constraints()
                # Before the commit, so that no lab is ever there without its keys.
                for name, content in saved_keys.items():
                    private_files.replace(settings.DATA_DIR / name, content)
        except DatabaseError as error:
            raise CommandError(f"The database refused the records, so nothing was restored: {error}") from None
        database.migrate()
    # The archive caught its own backup under way. And a drill's copy must never prune the real lab's files.
    BackupSchedule.objects.update(running_until=None, retry_at=None, asked_at=None, last_path="")
    if action == "restored":
        Backup.objects.update(is_scheduled=False)
    Backup.objects.create(taken_at=manifest.taken_at, path=str(path.resolve()), size_bytes=path.stat().st_size)
    history.log(None, action, Lab.current(), reason=f"{path.name} · {manifest.taken_at:%Y-%m-%d %H:%M} UTC")
    return manifest


def _refuse_unless_empty(manifest: archive.Manifest, saved_keys: dict[str, bytes]) -> None:
    place = "The database at DATABASE_URL" if connection.vendor == "postgresql" else settings.DATA_DIR
    if database.has_lab():
        raise CommandError(f"{place} holds a lab already, and was left as it is. Restore into an empty one.")
    if not set(database.applied_migrations()) <= set(manifest.migrations):
        raise CommandError(f"{place} has the tables of a later version than this backup's. Restore into an empty one.")
    key = keys.key_path()
    if key.exists() and key.read_bytes() != saved_keys.get(f"keys/{key.name}"):
        raise CommandError(f"{key} is another signing key than the backup's. Restore into an empty directory.")
