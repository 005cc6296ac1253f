import os
import time
from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

from django.core.management.base import BaseCommand

from lab import jobs

POLL_S = 0.2


class Command(BaseCommand):
    help = "Work through background jobs, such as rendering certificates. `serve` starts one itself."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--parent", type=int, help="stop once this is no longer the parent process")

    def handle(self, *args: Any, **options: Any) -> None:
        if hasattr(os, "nice"):
            os.nice(10)  # people come before PDFs
        with suppress(KeyboardInterrupt):
            while options["parent"] in (None, os.getppid()):
                if not jobs.run_due():
                    time.sleep(POLL_S)
