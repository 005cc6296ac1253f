"""Background work that survives a crash.

A job is a row written in the transaction that calls for it. After the commit, the Celery task `run_job` works on it:
on a worker through Redis, or with no broker in `manage.py worker`. Either may run a job twice, so handlers are
idempotent.
"""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta

from celery import shared_task
from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from lab.access import require
from lab.models import Job, Lab, Role, User
from lab.wording import Text

logger = logging.getLogger(__name__)

LEASE = timedelta(minutes=5)
FIRST_RETRY = timedelta(seconds=5)


@dataclass(frozen=True)
class Handler:
    title: Text
    work: Callable[[str], None]
    attempts: int


HANDLERS: dict[str, Handler] = {}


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


def due() -> QuerySet[Job]:
    """Jobs that wait their turn, and those whose worker has died."""
    return Job.objects.filter(state__in=[Job.State.WAITING, Job.State.RUNNING], due_at__lte=timezone.now())


def run_due() -> int:
    """Work through what is due, here and now. Returns how many jobs that was."""
    job_ids = list(due().order_by("pk").values_list("pk", flat=True)[:100])
    for job_id in job_ids:
        run_job.apply(args=[job_id])
    return len(job_ids)


@shared_task(name="lab.run_job", ignore_result=True)
def run_job(job_id: int) -> None:
    if (
        not due()
        .filter(pk=job_id)
        .update(state=Job.State.RUNNING, attempts=F("attempts") + 1, due_at=timezone.now() + LEASE)
    ):
        return
    job = Job.objects.get(pk=job_id)
    handler = HANDLERS[job.kind]
    try:
        with Lab.current().localised():
            handler.work(job.key)
    except Exception as error:
        logger.exception("Job %s failed", job)
        job.state = Job.State.FAILED if job.attempts >= handler.attempts else Job.State.WAITING
        job.due_at = timezone.now() + FIRST_RETRY * 4 ** (job.attempts - 1)
        job.error = f"{type(error).__name__}: {error}"[:1000]
    else:
        job.state, job.error = Job.State.DONE, ""
    job.save(update_fields=["state", "due_at", "error"])


def _dispatch_on_commit(job_id: int) -> None:
    # `robust`: the row is safe and will be swept up, so a broker that is down must not fail the request.
    if settings.CELERY_BROKER_URL:
        transaction.on_commit(lambda: run_job.delay(job_id), robust=True)
    elif not settings.HAS_WORKER:
        transaction.on_commit(lambda: run_job.apply(args=[job_id]), robust=True)
