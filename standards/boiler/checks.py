"""Checks on input that several parts of the method share."""

from collections.abc import Mapping

from standards.boiler.constants import SLACK
from standards.findings import Finding, Refusal, note
from standards.rounding import plain

ANALYSIS_TOLERANCE_POINTS = 0.5


def within(value: float, low: float, high: float, field: str, unit: str) -> float:
    if not low <= value <= high:
        raise Refusal(field, "boiler.out_of_range", value=plain(value), low=plain(low), high=plain(high), unit=unit)
    return value


def positive(value: float, field: str) -> float:
    if value <= 0:
        raise Refusal(field, "boiler.not_positive", value=plain(value))
    return value


def fractions(analysis_pct: Mapping[str, float], field: str) -> tuple[dict[str, float], list[Finding]]:
    """An analysis as fractions of 1. Within 0.5 points of 100 % it is normalised, with a note; further off, refused.

    >>> fractions({"CH4": 75, "N2": 25}, "fuel.volume_pct")
    ({'CH4': 0.75, 'N2': 0.25}, [])
    """
    for name, share_pct in analysis_pct.items():
        within(share_pct, 0, 100 + ANALYSIS_TOLERANCE_POINTS, f"{field}.{name}", "%")
    total_pct = sum(analysis_pct.values())
    if abs(total_pct - 100) > ANALYSIS_TOLERANCE_POINTS + SLACK:
        raise Refusal(field, "boiler.analysis_sum", total=plain(total_pct))
    notes = [note("boiler.analysis_normalised", total=plain(total_pct))] if abs(total_pct - 100) > SLACK else []
    return {name: share_pct / total_pct for name, share_pct in analysis_pct.items()}, notes
