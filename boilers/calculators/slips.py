"""Typing slips that leave a possible figure: °F for °C, a moved decimal point, a gross value under net."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from boilers.calculators import common
from boilers.quantities import READINGS
from lab.quantities import Quantity, Unit, described
from lab.reading.inputs import Inputs
from standards.boiler.combustion import AIR_O2_PCT
from standards.boiler.fuel import Fuel, Kind, Route
from standards.findings import Finding, deviation, term
from standards.rounding import plain, report

_MJ_KG = (Unit("mj_kg", "MJ/kg"),)
_NET = Quantity("fuel_net", _("Net calorific value"), _MJ_KG, usual_by_product={"oil": (35, 44.6), "gas": (28, 50.1)})
_GROSS = Quantity(
    "fuel_gross", _("Gross calorific value"), _MJ_KG, usual_by_product={"oil": (37.5, 47.8), "gas": (31, 55.6)}
)
_MOISTURE = Quantity("air_moisture", _("Air moisture"), (Unit("kg_kg", "kg/kg"),), usual=(0, 0.04))
described(_NET, _GROSS, _MOISTURE)

# Burners seldom turn down further than 8 to 1, and a flow ten times too small lands below that.
_LIKELY_LOAD_PCT = (12, 150)
# A measured output and one from the fuel flow that differ by more than this cannot both be right.
_OUTPUTS_APART = 0.2
# No natural gas is this dense, or gives this much CO₂ with no excess air. Propane has 2.0 kg/m³ and 13.7 %.
_DENSEST_NATURAL_GAS_KG_M3N = 1.1
_MOST_NATURAL_GAS_CO2_PCT = 13.0
_OVERTAKES = {"boiler.unlikely_load": "boiler.above_rating", "boiler.outputs_disagree": "boiler.output_also_measured"}


def in_readings(sets: Sequence[common.Set], boiler_class: str) -> list[Finding]:
    """Each column by its middle value. A single wild set is for the steady state to name."""
    findings = []
    for name, quantity in READINGS.items():
        read = sorted((one[name], i) for i, one in enumerate(sets) if name in one)
        if read and boiler_class in quantity.usual_by_product:
            value, i = read[len(read) // 2]
            findings += quantity.judge(_typed(value), at=f"readings[{i}].{name}", product_class=boiler_class)
    return findings


def in_section(section: Inputs, columns: Mapping[str, str], boiler_class: str) -> list[Finding]:
    """Values given once in place of a column, which `columns` names for each field."""
    return [
        finding
        for name, column in columns.items()
        if section.has(name) and boiler_class in READINGS[column].usual_by_product
        for finding in READINGS[column].judge(section.decimal(name), at=section.field(name), product_class=boiler_class)
    ]


def in_air(inputs: Inputs) -> list[Finding]:
    return _MOISTURE.judge(inputs.decimal(_MOISTURE.name)) if inputs.has(_MOISTURE.name) else []


def in_fuel(section: Inputs, fuel: Fuel, means: Mapping[str, float]) -> list[Finding]:
    """A fuel known by its calorific value alone, which no analysis checks."""
    if fuel.route is not Route.CALORIFIC_VALUE:
        return []
    findings = []
    for basis in fuel.stated:
        field = section.field(section.one_of(f"{basis}_mj_kg", f"{basis}_mj_m3n"))
        quantity = _NET if basis == "net" else _GROSS
        findings += quantity.judge(_typed(fuel.heat_mj_kg(basis)), at=field, product_class=fuel.kind)
    co2_max_pct = means.get("co2_pct", 0) * AIR_O2_PCT / (AIR_O2_PCT - means.get("o2_pct", 0))
    heavy = (fuel.density_kg_m3n or 0) > _DENSEST_NATURAL_GAS_KG_M3N or co2_max_pct > _MOST_NATURAL_GAS_CO2_PCT
    if fuel.kind is Kind.GAS and heavy:
        findings.append(deviation("boiler.not_natural_gas", field=section.field("gas")))
    return findings


def in_flow(name: str, means: Mapping[str, float], load_pct: float, *, load_agreed: bool) -> list[Finding]:
    """The flow in the column `name`, by the load that it gives. A load that was agreed is no slip."""
    low, high = _LIKELY_LOAD_PCT
    if load_agreed or low <= load_pct <= high:
        return []
    values = {"value": f"{plain(means[name], 4)} {READINGS[name].symbol}", "load": report(load_pct, "1")}
    meant = plain(means[name] * (10 if load_pct < low else 0.1), 4)
    return [
        deviation(
            "boiler.unlikely_load", field=f"readings.{name}", quantity=term(f"quantity.{name}"), meant=meant, **values
        )
    ]


def in_outputs(measured_kw: float, calculated_kw: float) -> list[Finding]:
    if abs(measured_kw / calculated_kw - 1) <= _OUTPUTS_APART:
        return []
    values = {"measured": report(measured_kw, "0.1"), "calculated": report(calculated_kw, "0.1")}
    return [deviation("boiler.outputs_disagree", field="readings.output_kw", **values)]


def without_repeats(findings: Sequence[Finding]) -> list[Finding]:
    """Less the notes that a deviation about the same figures has overtaken."""
    overtaken = {_OVERTAKES.get(finding.code) for finding in findings}
    return [finding for finding in findings if finding.code not in overtaken]


def _typed(value: float) -> Decimal:
    return Decimal(plain(value, 5))
