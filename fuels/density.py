"""Density as it is measured: at the bench's temperature, as API gravity or as relative density. Also `density`."""

from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from django.utils.translation import gettext_lazy as _

from fuels.kinds import DENSITY, DENSITY_TEMPERATURE
from lab import wording
from lab.calculators import Calculator, Outcome
from lab.quantities import CELSIUS, Unit
from lab.reading.inputs import Inputs
from standards import density as tables
from standards.density import Group
from standards.findings import Finding, Refusal, Value, deviation, note, term
from standards.products import ProductClass
from standards.rounding import report, round_to

wording.register(
    {
        "density.converted": _(
            "The density was given as %(observed)s, which is %(density)s kg/m³ at 15 °C by ASTM D1250 for %(group)s."
        ),
        "density.observed": _(
            "The density was read as %(value)s at %(temperature)s %(instrument)s, "
            "which is %(density)s kg/m³ at 15 °C by ASTM D1250 for %(group)s."
        ),
        "density.on_hydrometer": _("on a glass hydrometer"),
        "density.on_meter": _("on a density meter"),
        "density.products": _("refined products"),
        "density.crude": _("crude oils"),
        "density.lubricant": _("lubricating oils"),
        "density.temperature_outside": _("ASTM D1250 converts from −50 to 150 °C, and not from %(temperature)s °C."),
        "density.outside_tables": _(
            "ASTM D1250 cannot convert %(density)s kg/m³: at that temperature it covers %(low)s to %(high)s kg/m³."
        ),
        "density.not_petroleum": _(
            "ASTM D1250 holds for petroleum only. Give this fuel's density at 15 °C, and leave the temperature blank."
        ),
        "density.unusual_expansion": _(
            "ASTM D1250 is for ordinary petroleum, so the density at 15 °C is less certain for the class "
            "“%(product_class)s”."
        ),
        "density.temperature_needed": _(
            "The first density was read at %(temperature)s. Give the temperature of this one too."
        ),
        "field.observed_kg_m3": _("Observed density"),
    }
)


@dataclass(frozen=True)
class Observed:
    """How a density was read."""

    temperature: Decimal
    unit: Unit = CELSIUS
    hydrometer: bool | None = None  # None leaves it to the method

    def __str__(self) -> str:
        return f"{self.temperature:f} {self.unit.symbol}"

    @property
    def field(self) -> str:
        return DENSITY_TEMPERATURE.field(self.unit)

    @property
    def temperature_c(self) -> float:
        return round(float(self.unit.to_first(self.temperature)), 9)

    def as_inputs(self) -> dict[str, str]:
        said = {} if self.hydrometer is None else {"density_hydrometer": str(self.hydrometer).lower()}
        return {self.field: f"{self.temperature:f}", **said}


@dataclass(frozen=True)
class Conversion:
    at_60f_kg_m3: float
    at_15c_kg_m3: float
    group: Group
    hydrometer: bool

    @property
    def reported_kg_m3(self) -> Decimal:
        """What methods and limits take, so that their results can be checked from the certificate."""
        return round_to(self.at_15c_kg_m3, tables.STEP_KG_M3)

    @property
    def relative(self) -> float:
        return self.at_60f_kg_m3 / tables.WATER_60F_KG_M3

    def findings(self, value: str, observed: Observed | None, product_class: str) -> list[Finding]:
        """What was read and what it became."""
        became: dict[str, Value] = {"density": f"{self.reported_kg_m3:f}", "group": term(f"density.{self.group}")}
        if observed is None:
            return [note("density.converted", observed=value, **became)]
        instrument = term("density.on_hydrometer" if self.hydrometer else "density.on_meter")
        found = [note("density.observed", value=value, temperature=str(observed), instrument=instrument, **became)]
        if product_class in (ProductClass.PURE_HYDROCARBON, ProductClass.AROMATIC):
            name = term(f"choice.product_class.{product_class}")
            found.append(deviation("density.unusual_expansion", product_class=name))
        return found


