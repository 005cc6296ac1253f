"""The clients' results that a doubt about a test reaches: its own, and those that rest on what it measures."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime

from django.db.models import Q, QuerySet

from fuels.kinds import Source
from fuels.models import Property
from fuels.properties import KINDS
from lab import days
from lab.methods import METHODS, Method, methods_for
from lab.models import Test
from quality.models import OfResult


def tests(about: OfResult, since: datetime | None, among: QuerySet[Test]) -> list[Test]:
    """`among` holds whole items, as one test is judged by the others."""
    live = among.filter(state__in=Test.LIVE)
    recent = _tested_since(live, since)
    own = recent.filter(method_key=about.method_key)
    found = [test for test in own if test.results and about.reaches(test)]
    given, methods = METHODS[about.method_key].given_fields, methods_for("sample")
    if any(_taken(method) & given for method in methods if method.key != about.method_key):
        found += _typed_for_another(about, live, recent)
        items = Q(item__in=own.values("item")) | Q(
            item__in=[t.item_id for t in found if t.method_key != about.method_key]
        )
        takers = live.filter(items, method_key__in=[method.key for method in methods if _taken(method)])
        found += _resting_on(found, takers.exclude(method_key=about.method_key))
    return found


def _tested_since(found: QuerySet[Test], since: datetime | None) -> QuerySet[Test]:
    """A test that has only its day counts if any of that day does."""
    if since:
        return found.filter(Q(tested_at__gte=since) | Q(tested_at=None, tested_on__gte=days.local_day(since)))
    return found.filter(tested_on__isnull=False)


def _taken(method: Method) -> set[str]:
    return {*method.follows, *(field for each in method.takes if each.key in KINDS for field in each.fields())}


def _typed_for_another(about: OfResult, live: QuerySet[Test], recent: QuerySet[Test]) -> list[Test]:
    """A property that the lab measured without a test of its own has no time but that of the test that takes it."""
    if (kind := KINDS.get(about.measured.quantity.key)) is None:
        return []
    givers = [method.key for method in methods_for("sample") if method.given_fields & set(kind.fields())]
    takers = [method.key for method in methods_for("sample") if _taken(method) & set(kind.fields())]
    measured = Property.objects.filter(name=kind.key, source=Source.LAB).exclude(value="")
    tested = live.filter(method_key__in=givers, tested_on__isnull=False)
    found = recent.filter(method_key__in=takers, item__in=measured.values("sample"))
    return [test for test in found.exclude(item__in=tested.values("item")) if test.results]


def _resting_on(doubted: list[Test], others: Iterable[Test]) -> Iterator[Test]:
    """Through any number of calculations, and whenever those were made."""
    fields: dict[int, set[str]] = defaultdict(set)
    known = set(doubted)
    for test in doubted:
        fields[test.item_id] |= test.method.given_fields
    left = [test for test in others if test.results and test not in known]
    while found := {test for test in left if _taken(test.method) & fields[test.item_id]}:
        for test in found:
            fields[test.item_id] |= test.method.given_fields
        left = [test for test in left if test not in found]
        yield from found
