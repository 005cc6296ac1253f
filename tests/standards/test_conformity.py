from decimal import Decimal as D

import pytest

from standards.conformity import Rule, Verdict, decide, margin, worst
from standards.findings import Refusal


@pytest.mark.parametrize(
    ("result", "verdict"),
    [
        ("42.95", "pass"),
        ("42.90", "pass"),
        ("42.85", "conditional-pass"),
        ("42.80", "conditional-pass"),
        ("42.75", "conditional-fail"),
        ("42.70", "conditional-fail"),
        ("42.65", "fail"),
    ],
)
def test_a_guard_band_has_four_outcomes(result, verdict):
    band = margin(Rule.GUARD_BAND, uncertainty=D("0.10"))
    assert decide(D(result), minimum=D("42.80"), margin=band) == verdict
    assert decide(-D(result), maximum=D("-42.80"), margin=band) == verdict


def test_simple_acceptance_includes_the_limit():
    limits = {"minimum": D("820"), "maximum": D("845"), "margin": margin(Rule.SIMPLE, uncertainty=D(1))}
    verdicts = [decide(D(result), **limits) for result in ("819.9", "820.0", "845.0", "845.1")]
    assert verdicts == ["fail", "pass", "pass", "fail"]


def test_iso_4259_takes_059_of_the_reproducibility():
    band = margin(Rule.ISO_4259, reproducibility=D("0.15"))
    verdicts = [decide(D(r), minimum=D("42.80"), margin=band) for r in ("42.89", "42.88", "42.72", "42.71")]
    assert verdicts == ["pass", "conditional-pass", "conditional-fail", "fail"]


@pytest.mark.parametrize(
    ("limits", "verdict"),
    [
        ({"maximum": D("0.05")}, "pass"),
        ({"maximum": D("0.01")}, "undecided"),
        ({"minimum": D("0.01")}, "undecided"),
        ({"minimum": D("0.05")}, "fail"),
        ({"minimum": D(0), "maximum": D(1)}, "pass"),
    ],
)
def test_a_result_below_detection_decides_only_what_it_can(limits, verdict):
    assert decide(D("0.05"), below_limit=True, **limits) == verdict


def test_the_worst_limit_decides():
    assert worst([Verdict.PASS, Verdict.UNDECIDED]) == "undecided"
    assert worst([Verdict.FAIL, Verdict.UNDECIDED, Verdict.PASS]) == "fail"


@pytest.mark.parametrize("rule", [Rule.GUARD_BAND, Rule.ISO_4259])
def test_a_margin_is_never_assumed(rule):
    with pytest.raises(Refusal):
        margin(rule)


@pytest.mark.parametrize(
    ("shown", "limit", "verdict"),
    [
        (">110", {"minimum": "60"}, "pass"),
        (">60", {"minimum": "60", "minimum_excluded": True}, "pass"),
        (">40", {"minimum": "55"}, "undecided"),
        (">110", {"maximum": "120"}, "undecided"),
        (">110", {"maximum": "110"}, "fail"),
        ("<0.05", {"maximum": "0.01"}, "undecided"),
        ("<65", {"maximum": "65", "maximum_excluded": True}, "pass"),
        ("65", {"maximum": "65", "maximum_excluded": True}, "fail"),
        ("55.0", {"minimum": "55.0", "minimum_excluded": True}, "fail"),
        ("55.5", {"minimum": "55.0", "minimum_excluded": True}, "pass"),
        ("55.0", {"minimum": "55.0", "minimum_excluded": True, "margin": "1"}, "conditional-fail"),
        ("<-30", {"maximum": "-20", "lowest_possible": "-100"}, "pass"),
        ("<-30", {"minimum": "-40", "lowest_possible": "-100"}, "undecided"),
        ("<1", {"minimum": "0", "minimum_excluded": True}, "undecided"),
    ],
)
def test_bounds_and_excluded_limits(shown, limit, verdict):
    given = {name: value if value is True else D(value) for name, value in limit.items()}
    bound = {"below_limit": shown[0] == "<", "above_limit": shown[0] == ">"}
    assert decide(D(shown.lstrip("<>")), **given, **bound) == verdict
