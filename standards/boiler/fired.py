"""One firing rate of a fired boiler, from its readings to its heat account, findings and uncertainty."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

from standards.boiler import combustion, conditions, specific_heat, uncertainty
from standards.boiler.balance import Balance, PerKg, State, balance, per_kg
from standards.boiler.checks import within
from standards.boiler.constants import NORMAL_PRESSURE_KPA, REFERENCE_C
from standards.boiler.fuel import Fuel
from standards.boiler.readings import Reading, check, either, mean_of
from standards.boiler.residues import Residue, ResidueLoss, residue_loss
from standards.boiler.water import dew_point_c
from standards.findings import Finding, Refusal, deviation, note
from standards.rounding import plain, report

# Beyond this part of the rated output, a slip of units is likelier than an overload.
HIGHEST_LIKELY_LOAD = 1.2
# The same for the ash in the residues, as a part of that in the fuel.
LIKELY_ASH_RECOVERY = (0.5, 2)
MOISTURE_RANGE_KG_KG = (0, 0.2)
# CO is no loss (8.5.3), as it is taken to be negligible. From the step of the reported efficiency on, it is not.
_NEGLIGIBLE_CO_POINTS = 0.1


@dataclass(frozen=True)
class Run:
    fuel: Fuel
    rated_output_kw: float
    moisture_kg_kg: float
    readings: Sequence[Reading]
    residues: Mapping[str, Residue] = field(default_factory=dict)
    unburned_mj_kg: float | None = None
    volatile_ash_pct: float = combustion.VOLATILE_ASH_PCT
    barometric_kpa: float = NORMAL_PRESSURE_KPA
    orsat: bool = False
    error_limits: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Assessment:
    state: State
    balance: Balance
    excess_from: str  # "o2_pct" or "co2_pct"
    co2_max_pct: float
    dew_point_c: float | None
    steady_state: conditions.SteadyState
    budget: uncertainty.Budget | None
    findings: list[Finding]


@dataclass(frozen=True)
class CombustionCheck:
    state: State
    heats: PerKg
    excess_from: str
    co2_max_pct: float
    dew_point_c: float | None
    steady_state: conditions.SteadyState
    budget: uncertainty.Budget | None  # of the flue loss
    findings: list[Finding]


@dataclass(frozen=True)
class _Means:
    state: State
    gas_name: str
    gas_pct: float
    co2_max_pct: float
    steady: conditions.SteadyState
    findings: list[Finding]


def assess(run: Run) -> Assessment:
    """Check every set, then work the balance from their arithmetic means (6.5, 8).

    >>> from standards.boiler.fuel import FuelData, Kind, describe
    >>> analysis = {"C": 85.71, "H": 13.87, "O": 0.1, "N": 0.09, "S": 0.23}
    >>> oil, _ = describe(FuelData(Kind.OIL, mass_pct=analysis, net_mj_kg=42.5448))
    >>> sets = [Reading(flue_c=220, air_c=25, o2_pct=3, fuel_kg_h=169)] * 6
    >>> round(assess(Run(oil, 2000, 0.01, sets)).balance.net.efficiency_pct, 1)
    90.5
    """
    means = _means(run, metered=True)
    state = means.state
    account = balance(state)
    if min(account.net.efficiency_pct, account.gross.efficiency_pct) <= 0:
        raise Refusal("readings", "boiler.losses_exceed_input")

    def results(moved: State) -> dict[str, float]:
        found = balance(moved)
        return {"net": found.net.efficiency_pct, "gross": found.gross.efficiency_pct, "output": found.output_kw}

    findings = means.findings + _remarks(run, state, account) + _gas_remarks(run, state, per_kg(state))
    dew_point = dew_point_c(account.combustion.water_mole_fraction, run.barometric_kpa)
    budget = _budget(run, means, results)
    return Assessment(state, account, means.gas_name, means.co2_max_pct, dew_point, means.steady, budget, findings)


def check_combustion(run: Run) -> CombustionCheck:
    """With no flow there is the flue loss, and no efficiency or output (clause 1, note 2).

    >>> from standards.boiler.fuel import FuelData, Kind, describe
    >>> oil, _ = describe(FuelData(Kind.OIL, net_mj_kg=42.7))
    >>> sets = [Reading(flue_c=220, air_c=25, o2_pct=3)] * 6
    >>> round(check_combustion(Run(oil, 2000, 0.01, sets)).heats.flue_loss_pct("net"))
    9
    """
    means = _means(run, metered=False)
    heats = per_kg(means.state)
    findings = [note("boiler.combustion_only"), *means.findings, *_gas_remarks(run, means.state, heats)]
    dew_point = dew_point_c(heats.combustion.water_mole_fraction, run.barometric_kpa)
    budget = _budget(
        run, means, lambda moved: {basis: per_kg(moved).flue_loss_pct(basis) for basis in ("net", "gross")}
    )
    return CombustionCheck(
        means.state, heats, means.gas_name, means.co2_max_pct, dew_point, means.steady, budget, findings
    )


def _means(run: Run, *, metered: bool) -> _Means:
    within(run.moisture_kg_kg, *MOISTURE_RANGE_KG_KG, "air_moisture_kg_kg", "kg/kg")
    within(run.volatile_ash_pct, 0, 100, "residues.volatile_ash_pct", "%")
    co2_max = combustion.co2_max_pct(run.fuel, orsat=run.orsat)
    for i, reading in enumerate(run.readings):
        check(reading, co2_max, f"readings[{i}]", metered=metered)
    gas_name, gas_values = either(run.readings, "o2_pct", "co2_pct")
    flow_name, flows = either(run.readings, "fuel_kg_h", "output_kw") if metered else ("", [])

    def excess_at(pct: float) -> float:
        return combustion.excess_from_o2(pct) if gas_name == "o2_pct" else combustion.excess_from_co2(pct, co2_max)

    excesses = [excess_at(value) for value in gas_values]
    _refuse_condensation(run, excesses)
    fuel_c = mean_of(run.readings, "fuel_c")
    if fuel_c is not None and run.fuel.specific_heat_kj_kg_k is None:
        raise Refusal("fuel.specific_heat_kj_kg_k", "boiler.needs_specific_heat")
    residues, findings = ResidueLoss(), list[Finding]()
    if metered or run.residues:
        residues, findings = residue_loss(run.fuel, run.residues, run.volatile_ash_pct, run.unburned_mj_kg)
    o2_values = gas_values if gas_name == "o2_pct" else [combustion.o2_pct_at(k) for k in excesses]
    bands = {
        "flue_c": conditions.band([reading.flue_c for reading in run.readings], conditions.TEMPERATURE_BAND_K),
        "o2_pct": conditions.band(o2_values, conditions.O2_BAND_POINTS),
    }
    state = State(
        fuel=run.fuel,
        rated_output_kw=run.rated_output_kw,
        flue_c=bands["flue_c"].mean,
        air_c=fmean(reading.air_c for reading in run.readings),
        fuel_c=REFERENCE_C if fuel_c is None else fuel_c,
        excess_ratio=excess_at(fmean(gas_values)),
        moisture_kg_kg=run.moisture_kg_kg,
        volatile_ash_pct=run.volatile_ash_pct,
        residues=residues,
        fuel_kg_h=fmean(flows) if flow_name == "fuel_kg_h" else None,
        output_kw=fmean(flows) if flow_name == "output_kw" else None,
    )
    steady = conditions.SteadyState(len(run.readings), bands)
    findings += conditions.steady_state_findings(steady, [reading.label for reading in run.readings])
    findings += _compare_o2_with_co2(run.readings, co2_max)
    return _Means(state, gas_name, fmean(gas_values), co2_max, steady, findings)


def load_findings(output_kw: float, rated_output_kw: float) -> list[Finding]:
    if output_kw <= HIGHEST_LIKELY_LOAD * rated_output_kw:
        return []
    return [note("boiler.above_rating", load=report(100 * output_kw / rated_output_kw, "1"))]


def _refuse_condensation(run: Run, excesses: Sequence[float]) -> None:
    for i, (reading, excess) in enumerate(zip(run.readings, excesses, strict=True)):
        gas = combustion.burn(run.fuel, excess, run.moisture_kg_kg, run.volatile_ash_pct)
        dew_point = dew_point_c(gas.water_mole_fraction, run.barometric_kpa)
        if dew_point is not None and reading.flue_c < dew_point:
            values = {"temperature": plain(reading.flue_c), "dew_point": report(dew_point, "0.1")}
            raise Refusal(f"readings[{i}].flue_c", "boiler.below_dew_point", **values)


def _compare_o2_with_co2(readings: Sequence[Reading], co2_max: float) -> list[Finding]:
    """They mismatch when they lie further apart than the two analysers' allowed errors together."""
    pairs = [(r.o2_pct, r.co2_pct) for r in readings if r.o2_pct is not None and r.co2_pct is not None]
    if not pairs:
        return []
    o2, co2 = (fmean(column) for column in zip(*pairs, strict=True))
    implied = combustion.co2_pct_at(combustion.excess_from_o2(o2), co2_max)
    limits = conditions.ANALYSER_LIMITS
    if abs(co2 - implied) <= limits["co2_pct"][0] + limits["o2_pct"][0] * co2_max / combustion.AIR_O2_PCT:
        return []
    return [
        note("boiler.o2_co2_mismatch", o2=report(o2, "0.01"), co2=report(co2, "0.01"), implied=report(implied, "0.01"))
    ]


