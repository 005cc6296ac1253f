import os
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand

from lab.models import Lab
from labsite.operations import restoring


class Command(BaseCommand):
    help = "Bring a lab back from a backup, into an empty data directory and database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        os.umask(0o077)
        manifest = restoring.restore(options["file"])
        self.stdout.write(
            f"Restored {Lab.current().name} into {settings.DATA_DIR}, "
            f"as it stood at {manifest.taken_at:%Y-%m-%d %H:%M} UTC. Check it with `verify`."
        )
