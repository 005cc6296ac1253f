import logging
import os
import signal
import sys
import threading
import time
from argparse import SUPPRESS, ArgumentParser
from datetime import timedelta
from multiprocessing.process import BaseProcess
from typing import Any

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.core.management.base import BaseCommand
from django.db import close_old_connections

from certificates.models import RENDER_JOB
from lab import job_bell, jobs
from lab.services import lockout
from labsite import memory, processes
from labsite.celery import app
from labsite.operations import database, scheduling
from labsite.operations.management.base import add_demo_argument

logger = logging.getLogger(__name__)

POLL_S = 0.2
PAUSE_S = 3
TIDY_EVERY_S = 3600
JOBS_FOR_A_HELPER = 6
MOST_WORKERS = 8


class Command(BaseCommand):
    help = "Work through background jobs, such as rendering certificates. `serve` starts one itself."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--sweep-seconds", type=float, default=5, help="with Redis, how soon to take up a job whose message is lost"
        )
        parser.add_argument("--until-input-ends", action="store_true", help=SUPPRESS)
        parser.add_argument(
            "--until-idle", action="store_true", help="only make the certificates that are due, then end"
        )
        add_demo_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        memory.be_frugal()
        if hasattr(os, "nice"):
            # People come before PDFs, and a helper last: the worker may be keeping them from saving.
            os.nice(max(0, (15 if options["until_idle"] else 5) - os.nice(0)))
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
        if options["until_idle"]:
            while not stopping.is_set() and jobs.run_due(limit=1, kind=RENDER_JOB):
                pass
        elif not settings.CELERY_BROKER_URL:
            sweep(stopping, POLL_S, timedelta())
        elif not stopping.is_set():
            # The sweep does the work itself, so that it goes on while Redis is down.
            wait_s = max(options["sweep_seconds"], POLL_S)
            threading.Thread(target=sweep, args=[stopping, wait_s, timedelta(seconds=wait_s)], daemon=True).start()
            # The solo pool forks nothing. For more at once, start more workers.
            lean = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
            app.worker_main(["--quiet", "worker", "--pool=solo", *lean])


def sweep(stopping: threading.Event, every_s: float, overdue_by: timedelta) -> None:
    tidy_at, modules, helpers, backups = 0.0, 0, _Helpers(), scheduling.Watch()
    while not stopping.is_set():
        try:
            if time.monotonic() >= tidy_at:
                SessionStore.clear_expired()
                lockout.forget_old()
                tidy_at = time.monotonic() + TIDY_EVERY_S
            backups.follow()
            helpers.follow_backlog()
            wait_s = 0.0 if jobs.run_due(overdue_by, limit=1) else every_s
            if not wait_s and modules < (modules := len(sys.modules)):  # that job loaded a library, for good
                memory.settle()
        except Exception:  # the database may be restarting
            logger.exception("The sweep failed, and will be tried again.")
            close_old_connections()
            wait_s = PAUSE_S
        job_bell.wait(stopping, wait_s)
    processes.stop(helpers.running)


class _Helpers:
    """Further workers for a batch of certificates, on the other cores. Each ends when none is left."""

    def __init__(self) -> None:
        self.running: list[BaseProcess] = []
        self.next_at, self.idle_threads = 0.0, threading.active_count()
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        self.most = min(cores, MOST_WORKERS) - 1

    def follow_backlog(self) -> None:
        if time.monotonic() < self.next_at:
            return
        self.running = [helper for helper in self.running if helper.is_alive()]
        wanted = jobs.due().filter(kind=RENDER_JOB)[: self.most * JOBS_FOR_A_HELPER].count() // JOBS_FOR_A_HELPER
        while len(self.running) < wanted:
            from certificates import rendering, signing  # noqa: F401  (loaded once, for all to share)

            self.next_at = time.monotonic() + PAUSE_S
            # Celery and a backup work in other threads, which a fork could catch holding a lock.
            is_alone = not settings.CELERY_BROKER_URL and threading.active_count() <= self.idle_threads
            self.running.append(processes.start_worker("--until-idle", forked=is_alone))


def _stop_when_input_ends() -> None:
    """Whoever holds the other end of standard input closes it, even if they are killed."""
    while os.read(0, 1024):
        pass
    os.kill(os.getpid(), signal.SIGTERM)