def _remarks(run: Run, state: State, account: Balance) -> list[Finding]:
    findings = load_findings(account.output_kw, run.rated_output_kw)
    if state.output_kw is not None:
        findings.append(note("boiler.output_measured"))
    elif (measured := mean_of(run.readings, "output_kw")) is not None:
        values = {"measured": report(measured, "0.1"), "calculated": report(account.output_kw, "0.1")}
        findings.append(note("boiler.output_also_measured", **values))
    if run.residues:
        fed_kg_h = account.fuel_supplied_kg_h * run.fuel.ash * (1 - run.volatile_ash_pct / 100)
        found_kg_h = sum(one.kg_h * (1 - one.unburned_pct / 100) for one in run.residues.values())
        if not LIKELY_ASH_RECOVERY[0] * fed_kg_h <= found_kg_h <= LIKELY_ASH_RECOVERY[1] * fed_kg_h:
            findings.append(note("boiler.ash_balance", fed=report(fed_kg_h, "0.1"), found=report(found_kg_h, "0.1")))
    return findings


def _gas_remarks(run: Run, state: State, heats: PerKg) -> list[Finding]:
    findings = []
    if co_ppm := mean_of(run.readings, "co_ppm"):
        points = 100 * combustion.co_heat_kj_kg(co_ppm, run.fuel, state.excess_ratio) / heats.total_heat_kj_kg["net"]
        if points >= _NEGLIGIBLE_CO_POINTS:
            findings.append(deviation("boiler.co_not_negligible", co=report(co_ppm, "1"), points=report(points, "0.1")))
    water, co2 = heats.combustion.water_mass_fraction, heats.combustion.co2_mass_fraction
    if water >= specific_heat.MOST_WATER or co2 >= specific_heat.MOST_CO2:
        findings.append(note("boiler.mixture_beyond_range", water=report(water, "0.001"), co2=report(co2, "0.001")))
    if state.air_c < 0:
        findings.append(note("boiler.air_below_zero", temperature=report(state.air_c, "0.1")))
    return findings


