"""Bringing a test's stored result up to date with its inputs."""

from typing import Any

from lab import VERSION, circumstances
from lab.calculators import Outcome
from lab.methods import Json, Method
from lab.models import Test
from standards.findings import Refusal


class Outcomes:
    """What has been calculated so far. A method's outcome follows from its inputs alone, so once is enough."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, str], Outcome | Refusal] = {}

    def of(self, method: Method, inputs: Json) -> Outcome | Refusal:
        key = (method.key, repr(inputs))
        if key not in self._known:
            try:
                self._known[key] = method.calculate(inputs)
            except Refusal as refusal:
                self._known[key] = refusal.with_traceback(None)
        return self._known[key]


def refresh(test: Test, outcomes: Outcomes | None = None) -> Refusal | None:
    """Calculate from the inputs as they now stand, without saving. A refusal leaves no result, and is returned."""
    method = test.method
    test.inputs, test.results, test.findings, test.software_version = {}, {}, [], VERSION
    test.editor_ids = sorted({*test.editor_ids, *method.contributors(test)})
    try:
        test.inputs = method.inputs(test)
    except Refusal as refusal:
        return refusal
    outcome = (outcomes or Outcomes()).of(method, test.inputs)
    if isinstance(outcome, Refusal):
        return outcome
    test.results, test.findings = outcome.values, [finding.as_json() for finding in outcome.findings]
    circumstances.add_to(test)
    return None


def is_outdated(test: Test) -> bool:
    try:
        return test.method.inputs(test) != test.inputs
    except Refusal:
        return bool(test.inputs)


def described(test: Test) -> dict[str, Any]:
    """What the history follows on a test."""
    own = {name: getattr(test, name) for name in ("tested_on", "tested_at", "place", "remarks")}
    own["instrument"] = str(test.instrument or "")
    return {**test.inputs, **own, "reported": test.results.get("reported", {})}
