"""A whole boiler test from its stored inputs: each firing rate through its calculator, then the findings together."""

import re
from dataclasses import replace
from decimal import Decimal

from boilers import instruments
from boilers.calculators import BOILER_EFFICIENCY, WASTE_HEAT_BOILER, fired, waste_heat
from boilers.entries import counted
from boilers.labels import CHOICES, CONFIRMATIONS
from boilers.logs import record
from boilers.output_units import as_written
from lab.calculators import Outcome
from lab.methods import Json
from standards.boiler import conditions, guarantee, water
from standards.boiler.constants import NORMAL_PRESSURE_KPA
from standards.findings import Finding, Refusal, deviation, note

NO_FLOW = "none"
SOLID_FUELS = ("hard-coal", "brown-coal", "wood")
_AGREED = ("boundary", "sampling", "bands", *CONFIRMATIONS)
_ANALYSER = ("orsat", "analyser_checked_before", "analyser_checked_after")
_GAS = ("gas_mass_pct", "gas_volume_pct", "gas_flow_source", "gas_composition_source")
_EVERY_RATE = (
    *("guarantee", "agreed_conditions", "barometric_kpa", "ambient_c", "boiler_house_c"),
    *("blowdown", "manual_adjustment"),
)
_FUEL_LABELS = ("description", "data_source", "sample_test_id", "calorific_value_rel_pct")
_NEEDED_FOR_FLOW: dict[str, set[str]] = {
    "steam": {"pressure_bar", "feedwater_c"},
    "hot_water": {"flow_c", "return_c"},
    "thermal_oil": set(),
}


def is_fired(inputs: Json) -> bool:
    return inputs["boiler_kind"] != "waste-heat"


def burns_solid(inputs: Json) -> bool:
    return inputs.get("fuel", {}).get("kind") in SOLID_FUELS


def medium(inputs: Json) -> str:
    """`steam`, `hot_water` or `thermal_oil`."""
    return inputs["boiler_kind"].replace("-", "_") if is_fired(inputs) else inputs.get("medium", "steam")


def columns_in(sets: list[Json]) -> set[str]:
    return {name for one in sets for name in one}


def flow_column(inputs: Json) -> str:
    """How the flow is read: as was stated, else as the sets have it, else as is usual."""
    if not is_fired(inputs):
        usual = "gas_kg_h"
    else:
        usual = "fuel_m3n_h" if inputs.get("fuel", {}).get("kind") == "gas" else "fuel_kg_h"
    read = {name for rate in inputs.get("rates", []) for name in columns_in(rate.get("readings", []))}
    usual = NO_FLOW if read and is_fired(inputs) else usual
    return inputs.get("flow") or next((name for name in CHOICES["flow"] if name in read), usual)


def set_index(field: str) -> int | None:
    """Which set a refusal's field, such as `readings[2].o2_pct`, is about."""
    at = re.match(r"readings\[([0-9]+)]", field)
    return int(at[1]) if at else None


def among_all_sets(field: str, sets: list[Json]) -> str:
    """A field within the counted `sets`, placed among all the rate's."""
    index = set_index(field)
    return field if index is None else field.replace(f"[{index}]", f"[{sets[index]['number'] - 1}]")


def assess(inputs: Json) -> Outcome:
    _check_described(inputs)
    if not inputs.get("rates"):
        raise Refusal("rates", "boiler.needs_rate")
    outcomes = []
    for i, rate in enumerate(inputs["rates"]):
        try:
            outcomes.append(assess_rate(inputs, rate))
        except Refusal as refusal:
            if refusal.field.startswith(("fuel", "gas_")):
                raise
            raise Refusal(
                f"rates[{i}].{refusal.field}", f"rate.{refusal.code}", **refusal.values, rate=rate["name"]
            ) from None
    rates = [{"name": rate["name"], **one.values} for rate, one in zip(inputs["rates"], outcomes, strict=True)]
    worst = guarantee.worst(guarantee.Verdict(rate["verdict"]) for rate in rates if "verdict" in rate)
    verdict = {"verdict": worst.value} if worst else {}
    values = {**verdict, "rates": rates, "reported": {**verdict, "rates": [_headline(rate) for rate in rates]}}
    return Outcome(values, [*_instrument_findings(inputs), *_merged(inputs["rates"], outcomes)])


def assess_rate(inputs: Json, rate: Json) -> Outcome:
    """One firing rate. A refusal places a set among all the rate's sets, those struck out included."""
    _check_described(inputs)
    sets = counted(rate)
    if not sets:
        raise Refusal("readings", "boiler.needs_readings")
    data = calculator_input(inputs, rate)
    try:
        outcome = (BOILER_EFFICIENCY if is_fired(inputs) else WASTE_HEAT_BOILER)(data)
        _check_as_described(inputs, outcome.values)
    except Refusal as refusal:
        raise refusal.at(among_all_sets(refusal.field, sets)) from None
    findings = list(outcome.findings)
    if excluded := [str(n) for n, one in enumerate(rate["readings"], start=1) if "excluded" in one]:
        findings.append(note("boiler.sets_excluded", sets=", ".join(excluded)))
    if unsteady_rows := sum(log.get("unsteady_rows", 0) for log in rate.get("logs", [])):
        findings.append(deviation("boiler.unsteady_log", count=unsteady_rows))
    findings += record.findings_of(rate.get("logs", []), inputs.get("tested_on"))
    if medium(inputs) not in data and "output_kw" in outcome.values:
        findings.append(note("boiler.no_steam_flow" if medium(inputs) == "steam" else "boiler.no_water_flow"))
    if medium(inputs) == "steam" and "steam" not in data:
        findings += _against_saturation(inputs, outcome.values["means"])
    return Outcome(outcome.values, findings)


