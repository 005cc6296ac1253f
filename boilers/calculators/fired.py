"""`boiler-efficiency`: one firing rate of a boiler that burns oil, gas or coal."""

from dataclasses import asdict
from typing import Any

from boilers.calculators import common, water_side
from boilers.calculators.fuel import fuel_values, read_fuel, read_residues
from boilers.calculators.reporting import with_reported
from lab.calculators import Outcome
from lab.reading.inputs import Inputs
from standards.boiler import fired, water
from standards.boiler.balance import Account
from standards.boiler.checks import positive, within
from standards.boiler.combustion import VOLATILE_ASH_PCT
from standards.boiler.constants import NORMAL_PRESSURE_KPA
from standards.boiler.fuel import Fuel, Kind
from standards.boiler.readings import Reading
from standards.findings import Refusal

FUEL_FLOWS = ("fuel_kg_h", "fuel_l_h", "fuel_m3n_h")
COLUMNS = ("flue_c", "air_c", "o2_pct", "co2_pct", "co_ppm", *FUEL_FLOWS, "output_kw", "fuel_c")
ERROR_LIMITS = (
    *("flue_c", "air_c", "fuel_c", "o2_pct", "co2_pct", "co_of_range_pct"),
    *("fuel_flow_rel_pct", "output_rel_pct", "calorific_value_rel_pct"),
)


def compute(inputs: Inputs) -> Outcome:
    common.refuse_condensing(inputs)
    fuel, findings = read_fuel(inputs.section("fuel"))
    rows = inputs.rows("readings")
    readings = [
        read_set(row, _fuel_kg_h(row, fuel, inputs.section("fuel")), common.set_label(row, i))
        for i, row in enumerate(rows)
    ]
    means = common.read_means(rows, [*COLUMNS, *water_side.COLUMNS.values()])
    surroundings, barometric_kpa = common.read_surroundings(inputs), common.read_barometric_kpa(inputs)
    residues = inputs.section("residues") if inputs.has("residues") else Inputs({}, "residues")
    run = fired.Run(
        fuel=fuel,
        rated_output_kw=inputs.number("rated_output_kw"),
        moisture_kg_kg=_moisture_kg_kg(inputs, surroundings.get("ambient_c", means["air_c"]), barometric_kpa),
        readings=readings,
        residues=read_residues(residues),
        unburned_mj_kg=residues.optional_number("unburned_mj_kg"),
        volatile_ash_pct=residues.number("volatile_ash_pct", VOLATILE_ASH_PCT),
        barometric_kpa=barometric_kpa or NORMAL_PRESSURE_KPA,
        orsat=inputs.flag("orsat"),
        error_limits=common.read_error_limits(inputs, ERROR_LIMITS),
    )
    found = fired.assess(run)
    balance = found.balance
    flow, flow_findings = water_side.water_side(inputs, means, balance.output_kw, barometric_kpa)
    efficiencies = {"net": balance.net.efficiency_pct, "gross": balance.gross.efficiency_pct}
    values = {
        "air_factor": balance.combustion.air_factor,
        "flue_gas_kg_kg": balance.combustion.flue_gas_kg_kg,
        "radiation_kw": balance.radiation_kw,
        "net": _account_values(balance.net),
        "gross": _account_values(balance.gross),
        "output_kw": balance.output_kw,
        "load_pct": 100 * balance.output_kw / run.rated_output_kw,
        **flow,
        **common.guarantee_values(inputs, efficiencies),
        **common.budget_values(found.budget),
        "steady_state": common.steady_state_values(found.steady_state),
        "means": means,
        "fuel": fuel_values(fuel),
        "working": _working(found),
    }
    findings += found.findings + flow_findings + common.conduct_findings(inputs, run.error_limits)
    return Outcome(with_reported(values), findings)


