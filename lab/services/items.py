"""Items, and the tests that they are given."""

from collections.abc import Iterable
from typing import TypeVar

from django.db import transaction
from django.db.models import F, QuerySet

from lab import signals
from lab.access import require
from lab.models import Item, Role, Test, User
from lab.services import batch, moving, records
from lab.services.moving import lock_test as lock_test

K = TypeVar("K", bound=Item)


def register_item(user: User, item: K, method_keys: Iterable[str]) -> K:
    """Number and store an unsaved item, which names its request, and open its tests."""
    with batch.begin(user) as steps:
        steps.register([(item, "")])
        steps.add(batch.new_tests(item, method_keys))
    return item


@transaction.atomic
def change_item(user: User, item: K, values: records.Values, version: int | None = None) -> K:
    """Correct an item's details. An issued certificate keeps what it printed until a supervisor amends it."""
    require(user, Role.ANALYST)
    lock(item)
    item = records.update(user, item, values, version)
    details_changed(Item.objects.filter(pk=item.pk))
    return item


def add_test(user: User, item: Item, method_key: str) -> Test:
    with batch.begin(user) as steps:
        item = lock(item)
        present = item.tests.filter(state__in=Test.LIVE).values_list("method_key", flat=True)
        tests = batch.new_tests(item, [method_key], set(present))
        steps.add(tests)
    return tests[0]


def lock(item: Item) -> Item:
    """The item as it now stands. Whatever changes its tests or certificates takes this lock first."""
    return Item.objects.select_for_update(no_key=True).get(pk=item.pk)


def lock_open_test(test: Test, version: int | None) -> Test:
    """As `lock_test`, for one that must still be open and, if a `version` is given, as the user saw it."""
    test = lock_test(test)
    batch.check_open(test)
    records.check_version(test, version)
    return test


def refresh_status(item: Item) -> None:
    moving.refresh_statuses([item])


def set_status(item: Item, status: str) -> None:
    if item.status != status:
        item.status = status
        Item.objects.filter(pk=item.pk).update(status=status)


def details_changed(items: QuerySet[Item], *, reindex: bool = True) -> None:
    """What their certificates would print has changed, so a review page that is already open has gone stale."""
    Test.objects.filter(item__in=items, state=Test.State.SUBMITTED).update(version=F("version") + 1)
    signals.details_changed.send(Item, items=items)
    if reindex:
        for item in items.select_related(*Item.with_kinds()).iterator():
            item.index()
            Item.objects.filter(pk=item.pk).update(search_text=item.search_text)
