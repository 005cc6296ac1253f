from datetime import date, timedelta
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lab.alphabet import SortKeyField
from lab.models.base import Fact, Record, TypedDecimalField
from lab.search import indexed

DUE_SOON = timedelta(days=30)


class Instrument(Record):
    """An entry in the lab's one register. Each error limit is ± that much, and blank where it does not apply."""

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
    is_active = models.BooleanField(_("In service"), default=True)
    search_text = models.TextField(editable=False, default="")
    sort_key = SortKeyField()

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
        return [self.name, self.serial_number, self.maker, self.calibration_certificate]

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

    @property
    def is_overdue(self) -> bool:
        return self.overdue_on(timezone.localdate())

    @property
    def is_due_soon(self) -> bool:
        return self.overdue_on(timezone.localdate() + DUE_SOON)
