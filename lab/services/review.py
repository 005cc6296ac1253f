"""The supervisor's side of a test: returning, approving and withdrawing it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import groupby

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from lab import history, holds, verdicts
from lab.access import require
from lab.errors import Refused, Stale
from lab.fingerprints import fingerprint
from lab.models import Item, Lab, Role, Test, User
from lab.services import calculation, entry, items, planning, records
from lab.services.signing import confirm_password
from lab.signals import item_approved, test_withdrawn, tests_stored
from lab.wording import Text

_SIGNED = ("state", "approved_by", "approved_at", "self_approved", "version")


@dataclass(frozen=True)
class Approval:
    """A test as the supervisor saw it, and the positions (from 0) in its `deviations` that they acknowledged."""

    test: Test
    version: int
    acknowledged: Collection[int] = ()


def why_not_approve(user: User, test: Test, lab: Lab) -> Text | None:
    if test.state != Test.State.SUBMITTED:
        return _("%(test)s is no longer waiting for review.") % {"test": test}
    if user.pk in test.editor_ids and not lab.allow_self_approval:
        return _("You entered or edited %(test)s, so another supervisor must approve it.") % {"test": test}
    return None


def approve(user: User, approvals: Sequence[Approval], password: str) -> list[Test]:
    """Approve and sign all of them, or none. An item whose last test this is gets its certificate."""
    require(user, Role.SUPERVISOR)
    if not approvals:
        raise Refused(_("Tick the tests that you want to approve."))
    confirm_password(user, password)
    with transaction.atomic():
        lab = Lab.current()
        # All locks first and in one order, so that two batches cannot deadlock.
        ordered = sorted(approvals, key=lambda approval: (approval.test.item_id, approval.test.pk))
        by_item = (list(own) for _pk, own in groupby(ordered, lambda approval: approval.test.item_id))
        locked = [(items.lock(Item(pk=own[0].test.item_id)), own) for own in by_item]
        return [test for item, own in locked for test in _approve_on(item, user, own, lab)]


def _approve_on(item: Item, user: User, approvals: Sequence[Approval], lab: Lab) -> list[Test]:
    """Approval changes no result, so what follows from storing tests is done once for them all."""
    stored = item.tests.in_bulk([approval.test.pk for approval in approvals])
    tests = [stored[approval.test.pk] for approval in approvals]
    holds.attach(tests, lab)
    with verdicts.at_rest():
        noted = [_sign(user, test, approval, lab) for test, approval in zip(tests, approvals, strict=True)]
    for test, changes in zip(tests, noted, strict=True):
        Test.objects.filter(pk=test.pk).update(**{name: getattr(test, name) for name in _SIGNED})
        history.log(user, "self_approved" if test.self_approved else "approved", test, changes)
    tests_stored.send(Test, tests=tests)
    items.refresh_status(item)
    if item.status == Item.Status.APPROVED:
        item_approved.send(Item, item=item, user=user)
    return tests


def _sign(user: User, test: Test, approval: Approval, lab: Lab) -> history.Changes:
    """In memory. Returns what the history notes."""
    if reason := why_not_approve(user, test, lab):
        raise Refused(reason)
    _check_seen(test, approval.version)
    deviations, failures = len(test.method_deviations), len(test.judge())
    if not set(range(deviations)) <= set(approval.acknowledged):
        raise Refused(_("Acknowledge each deviation of %(test)s before you approve it.") % {"test": test})
    if not set(range(deviations, deviations + failures)) <= set(approval.acknowledged):
        message = _("%(test)s is off specification. Acknowledge each failure before you approve it.")
        raise Refused(message % {"test": test})
    for position, hold in enumerate(test.holds, deviations + failures):
        if position not in approval.acknowledged:
            message = _("%(test)s is held by investigation %(number)s. Acknowledge that before you approve it.")
            raise Refused(message % {"test": test, "number": hold.values["number"]})
    test.state, test.approved_by, test.approved_at = Test.State.APPROVED, user, timezone.now()
    test.self_approved, test.version = user.pk in test.editor_ids, test.version + 1
    changes: history.Changes = {"acknowledged": [None, deviations]} if deviations else {}
    if failures:
        changes["failures_acknowledged"] = [None, failures]
    if test.holds:
        changes["holds_acknowledged"] = [None, [hold.values["number"] for hold in test.holds]]
    changes["fingerprint"] = [None, fingerprint(test)]
    return changes


@transaction.atomic
def send_back(user: User, test: Test, reason: str, version: int | None = None) -> Test:
    """Return a submitted test to the analysts."""
    test = _in_state(user, test, Test.State.SUBMITTED, version)
    test.state, test.reason = Test.State.OPEN, records.needed_reason(reason)
    return entry.move(user, test, "returned", reason=test.reason)


@transaction.atomic
def withdraw(user: User, test: Test, reason: str, version: int | None = None, *, anew: bool = False) -> Test:
    """Withdraw an approved test, and with it its certificate. Returns the retest that this opens.

    The retest corrects the same work, and keeps its date and remarks, unless the item is to be tested `anew`.
    """
    test = _in_state(user, test, Test.State.APPROVED, version)
    test.state, test.reason, test.changed_basis = Test.State.WITHDRAWN, records.needed_reason(reason), ""
    entry.move(user, test, "withdrawn", reason=test.reason)
    test_withdrawn.send(Test, test=test, user=user, reason=test.reason)
    retest = Test.objects.create(
        item=test.item,
        method_key=test.method_key,
        retest_of=test,
        reason=test.reason,
        tested_on=test.tested_on,
        tested_at=test.tested_at,
        place=test.place,
        instrument=test.instrument,
        remarks=test.remarks,
        editor_ids=test.editor_ids,
        assigned_to=planning.assignee_of_retest(test),
    )
    test.method.start_retest(user, test, retest)
    if anew:
        retest.tested_on, retest.tested_at, retest.remarks = None, None, ""
    calculation.refresh(retest)
    return entry.move(user, retest, "retest_opened")


@transaction.atomic
def keep_result(user: User, test: Test, reason: str, version: int | None = None) -> Test:
    """Let an approved result stand although something that it rests on has changed."""
    test = _in_state(user, test, Test.State.APPROVED, version)
    if not test.changed_basis:
        raise Refused(_("Nothing has changed under %(test)s.") % {"test": test})
    test.changed_basis = ""
    return entry.move(user, test, "result_kept", reason=records.needed_reason(reason))


def _in_state(user: User, test: Test, state: Test.State, version: int | None) -> Test:
    require(user, Role.SUPERVISOR)
    test = items.lock_test(test)
    if test.state != state:
        values = {"test": test, "state": test.get_state_display()}
        raise Refused(_("This cannot be done to %(test)s, whose status is now “%(state)s”.") % values)
    if version is not None:
        _check_seen(test, version)
    return test


def _check_seen(test: Test, version: int) -> None:
    if version != test.version:
        raise Stale(test.version, _("%(test)s changed after you opened the page. Review it again.") % {"test": test})
