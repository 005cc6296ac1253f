"""`waste-heat-boiler`: one load of a boiler heated by waste gas."""

from statistics import fmean

from boilers.calculators import common, contract, slips, steadiness, water_side
from boilers.calculators.reporting import with_reported
from lab.calculators import Outcome
from lab.reading.inputs import Inputs
from standards.boiler import waste_heat
from standards.boiler.checks import positive, within
from standards.boiler.constants import NORMAL_PRESSURE_KPA
from standards.findings import Finding, note

GAS_FLOWS = ("gas_kg_h", "gas_m3n_h")
COLUMNS = ("inlet_c", "outlet_c", *GAS_FLOWS)
STATED_LIMITS = ("radiation_rel_pct", "gas_water_rel_pct", "position_inlet_c", "position_outlet_c")
ERROR_LIMITS = ("inlet_c", "outlet_c", "gas_flow_rel_pct", *STATED_LIMITS)
SOURCES = ("measured", "agreed")


def compute(inputs: Inputs) -> Outcome:
    common.refuse_condensing(inputs)
    gas, findings = read_gas(inputs)
    rows = inputs.rows("readings")
    readings = [read_set(row, gas.density_kg_m3n, common.set_label(row, i)) for i, row in enumerate(rows)]
    sets = common.read_sets(rows, [*COLUMNS, *water_side.COLUMNS.values()])
    means = common.means_of(sets)
    common.read_surroundings(inputs)
    barometric_kpa = common.read_barometric_kpa(inputs)
    if inputs.one_of("leakage_kg_h", "leakage_pct") == "leakage_pct":
        share = within(inputs.number("leakage_pct"), 0, 100, "leakage_pct", "%") / 100
        leakage_kg_h = share * fmean(reading.gas_kg_h for reading in readings)
    else:
        leakage_kg_h = inputs.number("leakage_kg_h", 0)
    limits = common.read_error_limits(inputs, ERROR_LIMITS)
    rating = contract.read_rating(inputs)
    run = waste_heat.Run(gas, rating.kw, readings, leakage_kg_h, barometric_kpa or NORMAL_PRESSURE_KPA, limits)
    found = waste_heat.assess(run)
    balance = found.balance
    side = water_side.read_side(inputs, means, balance.output_kw, barometric_kpa)
    performance = contract.Performance(balance.efficiency_pct, balance.output_kw, side.steam_kg_h)
    terms, judged = contract.judged(inputs, rating, performance)
    load_pct, flows = 100 * balance.output_kw / rating.kw, [name for name in GAS_FLOWS if name in means]
    labels, widths = [one.label for one in readings], steadiness.read_bands(inputs)
    by_mass = common.in_one_flow_unit(sets, GAS_FLOWS, [one.gas_kg_h for one in readings])
    steady, unsteady = steadiness.with_plant(found.steady_state, by_mass, labels, widths)
    values = {
        "gas_heat_kw": balance.gas_heat_kw,
        "radiation_kw": balance.losses_kw["radiation"],
        "output_kw": balance.output_kw,
        "input_kw": balance.input_kw,
        "efficiency_pct": balance.efficiency_pct,
        **common.loss_values(balance.losses_kw | {"total": sum(balance.losses_kw.values())}, balance.input_kw),
        "load_pct": load_pct,
        **side.result,
        **terms,
        **common.budget_values(found.budget),
        "steady_state": common.steady_state_values(steady),
        "means": means,
        "working": {
            "gas_mass_pct": {name: 100 * share for name, share in gas.mass_fractions.items()},
            "density_kg_m3n": gas.density_kg_m3n,
            "gas_kg_h": balance.gas_kg_h,
            "leakage_kg_h": leakage_kg_h,
            "cooling_kj_kg_k": balance.cooling_kj_kg_k,
            "inlet_kj_kg_k": balance.inlet_kj_kg_k,
            "dew_point_c": found.dew_point_c,
        },
    }
    for what in ("flow", "composition"):
        if inputs.choice(f"gas_{what}_source", SOURCES, "measured") == "agreed":
            findings.append(note(f"boiler.gas_{what}_agreed"))
    findings += [*found.findings, *unsteady, *common.traverse_findings(rows, sets, labels), *side.findings]
    findings += steadiness.against_agreed(inputs, side.state, widths) + judged
    findings += side.against_gas(means["outlet_c"], common.read_boundary(inputs))
    findings += slips.in_readings(sets, water_side.boiler_class(side.name, fired=False))
    findings += slips.in_flow(flows[0], means, load_pct, load_agreed=contract.at_agreed_load(terms))
    findings += common.budget_findings(found.budget, 100 * balance.losses_kw["radiation"] / balance.input_kw)
    findings += common.conduct_findings(inputs, limits)
    return Outcome(with_reported(values), slips.without_repeats(findings))


def read_gas(inputs: Inputs) -> tuple[waste_heat.WasteGas, list[Finding]]:
    name = inputs.one_of("gas_mass_pct", "gas_volume_pct")
    shares_pct = common.read_analysis(inputs.section(name), list(waste_heat.MOLAR_MASS_KG_KMOL))
    return waste_heat.gas_by_mass(shares_pct) if name == "gas_mass_pct" else waste_heat.gas_by_volume(shares_pct)


def read_set(row: Inputs, density_kg_m3n: float, label: str = "") -> waste_heat.GasReading:
    name = row.one_of(*GAS_FLOWS)
    gas_kg_h = positive(row.number(name), row.field(name)) * (1 if name == "gas_kg_h" else density_kg_m3n)
    inlet_c, outlet_c = (common.needed_value(row, name) for name in ("inlet_c", "outlet_c"))
    return waste_heat.GasReading(gas_kg_h, inlet_c, outlet_c, label)
