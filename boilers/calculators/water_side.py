"""The `steam`, `hot_water` or `thermal_oil` section: what the boiler heats, and how much of it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from boilers.calculators import common, slips
from boilers.quantities import READINGS
from lab import aliases
from lab.quantities import FAHRENHEIT
from lab.reading.inputs import Inputs
from standards.boiler import conditions, water
from standards.boiler.checks import within
from standards.boiler.constants import NORMAL_PRESSURE_KPA
from standards.findings import Finding, Refusal, deviation, note
from standards.rounding import as_decimal, plain, report

SIDES = ("steam", "hot_water", "thermal_oil")
# A value that the section leaves out is the mean of this column of the readings.
COLUMNS = {
    "pressure_bar": "pressure_bar",
    "temperature_c": "steam_c",
    "feedwater_c": "feedwater_c",
    "flow_c": "flow_c",
    "return_c": "return_c",
}
# Hot water read in °F stays below the second. From the first on, "water" that would boil may be a thermal oil.
_COOLEST_OIL_C, _SURELY_OIL_C = 180, 230
_HOTTEST_WATER_C = 300


@dataclass(frozen=True)
class Side:
    name: str = ""
    values: dict[str, Any] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    state: Mapping[str, float] = field(default_factory=dict)  # as given or read, by column

    @property
    def result(self) -> dict[str, Any]:
        return {self.name: self.values} if self.name else {}

    @property
    def steam_kg_h(self) -> float | None:
        return self.values.get("flow_kg_h") if self.name == "steam" else None

    def against_gas(self, gas_c: float, boundary: conditions.Boundary | None) -> list[Finding]:
        """A shell holds boiling water, or water between flow and return. An oil's coil starts at the return."""
        if self.name == "steam":
            boiler_c, inflow_c = self.values["saturation_c"], self.state["feedwater_c"]
        elif {"flow_c", "return_c"} <= self.state.keys():
            inflow_c = self.state["return_c"]
            boiler_c = inflow_c if self.name == "thermal_oil" else (self.state["flow_c"] + inflow_c) / 2
        else:
            return []
        return conditions.cold_flue_findings(gas_c, boiler_c, inflow_c, boundary)


def read_side(
    inputs: Inputs, means: Mapping[str, float], output_kw: float | None, barometric_kpa: float | None
) -> Side:
    """Without an output there is the state, and no flow."""
    name = inputs.one_of(*SIDES)
    section = common.optional_section(inputs, name)
    state = {column: means[column] for column in COLUMNS.values() if column in means}
    if not inputs.has(name):
        return Side(state=state)
    own = ("temperature_c", "feedwater_c") if name == "steam" else ("flow_c", "return_c")
    columns = {given: COLUMNS[given] for given in ("pressure_bar", *own)}
    state |= {column: section.number(given) for given, column in columns.items() if section.has(given)}
    # A thermal oil's temperatures may be left out, as nothing but its flow rests on them.
    for needed in {"steam": ("pressure_bar", "feedwater_c"), "hot_water": own}.get(name, ()):
        if needed not in state:
            raise Refusal(section.field(needed), "input.missing")
    stated, bar, findings = _pressure(section, state.get("pressure_bar"), barometric_kpa)
    if name == "hot_water" and _is_no_water(state, bar):
        name, flow = "thermal_oil", plain(state["flow_c"], 4)
        unsure = deviation("boiler.oil_or_fahrenheit", field="hot_water.flow_c", flow=flow)
        findings = [note("boiler.taken_as_thermal_oil", flow=flow) if state["flow_c"] > _SURELY_OIL_C else unsure]
    values: dict[str, Any]
    if name == "thermal_oil":
        values = _thermal_oil(section, state, output_kw or 0)
        findings = [finding for finding in findings if finding.code != "boiler.barometric_assumed"]
    elif name == "steam" and bar is not None:
        steam = water.Steam(bar, state["feedwater_c"], state.get("steam_c"), section.number("dryness_pct", 100))
        values = asdict(water.steam_flow(output_kw or 0, steam))
        findings += _against_saturation(steam.temperature_c, values["saturation_c"], superheated=values["superheated"])
    else:
        values = asdict(water.water_flow(output_kw or 0, water.HotWater(state["flow_c"], state["return_c"], bar)))
    if output_kw is None:
        values.pop("flow_kg_h", None)
    findings += slips.in_section(section, columns, boiler_class(name, fired=inputs.has("fuel")))
    return Side(name, stated | values, findings, state)


def boiler_class(side: str, *, fired: bool) -> str:
    """Whose usual ranges hold for the readings."""
    return "thermal-oil" if side == "thermal_oil" else "shell" if fired else "waste-heat"


def _pressure(
    section: Inputs, bar: float | None, barometric_kpa: float | None
) -> tuple[dict[str, Any], float | None, list[Finding]]:
    """The pressure as it was stated, and as an absolute one."""
    stated: dict[str, Any] = {}
    if bar is not None or section.has("pressure_basis"):
        stated["pressure_basis"] = section.choice("pressure_basis", ("gauge", "absolute"))
    if bar is None:
        return stated, None, []
    stated["pressure_bar"] = bar
    if stated["pressure_basis"] == "absolute":
        return stated, bar, []
    findings = [] if barometric_kpa else [note("boiler.barometric_assumed")]
    return stated, bar + (barometric_kpa or NORMAL_PRESSURE_KPA) / 100, findings


def _against_saturation(read_c: float | None, boiling_c: float, *, superheated: bool) -> list[Finding]:
    if read_c is None or abs(read_c - boiling_c) <= water.SATURATION_ROUNDING_K:
        return []
    shown = {"temperature": plain(read_c, 4), "saturation": report(boiling_c, "0.1")}
    if not superheated:
        return [note("boiler.taken_as_saturated", **shown)]
    if abs(float(FAHRENHEIT.to_first(as_decimal(read_c))) - boiling_c) <= water.SATURATION_READING_K:
        return [deviation("boiler.saturated_in_fahrenheit", field="steam.temperature_c", **shown)]
    return []


def _is_no_water(state: Mapping[str, float], bar: float | None) -> bool:
    """Whether even the return would boil, at temperatures that a thermal oil has."""
    if bar is None or not water.PRESSURE_RANGE_BAR[0] <= bar <= water.PRESSURE_RANGE_BAR[1]:
        return bar is None and state["flow_c"] > _HOTTEST_WATER_C
    return state["flow_c"] >= _COOLEST_OIL_C and state["return_c"] > water.saturation_c(100 * bar)


def _thermal_oil(section: Inputs, state: Mapping[str, float], output_kw: float) -> dict[str, float]:
    values = {name: state[name] for name in ("flow_c", "return_c") if name in state}
    if (heat := section.optional_number("specific_heat_kj_kg_k")) is not None:
        within(heat, *water.OIL_KJ_KG_K, section.field("specific_heat_kj_kg_k"), "kJ/(kg K)")
    for name, value in values.items():
        READINGS[name].check(value, at=section.field(name))
    if len(values) < 2:
        return values
    water.check_heated(values["flow_c"], values["return_c"], section.field("flow_c"))
    if heat is None:
        return values
    flow_kg_h = water.oil_flow_kg_h(output_kw, values["flow_c"], values["return_c"], heat)
    return values | {"specific_heat_kj_kg_k": heat, "flow_kg_h": flow_kg_h}


aliases.keep(__name__, "boilers.released", "water_side")
