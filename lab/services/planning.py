"""What is to be done first, and by whom.

Neither is part of a result or a certificate. So neither raises a record's version, which would make somebody's open
form stale, and nobody counts as having entered a test for it.
"""

from collections.abc import Iterable, Sequence

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from lab import bulk, history
from lab.access import require
from lab.errors import Refused
from lab.models import Event, Item, Lab, Role, Test, TestRequest, User
from lab.services import records


@transaction.atomic
def set_urgent(user: User, items: Iterable[Item], is_urgent: bool = True) -> None:
    require(user, Role.ANALYST)
    changed = [item for item in _locked(item.pk for item in items) if item.is_urgent != is_urgent]
    Item.objects.filter(pk__in=[item.pk for item in changed]).update(is_urgent=is_urgent)
    action = "marked_urgent" if is_urgent else "no_longer_urgent"
    bulk.insert(Event, [history.event(user, action, item) for item in changed])


def set_request_urgent(user: User, request: TestRequest, is_urgent: bool = True) -> None:
    """What is finished cannot become urgent."""
    items = request.items.only("request")
    set_urgent(user, items.filter(status__in=Item.UNFINISHED) if is_urgent else items, is_urgent)


def assignable() -> QuerySet[User]:
    return User.objects.filter(is_active=True).exclude(role=Role.VIEWER).order_by("sort_key", "pk")


@transaction.atomic
def assign(user: User, tests: Sequence[Test], person: User | None) -> None:
    """All of these open tests or none; to nobody if `person` is None.

    A supervisor assigns any test to anyone. An analyst takes one that is nobody's, and hands back their own.
    """
    require(user, Role.ANALYST)
    is_supervisor = user.has_role(Role.SUPERVISOR)
    if person:
        if person.pk != user.pk and not is_supervisor:
            raise Refused(_("Only a supervisor assigns tests to somebody else."), "assigned_to")
        # The lab, the person, the items: the order in which deactivating a person locks them.
        Lab.objects.filter(assigns_tests=False).update(assigns_tests=True)
        person = records.locked(person)
        if not person.has_role(Role.ANALYST):
            raise Refused(_("%(name)s may not enter results.") % {"name": person}, "assigned_to")
    _locked(test.item_id for test in tests)
    current = _brief(Test.objects.filter(pk__in=[test.pk for test in tests]))
    for test in current:
        if test.state != Test.State.OPEN:
            raise Refused(_("%(test)s is no longer open, so nothing was assigned.") % {"test": test})
        if not is_supervisor and test.assigned_to_id not in (None, user.pk):
            message = _("%(test)s is assigned to %(name)s. A supervisor can change that.")
            raise Refused(message % {"test": test, "name": test.assigned_to})
    _store(user, current, person)


def release(user: User | None, person: User) -> None:
    """The unfinished tests of somebody who may no longer enter results become nobody's."""
    theirs = Test.objects.filter(assigned_to=person, state__in=[Test.State.OPEN, Test.State.SUBMITTED])
    _locked(theirs.values_list("item", flat=True))
    _store(user, _brief(theirs), None)


def assignee_of_retest(test: Test) -> User | None:
    return test.assigned_to if test.assigned_to and test.assigned_to.has_role(Role.ANALYST) else None


def _store(user: User | None, tests: Sequence[Test], person: User | None) -> None:
    changed = [test for test in tests if test.assigned_to != person]
    Test.objects.filter(pk__in=[test.pk for test in changed]).update(assigned_to=person)
    events = []
    for test in changed:
        names = [each.full_name if each else None for each in (test.assigned_to, person)]
        events.append(history.event(user, "assigned" if person else "unassigned", test, {"assigned_to": names}))
    bulk.insert(Event, events)


def _brief(tests: QuerySet[Test]) -> list[Test]:
    return list(tests.select_related("assigned_to").defer("entry", "inputs", "results", "findings"))


def _locked(item_ids: Iterable[int]) -> list[Item]:
    return list(Item.objects.select_for_update(no_key=True).filter(pk__in=set(item_ids)).order_by("pk"))
