import os
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import connection

from labsite import processes
from labsite.operations import archive, database, restoring, verifying
from labsite.operations.management.base import conclude


class Command(BaseCommand):
    help = "Move the lab from SQLite in the data directory to the empty PostgreSQL database at DATABASE_URL."

    def handle(self, *args: Any, **options: Any) -> None:
        source = database.sqlite_path()
        if connection.vendor != "postgresql":
            raise CommandError("Set DATABASE_URL to the PostgreSQL database that the lab is to move to.")
        if not database.has_lab_in_sqlite():
            raise CommandError(f"There is no lab in {source}. Set JOULEBOOK_DATA to the lab's directory.")
        if database.has_lab():
            raise CommandError("The database at DATABASE_URL holds a lab already, and was left as it is.")
        _refuse_if_in_use(source)
        backup = settings.DATA_DIR / "backups" / f"before-move-{archive.default_name()}"
        backup.parent.mkdir(mode=0o700, exist_ok=True)
        # In a process of its own, as this one's settings name PostgreSQL.
        environment = {**processes.environment(), "DATABASE_URL": ""}
        if subprocess.run(processes.command("backup", os.fspath(backup)), env=environment, check=False).returncode:
            raise CommandError("The lab could not be backed up, so nothing was moved.")
        restoring.restore(backup, "moved_to_postgresql")
        source.replace(database.moved_path())
        self.stdout.write(f"The lab is now in PostgreSQL. Its old database is kept as {database.moved_path()}.")
        conclude(verifying.verify(), self.stdout.write)


def _refuse_if_in_use(path: Path) -> None:
    """Whatever was entered from now on would be left behind."""
    try:
        with closing(sqlite3.connect(path, timeout=0)) as other:
            # SQLite leaves WAL mode only when no other connection is open.
            other.execute("PRAGMA journal_mode=DELETE")
    except sqlite3.OperationalError:
        raise CommandError("The lab is in use. Stop `serve` and any worker, then try again.") from None
