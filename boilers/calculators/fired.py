"""`boiler-efficiency`: one firing rate of a boiler that burns oil, gas, coal or wood."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from boilers.calculators import common, contract, slips, steadiness, water_side
from boilers.calculators.fuel import fuel_values, read_fuel, read_residues
from boilers.calculators.reporting import with_reported
from lab.calculators import Outcome
from lab.reading.inputs import Inputs
from standards.boiler import combustion, fired, water
from standards.boiler.balance import Account, Balance, PerKg
from standards.boiler.checks import positive, within
from standards.boiler.constants import NORMAL_PRESSURE_KPA
from standards.boiler.fuel import Fuel, Kind, Route
from standards.boiler.readings import Reading
from standards.findings import Finding, Refusal, note
from standards.rounding import plain, report

FUEL_FLOWS = ("fuel_kg_h", "fuel_l_h", "fuel_m3n_h")
COLUMNS = ("flue_c", "air_c", "o2_pct", "o2_wet_pct", "co2_pct", "co_ppm", *FUEL_FLOWS, "output_kw", "fuel_c")
# The limits of what no instrument measures, which the parties may state.
STATED_LIMITS = (
    *("radiation_rel_pct", "analysis_rel_pct", "air_moisture_rel_pct", "position_flue_c", "position_gas_pct"),
    *("fuel_water_pct", "residues_rel_pct"),
)
ERROR_LIMITS = (
    *("flue_c", "air_c", "fuel_c", "o2_pct", "co2_pct", "co_of_range_pct"),
    *("fuel_flow_rel_pct", "output_rel_pct", "calorific_value_rel_pct"),
    *STATED_LIMITS,
)
_MOST_BUTANE_CO2_PCT = 14.1


def compute(inputs: Inputs) -> Outcome:
    common.refuse_condensing(inputs)
    fuel, findings = read_fuel(inputs.section("fuel"))
    rows = inputs.rows("readings")
    run = _read_run(inputs, fuel, rows)
    sets = common.read_sets(rows, [*COLUMNS, *water_side.COLUMNS.values()])
    run, dried = _with_dry_o2(run, sets)
    means = common.means_of(sets)
    found = _worked(run, inputs.section("fuel"))
    output_kw = found.balance.output_kw if isinstance(found, fired.Assessment) else None
    side = water_side.read_side(inputs, means, output_kw, common.read_barometric_kpa(inputs))
    if isinstance(found, fired.Assessment):
        values, judged = _efficiency_values(inputs, found, side, means)
    else:
        values, judged = _combustion_values(inputs, found, side)
    labels, widths = [one.label for one in run.readings], steadiness.read_bands(inputs, solid_fuel=fuel.kind.solid)
    by_mass = common.in_one_flow_unit(sets, FUEL_FLOWS, [one.fuel_kg_h for one in run.readings])
    steady, unsteady = steadiness.with_plant(found.steady_state, by_mass, labels, widths)
    values |= {
        **common.budget_values(found.budget),
        "steady_state": common.steady_state_values(steady),
        "means": means,
        "fuel": fuel_values(fuel),
        "working": _working(found),
    }
    findings += [*dried, *found.findings, *unsteady, *common.traverse_findings(rows, sets, labels), *side.findings]
    findings += steadiness.against_agreed(inputs, side.state, widths) + judged
    findings += side.against_gas(means["flue_c"], common.read_boundary(inputs))
    findings += slips.in_readings(sets, water_side.boiler_class(side.name, fired=True)) + slips.in_air(inputs)
    findings += slips.in_fuel(inputs.section("fuel"), fuel, means) + common.conduct_findings(inputs, run.error_limits)
    return Outcome(with_reported(values), slips.without_repeats(findings))


def read_set(row: Inputs, fuel_kg_h: float | None, label: str = "") -> Reading:
    """A wet O2 stands in for the dry one here, as converting it takes the fuel and the air's moisture."""
    if (co_ppm := common.read_value(row, "co_ppm")) is not None:
        within(co_ppm, 0, 200_000, row.field("co_ppm"), "ppm")
    dry_o2, wet_o2 = (common.read_value(row, name) for name in ("o2_pct", "o2_wet_pct"))
    if wet_o2 is not None:
        _check_wet_o2(wet_o2, wet_o2, row.field("o2_wet_pct"))
    return Reading(
        flue_c=common.needed_value(row, "flue_c"),
        air_c=row.number("air_c"),
        o2_pct=wet_o2 if dry_o2 is None else dry_o2,
        co2_pct=common.read_value(row, "co2_pct"),
        fuel_kg_h=fuel_kg_h,
        output_kw=row.optional_number("output_kw"),
        fuel_c=row.optional_number("fuel_c"),
        label=label,
        co_ppm=co_ppm,
    )


def oil_density_kg_m3(fuel: Inputs) -> float:
    if not fuel.has("density_kg_m3"):
        raise Refusal("fuel.density_kg_m3", "boiler.needs_density")
    return within(fuel.number("density_kg_m3"), 450, 1200, "fuel.density_kg_m3", "kg/m³")


