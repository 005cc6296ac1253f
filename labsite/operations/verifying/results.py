"""An approved result against its history and its stored inputs, and those against the records that they came from.

A result is judged by what it stated. Later code may give more fields, which it never claimed.
"""

from collections.abc import Iterator
from typing import Any

from lab import VERSION, circumstances, history
from lab.fingerprints import fingerprint
from lab.methods import Json
from lab.models import Event, Test
from labsite.operations.verifying.report import Report, differences
from standards.findings import Refusal


def name_of(test: Test) -> str:
    return f"{test.item.number} {test.method_key}"


def check(test: Test, report: Report) -> None:
    name, is_own = name_of(test), test.software_version == VERSION
    events = list(history.of(test).reverse())
    unexplained = [f"{name}: {fault}" for fault in _against_history(test, events)]
    report.faults += unexplained

    differing = _recalculated(test)
    if differing and (is_own or unexplained):
        report.faults.append(f"{name}: recalculating gives another result: {differing}")
    elif differing:
        report.revised.append(
            f"{name}: corrected calculation from version {test.software_version} to {VERSION}, {differing}"
        )

    if not any(event.action == "basis_changed" for event in events) and (differing := _moved_inputs(test, is_own)):
        line = f"{name}: the records no longer give its inputs, and the history does not say why: {differing}"
        report.faults.append(line)


def _against_history(test: Test, events: list[Event]) -> Iterator[str]:
    approvals = [event for event in events if event.action in ("approved", "self_approved")]
    if [event.user_id for event in approvals] != [test.approved_by_id]:
        yield "the history does not show this approval"
        return
    approved = {path: new for path, (_old, new) in approvals[0].changes.items()}
    if "fingerprint" in approved:
        if approved["fingerprint"] != fingerprint(test):
            yield "its inputs, result, findings or version are not those that were approved"
        return
    # Version 0.1.0 took no fingerprint. Its history has the reported figures, and how many deviations were seen.
    logged: dict[str, Any] = {"deviations": approved.get("acknowledged", 0)}
    for event in events:
        logged |= {path: new for path, (_old, new) in event.changes.items() if path.startswith("reported.")}
    stored = dict(history.flatten(test.results.get("reported"), "reported"), deviations=len(test.method_deviations))
    if differing := differences(logged, stored, exact=False):
        yield f"its result is not the one in its history: {differing}"


def _recalculated(test: Test) -> str:
    try:
        outcome = test.method.calculate(test.inputs)
    except Refusal as refusal:
        return f"its inputs are refused ({refusal.field}: {refusal.code})"
    findings = [finding.as_json() for finding in outcome.findings]
    findings += filter(circumstances.is_one, test.findings)  # they do not follow from the inputs
    stated, again = _codes(test.findings), _codes(findings)
    if stated == again:
        return differences(
            {**test.results, "findings": test.findings}, {**outcome.values, "findings": findings}, exact=False
        )
    figures = differences(test.results, outcome.values, exact=False)
    return f"{figures}; findings were [{stated}] and are [{again}]".removeprefix("; ")


def _codes(findings: list[Json]) -> str:
    return ", ".join(finding["code"] for finding in findings)


def _moved_inputs(test: Test, is_own: bool) -> str:
    try:
        inputs = test.method.inputs(test)
        differing = differences(test.inputs, inputs, exact=False)
        if is_own and not differing and inputs != test.inputs:
            # A further field is harmless only while it leaves the result as it is.
            return differences(test.results, test.method.calculate(inputs).values, exact=False)
        return differing
    except Refusal as refusal:
        # A later version may be stricter, which changes no record.
        return f"{refusal.field}: {refusal.code}" if is_own else ""
