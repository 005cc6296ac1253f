"""The parts of the input and the result that fired and waste-heat boilers share."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, fields
from statistics import fmean
from typing import Any

from lab.reading.inputs import Inputs
from standards.boiler import conditions, guarantee, uncertainty
from standards.boiler.checks import within
from standards.boiler.water import checked_barometric_kpa
from standards.findings import Finding, Refusal

# Recorded for the report, and no part of the balance.
SURROUNDINGS = ("ambient_c", "boiler_house_c")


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
    return conditions.conduct_findings(conditions.Conduct(**recorded), error_limits)


def set_label(row: Inputs, index: int) -> str:
    """How findings name a set, as in `6 (10:50)`. Its `number` is its position, unless it states one."""
    number, time = row.text("number", str(index + 1))[:10], row.text("time")[:40]
    return f"{number} ({time})" if time else number


def read_means(rows: Sequence[Inputs], names: Collection[str]) -> dict[str, float]:
    """The arithmetic mean of each quantity, in the unit in which it was read, over the sets that hold it."""
    columns = {name: [row.number(name) for row in rows if row.has(name)] for name in names}
    return {name: fmean(values) for name, values in columns.items() if values}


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
    return {"uncertainty": {"coverage_factor": uncertainty.COVERAGE_FACTOR, **asdict(budget)}}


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
