"""Items, and the tests that they are given."""

from collections.abc import Iterable
from typing import TypeVar

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from lab import history
from lab.access import require
from lab.errors import Refused
from lab.methods import METHODS
from lab.models import Item, Role, Test, User
from lab.services import calculation, numbering, records

K = TypeVar("K", bound=Item)


@transaction.atomic
def register_item(user: User, item: K, method_keys: Iterable[str]) -> K:
    """Number and store an unsaved item, which names its request, and open its tests."""
    require(user, Role.ANALYST)
    item.kind = str(item._meta.model_name)
    item.number = numbering.next_number(item.number_prefix, item.dated)
    item.index()
    records.create(user, item, action="registered")
    for key in method_keys:
        add_test(user, item, key)
    return item


@transaction.atomic
def change_item(user: User, item: K, values: records.Values, version: int | None = None) -> K:
    """Correct an item's details. An issued certificate keeps what it printed until a supervisor amends it."""
    require(user, Role.ANALYST)
    lock(item)
    item = records.update(user, item, values, version)
    details_changed(Item.objects.filter(pk=item.pk))
    return item


@transaction.atomic
def add_test(user: User, item: Item, method_key: str) -> Test:
    require(user, Role.ANALYST)
    item = lock(item)
    method = METHODS.get(method_key)
    if method is None or method.item_kind != item.kind:
        raise Refused(_("“%(method)s” is not a test for this item.") % {"method": method_key}, "method")
    if item.status == Item.Status.REJECTED:
        raise Refused(_("%(number)s was rejected on receipt, so it cannot be tested.") % {"number": item.number})
    if item.tests.filter(method_key=method_key, state__in=Test.LIVE).exists():
        raise Refused(_("%(number)s already has this test.") % {"number": item.number}, "method")
    test = Test.objects.create(item=item, method_key=method_key)
    calculation.refresh(test)
    test.save()
    history.log(user, "test_added", test)
    refresh_status(item)
    return test


def lock(item: Item) -> Item:
    """The item as it now stands. Whatever changes its tests or certificates takes this lock first."""
    return Item.objects.select_for_update(no_key=True).get(pk=item.pk)


def lock_test(test: Test) -> Test:
    item = Item.objects.select_for_update(no_key=True).get(pk=test.item_id)
    return item.tests.get(pk=test.pk)


def refresh_status(item: Item) -> None:
    states = set(item.tests.filter(state__in=Test.LIVE).values_list("state", flat=True))
    if Test.State.OPEN in states:
        set_status(item, Item.Status.OPEN)
    elif Test.State.SUBMITTED in states:
        set_status(item, Item.Status.SUBMITTED)
    elif item.status in Item.UNFINISHED:
        set_status(item, Item.Status.APPROVED if states else Item.Status.CANCELLED)


def set_status(item: Item, status: str) -> None:
    if item.status != status:
        item.status = status
        Item.objects.filter(pk=item.pk).update(status=status)


def details_changed(items: QuerySet[Item], *, reindex: bool = True) -> None:
    """What their certificates would print has changed, so a review page that is already open has gone stale."""
    Test.objects.filter(item__in=items, state=Test.State.SUBMITTED).update(version=F("version") + 1)
    if reindex:
        for item in items.select_related(*Item.with_kinds()).iterator():
            item.index()
            Item.objects.filter(pk=item.pk).update(search_text=item.search_text)