def read_observed(inputs: Inputs, prefix: str) -> Observed | None:
    units = {f"{prefix}temperature_{unit.key}": unit for unit in DENSITY_TEMPERATURE.units}
    name, flag = inputs.one_of(*units), f"{prefix}hydrometer"
    hydrometer = inputs.flag(flag) if inputs.has(flag) else None
    return Observed(inputs.decimal(name), units[name], hydrometer) if inputs.has(name) else None


def for_product(
    value: Decimal, unit: Unit, observed: Observed | None, hydrometer: bool, product_class: str
) -> Conversion:
    # The half degree from 60 °F to 15 °C is much the same for any fuel.
    if product_class == ProductClass.NON_PETROLEUM and observed and not 15 <= observed.temperature_c < 16:
        raise Refusal("temperature_c", "density.not_petroleum")
    return _convert(value, unit, observed, hydrometer, tables.group_of(product_class))


@lru_cache(maxsize=1024)
def _convert(value: Decimal, unit: Unit, observed: Observed | None, hydrometer: bool, group: Group) -> Conversion:
    """Without a temperature, a density is at 15 °C and a gravity at 60 °F; their hydrometers are true there."""
    if unit.factor:
        kg_m3, base_c = float(unit.to_first(value)), 15.0
    else:
        kg_m3 = tables.from_api(float(value)) if unit.key == "api" else float(value) * tables.WATER_60F_KG_M3
        base_c = tables.SIXTY_F_IN_C
    if observed or unit.factor:
        temperature_c = observed.temperature_c if observed else base_c
        kg_m3 *= tables.glass_factor(temperature_c, base_c) if hydrometer else 1
        kg_m3 = tables.at_60f(kg_m3, temperature_c, group)
    return Conversion(kg_m3, tables.at_temperature(kg_m3, 15, group), group, hydrometer)


# The calculator's field for each unit. Those of a sample's density are taken as well.
_FIELDS = {"observed_kg_m3": "kg_m3", "observed_g_cm3": "g_cm3", "api_gravity": "api", "relative_density": "relative"}


def _compute(inputs: Inputs) -> Outcome:
    fields = {**{name: DENSITY.unit(key) for name, key in _FIELDS.items()}, **DENSITY.input_fields()}
    name = inputs.one_of(*fields)
    value, unit, prefix = inputs.decimal(name), fields[name], "" if name in _FIELDS else "density_"
    DENSITY.quantity_in(unit).check(value, unit, name)
    observed = read_observed(inputs, prefix)
    at = f"{prefix}temperature_{observed.unit.key if observed else 'c'}"
    if observed is None and name.startswith("observed"):
        raise Refusal(at, "input.missing")
    findings = DENSITY_TEMPERATURE.judge(observed.temperature, observed.unit, at) if observed else []
    group = Group(inputs.choice("group", list(Group), Group.PRODUCTS))
    try:
        conversion = _convert(value, unit, observed, bool(observed and observed.hydrometer), group)
    except Refusal as refusal:
        raise refusal.at(at if refusal.field == "temperature_c" else name) from None
    results = {
        "density_kg_m3": (conversion.at_15c_kg_m3, tables.STEP_KG_M3),
        "density_in_air_kg_m3": (tables.in_air(conversion.at_15c_kg_m3), tables.STEP_KG_M3),
        "density_60f_kg_m3": (conversion.at_60f_kg_m3, tables.STEP_KG_M3),
        "api_gravity": (tables.api_gravity(conversion.at_60f_kg_m3), "0.1"),
        "relative_density": (conversion.relative, "0.0001"),
    }
    reported = {key: report(number, step) for key, (number, step) in results.items()}
    return Outcome({**{key: number for key, (number, _step) in results.items()}, "reported": reported}, findings)


CALCULATOR = Calculator("density", _compute, title=_("Density at 15 °C"))
