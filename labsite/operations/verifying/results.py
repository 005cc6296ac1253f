"""An approved result against its stored inputs, and those against the records that they came from."""

from lab import VERSION, history
from lab.models import Test
from labsite.operations.verifying.report import Report, differences
from standards.findings import Refusal


def name_of(test: Test) -> str:
    return f"{test.item.number} {test.method_key}"


def check(test: Test, report: Report) -> None:
    name, is_own = name_of(test), test.software_version == VERSION
    events = list(history.of(test).values_list("action", "user_id"))
    approvers = [user_id for action, user_id in events if action in ("approved", "self_approved")]
    if approvers != [test.approved_by_id]:
        report.faults.append(f"{name}: the history does not show this approval")

    try:
        outcome = test.method.calculate(test.inputs)
        again = {**outcome.values, "findings": [finding.as_json() for finding in outcome.findings]}
        differing = differences({**test.results, "findings": test.findings}, again, exact=is_own)
    except Refusal as refusal:
        differing = f"its inputs are refused ({refusal.field}: {refusal.code})"
    if differing and is_own:
        report.faults.append(f"{name}: recalculating gives another result: {differing}")
    elif differing:
        report.revised.append(f"{name}: from version {test.software_version} to {VERSION}, {differing}")

    if not any(action == "basis_changed" for action, _user_id in events) and (differing := _moved_inputs(test, is_own)):
        line = f"{name}: the records no longer give its inputs, and the history does not say why: {differing}"
        report.faults.append(line)


def _moved_inputs(test: Test, is_own: bool) -> str:
    try:
        return differences(test.inputs, test.method.inputs(test), exact=is_own)
    except Refusal as refusal:
        # A later version may be stricter, which changes no record.
        return f"{refusal.field}: {refusal.code}" if is_own else ""
