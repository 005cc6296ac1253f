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
from labsite.operations.models import Backup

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
    slots.add_panel("home.side", "operations/_backup.html", backup_warning, least_role=Role.ADMINISTRATOR, order=1)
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
    is_due = timezone.now() - last.taken_at > OLD_BACKUP if last else Item.objects.exists()
    return {"last_backup": last} if is_due else None


def low_disk(request: LabRequest) -> Context:
    return {"free_mb": str(disk.free_bytes() // disk.MB)} if disk.is_low() else None


def expiring_key(request: LabRequest) -> Context:
    key = keys.identity()
    return {"key": key} if key and key.expires_at - timezone.now() < KEY_NOTICE else None


def stalled_work(request: LabRequest) -> Context:
    """A long queue is no trouble while something is running."""
    running = Job.objects.filter(state=Job.State.RUNNING, due_at__gt=timezone.now())
    return {} if jobs.due(LONG_WAIT).exists() and not running.exists() else None
