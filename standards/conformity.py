"""Decision rules: whether a reported result meets a specification (ISO/IEC 17025 7.8.6, ISO 4259-2).

Every rule compares the result as reported with the limit. They differ in the margin around the limit within which
the verdict is only conditional.
"""

from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_EVEN, Context, Decimal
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
    above_limit: bool = False,
    minimum_excluded: bool = False,
    maximum_excluded: bool = False,
    lowest_possible: Decimal = Decimal(0),
) -> Verdict:
    """A result on a boundary takes the better verdict, unless that boundary is a limit which is excluded.

    With `below_limit` or `above_limit`, it was reported as `<result` or `>result`.

    >>> decide(Decimal("42.85"), minimum=Decimal("42.80"), margin=Decimal("0.10")).value
    'conditional-pass'
    """
    if minimum is None and maximum is None:
        raise Refusal("minimum", "conformity.no_limit")
    if minimum is not None and maximum is not None and minimum > maximum:
        raise Refusal("maximum", "conformity.limits_crossed")
    verdicts = []
    if minimum is not None:
        verdict = _by_room(result - minimum, margin, minimum_excluded, above_limit, below_limit)
        is_always_met = minimum < lowest_possible or (minimum == lowest_possible and not minimum_excluded)
        verdicts.append(Verdict.PASS if verdict is Verdict.UNDECIDED and is_always_met else verdict)
    if maximum is not None:
        verdicts.append(_by_room(maximum - result, margin, maximum_excluded, below_limit, above_limit))
    return worst(verdicts)


def two_figures(uncertainty: Decimal) -> Decimal:
    """An uncertainty as it is stated: to at most two significant figures (JCGM 100, 7.2.6).

    >>> two_figures(Decimal("0.0996")), two_figures(Decimal("0.003"))
    (Decimal('0.10'), Decimal('0.003'))
    """
    return Context(prec=2, rounding=ROUND_HALF_EVEN).plus(uncertainty)


def combined(spreads: Sequence[Decimal | None]) -> Decimal | None:
    """The U or R of a sum of independent results, from those of its terms. None unless each has one.

    >>> combined([Decimal(3), Decimal(4)])
    Decimal('5')
    """
    known = [spread for spread in spreads if spread]
    if not known or len(known) < len(spreads):
        return None
    return known[0] if len(known) == 1 else two_figures(sum((each * each for each in known), Decimal(0)).sqrt())


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """The verdict on several limits together."""
    return max(verdicts, key=list(Verdict).index, default=Verdict.UNDECIDED)


def _by_room(room: Decimal, margin: Decimal, excluded: bool, has_more: bool, has_less: bool) -> Verdict:
    """`room` is how far inside the limit the reported number lies. A bound has more room than that, or less."""
    # "<0.05" says nothing about a maximum of 0.01, nor ">110" about one of 120.
    if (has_more and room < 0) or (has_less and room > 0):
        return Verdict.UNDECIDED
    if room > 0 or (room == 0 and (has_more or not (excluded or has_less))):
        return Verdict.PASS if room >= margin else Verdict.CONDITIONAL_PASS
    return Verdict.CONDITIONAL_FAIL if margin and -room <= margin else Verdict.FAIL
