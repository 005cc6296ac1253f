from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fuels.kinds import DENSITY_TEMPERATURE
from fuels.properties import KINDS, Observed, Source, Stated
from lab import days, far_off, wording
from lab.models import Item, OwnField, User
from lab.models.base import Fact, Record, Translatable
from lab.models.own_fields import WithOwnFields
from lab.models.requests import ShowDay
from lab.reading.numbers import Measured
from lab.wording import Text
from standards.findings import Finding
from standards.products import ProductClass

PRODUCT_CLASSES = {
    ProductClass.GASOLINE.value: _("Gasoline"),
    ProductClass.KEROSENE.value: _("Kerosene"),
    ProductClass.TURBINE_FUEL.value: _("Turbine fuel"),
    ProductClass.DIESEL.value: _("Diesel"),
    ProductClass.LIGHT_FUEL_OIL.value: _("Light fuel oil"),
    ProductClass.HEAVY_FUEL_OIL.value: _("Heavy fuel oil"),
    ProductClass.BLEND.value: _("Blend with a pure hydrocarbon or a non-petroleum fuel"),
    ProductClass.WASTE_OIL.value: _("Waste oil"),
    ProductClass.AROMATIC.value: _("Unusually aromatic fuel"),
    ProductClass.PURE_HYDROCARBON.value: _("Pure hydrocarbon"),
    ProductClass.NON_PETROLEUM.value: _("Fuel not from petroleum"),
    ProductClass.CRUDE_OIL.value: _("Crude oil"),
    ProductClass.LUBRICANT.value: _("Lubricating oil"),
    ProductClass.OTHER.value: _("Other petroleum product"),
}
wording.register({f"choice.product_class.{key}": label for key, label in PRODUCT_CLASSES.items()})
wording.register({"field.product_class": _("Product class")})


class Product(Record, Translatable):
    translatable = ("name",)

    name = models.CharField(_("Name"), max_length=100, unique=True)
    product_class = models.CharField(
        _("Product class"), max_length=20, choices=PRODUCT_CLASSES, help_text=_("It decides which methods apply.")
    )
    usual_tests = models.JSONField(_("Usual tests"), default=list, blank=True)
    is_active = models.BooleanField(_("Offer for new samples"), default=True)

    class Meta:
        verbose_name = _("Product")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.local("name")

    def get_absolute_url(self) -> str:
        return reverse("fuels:products")

    def names(self) -> list[str]:
        return [self.name, *(texts.get("name", "") for texts in self.translations.values())]


