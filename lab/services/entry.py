"""The analyst's side of a test: entering, submitting and cancelling it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from lab import history
from lab.access import require
from lab.errors import Refused
from lab.methods import Json
from lab.models import Lab, Role, Test, User
from lab.services import calculation, items, records
from lab.signals import test_cancelled
from lab.wording import Text


def why_locked(test: Test) -> Text | None:
    if test.state == Test.State.OPEN:
        return None
    if test.state == Test.State.SUBMITTED:
        return _("%(test)s is in review, so it is locked. A supervisor can return it.") % {"test": test}
    if test.state == Test.State.APPROVED:
        return _("%(test)s is approved, so it is locked. A supervisor can withdraw it for a retest.") % {"test": test}
    return _("%(test)s is closed and cannot be changed.") % {"test": test}


@contextmanager
def editing(user: User, test: Test, version: int | None = None) -> Iterator[Test]:
    """Lock an open test while its entry, or the method's own records, are changed. Yields the test as it stands.

    On the way out it is recalculated and saved with its history, and `user` counts as one who entered it.
    """
    with transaction.atomic():
        test = _open(user, test, version)
        before, entry = calculation.described(test), test.entry.copy()
        yield test
        calculation.refresh(test)
        changes = history.difference(before, calculation.described(test)) or history.difference(entry, test.entry)
        if changes:
            test.editor_ids = sorted({*test.editor_ids, user.pk})
            test.version += 1
            history.log(user, "entered", test, changes)
        test.save()


def enter(
    user: User,
    test: Test,
    data: Json,
    version: int | None = None,
    *,
    tested_on: date | None = None,
    place: str | None = None,
    remarks: str | None = None,
) -> Test:
    """Save `data`, which has the fields of the method's `calculate` input. It may be unfinished, but not impossible."""
    with editing(user, test, version) as test:
        test.tested_on = tested_on or test.tested_on
        test.method.enter(user, test, data)
        test.place = test.place if place is None else place
        test.remarks = test.remarks if remarks is None else remarks
        _check_day(test)
        refusal = calculation.refresh(test)
        if refusal and not test.method.is_unfinished(refusal):
            raise refusal
    return test


@transaction.atomic
def submit(user: User, test: Test, version: int | None = None) -> Test:
    """Sign a test as its analyst and send it for review. Raises the `Refusal` if it has no result."""
    test = _open(user, test, version)
    before = calculation.described(test)
    test.tested_on = test.tested_on or _today()
    _check_day(test)
    if refusal := calculation.refresh(test):
        raise refusal
    test.state, test.submitted_by, test.submitted_at = Test.State.SUBMITTED, user, timezone.now()
    test.editor_ids = sorted({*test.editor_ids, user.pk})
    test.reason = test.changed_basis = ""
    return move(user, test, "submitted", history.difference(before, calculation.described(test)))


@transaction.atomic
def cancel(user: User, test: Test, reason: str, version: int | None = None) -> Test:
    test = _open(user, test, version)
    test.state, test.reason, test.changed_basis = Test.State.CANCELLED, records.needed_reason(reason), ""
    move(user, test, "cancelled", reason=test.reason)
    test_cancelled.send(Test, test=test, user=user)
    return test


@transaction.atomic
def basis_changed(
    user: User, tests: Iterable[Test], cause: str, *, always: bool = False, edits: bool = False
) -> list[Test]:
    """Something that these tests may rest on has changed; `cause` is a wording code. Returns those affected.

    Open tests are recalculated, submitted ones returned, and approved ones listed for a supervisor. A test whose
    inputs are the same as before is left alone, unless `always`. With `edits`, `user` counts as one who entered them.
    """
    affected = []
    for test in sorted(tests, key=lambda test: test.item_id):
        test = items.lock_test(test)
        if test.state not in Test.LIVE or not (always or calculation.is_outdated(test)):
            continue
        changes: history.Changes = {"cause": [None, cause]}
        action = {"open": "recalculated", "submitted": "returned", "approved": "basis_changed"}[test.state]
        if edits and test.editor_ids:
            test.editor_ids = sorted({*test.editor_ids, user.pk})
        if test.state != Test.State.OPEN:
            test.changed_basis = cause
        if test.state != Test.State.APPROVED:
            before = calculation.described(test)
            calculation.refresh(test)
            test.state = Test.State.OPEN
            changes |= history.difference(before, calculation.described(test))
        affected.append(move(user, test, action, changes))
    return affected


def move(user: User, test: Test, action: str, changes: history.Changes | None = None, reason: str = "") -> Test:
    """Store a step in the life of a locked test."""
    test.version += 1
    test.save()
    history.log(user, action, test, changes, reason=reason)
    items.refresh_status(test.item)
    return test


def _open(user: User, test: Test, version: int | None) -> Test:
    require(user, Role.ANALYST)
    test = items.lock_test(test)
    if reason := why_locked(test):
        raise Refused(reason)
    records.check_version(test, version)
    return test


def _today() -> date:
    with Lab.current().localised():
        return timezone.localdate()


def _check_day(test: Test) -> None:
    if test.tested_on is None:
        return
    if test.tested_on > _today():
        raise Refused(_("The date of test lies in the future."), "tested_on")
    with Lab.current().localised():
        earliest = test.item.specific.testable_from
    if earliest and test.tested_on < earliest:
        raise Refused(_("The date of test lies before the date of receipt."), "tested_on")
