"""Background work that survives a crash.

A job is a row written in the transaction that calls for it. After the commit, the Celery task `run_job` works on it:
on a worker through Redis, or with no broker in `manage.py worker`. A message is only a hint, and the worker's sweep
finds the rows whose message was lost. Either may run a job twice, so handlers are idempotent.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import timedelta

from celery import shared_task
from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from lab import job_bell
from lab.access import require
from lab.models import Job, Lab, Role, User
from lab.wording import Text

logger = logging.getLogger(__name__)

# A running job renews its lease, so one that has run out means that its worker has died.
LEASE = timedelta(seconds=30)
RENEW_EVERY_S = 5.0
FIRST_RETRY = timedelta(seconds=5)
# A job that keeps taking its worker down with it must not hold up the rest for ever.
MAX_CRASHES = 3
BROKER_PAUSE_S = 10


@dataclass(frozen=True)
class Handler:
    title: Text
    work: Callable[[str], None]
    attempts: int


HANDLERS: dict[str, Handler] = {}
_broker_paused_until = 0.0


def register(kind: str, title: Text, work: Callable[[str], None], attempts: int = 3) -> None:
    """`work` gets the job's key. It runs outside any transaction, in the lab's time zone."""
    HANDLERS[kind] = Handler(title, work, attempts)


def enqueue(kind: str, key: str | int) -> Job:
    job, _created = Job.objects.get_or_create(kind=kind, key=str(key))
    _dispatch_on_commit(job.pk)
    return job


def retry(user: User, job: Job) -> None:
    require(user, Role.SUPERVISOR)
    failed = Job.objects.filter(pk=job.pk, state=Job.State.FAILED)
    if failed.update(state=Job.State.WAITING, attempts=0, due_at=timezone.now()):
        _dispatch_on_commit(job.pk)


def due(overdue_by: timedelta = timedelta()) -> QuerySet[Job]:
    """Jobs that wait their turn, and those whose worker has died."""
    unfinished = Job.objects.filter(state__in=[Job.State.WAITING, Job.State.RUNNING])
    return unfinished.filter(due_at__lte=timezone.now() - overdue_by)


def run_due(overdue_by: timedelta = timedelta(), limit: int = 100, kind: str = "") -> int:
    """Work through what is due, of any kind or of one, here and now. Returns how many jobs that was."""
    wanted = due(overdue_by).filter(kind=kind) if kind else due(overdue_by)
    job_ids = list(wanted.order_by("pk").values_list("pk", flat=True)[:limit])
    for job_id in job_ids:
        run_job.apply(args=[job_id], throw=True)
    return len(job_ids)


@shared_task(name="lab.run_job", ignore_result=True)
def run_job(job_id: int) -> None:
    job = due().filter(pk=job_id).first()
    if job is None:
        return
    unclaimed = due().filter(pk=job_id, attempts=job.attempts)
    handler = HANDLERS[job.kind]
    if job.state == Job.State.RUNNING and job.attempts >= max(handler.attempts, MAX_CRASHES):
        unclaimed.update(state=Job.State.FAILED, error="The worker stopped each time before it had finished this.")
        return
    if not _update(unclaimed, state=Job.State.RUNNING, attempts=F("attempts") + 1, due_at=timezone.now() + LEASE):
        return
    attempt = job.attempts + 1
    # Should the lease be lost, this no longer matches, and the newer attempt has the last word.
    own = Job.objects.filter(pk=job_id, state=Job.State.RUNNING, attempts=attempt)
    try:
        with renewing(lambda: _update(own, due_at=timezone.now() + LEASE)), Lab.current().localised():
            handler.work(job.key)
    except Exception as error:
        logger.exception("Job %s failed", job)
        _update(
            own,
            state=Job.State.FAILED if attempt >= handler.attempts else Job.State.WAITING,
            due_at=timezone.now() + FIRST_RETRY * 4 ** (attempt - 1),
            error=f"{type(error).__name__}: {error}"[:1000].replace("\0", ""),
        )
    else:
        _update(own, state=Job.State.DONE, error="")


@transaction.atomic(savepoint=False)
def _update(jobs: QuerySet[Job], **values: object) -> int:
    """In a transaction, as on SQLite only those wait their turn."""
    return jobs.update(**values)


@contextmanager
def renewing(renew_lease: Callable[[], object]) -> Iterator[None]:
    finished = threading.Event()

    def renew() -> None:
        while not finished.wait(RENEW_EVERY_S):
            # On SQLite the job's own transaction can keep this waiting, and then nobody can take the job either.
            with suppress(DatabaseError):
                renew_lease()
            connection.close()

    renewer = threading.Thread(target=renew, daemon=True)
    renewer.start()
    try:
        yield
    finally:
        finished.set()
        renewer.join()  # a worker may fork next, and no connection may be open then


def _dispatch_on_commit(job_id: int) -> None:
    if settings.CELERY_BROKER_URL:
        transaction.on_commit(lambda: _send(job_id))
    elif settings.HAS_WORKER:
        transaction.on_commit(job_bell.ring)
    else:
        transaction.on_commit(lambda: run_job.apply(args=[job_id]), robust=True)


def _send(job_id: int) -> None:
    """The row is safe, so a broker that is down must neither fail the request nor delay each job of a batch."""
    global _broker_paused_until
    if time.monotonic() < _broker_paused_until:
        return
    try:
        run_job.apply_async(args=[job_id], retry=False)
    except Exception as error:
        _broker_paused_until = time.monotonic() + BROKER_PAUSE_S
        logger.warning("Redis did not take job %s, which the worker's sweep will find: %s", job_id, error)
