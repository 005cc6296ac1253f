"""Entries in the menus, on the home page and in the history's wording."""

from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from certificates import keys
from lab import jobs, slots, wording
from lab.access import LabRequest
from lab.models import Item, Job, Role
from lab.panels import Context
from labsite import disk
from labsite.operations import folders
from labsite.operations.models import Backup, BackupSchedule

OLD_BACKUP = timedelta(days=7)
KEY_NOTICE = timedelta(days=30)
LONG_WAIT = timedelta(minutes=10)


def register() -> None:
    slots.add_link("account", _("Authenticator app"), "access:authenticator", order=25)
    slots.add_link("lab", _("History"), "operations:history", least_role=Role.SUPERVISOR, order=70)
    slots.add_link("lab", _("Software validation"), "operations:validation", order=75)
    slots.add_link("lab", _("Backups and system"), "operations:system", least_role=Role.ADMINISTRATOR, order=95)
    slots.add_panel("page.end", "lab/access/_idle.html")
    slots.add_panel("home", "operations/_stalled.html", stalled_work, least_role=Role.SUPERVISOR, order=4)
    slots.add_panel("home", "operations/_disk.html", low_disk, least_role=Role.ADMINISTRATOR, order=1)
    slots.add_panel("home.side", "operations/_backup.html", backup_panel, least_role=Role.ADMINISTRATOR, order=1)
    slots.add_panel("home.side", "operations/_key.html", expiring_key, least_role=Role.ADMINISTRATOR, order=2)
    wording.register(
        {
            "history.locked_out": _("Locked out after wrong passwords"),
            "history.unlocked": _("Unlocked"),
            "history.authenticator_added": _("Authenticator set up"),
            "history.authenticator_removed": _("Authenticator removed"),
            "history.restored": _("Restored from a backup"),
            "history.moved_to_postgresql": _("Moved to PostgreSQL"),
            "history.signing_key_replaced": _("Signing key replaced"),
            "field.fingerprint": _("SHA-256 fingerprint"),
        }
    )


def backup_warning(request: LabRequest) -> Context:
    last = Backup.objects.order_by("-taken_at").first()
    schedule, now = BackupSchedule.current(), timezone.now()
    if schedule.has_failed and not (last and schedule.tried_at and last.taken_at > schedule.tried_at):
        return {"last_backup": last, "failed": schedule, "cause": folders.cause(schedule.error_number)}
    if schedule.is_running:
        return None
    for due_at in (schedule.next_at(request.lab.time_zone), schedule.asked_at):
        if due_at and now - due_at > LONG_WAIT:
            return {"last_backup": last, "late_since": due_at}
    # A week on the clock can be an hour longer than seven days.
    old = OLD_BACKUP + timedelta(hours=2 if schedule.frequency else 0)
    is_due = now - last.taken_at > old if last else Item.objects.exists()
    return {"last_backup": last} if is_due else None


def backup_panel(request: LabRequest) -> Context:
    return {"trouble": trouble} if (trouble := backup_warning(request)) else None


def low_disk(request: LabRequest) -> Context:
    return {"free_mb": str(disk.free_bytes() // disk.MB)} if disk.is_low() else None


def expiring_key(request: LabRequest) -> Context:
    key = keys.identity()
    return {"key": key} if key and key.expires_at - timezone.now() < KEY_NOTICE else None


def stalled_work(request: LabRequest) -> Context:
    """A long queue is no trouble while something is running."""
    running = Job.objects.filter(state=Job.State.RUNNING, due_at__gt=timezone.now())
    return {} if jobs.due(LONG_WAIT).exists() and not running.exists() else None
