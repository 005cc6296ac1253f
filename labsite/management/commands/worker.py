import logging
import os
import signal
import threading
import time
from argparse import SUPPRESS, ArgumentParser
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.core.management.base import BaseCommand
from django.db import close_old_connections

from lab import jobs
from lab.services import lockout
from labsite.celery import app
from labsite.operations import database, scheduling
from labsite.operations.management.base import add_demo_argument

logger = logging.getLogger(__name__)

POLL_S = 0.2
PAUSE_S = 3
TIDY_EVERY_S = 3600


class Command(BaseCommand):
    help = "Work through background jobs, such as rendering certificates. `serve` starts one itself."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--sweep-seconds", type=float, default=5, help="with Redis, how soon to take up a job whose message is lost"
        )
        parser.add_argument("--until-input-ends", action="store_true", help=SUPPRESS)
        add_demo_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if hasattr(os, "nice"):
            os.nice(10)  # people come before PDFs
        if options["until_input_ends"]:
            threading.Thread(target=_stop_when_input_ends, daemon=True).start()
        settings.HAS_WORKER = True
        stopping = threading.Event()
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_args: stopping.set())
        database.refuse_if_newer()
        if database.is_behind():
            self.stdout.write("Waiting for `serve` to bring the database up to date.")
        while database.is_behind():
            if stopping.wait(1):
                return
        threading.Thread(target=scheduling.watch, args=[stopping], daemon=True).start()
        if not settings.CELERY_BROKER_URL:
            sweep(stopping, POLL_S, timedelta())
        elif not stopping.is_set():
            # The sweep does the work itself, so that it goes on while Redis is down.
            wait_s = max(options["sweep_seconds"], POLL_S)
            threading.Thread(target=sweep, args=[stopping, wait_s, timedelta(seconds=wait_s)], daemon=True).start()
            # The solo pool forks nothing. For more at once, start more workers.
            lean = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
            app.worker_main(["--quiet", "worker", "--pool=solo", *lean])


def sweep(stopping: threading.Event, every_s: float, overdue_by: timedelta) -> None:
    tidy_at = 0.0
    while not stopping.is_set():
        try:
            if time.monotonic() >= tidy_at:
                SessionStore.clear_expired()
                lockout.forget_old()
                tidy_at = time.monotonic() + TIDY_EVERY_S
            wait_s = 0.0 if jobs.run_due(overdue_by, limit=1) else every_s
        except Exception:  # the database may be restarting
            logger.exception("The sweep failed, and will be tried again.")
            close_old_connections()
            wait_s = PAUSE_S
        stopping.wait(wait_s)


def _stop_when_input_ends() -> None:
    """`serve` holds the other end of standard input, which closes even if it is killed."""
    while os.read(0, 1024):
        pass
    os.kill(os.getpid(), signal.SIGTERM)
