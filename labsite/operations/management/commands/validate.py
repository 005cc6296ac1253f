from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import connection
from django.utils import translation

from lab.models import Lab
from labsite.operations import database, validation
from labsite.operations.management.base import add_demo_argument


class Command(BaseCommand):
    help = "Run the worked cases through this installation, and write a PDF of expected against obtained."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, nargs="?", default=Path("validation-report.pdf"))
        parser.add_argument("--language", choices=list(dict(settings.LANGUAGES)), help="by default the lab's")
        add_demo_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        lab, path = _lab(), options["file"]
        with translation.override(options["language"] or lab.language), lab.localised():
            run = validation.run()
            pdf = validation.as_pdf(run, lab)
        try:
            path.write_bytes(pdf)
        except OSError as error:
            raise CommandError(f"Cannot write {path}: {error.strerror}.") from None
        for group in run.groups:
            self.stdout.write(f"{group.name:<20}{group.agreeing} of {len(group.cases)} cases agree")
            for case in group.cases:
                for row in (row for row in case.rows if not row.agrees):
                    self.stdout.write(f"  {case.name}: {row.field} is {row.obtained}, and should be {row.expected}")
        self.stdout.write(f"The report is in {path}")
        if not run.passed:
            raise CommandError("This installation does not reproduce the worked cases.")


def _lab() -> Lab:
    """The software can be validated before a lab is set up with it."""
    if (
        connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).exists()
    ) or not database.has_lab():
        return Lab()
    database.require_current()
    return Lab.current()
