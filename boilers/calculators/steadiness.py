"""The flows, pressure and temperatures of 6.2.1: steady within our bands or agreed ones, and near the agreed state."""

from collections.abc import Mapping, Sequence

from boilers.calculators import common
from boilers.quantities import READINGS
from lab.reading.inputs import Inputs
from standards.boiler import conditions
from standards.boiler.checks import within
from standards.boiler.constants import SLACK
from standards.findings import Finding, deviation, term
from standards.rounding import plain

AGREED_CONDITIONS = ("pressure_bar", "feedwater_c", "steam_c", "flow_c", "return_c")


def read_bands(inputs: Inputs, *, solid_fuel: bool = False) -> dict[str, float]:
    """The half-widths that take the place of `conditions.OUR_BANDS`."""
    section = common.optional_section(inputs, "bands")
    agreed = {
        name: within(section.number(name), 0.1, 50, section.field(name), "%" if name.endswith("_pct") else "°C")
        for name in conditions.OUR_BANDS
        if section.has(name)
    }
    return (conditions.SOLID_FUEL_BANDS if solid_fuel else {}) | agreed


def with_plant(
    state: conditions.SteadyState, sets: Sequence[common.Set], labels: Sequence[str], widths: Mapping[str, float]
) -> tuple[conditions.SteadyState, list[Finding]]:
    """The standard's two bands joined by ours, and a deviation for each of ours that a set lies outside."""
    bands = conditions.plant_bands(sets, widths)
    findings = [
        deviation(
            "boiler.unsteady_plant",
            quantity=term(f"quantity.{name}"),
            band=_shown(name, band.half_width, 3),
            median=_shown(name, band.median or 0),
            sets=conditions.sets_named(band.outside, labels),
        )
        for name, band in bands.items()
        if band.outside
    ]
    return conditions.SteadyState(state.sets, {**state.bands, **bands}), findings


def against_agreed(inputs: Inputs, found: Mapping[str, float], widths: Mapping[str, float]) -> list[Finding]:
    """Each agreed condition holds if what was found lies within its band of it."""
    section = common.optional_section(inputs, "agreed_conditions")
    findings = []
    for name in filter(section.has, AGREED_CONDITIONS):
        READINGS[name].check(agreed := section.number(name), at=section.field(name))
        width = conditions.half_width(name, agreed, widths) or 0
        quantity, wanted = term(f"quantity.{name}"), _shown(name, agreed)
        if name not in found:
            findings.append(deviation("boiler.agreed_not_read", quantity=quantity, agreed=wanted))
        elif abs(found[name] - agreed) > width + SLACK:
            shown = {"found": _shown(name, found[name]), "band": _shown(name, width, 3)}
            findings.append(deviation("boiler.off_agreed_condition", quantity=quantity, agreed=wanted, **shown))
    return findings


def _shown(name: str, value: float, digits: int = 4) -> str:
    return f"{plain(value, digits)} {READINGS[name].symbol}"
