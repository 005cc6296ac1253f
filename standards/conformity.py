"""Decision rules: whether a reported result meets a specification (ISO/IEC 17025 7.8.6, ISO 4259-2).

Every rule compares the result as reported with the limit. They differ in the margin around the limit within which
the verdict is only conditional.
"""

from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum

from standards.findings import Refusal

# One-sided 95 % confidence in a single result, as a share of the reproducibility.
ISO_4259_FACTOR = Decimal("0.59")


class Rule(StrEnum):
    SIMPLE = "simple"
    GUARD_BAND = "guard-band"
    ISO_4259 = "iso-4259"


class Verdict(StrEnum):
    """From best to worst."""

    PASS = "pass"
    CONDITIONAL_PASS = "conditional-pass"
    UNDECIDED = "undecided"
    CONDITIONAL_FAIL = "conditional-fail"
    FAIL = "fail"


def margin(rule: Rule, uncertainty: Decimal | None = None, reproducibility: Decimal | None = None) -> Decimal:
    """Zero, the expanded uncertainty U, or 0.59 R; in the unit of the result.

    >>> margin(Rule.ISO_4259, reproducibility=Decimal("0.15"))
    Decimal('0.0885')
    """
    if rule is Rule.SIMPLE:
        return Decimal(0)
    field, spread = ("uncertainty", uncertainty) if rule is Rule.GUARD_BAND else ("reproducibility", reproducibility)
    if spread is None or spread <= 0:
        raise Refusal(field, f"conformity.needs_{field}")
    return spread if rule is Rule.GUARD_BAND else ISO_4259_FACTOR * spread


def decide(
    result: Decimal,
    *,
    minimum: Decimal | None = None,
    maximum: Decimal | None = None,
    margin: Decimal = Decimal(0),
    below_limit: bool = False,
) -> Verdict:
    """A result on a boundary takes the better verdict. With `below_limit`, the result was reported as `<result`.

    >>> decide(Decimal("42.85"), minimum=Decimal("42.80"), margin=Decimal("0.10")).value
    'conditional-pass'
    """
    if minimum is None and maximum is None:
        raise Refusal("minimum", "conformity.no_limit")
    if minimum is not None and maximum is not None and minimum > maximum:
        raise Refusal("maximum", "conformity.limits_crossed")
    verdicts = []
    if minimum is not None:
        verdict = _by_room(result - minimum, margin)
        if below_limit and result > minimum:
            verdict = Verdict.UNDECIDED if minimum > 0 else Verdict.PASS
        elif below_limit and result == minimum:
            verdict = Verdict.CONDITIONAL_FAIL if margin else Verdict.FAIL
        verdicts.append(verdict)
    if maximum is not None:
        # "<0.05" says nothing about a maximum of 0.01.
        verdicts.append(Verdict.UNDECIDED if below_limit and result > maximum else _by_room(maximum - result, margin))
    return worst(verdicts)


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """The verdict on several limits together."""
    return max(verdicts, key=list(Verdict).index, default=Verdict.UNDECIDED)


def _by_room(room: Decimal, margin: Decimal) -> Verdict:
    if room >= 0:
        return Verdict.PASS if room >= margin else Verdict.CONDITIONAL_PASS
    return Verdict.CONDITIONAL_FAIL if -room <= margin else Verdict.FAIL
