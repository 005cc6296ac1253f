from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import connection

from lab.models import Lab


def has_tables() -> bool:
    return Lab._meta.db_table in connection.introspection.table_names()


class LabCommand(BaseCommand):
    """A command that works on an existing lab, in its time zone."""

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> Any:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        # Acted on in `labsite.cli`, before the settings load.
        parser.add_argument("--demo", action="store_true", help="work on the demo lab")
        return parser

    def execute(self, *args: Any, **options: Any) -> Any:
        if not has_tables() or not Lab.objects.exists():
            raise CommandError(
                f"There is no lab in {settings.DATA_DIR}. Set JOULEBOOK_DATA to its directory, or add --demo."
            )
        with Lab.current().localised():
            return super().execute(*args, **options)
