import random

import pytest

from lab import cases
from lab.calculators import CALCULATORS
from standards.quality import charts

# Centre 10 and σ 1: every step is 1.128.
UNIT = [9.436, 10.564] * 10


def answer(name, **given):
    return CALCULATORS[name].answer(given)


def codes(found):
    return [finding["code"] for finding in found["findings"]]


@pytest.mark.parametrize("name", ["control-chart", "uncertainty", "proficiency"])
def test_the_worked_cases(name):
    for case in cases.load(name):
        assert [each for each in cases.compare(case, answer(name, **case["input"])) if not each.agrees] == []


@pytest.mark.parametrize(("rules", "expected_pct"), [("ewma", 0.5), ("run-rules", 1.3)])
def test_false_alarms_on_results_that_are_in_control(rules, expected_pct):
    dice = random.Random(17025)
    results = [dice.gauss(10, 1) for _ in range(100_000)]
    judged = charts.judge(charts.Limits(10, 1.128, charts.Settings(rules)), 10, results)
    assert sum(bool(each.broken) for each in judged) / 1000 == pytest.approx(expected_pct, rel=0.2)


@pytest.mark.parametrize(
    ("rules", "results", "out"),
    [
        ("ewma", [13, 7], []),
        ("ewma", [13.01], [0]),
        ("ewma", [12, 12, 12], [2]),  # 10.8, 11.28 and 11.568, against 11.5
        ("run-rules", [12.1, 10, 12.1, 10], [2]),
        ("run-rules", [12.1, 7.9, 12], []),
        ("run-rules", [8.9, 8.9, 10.1, 8.9, 8.9], [4]),
        ("run-rules", [10.1] * 9, [8]),
        ("run-rules", [10.1] * 4 + [10] + [10.1] * 4, []),
        ("run-rules", [9.4, 9.6, 9.8, 10, 10.2, 10.4, 10.6], [6]),
        ("run-rules", [9.4, 9.6, 9.8, 9.8, 10.2, 10.4, 10.6], []),
    ],
)
def test_each_rule_and_its_edge(rules, results, out):
    assert answer("control-chart", baseline=UNIT, results=results, rules=rules)["out_of_control"] == out


def test_a_high_moving_range_only_warns():
    found = answer("control-chart", baseline=UNIT, results=[12, 8])
    assert (found["range_warnings"], found["out_of_control"]) == ([1], [])


def test_doubts_about_a_baseline():
    assert codes(answer("control-chart", **cases.load("control-chart")[0]["input"])) == []
    assert codes(answer("control-chart", baseline=[6, 5, 3, 7, 4, 2])) == ["quality.short"]
    found = answer("control-chart", baseline=[*UNIT, 30])
    assert codes(found) == ["quality.coarse", "quality.beyond_own", "quality.not_normal"]


@pytest.mark.parametrize(
    ("given", "leading", "signal"),
    [
        ({"result": 62.6}, "z", "acceptable"),
        ({"result": 62.7}, "z", "warning"),
        ({"result": 61.1}, "z", "action"),
        ({"result": 61.1, "assigned_uncertainty": 0.09}, "z_prime", "warning"),
        ({"result": 62.3, "assigned_uncertainty": 0.06, "result_uncertainty": 0.08}, "z", "action"),
    ],
)
def test_signals(given, leading, signal):
    found = answer("proficiency", assigned=62, sigma=0.3, **given)
    assert (found["leading"], found["signal"]) == (leading, signal)


def test_a_consensus_and_too_few_rounds():
    # 1.25 · 16 / √25 = 4; √(3² + 4²) = 5; 2 · √(12² + 5²) = 26
    found = answer("uncertainty", within_lab_sd=12, rounds=[{"bias": 3, "robust_sd": 16, "laboratories": 25}])
    assert (found["reported"]["expanded"], codes(found)) == ("26", ["quality.few_rounds"])
    assert answer("proficiency", result=1, assigned=1, sigma=0)["error"]["field"] == "sigma"
