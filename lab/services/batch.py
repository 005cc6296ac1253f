"""The analyst's steps and their rules: registering items, and opening, entering and submitting their tests.

Every way in takes these steps, for one record or for thousands. They are taken in memory and stored together.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from lab import bulk, circumstances, days, history
from lab.access import require
from lab.errors import Refused
from lab.methods import METHODS
from lab.models import Event, FigureRow, Item, Lab, Role, Test, User
from lab.services import calculation, moving, numbering, records
from lab.signals import tests_stored
from lab.wording import Text


@contextmanager
def begin(user: User, outcomes: calculation.Outcomes | None = None) -> Iterator["Batch"]:
    """A transaction in the lab's time zone, whose steps are stored on the way out: all of them, or none."""
    require(user, Role.ANALYST)
    with transaction.atomic():
        lab = Lab.current()
        with lab.localised():
            batch = Batch(user, lab, outcomes or calculation.Outcomes())
            yield batch
            batch.store()


class Batch:
    """Its items are new, or else locked by the caller. Until `store`, a query does not see a test's changes."""

    def __init__(self, user: User, lab: Lab, outcomes: calculation.Outcomes) -> None:
        self.user, self._today = user, timezone.localdate()
        self._outcomes = outcomes
        self._changed: dict[int, Test] = {}
        self._events: list[Event] = []
        self._followers: dict[int, Test] = {}

    def register(self, items: Sequence[tuple[Item, str]]) -> None:
        """Number and store unsaved items. Each comes with its origin for the history, which may be blank."""
        series = defaultdict(list)
        for item, _origin in items:
            item.kind = str(item._meta.model_name)
            series[item.number_prefix].append(item)
        for prefix, its_items in sorted(series.items(), reverse=True):
            numbers = numbering.numbers_for(prefix, [item.dated for item in its_items])
            for item, number in zip(its_items, numbers, strict=True):
                item.number = number
                item.index()
        _insert_items([item for item, _origin in items])
        for item, origin in items:
            described = history.difference({}, records.described(item))
            self._events.append(history.event(self.user, "registered", item, described, reason=origin))

    def add(self, tests: Sequence[Test]) -> None:
        """Store unsaved tests that `new_tests` gave."""
        bulk.insert(Test, tests)
        stored = Test.objects.filter(item__in={test.item_id for test in tests}).order_by("pk")
        ids = {(item_id, key): pk for item_id, key, pk in stored.values_list("item", "method_key", "pk")}
        for test in tests:
            bulk.mark_stored(test, ids[test.item_id, test.method_key])
            self.refresh(test)
            self.log("test_added", test)

    def refresh(self, test: Test) -> None:
        """Bring a test that this batch added up to date with what its item has been given since."""
        calculation.refresh(test, self._outcomes)
        self._changed[test.pk] = test
        if test.method.follows:
            self._followers[test.pk] = test

    def catch_up(self, test: Test) -> None:
        """Let a test that takes other tests' results see what this batch has done to those."""
        if test.method.follows:
            self._followers[test.pk] = test
            self.store()

    @contextmanager
    def editing(self, test: Test, *, whole: bool = False) -> Iterator[None]:
        """Around a change to an open test's entry, or to what it rests on. The user counts as one who entered it.

        With `whole`, the change is the test's entry as such: it may leave the test unfinished, but not impossible.
        """
        self.catch_up(test)
        check_open(test)
        before, entry = calculation.described(test), test.entry.copy()
        yield
        if test.tested_at and days.local_day(test.tested_at) != test.tested_on:
            test.tested_at = None
        if whole:
            check_day(test.tested_on, test.item.specific.testable_from, self._today)
        refusal = calculation.refresh(test, self._outcomes)
        if whole and refusal and not test.method.is_unfinished(refusal):
            raise refusal
        if test.tested_at == test.submitted_at and test.results.get("reported", {}) != before["reported"]:
            test.tested_at = None  # it was the earlier submission's, and this may be a new measurement
        self._changed[test.pk] = test
        if changes := history.difference(before, calculation.described(test)) or history.difference(entry, test.entry):
            self._step(test, "entered", changes)

    def submit(self, test: Test) -> None:
        """Raises the `Refusal` if it has no result."""
        self.catch_up(test)
        check_open(test)
        if obstacle := test.method.why_not_submit(test):
            raise Refused(obstacle)
        before = calculation.described(test)
        test.tested_on = test.tested_on or self._today
        check_day(test.tested_on, test.item.specific.testable_from, self._today)
        # One that follows its item, and that this batch has just calculated, cannot rest on the date.
        is_fresh = test.pk in self._changed and test.method.follows_item and test.results
        if not is_fresh and (refusal := calculation.refresh(test, self._outcomes)):
            raise refusal
        if is_fresh:
            circumstances.add_to(test)
        test.state, test.submitted_by, test.submitted_at = Test.State.SUBMITTED, self.user, timezone.now()
        test.reason = test.changed_basis = ""
        self._step(test, "submitted", history.difference(before, calculation.described(test)))
        if test.tested_at is None and test.tested_on == self._today:
            test.tested_at = test.submitted_at

    def log(self, action: str, record: Item | Test, changes: history.Changes | None = None) -> None:
        self._events.append(history.event(self.user, action, record, changes))

    def store(self) -> None:
        tests = list(self._changed.values())
        with moving.passing_on(self.user, tests) as moved:
            bulk.update(Test, tests)
            FigureRow.rebuild(tests)
            tests_stored.send(Test, tests=tests)
            moving.refresh_statuses([test.item for test in tests])
            # Each item's events stay together in the lab's history.
            bulk.insert(Event, sorted(self._events, key=lambda event: event.item_id or 0))
        self._changed, self._events = {}, []
        # The caller's copies must not put back what has just been recalculated.
        for held in (self._followers[pk] for pk in moved if pk in self._followers):
            held.refresh_from_db(fields=[field.name for field in Test._meta.fields if not field.is_relation])

    def _step(self, test: Test, action: str, changes: history.Changes) -> None:
        test.editor_ids = sorted({*test.editor_ids, self.user.pk})
        test.version += 1
        self._changed[test.pk] = test
        self.log(action, test, changes)


