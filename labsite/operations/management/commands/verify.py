from argparse import ArgumentParser
from typing import Any

from labsite.operations import verifying
from labsite.operations.management.base import CurrentLabCommand, conclude


class Command(CurrentLabCommand):
    help = "Check every certificate and approved result against the records. Names what differs and exits with 1."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--trust",
            action="append",
            default=[],
            metavar="FINGERPRINT",
            help="a signing key of the lab's whose file is lost",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        conclude(verifying.verify(options["trust"]), self.stdout.write)
