from django.db import models
from django.utils.translation import gettext_lazy as _

from lab.models.base import Record
from lab.number_patterns import Pattern, Reading


class Restart(models.TextChoices):
    YEARLY = "yearly", _("Every year")
    MONTHLY = "monthly", _("Every month")
    NEVER = "never", _("Never")


def usual_pattern(prefix: str) -> Pattern:
    return Pattern(prefix + "-{yyyy}-{n:5}")


class Series(Record):
    """How one kind of record is numbered now. Whoever takes a number or changes the pattern first locks this row."""

    prefix = models.CharField(max_length=4, unique=True, editable=False)
    pattern = models.CharField(_("Pattern"), max_length=60)
    restart = models.CharField(_("The counter starts again"), max_length=10, choices=Restart, default=Restart.YEARLY)
    # Each change begins new counters, so that the earlier ones still say which numbers were given.
    generation = models.PositiveIntegerField(default=0, editable=False)
    # When it took over from a register kept elsewhere, whose numbers of earlier years are not known here.
    taken_over_on = models.DateField(null=True, editable=False)

    class Meta:
        verbose_name = _("Numbering")

    def __str__(self) -> str:
        return self.pattern


class Counter(models.Model):
    """The serials `first` to `last` were given. A row, as a database sequence would leave gaps on rollback."""

    prefix = models.CharField(max_length=4)
    generation = models.PositiveIntegerField(default=0)
    pattern = models.CharField(max_length=60, blank=True)  # blank for the usual one
    restart = models.CharField(max_length=10, default=Restart.YEARLY.value)
    # As printed, so that two years which print alike share a counter. 0 for what it does not start again with.
    year = models.PositiveSmallIntegerField()
    month = models.PositiveSmallIntegerField(default=0)
    first = models.PositiveIntegerField(default=1)
    last = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["prefix", "generation", "year", "month"], name="counter_one_per_period")
        ]

    def __str__(self) -> str:
        return f"{self.prefix}-{self.year}"

    @property
    def shape(self) -> Pattern:
        return Pattern(self.pattern) if self.pattern else usual_pattern(self.prefix)

    def reading(self, serial: int) -> Reading:
        """What is known of its number with this serial."""
        return Reading(serial, None if self.restart == Restart.NEVER else self.year, self.month or None)

    def covers(self, reading: Reading) -> bool:
        """Whether a number of its own pattern lies in its period."""
        own = self.reading(reading.serial)
        return own.year in (None, reading.year) and own.month in (None, reading.month)
