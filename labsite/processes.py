"""The processes that serve a lab. None outlives the one that started it, however that one ends."""

import logging
import multiprocessing
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.conf import settings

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


@contextmanager
def kept_worker() -> Iterator[None]:
    """Runs `worker`, and starts it again whenever it ends."""

    def start() -> "subprocess.Popen[bytes]":
        return subprocess.Popen(command("worker", "--until-input-ends"), stdin=subprocess.PIPE, env=environment())

    worker, stopping = start(), threading.Event()

    def keep() -> None:
        nonlocal worker
        while not stopping.wait(RESTART_AFTER_S):
            if worker.poll() is not None:
                logger.warning("The worker ended with status %s, and is started again.", worker.returncode)
                worker = start()

    keeper = threading.Thread(target=keep, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        stopping.set()
        keeper.join()
        worker.terminate()
        with suppress(subprocess.TimeoutExpired):
            worker.wait(STOP_WITHIN_S)
        worker.kill()


def web_application() -> Any:
    """Called by Granian in each web process."""
    from labsite.wsgi import application

    def follow(parent: Any) -> None:
        # An orphan would keep the port, and the server could not be started again.
        parent.join()
        os._exit(1)

    settings.HAS_WORKER = True
    if parent := multiprocessing.parent_process():
        threading.Thread(target=follow, args=[parent], daemon=True).start()
    return application
