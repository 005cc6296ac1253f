"""What a sample's tests would report, and how they would be judged, once what is typed was saved. It stores nothing."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import cast

from fuels import slips
from fuels.bench.lines import Line, TestLine
from fuels.conformity import assessing, limits
from fuels.methods import SampleMethod
from fuels.models import Sample
from fuels.properties import Stated
from lab.models import Test
from lab.services import following
from lab.wording import word
from standards.findings import Refusal


def work_out(sample: Sample, lines: Sequence[Line], has_all: bool) -> None:
    """Fills in the lines. With `has_all` they hold all the sample's live tests; else the others count as stored."""
    typed = {name: value for line in lines for name, value in line.stated.items()}
    # A value that cannot be read must not leave the stored one to stand in for it.
    unread = {row.quantity.key for line in lines if line.faults and line.is_open for row in line.rows}
    stated = {name: value for name, value in (sample.stated() | typed).items() if value and name not in unread}
    drafts = {line: copy(line.test) for line in lines if isinstance(line, TestLine) and line.test.state in Test.LIVE}
    refusals: dict[TestLine, Refusal | None] = {}
    # Followers may follow one another, in any order, but not in a circle.
    waiting = [line for line in drafts if line.is_here]
    while waiting:
        before = [draft.results for draft in drafts.values()]
        for line in waiting:
            refusals[line] = _calculate(line, drafts[line], stated, list(drafts.values()) if has_all else None)
        has_moved = before != [draft.results for draft in drafts.values()]
        waiting = [line for line in waiting if line.test.method.follows and has_moved]
    for line, draft in drafts.items():
        _show(line, draft, refusals.get(line))
    for each in lines:
        if each.form and not any(row.figure for row in each.rows):
            each.doubts = slips.doubts(sample.product.product_class, [stated.get(r.quantity.key) for r in each.rows])
    _judge(sample, lines, drafts)


def _calculate(
    line: TestLine, draft: Test, stated: Mapping[str, Stated], among: Sequence[Test] | None
) -> Refusal | None:
    method = cast(SampleMethod, draft.method)
    draft.inputs, draft.results, draft.findings = {}, {}, []
    if line.faults:
        return None
    try:
        draft.inputs = method.inputs_from(line.sample.product.product_class, stated, line.entry)
        if method.follows:
            draft.inputs |= method.followed_from(draft, following.values(draft, among), stated)
        outcome = method.calculate(draft.inputs)
    except Refusal as refusal:
        return refusal
    draft.results, draft.findings = outcome.values, [finding.as_json() for finding in outcome.findings]
    return None


def _show(line: TestLine, draft: Test, refusal: Refusal | None) -> None:
    line.figures, line.findings = draft.figures, draft.all_findings
    for row in line.rows:
        row.figure = next((each for each in line.figures if each.key in row.quantity.fields()), None)
    if refusal is None:
        return
    if line.data is not None and not draft.method.is_unfinished(refusal):
        line.blame(refusal)
    elif refusal.code not in ("input.missing", "catalogue.waiting"):
        line.obstacle = word(refusal)
    elif refusal.code == "input.missing" and line.is_begun:
        cell = line.cells.get(line.form.field_for(refusal.field) or "")
        line.obstacle = f"{cell.label}: {word(refusal)}" if cell else ""


def _judge(sample: Sample, lines: Sequence[Line], drafts: Mapping[TestLine, Test]) -> None:
    if (agreement := assessing.agreement_of(sample)) is None:
        return
    typed = {draft: assessing.so_far(draft.method, draft.inputs, draft.results) for draft in drafts.values()}
    found, all_limits = assessing.as_typed(sample, typed), limits.read(agreement.limits)
    used = [mark for mark in assessing.marks(found.values()) if not mark.is_given]
    for line in lines:
        own = found[line.test.pk].lines if line.test and line.test.pk in found else []
        marks = [mark for mark in own if mark.is_given] if line.test else used
        for row in line.rows:
            fields = row.quantity.fields()
            row.marks = [mark for mark in marks if mark.figure and mark.quantity in fields]
            row.limits = [each.text for each in all_limits if len(each.terms) == 1 and each.terms[0] in fields]
        shown = [mark for row in line.rows for mark in row.marks]
        line.other_marks = [mark for mark in marks if line.test and mark not in shown]