def calculator_input(inputs: Json, rate: Json) -> Json:
    """The rate as `manage.py calculate` takes it."""
    sets = [{name: value for name, value in one.items() if name not in ("key", "revision")} for one in counted(rate)]
    limits = instruments.error_limits(inputs.get("instruments", {}), columns_in(sets))
    limits |= _some(inputs.get("uncertainties", {}), *(fired if is_fired(inputs) else waste_heat).STATED_LIMITS)
    unit = inputs.get("rated_output_unit", "kw")
    data: Json = {f"rated_output_{unit}": as_written(Decimal(inputs["rated_output_kw"]), unit), "readings": sets}
    data |= _some(inputs, *_AGREED) | _some(rate, *_EVERY_RATE)
    if is_fired(inputs):
        fuel = inputs["fuel"] | inputs.get("fuel_sample", {}).get("values", {})
        limits |= _some(fuel, "calorific_value_rel_pct")
        data |= {name: inputs.get(name, False) for name in _ANALYSER}
        data |= _some(rate, "air_moisture_kg_kg", "relative_humidity_pct", "residues" if burns_solid(inputs) else "")
        data["fuel"] = {name: value for name, value in fuel.items() if name not in _FUEL_LABELS}
    else:
        data |= _some(inputs, *_GAS) | _some(rate, "leakage_pct", "leakage_kg_h")
    side = medium(inputs)
    if _NEEDED_FOR_FLOW[side] <= columns_in(sets):
        data[side] = {"pressure_basis": inputs.get("pressure_basis", "gauge")}
        data[side] |= _some(rate, "dryness_pct") if side == "steam" else {}
    if side == "thermal_oil" and "oil_specific_heat_kj_kg_k" in inputs:
        data[side]["specific_heat_kj_kg_k"] = inputs["oil_specific_heat_kj_kg_k"]
    return data | {"error_limits": limits}


def _some(values: Json, *names: str) -> Json:
    return {name: values[name] for name in names if name in values}


def _check_described(inputs: Json) -> None:
    if not is_fired(inputs):
        if not _some(inputs, "gas_mass_pct", "gas_volume_pct"):
            raise Refusal("gas_mass_pct", "boiler.needs_gas")
    elif "fuel" not in inputs:
        raise Refusal("fuel", "boiler.needs_fuel")
    elif (sample := inputs.get("fuel_sample")) and sample["withdrawn"]:
        raise Refusal("fuel.sample_test_id", "boiler.sample_test_withdrawn", sample=sample["number"])


def _check_as_described(inputs: Json, values: Json) -> None:
    """The calculator infers a thermal oil or a missing meter. A test that says otherwise has a slip or a gap."""
    if medium(inputs) == "hot_water" and "thermal_oil" in values:
        raise Refusal("hot_water.flow_c", "boiler.not_water", flow=values["reported"]["thermal_oil"]["flow_c"])
    if "output_kw" not in values and (flow := flow_column(inputs)) != NO_FLOW:
        raise Refusal(f"readings[0].{flow}", "boiler.needs_fuel_or_output")


def _against_saturation(inputs: Json, means: Json) -> list[Finding]:
    """With no feedwater temperature the calculator gets no steam. The pressure alone tells how hot the boiler is."""
    if "pressure_bar" not in means:
        return []
    kpa = 100 * means["pressure_bar"] + (0 if inputs.get("pressure_basis") == "absolute" else NORMAL_PRESSURE_KPA)
    if not water.PRESSURE_RANGE_BAR[0] <= kpa / 100 <= water.PRESSURE_RANGE_BAR[1]:
        return []
    boundary = conditions.Boundary(inputs["boundary"]) if "boundary" in inputs else None
    gas_c = means["flue_c" if is_fired(inputs) else "outlet_c"]
    return conditions.cold_flue_findings(gas_c, water.saturation_c(kpa), None, boundary)


def _headline(rate: Json) -> Json:
    reported, name = rate["reported"], "efficiency_pct" if "output_kw" in rate else "flue_loss_pct"
    by_basis = {f"{basis}_{name}": reported[basis][name] for basis in ("net", "gross") if basis in rate}
    return by_basis or _some(reported, "efficiency_pct")


def _instrument_findings(inputs: Json) -> list[Finding]:
    columns = {name for rate in inputs["rates"] for name in columns_in(counted(rate))}
    if inputs.get("gas_flow_source") == "agreed":
        columns -= {"gas_kg_h", "gas_m3n_h"}
    return instruments.findings(inputs.get("instruments", {}), columns, inputs.get("tested_on"))


def _merged(rates: list[Json], outcomes: list[Outcome]) -> list[Finding]:
    """What holds for every rate is said once; the rest is said under its rate's name."""
    shared = [finding for finding in outcomes[0].findings if all(finding in one.findings for one in outcomes)]
    own = [
        replace(finding, code=f"rate.{finding.code}", values={**finding.values, "rate": rate["name"]})
        for rate, outcome in zip(rates, outcomes, strict=True)
        for finding in outcome.findings
        if finding not in shared
    ]
    return shared + own
