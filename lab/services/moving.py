"""Storing a step in the life of a test, and what follows from it for its item and for the tests that rest on it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from django.db import transaction

from lab import history
from lab.methods import METHODS
from lab.models import Item, Test, User
from lab.services import calculation, following


def lock_test(test: Test) -> Test:
    item = Item.objects.select_for_update(no_key=True).get(pk=test.item_id)
    return item.tests.get(pk=test.pk)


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
        test = lock_test(test)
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
    with passing_on(user, [test]):
        test.save()
        history.log(user, action, test, changes, reason=reason)
    refresh_statuses([test.item])
    return test


@contextmanager
def passing_on(user: User, tests: Sequence[Test]) -> Iterator[list[int]]:
    """Around storing these tests, whose items are locked. Afterwards the list holds the ids of all that may follow."""
    given = {field for key in {test.method_key for test in tests} for field in METHODS[key].given_fields}
    keys = [key for key, method in METHODS.in_use().items() if not given.isdisjoint(method.follows)]
    live = Test.objects.filter(item__in={test.item_id for test in tests}, state__in=Test.LIVE)
    followers = list(live.filter(method_key__in=keys)) if keys else []
    # Not their stored inputs: a result that a supervisor has kept is already behind those.
    were = [following.values(follower) for follower in followers]
    moved: list[int] = []
    yield moved
    if behind := [follower for follower, was in zip(followers, were, strict=True) if following.values(follower) != was]:
        # A supervisor who only withdrew a result, or changed its edition, may still approve what follows it.
        basis_changed(user, behind, "cause.result_changed", edits=any(user.pk in t.editor_ids for t in tests))
        moved += live.values_list("pk", flat=True)


def refresh_statuses(items: Sequence[Item]) -> None:
    """Set each item's status by its stored tests."""
    states, moved = defaultdict(set), defaultdict(list)
    live = Test.objects.filter(item__in=[item.pk for item in items], state__in=Test.LIVE).order_by()
    for item_id, state in live.values_list("item", "state"):
        states[item_id].add(state)
    for item in items:
        if Test.State.OPEN in states[item.pk]:
            status = Item.Status.OPEN
        elif Test.State.SUBMITTED in states[item.pk]:
            status = Item.Status.SUBMITTED
        elif item.status in Item.UNFINISHED:
            status = Item.Status.APPROVED if states[item.pk] else Item.Status.CANCELLED
        else:
            continue
        if item.status != status:
            item.status = status
            moved[status].append(item.pk)
    for status, ids in moved.items():
        Item.objects.filter(pk__in=ids).update(status=status)
