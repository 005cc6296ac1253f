from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from boilers.output_units import RATING_UNITS, as_written
from lab import days
from lab.alphabet import SortKeyField
from lab.models import Client, Instrument, Item, StoredFile, Test
from lab.models.base import Fact, Record, TypedDecimalField
from lab.models.requests import ShowDay
from lab.search import indexed

METHOD_KEY = "boiler-acceptance"


class Boiler(Record):
    class Kind(models.TextChoices):
        STEAM = "steam", _("Steam boiler")
        HOT_WATER = "hot-water", _("Hot-water boiler")
        THERMAL_OIL = "thermal-oil", _("Thermal-oil heater")
        WASTE_HEAT = "waste-heat", _("Waste-heat boiler")

    class OutputUnit(models.TextChoices):
        KW = "kw", "kW"
        MW = "mw", "MW"
        KCAL_H = "kcal_h", "kcal/h"
        T_H = "t_h", _("t/h, from and at 100 °C")

    client = models.ForeignKey(Client, models.PROTECT, related_name="boilers", verbose_name=_("Client"))
    name = models.CharField(_("Name or tag"), max_length=80)
    site = models.CharField(_("Site"), max_length=200)
    kind = models.CharField(_("Kind"), max_length=12, choices=Kind, default=Kind.STEAM)
    rated_output_kw = TypedDecimalField(
        _("Rated output"),
        unit="kW",
        plausible=(50, 200_000),
        help_text=_("Useful heat. One tonne of steam an hour, from and at 100 °C, is 627 kW."),
    )
    # The unit that the nameplate or the contract uses. `rated_output_kw` is in kW whatever this is.
    rated_output_unit = models.CharField(
        _("Unit of the rated output"), max_length=10, choices=OutputUnit, default=OutputUnit.KW
    )
    maker = models.CharField(_("Maker and model"), max_length=150, blank=True)
    serial_number = models.CharField(_("Serial number"), max_length=100, blank=True)
    search_text = models.TextField(editable=False, default="")
    sort_key = SortKeyField()

    class Meta:
        verbose_name = _("Boiler")
        ordering = ["client__sort_key", "client_id", "sort_key", "pk"]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.search_text = indexed(*self.search_words())
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("boilers:boiler", args=[self.pk])

    @property
    def is_fired(self) -> bool:
        return self.kind != self.Kind.WASTE_HEAT

    @property
    def rated_output(self) -> str:
        """The number as it was written, in `rated_output_unit`."""
        return as_written(self.rated_output_kw, self.rated_output_unit)

    @property
    def rating(self) -> str:
        in_kw, unit = f"{self.rated_output_kw:f} kW", RATING_UNITS[self.rated_output_unit]
        state = " (100 °C)" if self.rated_output_unit == self.OutputUnit.T_H else ""
        return in_kw if unit.key == "kw" else f"{self.rated_output} {unit.symbol}{state} = {in_kw}"

    def search_words(self) -> list[str]:
        return [self.name, self.site, self.maker, self.serial_number]

    def facts(self) -> list[Fact]:
        unknown = str(_("Not stated"))
        return [
            Fact("boiler", self.get_kind_display(), self.name),
            Fact("site", _("Site"), self.site),
            Fact("maker", _("Maker and model"), self.maker or unknown),
            Fact("serial_number", _("Serial number"), self.serial_number or unknown),
            Fact("rated_output_kw", _("Rated output"), self.rating, ltr=True),
        ]


class BoilerTest(Item):
    """A boiler on test. What was measured is the `entry` of its one `Test`: see `boilers.entries`."""

    class Purpose(models.TextChoices):
        NEW_PLANT = "new-plant", _("Acceptance of new plant")
        MODIFIED_PLANT = "modified-plant", _("Acceptance after modification")
        PERFORMANCE = "performance", _("Check of performance")
        COMBUSTION = "combustion", _("Check of combustion")

    class Condition(models.TextChoices):
        TUNED = "tuned", _("Cleaned and tuned")
        AS_FOUND = "as-found", _("As found")

    number_prefix = "B"
    document_title = _("Boiler test report")
    related = ("boiler",)

    boiler = models.ForeignKey(Boiler, models.PROTECT, related_name="items", verbose_name=_("Boiler"))
    purpose = models.CharField(_("Purpose"), max_length=20, choices=Purpose, default=Purpose.NEW_PLANT)
    condition = models.CharField(_("State of the boiler"), max_length=10, choices=Condition, default=Condition.TUNED)
    parties = models.TextField(
        _("Parties"), max_length=400, blank=True, help_text=_("The buyer and the supplier, one on each line.")
    )
    witnesses = models.TextField(_("Witnesses"), max_length=400, blank=True, help_text=_("One on each line."))
    # The approved test that the entry cites for its calorific values, so that its withdrawal finds this one.
    fuel_test = models.ForeignKey(Test, models.PROTECT, null=True, editable=False, related_name="+")

    class Meta:
        verbose_name = _("Boiler test")

    @classmethod
    def newest_first(cls) -> models.QuerySet["BoilerTest"]:
        return cls.objects.select_related("boiler", "request__client").order_by("-pk")

    @classmethod
    def listed(cls) -> models.QuerySet["BoilerTest"]:
        """A released name: `tests` holds just the live one. Lists now take its figures from `lab.figures`."""
        live = Test.objects.filter(state__in=Test.LIVE).only("item", "method_key", "state", "results", "tested_on")
        return cls.newest_first().prefetch_related(models.Prefetch("tests", live))

    @property
    def summary(self) -> str:
        return " · ".join(filter(None, [self.boiler.name, self.description]))

    @property
    def edit_url(self) -> str:
        return reverse("boilers:item_edit", args=[self.pk])

    def facts(self, show_day: ShowDay = days.show_day) -> list[Fact]:
        return [
            Fact("number", _("Number"), self.number, ltr=True),
            *self.boiler.facts(),
            Fact("description", _("Description"), self.description),
            Fact("purpose", _("Purpose"), self.get_purpose_display()),
            Fact("condition", _("State of the boiler"), self.get_condition_display()),
            Fact("parties", _("Parties"), self.parties),
            Fact("witnesses", _("Witnesses"), self.witnesses),
        ]

    def search_words(self) -> list[str]:
        return [*super().search_words(), *self.boiler.search_words()]


class InstrumentUse(models.Model):
    """An instrument as its history has it for the date of this test."""

    item = models.ForeignKey(BoilerTest, models.PROTECT, related_name="instrument_uses")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    details = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["item", "instrument"], name="instrument_once_per_boiler_test")]

    def __str__(self) -> str:
        return str(self.details["name"])


class LoggerFile(models.Model):
    """A logger's table as it was uploaded or pasted."""

    item = models.ForeignKey(BoilerTest, models.PROTECT, related_name="logger_files")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return self.file.name
