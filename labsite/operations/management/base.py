from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from lab.management.base import LabCommand
from labsite.operations import database
from labsite.operations.verifying import Report


def add_demo_argument(parser: ArgumentParser) -> None:
    # Acted on in `labsite.cli`, before the settings load.
    parser.add_argument("--demo", action="store_true", help="work on the demo lab")


class CurrentLabCommand(LabCommand):
    """Refuses a database whose tables are not this version's."""

    def execute(self, *args: Any, **options: Any) -> Any:
        if database.has_lab():
            database.require_current()
        return super().execute(*args, **options)


def conclude(report: Report, write: Any) -> None:
    """Print what `verify` found, and fail if any of it is a fault."""
    for heading, lines in (
        ("Calculated or worded differently by this version, and intact as issued:", report.revised),
        ("Waiting for the worker to make their PDF:", report.pending),
        ("Faults:", report.faults),
    ):
        if lines:
            write("\n".join([heading, *(f"  {line}" for line in lines), ""]))
    write(f"Certificates checked: {report.certificates}. Approved results recalculated: {report.results}.")
    if report.faults:
        raise CommandError(f"The records are not intact. Faults: {len(report.faults)}.")
    write("The records are intact.")
