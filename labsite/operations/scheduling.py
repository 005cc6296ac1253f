"""Backups on a schedule: setting it, and taking the one that is due.

They run in a thread of their own in each worker, and not as jobs, behind which certificates would have to wait.
"""

import logging
import secrets
import threading
import time
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from lab import jobs
from lab.access import require
from lab.errors import Refused, Stale
from lab.models import Lab, Role, User
from lab.services import records
from labsite.operations import archive, folders
from labsite.operations.models import Backup, BackupSchedule

logger = logging.getLogger(__name__)

POLL_S = 2
# A running backup renews its lease, so one that has run out means that its worker has died.
LEASE = timedelta(minutes=1)
RETRY_AFTER = timedelta(minutes=15)


@transaction.atomic
def save(user: User, values: records.Values, version: int | None = None) -> BackupSchedule:
    require(user, Role.ADMINISTRATOR)
    records.locked(Lab.current())  # the first save has no row of its own to lock
    stored, values = BackupSchedule.current(), dict(values)
    if version is not None and version != stored.version:
        raise Stale(stored.version)
    folder = values.get("folder", stored.folder)
    # A schedule can be turned off while its disk is away.
    if values.get("frequency", stored.frequency) or folder != stored.folder:
        values["folder"] = str(folders.checked(folder))
    is_retimed = any(getattr(stored, name) != values[name] for name in {"frequency", "weekday", "at"} & set(values))
    if stored._state.adding:
        stored.version += 1  # so that a page opened before the first save is stale
    saved = records.save(user, stored, values)
    # A new time does not reach back, but a backup that is owed stays owed, and is tried at once.
    is_owed = stored.error and stored.frequency
    _row().update(retry_at=None, **{"covered_until": timezone.now()} if is_retimed and not is_owed else {})
    saved.refresh_from_db()
    return saved


def ask_now(user: User) -> None:
    """Asking again while one waits or runs adds nothing."""
    require(user, Role.ADMINISTRATOR)
    if not BackupSchedule.current().folder:
        raise Refused(_("Choose a folder for the backups first."))
    now = timezone.now()
    _row().filter(asked_at=None).exclude(running_until__gt=now).update(asked_at=now)
    if not settings.HAS_WORKER and not settings.CELERY_BROKER_URL:
        run_if_due()


class Watch:
    """A worker calls `follow` between its jobs."""

    def __init__(self) -> None:
        self.next_at = 0.0

    def follow(self) -> None:
        if time.monotonic() >= self.next_at:
            self.next_at = time.monotonic() + POLL_S
            if _is_due(BackupSchedule.current(), timezone.now()):
                threading.Thread(target=self._back_up, daemon=True).start()

    def _back_up(self) -> None:
        try:
            run_if_due()
        except Exception:  # the database may be restarting
            logger.exception("The backup schedule could not be followed, and will be tried again.")
        finally:
            connection.close()


def run_if_due() -> bool:
    """Returns whether this call was the one to try. However many turns were missed, one backup makes up for them."""
    schedule, now = BackupSchedule.current(), timezone.now()
    if not _is_due(schedule, now):
        return False
    # The suffix keeps apart the files of labs that share a folder.
    path = Path(schedule.folder) / archive.default_name().replace(".zip", f"-{secrets.token_hex(3)}.zip")
    # Of workers that have read the same row, one changes it.
    unclaimed = _row().filter(last_path=schedule.last_path, version=schedule.version)
    claim = {"last_path": str(path), "tried_at": now, "running_until": now + LEASE, "retry_at": now + RETRY_AFTER}
    if not unclaimed.update(**claim, asked_at=None, error="", error_number=None):
        return False
    own = _row().filter(last_path=str(path))
    running = own.exclude(running_until=None)  # a renewal that comes late must not revive the lease
    try:
        with jobs.renewing(lambda: running.update(running_until=timezone.now() + LEASE)):
            if schedule.running_until:
                folders.remove_drafts(Path(schedule.last_path))
            taken_at = archive.write(path).taken_at
            size_bytes = path.stat().st_size
            with transaction.atomic():
                Backup.objects.create(taken_at=taken_at, path=str(path), size_bytes=size_bytes, is_scheduled=True)
                own.update(covered_until=taken_at, retry_at=None)
            _prune(path.parent, BackupSchedule.current().keep_count)
    except Exception as error:
        logger.exception("The backup to %s failed", path)
        said = f"{type(error).__name__}: {error}"[:1000].replace("\0", "")
        own.update(running_until=None, error=said, error_number=getattr(error, "errno", None))
    else:
        own.update(running_until=None)
    return True


def _is_due(schedule: BackupSchedule, now: datetime) -> bool:
    if schedule.is_running or not (schedule.asked_at or schedule.frequency):
        return False
    if schedule.asked_at:
        return True
    next_at = schedule.next_at(Lab.objects.values_list("time_zone", flat=True).get())
    return next_at is not None and max(next_at, schedule.retry_at or next_at) <= now


def _prune(folder: Path, keep_count: int) -> None:
    """Only files that this schedule wrote into this folder, and that are still as it left them."""
    written = Backup.objects.filter(is_scheduled=True, removed_at=None).order_by("-pk")
    intact = [backup for backup in written if Path(backup.path).parent == folder and _is_as_written(backup)]
    for backup in intact[keep_count:]:
        try:
            Path(backup.path).unlink()
        except OSError as error:  # the new backup is good all the same, and the page still lists this one
            logger.warning("The old backup %s could not be removed: %s", backup.path, error.strerror)
        else:
            Backup.objects.filter(pk=backup.pk).update(removed_at=timezone.now())


def _is_as_written(backup: Backup) -> bool:
    path = Path(backup.path)
    return not path.is_symlink() and archive.is_backup(path) and path.stat().st_size == backup.size_bytes


def _row() -> QuerySet[BackupSchedule]:
    return BackupSchedule.objects.filter(pk=1)
