"""An entry may be unfinished, but not impossible: these checks pass over what is missing and refuse the rest."""

from collections.abc import Iterator
from contextlib import contextmanager

from boilers import assessment, entries
from boilers.calculators import fired, steadiness, waste_heat
from boilers.calculators.water_side import COLUMNS, SIDES
from lab.methods import Json
from lab.reading.inputs import Inputs
from standards.boiler import readings
from standards.boiler import waste_heat as annex_b
from standards.boiler.checks import positive, within
from standards.boiler.water import DRYNESS_PCT, OIL_KJ_KG_K
from standards.findings import Refusal

# Refusals that more data will cure. They stand in the way of a result, and not of saving.
UNFINISHED = {
    "input.missing",
    *(f"boiler.needs_{what}" for what in ("fuel", "gas", "rate", "readings", "calorific_value", "moisture")),
    *(f"boiler.needs_{what}" for what in ("density", "normal_density", "specific_heat", "steam_state")),
    "boiler.orsat_needs_sulfur",
    "boiler.solid_needs_analysis",
    "boiler.solid_needs_residues",
}
_ORDINARY_FIRED_SET = {"flue_c": 200, "air_c": 25, "o2_pct": 3}
_ORDINARY_GAS_SET = {"inlet_c": 450, "outlet_c": 200, "gas_kg_h": 1_000_000}
_ORDINARY_FUEL = {"kind": "oil", "net_mj_kg": 42}


def is_unfinished(refusal: Refusal) -> bool:
    return refusal.code.removeprefix("rate.") in UNFINISHED


def check_given(inputs: Json, given: Json) -> None:
    """Every part that was `given` at once, as the first missing value would hide the rest from a calculation."""
    if given.keys() - {"rates"}:
        check_fuel(inputs)
    for i, rate in enumerate(inputs.get("rates", []) if "rates" in given else []):
        sets = entries.counted(rate)
        try:
            check_rate(inputs, rate)
            check_sets(inputs, rate, sets)
        except Refusal as refusal:
            raise refusal.at(f"rates[{i}].{assessment.among_all_sets(refusal.field, sets)}") from None


def check_fuel(inputs: Json) -> None:
    """The fuel or the waste gas. The calculators check it only along with readings, so they get an ordinary set."""
    with _refusing("fuel", "gas_", "error_limits.calorific"):
        assessment.assess_rate(inputs, {"air_moisture_kg_kg": 0, "readings": [_ordinary_set(inputs)]})
    steadiness.read_bands(Inputs(inputs))
    for name, limit in inputs.get("uncertainties", {}).items():
        within(float(limit), 0, 100, f"uncertainties.{name}", "")
    if heat := inputs.get("oil_specific_heat_kj_kg_k"):
        within(float(heat), *OIL_KJ_KG_K, "oil_specific_heat_kj_kg_k", "kJ/(kg K)")
    if density := inputs.get("fuel", {}).get("density_kg_m3"):
        fired.oil_density_kg_m3(Inputs({"density_kg_m3": density}, "fuel"))


def check_rate(inputs: Json, rate: Json) -> None:
    """A rate's guarantee and conditions, whether or not it has readings or a fuel yet."""
    if "dryness_pct" in rate:
        within(float(rate["dryness_pct"]), *DRYNESS_PCT, "dryness_pct", "%")
    if "fuel" not in inputs and assessment.is_fired(inputs):
        inputs = inputs | {"fuel": _ORDINARY_FUEL}
    with _refusing(*rate.keys() - {"readings"}, "barometric_kpa", "ambient_c"):
        assessment.assess_rate(inputs, rate | {"readings": [_ordinary_set(inputs)]})


def check_sets(inputs: Json, rate: Json, sets: list[Json]) -> None:
    """New or corrected sets, as far as the fuel is known. A refusal's field is `readings[i].<column>` within `sets`."""
    for i, one in enumerate(sets):
        _check_alone(inputs, Inputs(one, f"readings[{i}]"), f"readings[{i}]")
    try:
        with _refusing("readings", *SIDES):
            assessment.assess_rate(inputs, rate | {"readings": sets})
    except Refusal as refusal:
        side, _dot, name = refusal.field.partition(".")
        of_water = side in SIDES and name in COLUMNS
        raise (refusal.at(f"readings.{COLUMNS[name]}") if of_water else refusal) from None


def _check_alone(inputs: Json, row: Inputs, field: str) -> None:
    if not assessment.is_fired(inputs):
        annex_b.check(waste_heat.read_set(row, density_kg_m3n=1), None, field)
        return
    name = row.one_of(*fired.FUEL_FLOWS)
    flow = positive(row.number(name), row.field(name)) if row.has(name) else None
    readings.check(fired.read_set(row, flow), None, field, metered=assessment.flow_column(inputs) != assessment.NO_FLOW)


def _ordinary_set(inputs: Json) -> Json:
    return (
        _ORDINARY_FIRED_SET | {"output_kw": inputs["rated_output_kw"]}
        if assessment.is_fired(inputs)
        else _ORDINARY_GAS_SET
    )


@contextmanager
def _refusing(*fields: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        if refusal.field.startswith(fields) and not is_unfinished(refusal):
            raise