class Sample(WithOwnFields, Item):
    own_level = OwnField.Level.SAMPLE
    number_prefix = "S"
    has_result_table = True
    related = ("product",)
    on_its_page = ("imported",)
    prefetched = ("request__agreements", "sample__imported")

    class Custody(models.TextChoices):
        DISPOSED = "disposed", _("Disposed of")
        RETURNED = "returned", _("Returned to the client")

    product = models.ForeignKey(
        Product, models.PROTECT, related_name="samples", verbose_name=_("Product"), db_index=False
    )
    received_at = models.DateTimeField(_("Received"), default=timezone.now, db_index=True)
    condition = models.CharField(_("Condition on receipt"), max_length=200, blank=True)
    sampling_method = models.CharField(_("Sampling method"), max_length=200, blank=True)
    sampling_place = models.CharField(_("Place of sampling"), max_length=200, blank=True)
    sampled_on = models.DateField(_("Date of sampling"), null=True, blank=True)
    sampled_time = models.TimeField(_("Time of sampling"), null=True, blank=True)  # by the lab's clock
    sampler = models.CharField(_("Sampled by"), max_length=150, blank=True)

    # Changed only by `fuels.services.custody`.
    storage_place = models.CharField(_("Storage place"), max_length=100, blank=True)
    custody = models.CharField(_("Custody"), max_length=10, choices=Custody, blank=True)  # blank while it is held
    left_on = models.DateField(_("Date"), null=True, blank=True)
    custody_note = models.CharField(_("How, or to whom"), max_length=200, blank=True)
    rejection_reason = models.TextField(_("Reason for rejection"), blank=True)

    class Meta:
        verbose_name = _("Sample")
        indexes = [models.Index(fields=["product", "item_ptr"], name="sample_by_product")]

    @property
    def summary(self) -> str:
        return " · ".join(filter(None, [str(self.product), self.description]))

    @property
    def edit_url(self) -> str:
        return reverse("fuels:sample_edit", args=[self.pk])

    @property
    def dated(self) -> date:
        return self.received_at

    @property
    def testable_from(self) -> date:
        return days.local_day(self.received_at)

    @property
    def gone_on(self) -> date | None:
        return self.left_on if self.custody else None

    def date_notes(self) -> list[Finding]:
        """On dates that can be right, but are more often a slip in the year."""
        receipt = far_off.notes("dates.far_off_receipt", self.received_at, self.created_at)
        return receipt + far_off.notes("dates.far_off_sampling", self.sampled_on, self.received_at)

    def facts(self, show_day: ShowDay = days.show_day) -> list[Fact]:
        # ISO/IEC 17025 and INSO 19541 want these on every certificate, so a blank is said aloud.
        unknown = str(_("Not stated"))
        return [
            Fact("number", _("Sample number"), self.number, ltr=True),
            Fact("product", _("Product"), str(self.product)),
            Fact("description", _("Description"), self.description),
            Fact("received_at", _("Received"), show_day(self.received_at), ltr=True),
            Fact("condition", _("Condition on receipt"), self.condition or unknown),
            Fact("sampling_method", _("Sampling method"), self.sampling_method or unknown),
            Fact("sampled_on", _("Date of sampling"), show_day(self.sampled_on) or unknown, ltr=bool(self.sampled_on)),
            Fact("sampled_time", _("Time of sampling"), days.show_time(self.sampled_time), ltr=True),
            Fact("sampling_place", _("Place of sampling"), self.sampling_place),
            Fact("sampler", _("Sampled by"), self.sampler),
        ]

    def statements(self) -> list[Text]:
        return [_("They apply to the sample as received.")]

    def search_words(self) -> list[str]:
        places = (self.sampling_place, self.storage_place)
        return [*super().search_words(), *self.product.names(), *places, *self.own_words()]

    def stated(self) -> dict[str, Stated]:
        """Its properties by name, in the order of `KINDS`."""
        rows = {row.name: row for row in self.properties.all() if row.value}
        return {name: rows[name].stated_on(self) for name in KINDS if name in rows}


class Property(models.Model):
    """Entered once, and serves every test on the sample. Changed only by `fuels.services.properties`."""

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="properties")
    name = models.CharField(max_length=30)
    # The digits as typed, such as `845.30` or `<0.01`. Blank once it has been cleared.
    value = models.CharField(max_length=64, blank=True)
    unit = models.CharField(max_length=10)
    method = models.CharField(max_length=100, blank=True)
    source = models.CharField(max_length=10, choices=Source, default=Source.LAB)
    source_name = models.CharField(max_length=150, blank=True)
    # Of a density that was read at a temperature of its own.
    temperature = models.CharField(max_length=64, blank=True)
    temperature_unit = models.CharField(max_length=1, blank=True)
    hydrometer = models.BooleanField(null=True, blank=True)
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["sample", "name"], name="property_once_per_sample")]

    def __str__(self) -> str:
        return f"{self.name} {self.value} {self.unit}"

    @staticmethod
    def values_of(stated: Stated) -> dict[str, Any]:
        about = {"method": stated.method, "source": stated.source, "source_name": stated.source_name}
        observed = stated.observed
        return {
            "value": str(stated.measured),
            "unit": stated.unit.key,
            **about,
            "temperature": f"{observed.temperature:f}" if observed else "",
            "temperature_unit": observed.unit.key if observed else "",
            "hydrometer": observed.hydrometer if observed else None,
        }

    @property
    def stated(self) -> Stated:
        return self.stated_on(self.sample)

    def stated_on(self, sample: Sample) -> Stated:
        stated = self.stated_for("")
        # Only a conversion needs the product, which may cost a query.
        return self.stated_for(sample.product.product_class) if stated.needs_conversion else stated

    def stated_for(self, product_class: str) -> Stated:
        kind, observed = KINDS[self.name], None
        measured = Measured(Decimal(self.value.removeprefix("<")), self.value.startswith("<"))
        if self.temperature:
            observed = Observed(
                Decimal(self.temperature), DENSITY_TEMPERATURE.unit(self.temperature_unit), self.hydrometer
            )
        about = (self.method, self.source, self.source_name)
        return Stated(kind, measured, kind.unit(self.unit), *about, observed, product_class)
