"""Holds a real process still just after a chosen SQL statement, so that a test can kill it at that very point."""

import os
import time
from datetime import timedelta

from django.apps import AppConfig
from django.conf import settings
from django.db.backends.signals import connection_created


class TrapConfig(AppConfig):
    name = "tests.operations"
    label = "trap"

    def ready(self):
        from lab import jobs
        from labsite import pango

        os.sched_getaffinity = lambda _pid: {0, 1}  # the same on any machine
        pango.is_installed = lambda: True  # asking takes a second each time
        jobs.LEASE, jobs.RENEW_EVERY_S, jobs.FIRST_RETRY = timedelta(seconds=5), 0.5, timedelta(milliseconds=1)
        connection_created.connect(_watch)


def _watch(connection, **_kwargs):
    if _trap not in connection.execute_wrappers:
        connection.execute_wrappers.append(_trap)


def _trap(execute, sql, params, many, context):
    result = execute(sql, params, many, context)
    trap, sprung = settings.DATA_DIR / "trap", settings.DATA_DIR / f"sprung-{os.getpid()}"
    try:
        if trap.read_text() not in sql:
            return result
        trap.rename(sprung)
    except FileNotFoundError:
        return result
    while sprung.exists():
        time.sleep(0.05)
    return result
