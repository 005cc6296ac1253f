"""The analyst's side of a test: entering, submitting and cancelling it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from types import EllipsisType

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from lab import days
from lab.access import require
from lab.errors import Refused
from lab.methods import Json
from lab.models import Instrument, Role, Test, User
from lab.services import batch, items, records
from lab.services.batch import why_locked as why_locked
from lab.services.moving import basis_changed as basis_changed
from lab.services.moving import move as move
from lab.signals import test_cancelled


@contextmanager
def editing(user: User, test: Test, version: int | None = None) -> Iterator[Test]:
    """Lock an open test while its entry, or the method's own records, are changed. Yields the test as it stands.

    On the way out it is recalculated and saved with its history, and `user` counts as one who entered it.
    """
    with batch.begin(user) as steps:
        test = items.lock_open_test(test, version)
        with steps.editing(test):
            yield test


def enter(
    user: User,
    test: Test,
    data: Json,
    version: int | None = None,
    *,
    tested_on: date | None = None,
    place: str | None = None,
    remarks: str | None = None,
    tested_at: datetime | None = None,
    instrument: Instrument | EllipsisType | None = ...,
) -> Test:
    """Save `data`, which has the fields of the method's `calculate` input. It may be unfinished, but not impossible."""
    with batch.begin(user) as steps:
        test = items.lock_open_test(test, version)
        with steps.editing(test, whole=True):
            test.tested_on = tested_on or test.tested_on
            if tested_at:
                _set_time(test, tested_at, tested_on)
            if instrument is not ...:
                name_instrument(test, instrument)
            test.method.enter(user, test, data)
            test.place = test.place if place is None else place
            test.remarks = test.remarks if remarks is None else remarks
    return test


def name_instrument(test: Test, instrument: Instrument | None) -> None:
    """Inside `editing`."""
    if instrument and not test.method.records_instrument:
        raise Refused(_("No instrument is named on this test."), "instrument")
    test.instrument = instrument


def last_instrument(method_key: str) -> int | None:
    """The id of the one to suggest."""
    used = Test.objects.filter(method_key=method_key, instrument__isnull=False, submitted_at__isnull=False)
    return (
        used.filter(instrument__is_active=True).order_by("-submitted_at").values_list("instrument", flat=True).first()
    )


def methods_with_instruments(method_keys: Sequence[str]) -> list[str]:
    named = Test.objects.filter(method_key__in=method_keys, instrument__isnull=False).order_by()
    found = set(named.values_list("method_key", flat=True).distinct())
    return [key for key in method_keys if key in found]


def _set_time(test: Test, tested_at: datetime, tested_on: date | None) -> None:
    if tested_at > timezone.now():
        raise Refused(_("The time of test lies in the future."), "tested_at")
    if tested_on and tested_on != days.local_day(tested_at):
        raise Refused(_("The time of test is not on the date of test."), "tested_at")
    test.tested_on, test.tested_at = days.local_day(tested_at), tested_at


def submit(user: User, test: Test, version: int | None = None) -> Test:
    """Sign a test as its analyst and send it for review. Raises the `Refusal` if it has no result."""
    with batch.begin(user) as steps:
        test = items.lock_open_test(test, version)
        steps.submit(test)
    return test


@transaction.atomic
def recall(user: User, test: Test, version: int | None = None) -> Test:
    """Take a test out of review, to go on with its entry."""
    require(user, Role.ANALYST)
    test = items.lock_test(test)
    if test.state != Test.State.SUBMITTED:
        raise Refused(why_locked(test) or _("%(test)s is no longer waiting for review.") % {"test": test})
    records.check_version(test, version)
    test.state = Test.State.OPEN
    return move(user, test, "recalled")


@transaction.atomic
def cancel(user: User, test: Test, reason: str, version: int | None = None) -> Test:
    require(user, Role.ANALYST)
    test = items.lock_open_test(test, version)
    test.state, test.reason, test.changed_basis = Test.State.CANCELLED, records.needed_reason(reason), ""
    move(user, test, "cancelled", reason=test.reason)
    test_cancelled.send(Test, test=test, user=user)
    return test
