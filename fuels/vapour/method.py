from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from fuels import distillation, properties
from fuels.methods import SampleMethod
from fuels.properties import Stated
from fuels.vapour import details, slips, working
from fuels.vapour.calculator import VAPOUR_PRESSURE
from fuels.vapour.forms import VapourPressureForm
from fuels.vapour.picture import determinations, pressure_unit
from fuels.vapour.wording import TEMPERATURES
from lab import wording
from lab.methods import Figure, Json, Reported, Step
from lab.models import Test
from lab.quantities import CELSIUS, FAHRENHEIT, Quantity, Unit
from lab.wording import Text
from standards.findings import Refusal
from standards.rounding import round_to
from standards.vapour_pressure.units import KPA_PER_PSI, Degrees

# Each unit is reported to its own step. Limits are in the first.
PRESSURE = Quantity(
    "pressure",
    _("True vapour pressure"),
    (Unit("kpa", "kPa"), Unit("psia", "psia", Decimal(str(KPA_PER_PSI)))),
    usual=(0, 10_000),
)
_AT = Quantity("at", TEMPERATURES["at"], (CELSIUS, FAHRENHEIT))
wording.register({"field.pressure_kpa": format_lazy("{} · kPa", PRESSURE.label)})


class VapourPressure(SampleMethod):
    key = "vapour-pressure"
    title = _("True vapour pressure")
    designations = ("ASTM D2889", "INSO 19534:2015")
    usual_designations = {"fa": "INSO 19534:2015"}
    property_names = (*distillation.NAMES, "api_gravity", "density")
    gives = (PRESSURE,)
    calculator = VAPOUR_PRESSURE
    needs_item = False
    entry_form = VapourPressureForm
    details_template = "fuels/vapour/details.html"
    certificate_template = "fuels/vapour/certificate.html"

    @property
    def takes(self) -> Sequence[Quantity]:
        return [*super().takes, _AT, *slips.OF_THE_LINE]

    def inputs(self, test: Test) -> Json:
        inputs = super().inputs(test)
        # One that version 0.1.0 calculated never saw the class, so nothing has changed under it.
        if test.inputs and test.state != Test.State.OPEN and "product_class" not in test.inputs:
            del inputs["product_class"]
        return inputs

    def inputs_from(self, product_class: str, stated: Mapping[str, Stated | None], entry: Json) -> Json:
        # With a measured gravity the result does not rest on the density, so a change to that leaves it alone.
        gravity = stated.get("api_gravity") or stated.get("density")
        used = properties.as_inputs([gravity] if gravity else [])
        return {"product_class": product_class, **distillation.as_inputs(stated), **used, **entry}

    def is_unfinished(self, refusal: Refusal) -> bool:
        return super().is_unfinished(refusal) or refusal.code == "vapour.estimate_above_midpoint"

    def figures(self, results: Json) -> list[Figure]:
        """One for each temperature, `pressure_kpa.0` or `pressure_psia.0` first, with the other units beneath."""
        unit, (key, symbol) = Degrees(results["at_unit"]), pressure_unit(results)
        other = "{psia} psia · {at_f} °F" if unit is Degrees.C else "{kpa} kPa · {at_c} °C"
        return [
            Figure(
                f"pressure_{key}.{i}",
                working.figure_label(pressure, unit),
                pressure["reported"][key],
                symbol,
                f"\u2066{other.format(**pressure['reported'])}\u2069",
            )
            for i, pressure in enumerate(results["pressures"])
        ]

    def given(self, inputs: Json, results: Json) -> Iterator[Reported]:
        degrees, (headline, _symbol) = Degrees(results["at_unit"]), pressure_unit(results)
        for i, pressure in enumerate(results["pressures"]):
            at = details.temperature(pressure, degrees)
            for name, unit in PRESSURE.fields().items():
                limit = self.reproducibility(inputs, results, f"{name}.{i}")
                yield Reported.of(name, pressure["reported"][unit.key], i, at, limit, unit.key == headline)

    def label_of(self, quantity: Quantity, at: str) -> Text:
        return _("True vapour pressure at %(temperature)s") % {"temperature": at}

    def details(self, inputs: Json, results: Json) -> Json:
        return details.details(inputs, results)

    def working(self, inputs: Json, results: Json) -> list[Step]:
        return working.steps(results)

    def reproducibility(self, inputs: Json, results: Json, figure_key: str) -> Decimal | None:
        """For `pressure_kpa.<i>` and `pressure_psia.<i>` alike, whichever is the headline."""
        name, _dot, position = figure_key.partition(".")
        psia = results["pressures"][int(position)]["reproducibility_psia"]
        return round_to(psia * KPA_PER_PSI if name == "pressure_kpa" else psia, "0.1")

    def statements(self, inputs: Json, results: Json) -> list[Text]:
        said: list[Text] = [
            _("These pressures are calculated from distillation and gravity, not measured; their bias is unknown."),
            _("The method's repeatability is %(r)s and its reproducibility %(big_r)s, each at least 2 psia (14 kPa).")
            % {"r": "4 %", "big_r": "8 %"},
        ]
        if any("estimated" in (each["efv0_source"], each["upper_source"]) for each in determinations(results)):
            said.append(_("That precision is not established for estimated points."))
        return said
