"""A result that gains a field is intact; one that was changed, or lost a field, is not. With no certificate to help."""

import pytest

from fuels.heat.method import HeatEstimate
from lab import guards
from lab.calculators import Outcome
from lab.fingerprints import fingerprint
from lab.models import Event, Test
from lab.services import calculation
from labsite.operations.verifying import verify
from standards.findings import Finding, note
from tests import steps


@pytest.fixture(params=["this version", "an earlier version", "before fingerprints"])
def origin(request):
    return request.param


@pytest.fixture
def approved(origin, analyst, supervisor, customer, monkeypatch):
    """With a deviation, and waiting for the sample's other test."""
    sample = steps.new_sample(analyst, customer, "heat-estimate", "vapour-pressure", product="Heavy fuel oil")
    with monkeypatch.context() as earlier:
        if origin != "this version":
            earlier.setattr(calculation, "VERSION", "0.1.0")
        test = steps.approved(supervisor, steps.submitted(analyst, sample, density_kg_m3="1008.2", sulfur_pct="2.6"))
    if origin == "before fingerprints":
        event = Event.objects.get(action="approved")
        del event.changes["fingerprint"]
        with guards.lifted():
            Event.objects.filter(pk=event.pk).update(changes=event.changes)
    assert test.deviations and not sample.certificates.exists()
    return test


def test_a_result_that_gains_fields_is_intact(approved, monkeypatch):
    calculate, inputs = HeatEstimate.calculate, HeatEstimate.inputs

    def richer(self, given):
        outcome = calculate(self, given)
        values = outcome.values | {"new_mj_kg": 1.0, "reported": outcome.values["reported"] | {"new_mj_kg": "1.00"}}
        return Outcome(values, [Finding(f.level, f.code, {**f.values, "new": "1"}) for f in outcome.findings])

    monkeypatch.setattr(HeatEstimate, "calculate", richer)
    monkeypatch.setattr(HeatEstimate, "inputs", lambda self, test: inputs(self, test) | {"new_input": "1"})
    report = verify()
    assert (report.results, report.faults, report.revised) == (1, [], [])


def test_a_new_finding_is_a_corrected_calculation_only_in_a_later_version(approved, origin, monkeypatch):
    calculate = HeatEstimate.calculate

    def stricter(self, given):
        outcome = calculate(self, given)
        return Outcome(outcome.values, [*outcome.findings, note("heat.new")])

    monkeypatch.setattr(HeatEstimate, "calculate", stricter)
    report = verify()
    (line,), other = (report.faults, report.revised) if origin == "this version" else (report.revised, report.faults)
    assert line.endswith(", heat.new]") and other == []
    assert ("corrected calculation from version 0.1.0" in line) == (origin != "this version")


@pytest.mark.parametrize(
    "tamper",
    [
        lambda test: test.results["reported"].update(net_mj_kg="50.00"),
        lambda test: test.results["reported"].pop("net_mj_kg"),
        lambda test: test.findings.remove(test.deviations[0].as_json()),
        lambda test: test.findings[test.all_findings.index(test.deviations[0])].update(level="note"),
    ],
    ids=["figure changed", "figure removed", "deviation removed", "deviation made a note"],
)
def test_tampering_is_a_fault_and_never_passes_for_a_corrected_calculation(approved, tamper):
    tamper(approved)
    Test.objects.filter(pk=approved.pk).update(results=approved.results, findings=approved.findings)
    report = verify()
    assert report.faults and all(line.startswith(f"{approved.item.number} heat-estimate") for line in report.faults)
    assert report.revised == []


@pytest.mark.parametrize("origin", ["this version", "an earlier version"])
def test_the_fingerprint_covers_unreported_values_inputs_and_the_version(approved):
    stored = Test.objects.filter(pk=approved.pk)
    for field, value in (
        ("results", {name: value for name, value in approved.results.items() if name != "net_mj_kg"}),
        ("inputs", {name: value for name, value in approved.inputs.items() if name != "product_class"}),
        ("software_version", "0.0.1"),
    ):
        stored.update(**{field: value})
        assert "not those that were approved" in verify().faults[0], field
        stored.update(**{field: getattr(approved, field)})
    assert verify().faults == []


def test_a_fingerprint_is_the_same_from_either_database():
    as_written = Test(results={"b": 1e20, "a": -0.0, "c": [1e-7, "0.10"]})
    from_postgresql = Test(results={"a": 0.0, "b": 10**20, "c": [0.0000001, "0.10"]})
    assert fingerprint(as_written) == fingerprint(from_postgresql)
    assert fingerprint(as_written) != fingerprint(Test(results=as_written.results | {"c": [1e-7, "0.1"]}))