def new_tests(item: Item, method_keys: Iterable[str], present: Collection[str] = ()) -> list[Test]:
    """Unsaved tests for `Batch.add`. `present` holds the methods of the item's live tests."""
    tests: dict[str, Test] = {}
    for key in method_keys:
        method = METHODS.get(key)
        if method is None or method.item_kind != item.kind:
            raise Refused(_("“%(method)s” is not a test for this item.") % {"method": key}, "method")
        if not method.is_offered:
            raise Refused(_("The test “%(method)s” is no longer offered.") % {"method": method.title}, "method")
        if item.status == Item.Status.REJECTED:
            raise Refused(_("%(number)s was rejected on receipt, so it cannot be tested.") % {"number": item.number})
        if key in present or key in tests:
            raise Refused(_("%(number)s already has this test.") % {"number": item.number}, "method")
        tests[key] = Test(item=item, method_key=key)
    return list(tests.values())


def why_locked(test: Test) -> Text | None:
    if test.state == Test.State.OPEN:
        return None
    if test.state == Test.State.SUBMITTED:
        return _("%(test)s is in review, so it is locked. Recall it to change it.") % {"test": test}
    if test.state == Test.State.APPROVED:
        return _("%(test)s is approved, so it is locked. A supervisor can withdraw it for a retest.") % {"test": test}
    return _("%(test)s is closed and cannot be changed.") % {"test": test}


def check_open(test: Test) -> None:
    if reason := why_locked(test):
        raise Refused(reason)


def check_day(tested_on: date | None, earliest: date | None, today: date) -> None:
    if tested_on and tested_on > today:
        raise Refused(_("The date of test lies in the future."), "tested_on")
    if tested_on and earliest and tested_on < earliest:
        raise Refused(_("The date of test lies before the date of receipt."), "tested_on")


def _insert_items(items: Sequence[Item]) -> None:
    bulk.insert(Item, items)
    ids = dict(Item.objects.filter(number__in=[item.number for item in items]).values_list("number", "pk"))
    for item in items:
        bulk.mark_stored(item, ids[item.number])
    for kind in {type(item) for item in items} - {Item}:
        bulk.insert(kind, (item for item in items if type(item) is kind))
