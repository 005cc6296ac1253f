"""Reading the figure rows of many tests with one query, and none of their JSON."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from django.db.models import QuerySet

from lab.methods import METHODS, Figure, Method, Reported
from lab.models import Item, Test


@dataclass
class Summary:
    """A test as lists, charts and exports see it."""

    test_id: int
    item_id: int
    method_key: str
    state: str
    tested_on: date | None
    reported: list[Reported] = field(default_factory=list)

    @property
    def method(self) -> Method:
        return METHODS[self.method_key]

    @property
    def shown(self) -> dict[str, str]:
        """Each quantity's value; of several, the last."""
        return {each.quantity: each.shown for each in self.reported}

    @property
    def figures(self) -> list[Figure]:
        """The headline results."""
        if not self.method.gives:  # a method that declares nothing has no rows
            return Test.objects.get(pk=self.test_id).figures
        return [self.method.figure_of(each) for each in self.reported if each.is_headline]


def summaries(tests: QuerySet[Test]) -> list[Summary]:
    """Oldest first."""
    columns = [f"figure_rows__{name}" for name in Reported._fields]
    rows = tests.order_by("pk", "figure_rows__pk").values_list(
        "pk", "item", "method_key", "state", "tested_on", *columns
    )
    found: dict[int, Summary] = {}
    for row in rows:
        if row[0] not in found:
            found[row[0]] = Summary(*row[:5])
        if row[5] is not None:
            found[row[0]].reported.append(Reported._make(row[5:]))
    return list(found.values())


def attach(items: Iterable[Item]) -> None:
    """Give each item the summaries of its live tests, as `summaries`."""
    by_id, own = {item.pk: item for item in items}, defaultdict(list)
    for summary in summaries(Test.objects.filter(item__in=by_id, state__in=Test.LIVE)):
        own[summary.item_id].append(summary)
    for pk, item in by_id.items():
        item.summaries = own[pk]
