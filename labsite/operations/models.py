from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext_lazy as _

from lab.models.base import Record


class Backup(models.Model):
    """A backup that was written in full."""

    taken_at = models.DateTimeField(default=timezone.now)
    path = models.TextField()
    size_bytes = models.BigIntegerField()
    # Only those that this installation's schedule wrote are ever removed.
    is_scheduled = models.BooleanField(default=False)
    removed_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.path


def weekdays() -> list[tuple[int, str]]:
    return [(number, str(name).capitalize()) for number, name in WEEKDAYS.items()]


class BackupSchedule(Record):
    """Where and when the worker backs the lab up, and how its last try went."""

    class Frequency(models.TextChoices):
        DAILY = "daily", _("Every day")
        WEEKLY = "weekly", _("Every week")
        NEVER = "", _("Only when asked")

    folder = models.CharField(_("Folder"), max_length=500)
    frequency = models.CharField(_("How often"), max_length=10, choices=Frequency, blank=True, default="")
    weekday = models.PositiveSmallIntegerField(_("Day of the week"), choices=weekdays, default=5)
    at = models.TimeField(_("Time of day"), default=time(2))
    keep_count = models.PositiveSmallIntegerField(
        _("Backups to keep"), default=14, validators=[MinValueValidator(1), MaxValueValidator(1000)]
    )

    # No turn up to this moment is still owed a backup.
    covered_until = models.DateTimeField(default=timezone.now, editable=False)
    asked_at = models.DateTimeField(null=True, editable=False)
    tried_at = models.DateTimeField(null=True, editable=False)
    retry_at = models.DateTimeField(null=True, editable=False)
    # A lease. If it is set and has run out, the worker died.
    running_until = models.DateTimeField(null=True, editable=False)
    last_path = models.TextField(blank=True, editable=False)
    error = models.TextField(blank=True, editable=False)
    error_number = models.IntegerField(null=True, editable=False)

    class Meta:
        verbose_name = _("Backup schedule")
        constraints = [models.CheckConstraint(condition=models.Q(pk=1), name="backup_schedule_is_the_only_one")]

    def __str__(self) -> str:
        return self.folder

    @classmethod
    def current(cls) -> "BackupSchedule":
        return cls.objects.filter(pk=1).first() or cls(pk=1)

    @property
    def is_running(self) -> bool:
        return self.running_until is not None and self.running_until > timezone.now()

    @property
    def has_failed(self) -> bool:
        return bool(self.error or self.running_until) and not self.is_running

    def next_at(self, time_zone: str) -> datetime | None:
        """The first turn that no backup covers. A time that the clocks skip or repeat still comes once."""
        if not self.frequency:
            return None
        zone = ZoneInfo(time_zone)
        days = (self.covered_until.astimezone(zone).date() + timedelta(days=ahead) for ahead in range(-1, 9))
        wanted = (day for day in days if self.frequency == self.Frequency.DAILY or day.weekday() == self.weekday)
        turns = (datetime.combine(day, self.at, zone).astimezone(UTC) for day in wanted)
        return next(turn for turn in turns if turn > self.covered_until)


class Release(models.Model):
    """A version of Joulebook that has had this database. Older ones read this table, so its columns never change."""

    version = models.CharField(max_length=20, unique=True)
    installed_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.version
