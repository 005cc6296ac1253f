"""Whether the efficiency meets the contract (9)."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from standards.boiler.checks import within
from standards.rounding import round_to

EFFICIENCY_STEP = "0.1"
# Our copy of clause 9 prints ±5 points, which would be half of all the losses. We read it as ±0.5.
DEFAULT_TOLERANCE_POINTS = Decimal("0.5")


class Verdict(StrEnum):
    """From best to worst."""

    MET = "met"
    WITHIN_TOLERANCE = "within-tolerance"
    NOT_MET = "not-met"


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    margin_points: Decimal


def judge(
    efficiency_pct: float, guaranteed_pct: Decimal, tolerance_points: Decimal = DEFAULT_TOLERANCE_POINTS
) -> Judgement:
    """Judge the efficiency as it is reported, to 0.1, so that the verdict follows from the printed figures.

    >>> [judge(found, Decimal("93.0")).verdict.value for found in (92.96, 92.5, 92.44)]
    ['met', 'within-tolerance', 'not-met']
    """
    within(float(guaranteed_pct), 5, 100, "guarantee.efficiency_pct", "%")
    within(float(tolerance_points), 0, 10, "guarantee.tolerance_points", "%")
    margin = round_to(efficiency_pct, EFFICIENCY_STEP) - guaranteed_pct
    if margin >= 0:
        return Judgement(Verdict.MET, margin)
    return Judgement(Verdict.WITHIN_TOLERANCE if -margin <= tolerance_points else Verdict.NOT_MET, margin)
