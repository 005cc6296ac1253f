"""Doubts from outside a test that its approver must acknowledge, as when a control has failed."""

from collections import defaultdict
from collections.abc import Sequence

from lab.models import Lab, Test
from lab.models.tests import HOLDS
from standards.findings import Finding


def of(tests: Sequence[Test]) -> dict[int, list[Finding]]:
    found = defaultdict(list)
    waiting = [test for test in tests if test.state == test.State.SUBMITTED]
    for source in HOLDS if waiting else ():
        for pk, finding in source(waiting):
            found[pk].append(finding)
    return found


def attach(tests: Sequence[Test], lab: Lab) -> None:
    """Set each test's `holds` as they now stand."""
    found = of(tests) if lab.runs_controls else {}
    for test in tests:
        test.holds = found.get(test.pk, [])
