"""The processes that serve a lab. None outlives the one that started it, however that one ends."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from multiprocessing.process import BaseProcess
from typing import Any

import django
from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connections

from labsite import memory

logger = logging.getLogger(__name__)

RESTART_AFTER_S = 2
STOP_WITHIN_S = 10


def command(*arguments: str) -> list[str]:
    # -P: a folder called `lab` in the working directory must not pass for ours.
    return [sys.executable, "-P", "-m", "labsite", *arguments]


def environment() -> dict[str, str]:
    own = {**os.environ, "JOULEBOOK_DATA": str(settings.DATA_DIR)}
    if (settings.HERE.parent / "manage.py").exists():  # a checkout, which is not installed
        own["PYTHONPATH"] = os.pathsep.join(filter(None, [str(settings.HERE.parent), own.get("PYTHONPATH")]))
    return own


def start_worker(*arguments: str, forked: bool) -> BaseProcess:
    """A `forked` one starts at once and shares this process's memory. No other thread may be at work meanwhile."""
    if forked := forked and sys.platform == "linux":
        connections.close_all()
        memory.settle()
    context: Any = multiprocessing.get_context("fork" if forked else "spawn")
    worker = context.Process(target=_work, args=arguments)
    worker.start()
    return worker


def stop(workers: Collection[BaseProcess]) -> None:
    for worker in workers:
        worker.terminate()
    for worker in workers:
        worker.join(STOP_WITHIN_S)
        worker.kill()


@contextmanager
def kept_worker() -> Iterator[None]:
    """Runs `worker`, and starts it again whenever it ends."""
    worker, stopping = start_worker(forked=True), threading.Event()

    def keep() -> None:
        nonlocal worker
        while not stopping.wait(RESTART_AFTER_S):
            if worker.exitcode is not None:
                logger.warning("The worker ended with status %s, and is started again.", worker.exitcode)
                worker = start_worker(forked=False)

    keeper = threading.Thread(target=keep, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        stopping.set()
        keeper.join()
        stop([worker])


def web_application() -> Any:
    """Called by Granian in each web process."""
    from labsite.wsgi import application

    settings.HAS_WORKER = True
    # A thread gives way at each row that it reads. Beside a busy one, it would wait 5 ms to go on each time.
    sys.setswitchinterval(0.0005)
    # An orphan would keep the port, and the server could not be started again.
    _when_parent_ends(lambda: os._exit(1))
    return application


def _work(*arguments: str) -> None:
    if not apps.ready:
        django.setup()
    _when_parent_ends(lambda: os.kill(os.getpid(), signal.SIGTERM))
    call_command("worker", *arguments)


def _when_parent_ends(act: Callable[[], None]) -> None:
    def follow(parent: BaseProcess) -> None:
        parent.join()
        act()

    if parent := multiprocessing.parent_process():
        # Ctrl+C reaches every process, and is the parent's to pass on. A worker that ended by itself would be started
        # again, and a web process that is told twice hangs.
        if hasattr(signal, "pthread_sigmask"):
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        threading.Thread(target=follow, args=[parent], daemon=True).start()
