"""What the parties wrote down: the rated output, the guarantees and the agreed load, each in their own unit."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from boilers.calculators import common
from boilers.output_units import OUTPUT_UNITS, RATING_UNITS
from lab.quantities import Unit
from lab.reading.inputs import Inputs
from standards.boiler import guarantee
from standards.boiler.checks import positive
from standards.boiler.guarantee import Verdict
from standards.findings import Finding, Refusal, deviation
from standards.rounding import as_decimal, report, round_to

_STEPS = {"kW": "0.1", "MW": "0.001", "kcal/h": "100", "t/h": "0.01"}
_OUTPUT_FIELDS = {f"output_{key}": unit for key, unit in OUTPUT_UNITS.items()}
_RATING_FIELDS = {f"rated_output_{key}": unit for key, unit in RATING_UNITS.items()}
# A guarantee this many times above or below the rated output was written in another unit.
_LIKELY_GUARANTEE = (Decimal("0.05"), Decimal(3))


@dataclass(frozen=True)
class Rating:
    field: str
    written: Decimal

    @property
    def unit(self) -> Unit:
        return _RATING_FIELDS[self.field]

    @property
    def kw(self) -> float:
        return float(self.unit.to_first(self.written))


@dataclass(frozen=True)
class Performance:
    efficiency_pct: float | Mapping[str, float]  # by basis for a fired boiler
    output_kw: float
    steam_kg_h: float | None


def has_rating(inputs: Inputs) -> bool:
    return any(map(inputs.has, _RATING_FIELDS))


def read_rating(inputs: Inputs) -> Rating:
    field = inputs.one_of(*_RATING_FIELDS)
    return Rating(field, inputs.decimal(field))


def judged(inputs: Inputs, rating: Rating, found: Performance) -> tuple[dict[str, Any], list[Finding]]:
    """Each term with its verdict, and under `verdict` what the run shows of them together."""
    terms = common.optional_section(inputs, "guarantee")
    values: dict[str, Any] = {}
    findings = []
    output_field = terms.one_of(*_OUTPUT_FIELDS)
    if terms.has("efficiency_pct") or not (terms.has(output_field) or terms.has("load_pct")):
        values |= common.guarantee_values(inputs, found.efficiency_pct)
    if terms.has("load_pct"):
        values["agreed_load"] = load = _load(terms, 100 * found.output_kw / rating.kw)
        if load["verdict"] != Verdict.MET:
            shown = {"agreed": f"{load['agreed_pct']:f}", "tolerance": f"{load['tolerance_points']:f}"}
            findings.append(deviation("boiler.off_agreed_load", load=report(load["load_pct"], "1"), **shown))
            if "guarantee" in values:  # away from its load, an efficiency can neither meet nor miss it
                values["guarantee"]["verdict"] = Verdict.NOT_SHOWN.value
    if terms.has(output_field):
        values["output_guarantee"] = _output(terms, output_field, rating, found)
    unit = _OUTPUT_FIELDS[output_field] if terms.has(output_field) else rating.unit
    if unit.key != "kw":
        values["output_as_written"] = {"unit": unit.key, "value": _in_unit(found, unit)}
    verdicts = [Verdict(values[name]["verdict"]) for name in ("guarantee", "output_guarantee") if name in values]
    if verdict := guarantee.worst(verdicts):
        values["verdict"] = verdict.value
    return values, findings


def at_agreed_load(values: Mapping[str, Any]) -> bool:
    return bool(values.get("agreed_load", {}).get("verdict") == Verdict.MET)


def not_judged(inputs: Inputs) -> tuple[dict[str, Any], list[Finding]]:
    """A check of combustion can show no guarantee."""
    if not inputs.raw("guarantee"):
        return {}, []
    return {"verdict": Verdict.NOT_SHOWN.value}, [deviation("boiler.guarantee_needs_flow")]


def _load(terms: Inputs, load_pct: float) -> dict[str, Any]:
    agreed = terms.decimal("load_pct")
    tolerance = _agreed(terms, "load_tolerance_points", guarantee.DEFAULT_LOAD_TOLERANCE_POINTS)
    judgement = guarantee.judge_load(load_pct, agreed, tolerance)
    return {
        "verdict": judgement.verdict.value,
        "load_pct": load_pct,
        "agreed_pct": agreed,
        "tolerance_points": tolerance,
        "margin_points": judgement.margin_points,
    }


def _output(terms: Inputs, field: str, rating: Rating, found: Performance) -> dict[str, Any]:
    unit, guaranteed = _OUTPUT_FIELDS[field], terms.decimal(field)
    positive(float(guaranteed), terms.field(field))
    share = (unit if unit.factor else RATING_UNITS["t_h"]).to_first(guaranteed) / as_decimal(rating.kw)
    if not _LIKELY_GUARANTEE[0] <= share <= _LIKELY_GUARANTEE[1]:
        shown = {"output": f"{guaranteed:f} {unit.symbol}", "load": report(100 * share, "1")}
        raise Refusal(terms.field(field), "boiler.guarantee_far_from_rating", **shown)
    tolerance = _agreed(terms, "output_tolerance_pct", guarantee.DEFAULT_OUTPUT_TOLERANCE_PCT)
    reported = _in_unit(found, unit)
    return {
        "verdict": guarantee.judge_output(reported, guaranteed, tolerance).value,
        "unit": unit.key,
        "found": reported,
        "guaranteed": guaranteed,
        "tolerance_pct": tolerance,
        "margin": reported - guaranteed,
    }


def _in_unit(found: Performance, unit: Unit) -> Decimal:
    """The output as it is reported, so that a verdict follows from the printed figures."""
    if unit.factor:
        return round_to(unit.from_first(as_decimal(found.output_kw)), _STEPS[unit.symbol])
    if found.steam_kg_h is None:
        raise Refusal("guarantee.output_t_h", "boiler.needs_steam_state")
    return round_to(found.steam_kg_h / 1000, _STEPS[unit.symbol])


def _agreed(terms: Inputs, name: str, default: Decimal) -> Decimal:
    return terms.decimal(name) if terms.has(name) else default
