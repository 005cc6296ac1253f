"""The parts of the input and the result that fired and waste-heat boilers share."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, fields
from statistics import fmean
from typing import Any

from boilers.quantities import READINGS
from lab.reading.inputs import Inputs
from standards.boiler import conditions, guarantee, uncertainty
from standards.boiler.checks import within
from standards.boiler.conditions import Boundary, Sampling
from standards.boiler.water import checked_barometric_kpa
from standards.findings import Finding, Refusal, deviation, note, term
from standards.rounding import plain, report

# Recorded for the report, and no part of the balance.
SURROUNDINGS = ("ambient_c", "boiler_house_c")
# What may be read at several points of a wide duct (7.6.3).
TRAVERSED = ("flue_c", "o2_pct", "o2_wet_pct", "co2_pct", "co_ppm", "inlet_c", "outlet_c")
# So many steady-state bands from its traverse's mean, a point is more than stratified gas.
_WILD_POINT_BANDS = 5
# From here on the assessed radiation loss, in points, dwarfs any uncertainty that leaves it out.
_LARGE_RADIATION_POINTS = 1.5

# One set of readings, by column.
Set = dict[str, float]


def optional_section(inputs: Inputs, name: str) -> Inputs:
    return inputs.section(name) if inputs.has(name) else Inputs({}, inputs.field(name))


def read_analysis(
    section: Inputs, known: Sequence[str], counted_as: Mapping[str, str] | None = None
) -> dict[str, float]:
    """Percentages by component, in the order of `known`. An unknown name is refused, never dropped."""
    spellings = {name.casefold(): name for name in known}
    shares: dict[str, float] = {}
    for given in section.names():
        name = (counted_as or {}).get(given) or spellings.get(given.replace(" ", "").casefold())
        if name is None:
            raise Refusal(section.field(given), "input.not_a_choice", text=given[:40], choices=", ".join(known))
        shares[name] = shares.get(name, 0) + within(section.number(given), 0, 100.5, section.field(given), "%")
    return {name: shares[name] for name in known if name in shares}


def refuse_condensing(inputs: Inputs) -> None:
    if inputs.flag("condensing"):
        raise Refusal("condensing", "boiler.condensing")


def read_barometric_kpa(inputs: Inputs) -> float | None:
    return checked_barometric_kpa(inputs.number("barometric_kpa")) if inputs.has("barometric_kpa") else None


def read_surroundings(inputs: Inputs) -> dict[str, float]:
    return {name: within(inputs.number(name), -60, 70, name, "°C") for name in SURROUNDINGS if inputs.has(name)}


def read_error_limits(inputs: Inputs, names: Collection[str]) -> dict[str, float]:
    if not inputs.has("error_limits"):
        return {}
    section = inputs.section("error_limits")
    return {name: within(section.number(name), 0, 100, section.field(name), "") for name in names if section.has(name)}


def conduct_findings(inputs: Inputs, error_limits: Mapping[str, float]) -> list[Finding]:
    recorded = {f.name: inputs.flag(f.name) for f in fields(conditions.Conduct) if inputs.has(f.name)}
    findings = conditions.conduct_findings(conditions.Conduct(**recorded), error_limits)
    if inputs.choice("sampling", list(Sampling), Sampling.ONE_POINT) == Sampling.NOT_TRAVERSED:
        findings.append(deviation("boiler.not_traversed"))
    return findings


def read_boundary(inputs: Inputs) -> Boundary | None:
    return Boundary(inputs.choice("boundary", list(Boundary))) if inputs.has("boundary") else None


def set_label(row: Inputs, index: int) -> str:
    """How findings name a set, as in `6 (10:50)`. Its `number` is its position, unless it states one."""
    number, time = row.text("number", str(index + 1))[:10], row.text("time")[:40]
    return f"{number} ({time})" if time else number


def read_value(row: Inputs, name: str) -> float | None:
    """One reading of a set. Where the set holds its points under `traverse`, it is their arithmetic mean (7.6.3)."""
    given = row.optional_number(name)
    if name not in TRAVERSED or not optional_section(row, "traverse").has(name):
        return given
    points = row.section("traverse").numbers(name)
    mean = fmean(points)
    for i, point in enumerate(points):
        READINGS[name].check(point, at=f"{row.field('traverse')}.{name}[{i}]")
    if given is not None and abs(given - mean) > float(READINGS[name].step):
        raise Refusal(row.field(name), "boiler.not_the_traverse_mean", value=plain(given), mean=plain(mean, 5))
    return mean


def needed_value(row: Inputs, name: str) -> float:
    value = read_value(row, name)
    return row.number(name) if value is None else value


def read_sets(rows: Sequence[Inputs], names: Collection[str]) -> list[Set]:
    """Each quantity in the unit in which it was read."""
    return [{name: value for name in names if (value := read_value(row, name)) is not None} for row in rows]


def means_of(sets: Sequence[Set]) -> dict[str, float]:
    """The arithmetic mean of each quantity, over the sets that hold it."""
    names = dict.fromkeys(name for one in sets for name in one)
    return {name: fmean(one[name] for one in sets if name in one) for name in names}


def read_means(rows: Sequence[Inputs], names: Collection[str]) -> dict[str, float]:
    return means_of(read_sets(rows, names))


def in_one_flow_unit(sets: Sequence[Set], flows: Sequence[str], kg_h: Sequence[float | None]) -> Sequence[Set]:
    """Flows that were read in several of the columns `flows` can be compared only by mass, which is the first."""
    if sum(any(name in one for one in sets) for name in flows) < 2:
        return sets
    return [
        {name: value for name, value in one.items() if name not in flows} | ({flows[0]: flow} if flow else {})
        for one, flow in zip(sets, kg_h, strict=True)
    ]


def traverse_findings(rows: Sequence[Inputs], sets: Sequence[Set], labels: Sequence[str]) -> list[Finding]:
    """A point far from the others of its traverse is a slip, or a leak of air: the mean would hide either."""
    findings = []
    for name in TRAVERSED:
        wild = []
        for i, row in enumerate(rows):
            section, width = optional_section(row, "traverse"), conditions.half_width(name, 0)
            if width and section.has(name):
                farthest = max(abs(point - sets[i][name]) for point in section.numbers(name))
                wild += [i] if farthest > _WILD_POINT_BANDS * width else []
        if wild:
            named = conditions.sets_named(wild, labels)
            findings.append(deviation("boiler.wild_traverse_point", quantity=term(f"quantity.{name}"), sets=named))
    return findings


def loss_values(losses_kw: Mapping[str, float], input_kw: float) -> dict[str, float]:
    values: dict[str, float] = {}
    for name, kw in losses_kw.items():
        values |= {f"{name}_loss_kw": kw, f"{name}_loss_pct": 100 * kw / input_kw}
    return values


def steady_state_values(state: conditions.SteadyState) -> dict[str, Any]:
    bands = {name: asdict(band) for name, band in state.bands.items()}
    return {"sets": state.sets, "enough_sets": state.enough_sets, "steady": state.steady, "bands": bands}


def budget_values(budget: uncertainty.Budget | None) -> dict[str, Any]:
    if budget is None:
        return {}
    covers = [line.input for line in budget.lines]
    return {"uncertainty": {"coverage_factor": uncertainty.COVERAGE_FACTOR, "covers": covers, **asdict(budget)}}


def budget_findings(budget: uncertainty.Budget | None, radiation_points: float) -> list[Finding]:
    if budget is None or "radiation_rel_pct" not in budget.not_stated or radiation_points < _LARGE_RADIATION_POINTS:
        return []
    expanded = report(next(iter(budget.expanded.values())), "0.01")
    return [note("boiler.radiation_outside_budget", expanded=expanded, points=report(radiation_points, "0.01"))]


def guarantee_values(inputs: Inputs, efficiency_pct: float | Mapping[str, float]) -> dict[str, Any]:
    """The verdict. `efficiency_pct` is by basis for a fired boiler; a waste-heat boiler has only one."""
    if not inputs.has("guarantee"):
        return {}
    section = inputs.section("guarantee")
    values: dict[str, Any] = {}
    if isinstance(efficiency_pct, Mapping):
        values["basis"] = section.choice("basis", list(efficiency_pct))
        efficiency_pct = efficiency_pct[values["basis"]]
    guaranteed = section.decimal("efficiency_pct")
    agreed = section.has("tolerance_points")
    tolerance = section.decimal("tolerance_points") if agreed else guarantee.DEFAULT_TOLERANCE_POINTS
    judgement = guarantee.judge(efficiency_pct, guaranteed, tolerance)
    values |= {
        "verdict": judgement.verdict.value,
        "efficiency_pct": efficiency_pct,
        "guaranteed_pct": guaranteed,
        "tolerance_points": tolerance,
        "margin_points": judgement.margin_points,
    }
    return {"guarantee": values}