def read_set(row: Inputs, fuel_kg_h: float | None, label: str = "") -> Reading:
    if row.has("co_ppm"):
        within(row.number("co_ppm"), 0, 200_000, row.field("co_ppm"), "ppm")
    return Reading(
        flue_c=row.number("flue_c"),
        air_c=row.number("air_c"),
        o2_pct=row.optional_number("o2_pct"),
        co2_pct=row.optional_number("co2_pct"),
        fuel_kg_h=fuel_kg_h,
        output_kw=row.optional_number("output_kw"),
        fuel_c=row.optional_number("fuel_c"),
        label=label,
    )


def oil_density_kg_m3(fuel: Inputs) -> float:
    if not fuel.has("density_kg_m3"):
        raise Refusal("fuel.density_kg_m3", "boiler.needs_density")
    return within(fuel.number("density_kg_m3"), 450, 1200, "fuel.density_kg_m3", "kg/m³")


def _fuel_kg_h(row: Inputs, fuel: Fuel, section: Inputs) -> float | None:
    name = row.one_of(*FUEL_FLOWS)
    if not row.has(name):
        return None
    flow = positive(row.number(name), row.field(name))
    if name == "fuel_kg_h":
        return flow
    if name == "fuel_l_h":
        if fuel.kind is not Kind.OIL:
            raise Refusal(row.field(name), "boiler.only_for_oil")
        return flow * oil_density_kg_m3(section) / 1000
    if fuel.kind is not Kind.GAS:
        raise Refusal(row.field(name), "boiler.only_for_gas")
    if fuel.density_kg_m3n is None:
        raise Refusal("fuel.density_kg_m3n", "boiler.needs_normal_density")
    return flow * fuel.density_kg_m3n


def _moisture_kg_kg(inputs: Inputs, temperature_c: float, barometric_kpa: float | None) -> float:
    """A relative humidity belongs to the ambient temperature, or where none is given to the combustion air's."""
    name = inputs.one_of("air_moisture_kg_kg", "relative_humidity_pct")
    if not inputs.has(name):
        raise Refusal(name, "boiler.needs_moisture")
    if name == "air_moisture_kg_kg":
        return inputs.number(name)
    if barometric_kpa is None:
        raise Refusal("barometric_kpa", "boiler.humidity_needs_pressure")
    return water.air_moisture_kg_kg(inputs.number(name), temperature_c, barometric_kpa)


def _account_values(account: Account) -> dict[str, float]:
    parts = account.losses_kw
    totals = {
        "flue": parts["flue_sensible"] + parts["fuel_water"] + parts["air_moisture"],
        "residue": parts["residue_unburned"] + parts["residue_sensible"],
        "total": sum(parts.values()),
    }
    return {
        "efficiency_pct": account.efficiency_pct,
        "input_kw": account.input_kw,
        **common.loss_values(parts | totals, account.input_kw),
        "remainder_kw": account.input_kw - totals["total"],
        "total_heat_kj_kg": account.total_heat_kj_kg,
        "flue_kj_kg": account.flue_kj_kg,
    }


def _working(found: fired.Assessment) -> dict[str, Any]:
    balance, state = found.balance, found.state
    return {
        "excess_from": found.excess_from,
        "output_measured": state.output_kw is not None,
        "air_moisture_kg_kg": state.moisture_kg_kg,
        "co2_max_pct": found.co2_max_pct,
        **asdict(balance.combustion),
        "dew_point_c": found.dew_point_c,
        "air_kj_kg_k": balance.air_kj_kg_k,
        "flue_gas_kj_kg_k": balance.flue_gas_kj_kg_k,
        "air_heat_kj_kg": balance.air_heat_kj_kg,
        "fuel_heat_kj_kg": balance.fuel_heat_kj_kg,
        "volatile_ash_pct": state.volatile_ash_pct,
        "unburned_ratio": state.residues.unburned_ratio,
        "unburned_mj_kg": state.residues.unburned_mj_kg,
        "fuel_supplied_kg_h": balance.fuel_supplied_kg_h,
        "fuel_burned_kg_h": balance.fuel_burned_kg_h,
    }