def _read_run(inputs: Inputs, fuel: Fuel, rows: Sequence[Inputs]) -> fired.Run:
    readings = [
        read_set(row, _fuel_kg_h(row, fuel, inputs.section("fuel")), common.set_label(row, i))
        for i, row in enumerate(rows)
    ]
    surroundings, barometric_kpa = common.read_surroundings(inputs), common.read_barometric_kpa(inputs)
    ambient_c = surroundings.get("ambient_c", common.read_means(rows, ["air_c"])["air_c"])
    residues = common.optional_section(inputs, "residues")
    rated = contract.has_rating(inputs) or any(one.metered for one in readings)
    return fired.Run(
        fuel=fuel,
        rated_output_kw=contract.read_rating(inputs).kw if rated else 0,
        moisture_kg_kg=_moisture_kg_kg(inputs, ambient_c, barometric_kpa),
        readings=readings,
        residues=read_residues(residues),
        unburned_mj_kg=residues.optional_number("unburned_mj_kg"),
        volatile_ash_pct=residues.number("volatile_ash_pct", combustion.VOLATILE_ASH_PCT),
        barometric_kpa=barometric_kpa or NORMAL_PRESSURE_KPA,
        orsat=inputs.flag("orsat"),
        error_limits=common.read_error_limits(inputs, ERROR_LIMITS),
    )


def _with_dry_o2(run: fired.Run, sets: Sequence[common.Set]) -> tuple[fired.Run, list[Finding]]:
    """Gives each set that has only a wet O2 its dry one, in `sets` too."""
    readings, dried = list(run.readings), []
    for i, one in enumerate(sets):
        if "o2_wet_pct" in one and "o2_pct" not in one:
            moisture = within(run.moisture_kg_kg, *fired.MOISTURE_RANGE_KG_KG, "air_moisture_kg_kg", "kg/kg")
            one["o2_pct"] = combustion.dry_o2_pct(one["o2_wet_pct"], run.fuel, moisture)
            _check_wet_o2(one["o2_wet_pct"], one["o2_pct"], f"readings[{i}].o2_wet_pct")
            readings[i] = replace(readings[i], o2_pct=one["o2_pct"])
            dried.append(one)
    if not dried:
        return run, []
    means = common.means_of(dried)
    said = note("boiler.o2_wet", wet=report(means["o2_wet_pct"], "0.01"), dry=report(means["o2_pct"], "0.01"))
    return replace(run, readings=readings), [said]


def _check_wet_o2(wet_pct: float, dry_pct: float, field: str) -> None:
    if dry_pct >= combustion.AIR_O2_PCT:
        raise Refusal(field, "boiler.o2_of_air", value=plain(wet_pct))
    within(wet_pct, 0, combustion.AIR_O2_PCT, field, "%")


def _worked(run: fired.Run, fuel: Inputs) -> fired.Assessment | fired.CombustionCheck:
    try:
        return fired.assess(run) if any(one.metered for one in run.readings) else fired.check_combustion(run)
    except Refusal as refusal:
        assumed = run.fuel.kind is Kind.GAS and run.fuel.route is Route.CALORIFIC_VALUE and not fuel.has("gas")
        of_lpg = max(one.co2_pct or 0 for one in run.readings) <= _MOST_BUTANE_CO2_PCT
        if assumed and of_lpg and refusal.code == "boiler.co2_above_max":
            raise Refusal("fuel.gas", "boiler.which_gas", **refusal.values) from None
        raise


def _efficiency_values(
    inputs: Inputs, found: fired.Assessment, side: water_side.Side, means: common.Set
) -> tuple[dict[str, Any], list[Finding]]:
    balance, rating = found.balance, contract.read_rating(inputs)
    efficiencies = {"net": balance.net.efficiency_pct, "gross": balance.gross.efficiency_pct}
    terms, findings = contract.judged(
        inputs, rating, contract.Performance(efficiencies, balance.output_kw, side.steam_kg_h)
    )
    values: dict[str, Any] = {
        "air_factor": balance.combustion.air_factor,
        "flue_gas_kg_kg": balance.combustion.flue_gas_kg_kg,
        "radiation_kw": balance.radiation_kw,
        "net": _account_values(balance.net),
        "gross": _account_values(balance.gross),
        "output_kw": balance.output_kw,
        "load_pct": 100 * balance.output_kw / rating.kw,
        **side.result,
        **terms,
    }
    flow = "output_kw" if found.state.fuel_kg_h is None else next(name for name in FUEL_FLOWS if name in means)
    findings += slips.in_flow(flow, means, values["load_pct"], load_agreed=contract.at_agreed_load(terms))
    findings += slips.in_outputs(means.get("output_kw", balance.output_kw), balance.output_kw)
    return values, findings + common.budget_findings(found.budget, values["net"]["radiation_loss_pct"])


def _combustion_values(
    inputs: Inputs, found: fired.CombustionCheck, side: water_side.Side
) -> tuple[dict[str, Any], list[Finding]]:
    heats = found.heats
    by_basis = {
        basis: {
            "flue_loss_pct": heats.flue_loss_pct(basis),
            "total_heat_kj_kg": heats.total_heat_kj_kg[basis],
            "flue_kj_kg": heats.flue_kj_kg[basis],
        }
        for basis in ("net", "gross")
    }
    gas = {"air_factor": heats.combustion.air_factor, "flue_gas_kg_kg": heats.combustion.flue_gas_kg_kg}
    terms, findings = contract.not_judged(inputs)
    return gas | by_basis | side.result | terms, findings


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


def _working(found: fired.Assessment | fired.CombustionCheck) -> dict[str, Any]:
    state, flows = found.state, {}
    balance: Balance | PerKg
    if isinstance(found, fired.Assessment):
        balance = found.balance
        flows = {"fuel_supplied_kg_h": balance.fuel_supplied_kg_h, "fuel_burned_kg_h": balance.fuel_burned_kg_h}
    else:
        balance = found.heats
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
        **flows,
    }
