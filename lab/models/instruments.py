from datetime import date, datetime, timedelta
from typing import Any, Self

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lab.alphabet import SortKeyField
from lab.models.base import Fact, Record, TypedDecimalField
from lab.models.files import StoredFile
from lab.search import indexed

DUE_SOON = timedelta(days=30)
# Work is typed in late, so an instrument is still offered for this long after it went out of service.
_OFFERED_AFTER = timedelta(days=14)


class Calibrated(Record):
    """What a calibration states. Each error limit is ± that much, and blank where it does not apply."""

    calibration_certificate = models.CharField(_("Calibration certificate"), max_length=150, blank=True)
    calibrated_on = models.DateField(_("Calibrated on"), null=True, blank=True)
    due_on = models.DateField(_("Calibration due"), null=True, blank=True)
    error_c = TypedDecimalField(_("Temperature"), unit="°C", plausible=(0, 50), null=True, blank=True)
    error_g = TypedDecimalField(_("Mass"), unit="g", null=True, blank=True)
    error_kpa = TypedDecimalField(_("Pressure"), unit="kPa", null=True, blank=True)
    error_o2_points = TypedDecimalField("O₂", unit=_("points"), plausible=(0, 21), null=True, blank=True)
    error_co2_points = TypedDecimalField("CO₂", unit=_("points"), plausible=(0, 21), null=True, blank=True)
    error_co_pct_of_range = TypedDecimalField("CO", unit=_("% of range"), plausible=(0, 100), null=True, blank=True)
    error_pct_of_reading = TypedDecimalField(
        _("Flow or other reading"), unit=_("% of reading"), plausible=(0, 100), null=True, blank=True
    )

    class Meta:
        abstract = True

    @classmethod
    def limit_fields(cls) -> list[TypedDecimalField]:
        return [field for field in cls._meta.fields if isinstance(field, TypedDecimalField)]

    def error_limits(self) -> list[Fact]:
        return [
            Fact(field.name, field.verbose_name, f"±{limit:f} {field.unit}")
            for field in self.limit_fields()
            if (limit := getattr(self, field.name)) is not None
        ]

    def overdue_on(self, day: date) -> bool:
        return self.due_on is not None and self.due_on < day

    def stated(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in Calibrated._meta.fields if field.editable}


class InstrumentQuerySet(models.QuerySet["Instrument"]):
    def offered(self, used_on: date | None = None) -> Self:
        """Those that may have been in service when the work that is being entered was done."""
        lately = timezone.now() - _OFFERED_AFTER
        since = models.Q(starts_at__date__gte=used_on) if used_on else models.Q(starts_at__gte=lately)
        left = OutOfService.objects.filter(since, ends_at=None, is_struck_out=False).values("instrument")
        return self.filter(models.Q(is_active=True) | models.Q(pk__in=left))

    def with_history(self) -> Self:
        return self.prefetch_related("calibrations", "spells")


class Instrument(Calibrated):
    """An entry in the lab's one register, with its latest calibration. Changed only by `lab.services.instruments`."""

    class Kind(models.TextChoices):
        CALORIMETER = "calorimeter", _("Calorimeter")
        BALANCE = "balance", _("Balance")
        THERMOMETER = "thermometer", _("Thermometer")
        GAS_ANALYSER = "gas-analyser", _("Flue-gas analyser")
        FLOW_METER = "flow-meter", _("Flow meter")
        PRESSURE_GAUGE = "pressure-gauge", _("Pressure gauge")
        OTHER = "other", _("Other")

    kind = models.CharField(_("Kind"), max_length=20, choices=Kind)
    name = models.CharField(_("Name"), max_length=100)
    serial_number = models.CharField(_("Serial number"), max_length=100)
    maker = models.CharField(_("Maker and model"), max_length=150, blank=True)
    is_active = models.BooleanField(_("In service"), default=True)
    search_text = models.TextField(editable=False, default="")
    sort_key = SortKeyField()

    objects = InstrumentQuerySet.as_manager()

    class Meta:
        verbose_name = _("Instrument")
        ordering = ["kind", "sort_key", "pk"]

    def __str__(self) -> str:
        return f"{self.name} · {self.serial_number}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.search_text = indexed(*self.search_words())
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("lab:instrument", args=[self.pk])

    def search_words(self) -> list[str]:
        earlier = [each.calibration_certificate for each in self.calibrations.all()] if self.pk else []
        return [self.name, self.serial_number, self.maker, self.calibration_certificate, *earlier]

    @property
    def is_overdue(self) -> bool:
        return self.overdue_on(timezone.localdate())

    @property
    def is_due_soon(self) -> bool:
        return self.overdue_on(timezone.localdate() + DUE_SOON)


class InstrumentCalibration(Calibrated):
    """It is in force until the next one. One that was entered by mistake is struck out, and stays on record."""

    instrument = models.ForeignKey(
        Instrument, models.PROTECT, related_name="calibrations", verbose_name=_("Instrument")
    )
    # For one without a date of its own: the day on which it took the place of the one before.
    renewed_on = models.DateField(null=True, editable=False)
    file = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Certificate file")
    )
    is_struck_out = models.BooleanField(_("Entered by mistake: strike it out"), default=False)

    class Meta:
        verbose_name = _("Calibration of an instrument")
        ordering = ["pk"]

    def __str__(self) -> str:
        return " · ".join(filter(None, [self.instrument.name, self.calibration_certificate]))

    def get_absolute_url(self) -> str:
        return reverse("lab:instrument", args=[self.instrument_id])

    @property
    def counts_from(self) -> date:
        return self.calibrated_on or self.renewed_on or date.min


class OutOfService(Record):
    """A spell in which the instrument was not to be used. It has no end while it lasts."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="spells", verbose_name=_("Instrument"))
    starts_at = models.DateTimeField(_("Out of service from"))
    ends_at = models.DateTimeField(_("Back in service"), null=True, blank=True)
    cause = models.CharField(_("Cause"), max_length=200, blank=True)
    is_struck_out = models.BooleanField(_("Entered by mistake: strike it out"), default=False)

    class Meta:
        verbose_name = _("Spell out of service")
        ordering = ["starts_at", "pk"]

    def __str__(self) -> str:
        return self.instrument.name

    def get_absolute_url(self) -> str:
        return reverse("lab:instrument", args=[self.instrument_id])

    def covers(self, moment: datetime) -> bool:
        return self.starts_at <= moment and (self.ends_at is None or moment < self.ends_at)
