"""Kept for programs written against 0.1.0, through `lab.aliases`. Nothing in the product uses it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from boilers.calculators.water_side import read_side
from boilers.quantities import READINGS
from boilers.report.plots import trend
from boilers.report.summary import efficiencies
from lab import charts
from lab.methods import Json
from lab.quantities import Range
from lab.reading.inputs import Inputs
from lab.wording import Text
from standards.findings import Finding


@dataclass(frozen=True)
class Quantity:
    name: str
    label: Text
    unit: str
    plausible: Range


QUANTITIES = {name: Quantity(name, one.label, one.symbol, one.plausible()) for name, one in READINGS.items()}


def water_side(
    inputs: Inputs, means: Mapping[str, float], output_kw: float, barometric_kpa: float | None
) -> tuple[dict[str, Any], list[Finding]]:
    side = read_side(inputs, means, output_kw, barometric_kpa)
    return side.result, side.findings


def over_time(tests: Sequence[tuple[date, list[Json]]]) -> charts.Description | None:
    """`trend`, from each test's day with its rates."""
    metered = [(day, own) for day, rates in tests if (own := [rate for rate in rates if "load_pct" in rate])]
    return trend([(day, efficiencies(max(rates, key=lambda rate: rate["load_pct"]))) for day, rates in metered])
