"""Whether the efficiency and the output meet the contract (9), and whether the run was at its agreed load (5.3)."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from standards.boiler.checks import within
from standards.rounding import round_to

EFFICIENCY_STEP = "0.1"
# Our copy of clause 9 prints ±5 points, which would be half of all the losses. We read it as ±0.5.
DEFAULT_TOLERANCE_POINTS = Decimal("0.5")
# The standard gives neither of these. An output must be reached, and a load be as near as our band for flows.
DEFAULT_OUTPUT_TOLERANCE_PCT = Decimal(0)
DEFAULT_LOAD_TOLERANCE_POINTS = Decimal(5)


class Verdict(StrEnum):
    """From best to worst."""

    MET = "met"
    WITHIN_TOLERANCE = "within-tolerance"
    NOT_SHOWN = "not-shown"  # the run cannot tell: it had no flow, or was not at the agreed load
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
    return Judgement(_at_least(margin, tolerance_points), margin)


def judge_output(reported: Decimal, guaranteed: Decimal, tolerance_pct: Decimal) -> Verdict:
    """Both outputs are in the contract's unit, and the tolerance is a part of the guaranteed one.

    >>> [judge_output(Decimal(found), Decimal(4), Decimal(2)).value for found in ("4.00", "3.92", "3.91")]
    ['met', 'within-tolerance', 'not-met']
    """
    within(float(tolerance_pct), 0, 20, "guarantee.output_tolerance_pct", "%")
    return _at_least(reported - guaranteed, guaranteed * tolerance_pct / 100)


def judge_load(load_pct: float, agreed_pct: Decimal, tolerance_points: Decimal) -> Judgement:
    """The load as reported, to 1 % of the rated output, may lie on either side of the agreed one.

    >>> [judge_load(found, Decimal(50), Decimal(5)).verdict.value for found in (44.4, 55.4, 69)]
    ['not-met', 'met', 'not-met']
    """
    within(float(agreed_pct), 5, 150, "guarantee.load_pct", "%")
    within(float(tolerance_points), 0, 50, "guarantee.load_tolerance_points", "%")
    margin = round_to(load_pct, "1") - agreed_pct
    return Judgement(Verdict.MET if abs(margin) <= tolerance_points else Verdict.NOT_MET, margin)


def worst(verdicts: Iterable[Verdict]) -> Verdict | None:
    return max(verdicts, key=list(Verdict).index, default=None)


def _at_least(margin: Decimal, tolerance: Decimal) -> Verdict:
    if margin >= 0:
        return Verdict.MET
    return Verdict.WITHIN_TOLERANCE if -margin <= tolerance else Verdict.NOT_MET
