"""Bringing a test's stored result up to date with its inputs."""

from typing import Any

from lab import VERSION
from lab.models import Test
from standards.findings import Refusal


def refresh(test: Test) -> Refusal | None:
    """Calculate from the inputs as they now stand, without saving. A refusal leaves no result, and is returned."""
    method = test.method
    test.inputs, test.results, test.findings, test.software_version = {}, {}, [], VERSION
    test.editor_ids = sorted({*test.editor_ids, *method.contributors(test)})
    try:
        test.inputs = method.inputs(test)
        outcome = method.calculate(test.inputs)
    except Refusal as refusal:
        return refusal
    test.results, test.findings = outcome.values, [finding.as_json() for finding in outcome.findings]
    return None


def is_outdated(test: Test) -> bool:
    try:
        return test.method.inputs(test) != test.inputs
    except Refusal:
        return bool(test.inputs)


def described(test: Test) -> dict[str, Any]:
    """What the history follows on a test."""
    own = {name: getattr(test, name) for name in ("tested_on", "place", "remarks")}
    return {**test.inputs, **own, "reported": test.results.get("reported", {})}