def _budget(run: Run, means: _Means, results: Callable[[State], Mapping[str, float]]) -> uncertainty.Budget | None:
    """Moves each input in turn, under the name of its limit: first those measured, then those assumed."""
    state, gas_name, gas_pct = means.state, means.gas_name, means.gas_pct

    def analysed(fuel: Fuel, pct: float) -> State:
        if gas_name == "o2_pct":
            return replace(state, fuel=fuel, excess_ratio=combustion.excess_from_o2(pct))
        co2_max = combustion.co2_max_pct(fuel, orsat=run.orsat)
        return replace(state, fuel=fuel, excess_ratio=combustion.excess_from_co2(pct, co2_max))

    moves: dict[str, Callable[[float], State]] = {
        "flue_c": lambda d: replace(state, flue_c=state.flue_c + d),
        "air_c": lambda d: replace(state, air_c=state.air_c + d),
        gas_name: lambda d: analysed(state.fuel, gas_pct + d),
        "calorific_value_rel_pct": lambda d: analysed(state.fuel.with_heat_scaled(1 + d / 100), gas_pct),
    }
    if (fuel_kg_h := state.fuel_kg_h) is not None:
        moves["fuel_flow_rel_pct"] = lambda d: replace(state, fuel_kg_h=fuel_kg_h * (1 + d / 100))
    if (output_kw := state.output_kw) is not None:
        moves["output_rel_pct"] = lambda d: replace(state, output_kw=output_kw * (1 + d / 100))
    if mean_of(run.readings, "fuel_c") is not None:
        moves["fuel_c"] = lambda d: replace(state, fuel_c=state.fuel_c + d)

    assumed: dict[str, Callable[[float], State]] = {}
    if state.fuel_kg_h is not None or state.output_kw is not None:
        assumed["radiation_rel_pct"] = lambda d: replace(state, radiation_factor=1 + d / 100)
    assumed |= {
        "analysis_rel_pct": lambda d: analysed(state.fuel.with_hydrogen_scaled(1 + d / 100), gas_pct),
        "air_moisture_rel_pct": lambda d: replace(state, moisture_kg_kg=state.moisture_kg_kg * (1 + d / 100)),
        "position_flue_c": moves["flue_c"],
        "position_gas_pct": moves[gas_name],
    }
    if state.fuel.kind.solid:
        assumed["fuel_water_pct"] = lambda d: analysed(state.fuel.with_water_added(d / 100), gas_pct)
    if run.residues:
        assumed["residues_rel_pct"] = lambda d: replace(state, residues=state.residues.scaled(1 + d / 100))

    def response(move: Callable[[float], State]) -> uncertainty.Response:
        return lambda change: results(move(change))

    measured, stated = ({name: response(move) for name, move in group.items()} for group in (moves, assumed))
    return uncertainty.budget(measured, run.error_limits, stated)
