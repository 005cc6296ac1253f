"""Worked cases that expect a refusal."""

from dataclasses import replace

import pytest

from lab import cases
from lab.calculators import CALCULATORS
from labsite.operations import validation
from standards.findings import Refusal

CASE = {
    "name": "water left out",
    "input": {"density_kg_m3": 845.3, "sulfur_pct": 0.05, "ash_pct": 0.01},
    "refused": True,
    "error": {"field": "water_pct", "code": "input.missing"},
}


def report_on(monkeypatch, case, refusal=None):
    def refuse(inputs):
        raise refusal

    calculator = CALCULATORS["heat-estimate"]
    only = {calculator.name: replace(calculator, compute=refuse) if refusal else calculator}
    monkeypatch.setattr(validation, "CALCULATORS", only)
    monkeypatch.setattr(cases, "load", lambda name: [case])
    return validation.run()


@pytest.mark.parametrize("name", CALCULATORS)
def test_every_shipped_refusal_is_named_and_is_the_one_given(name):
    for case in (case for case in cases.load(name) if case.get("refused")):
        error = CALCULATORS[name].answer(case["input"])["error"]
        assert case.get("error") == {"field": error["field"], "code": error["code"]}, case["name"]


@pytest.mark.parametrize(
    ("refusal", "differing"),
    [
        (None, []),
        (Refusal("ash_pct", "input.missing"), ["error.field"]),
        (Refusal("water_pct", "input.not_a_list"), ["error.code"]),
    ],
)
def test_the_report_passes_a_case_only_on_its_own_refusal(monkeypatch, refusal, differing):
    run = report_on(monkeypatch, CASE, refusal)
    assert [row.field for row in run.groups[0].cases[0].rows if not row.agrees] == differing
    assert run.passed == (not differing)


def test_the_report_passes_no_case_that_any_refusal_would_meet(monkeypatch):
    assert not report_on(monkeypatch, {name: CASE[name] for name in CASE if name != "error"}).passed
