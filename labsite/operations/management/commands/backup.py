from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from labsite.operations import archive, database
from labsite.operations.management.base import add_demo_argument
from labsite.operations.models import Backup


class Command(BaseCommand):
    help = "Write the lab's records, uploads, PDFs and keys into one archive. The lab can go on working meanwhile."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="the archive, or a directory in which to write a dated one")
        add_demo_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if not database.has_lab():
            raise CommandError(f"There is no lab in {settings.DATA_DIR}. Set JOULEBOOK_DATA, or add --demo.")
        database.refuse_if_newer()
        path: Path = options["file"].resolve()
        if path.is_dir():
            path /= archive.default_name()
        if path.exists() and not (path.is_file() and (archive.is_backup(path) or not path.stat().st_size)):
            raise CommandError(f"{path} exists and is not a Joulebook backup, so it was not replaced.")
        try:
            manifest = archive.write(path)
        except OSError as error:
            raise CommandError(f"Cannot write {path}: {error.strerror}.") from None
        size_bytes = path.stat().st_size
        if not database.is_behind():
            Backup.objects.create(taken_at=manifest.taken_at, path=str(path), size_bytes=size_bytes)
        self.stdout.write(f"Backed up to {path} ({size_bytes / 1e6:.1f} MB). It holds the lab's keys: keep it safe.")
