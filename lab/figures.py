"""Reading the figure rows of many tests with one query, and none of their JSON."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from html import escape
from itertools import groupby, islice
from operator import itemgetter

from django.db.models import FilteredRelation, Q, QuerySet
from django.utils.safestring import SafeString

from lab.methods import METHODS, Figure, Method, Reported
from lab.models import Item, Test

_HEADLINES = 2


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


def attach_headlines(items: Iterable[Item]) -> None:
    """Give each item, as `headlines`, its live tests with two figures of each, in HTML.

    A page of whole analyses has a thousand figures, which a template would take longer over than over all the rest.
    """
    by_id, own = {item.pk: item for item in items}, defaultdict(list)
    tests = Test.objects.filter(item__in=by_id, state__in=Test.LIVE)
    tests = tests.annotate(row=FilteredRelation("figure_rows", condition=Q(figure_rows__is_headline=True)))
    tests = tests.order_by("pk", "row__pk")
    title = cache(lambda key: escape(str(METHODS[key].title)))

    @cache
    def figure(key: str, quantity: str, text: str, qualifier: str, at: str) -> str:
        return _in_html(METHODS[key].figure_of(Reported(quantity, text, None, qualifier, 0, at)))

    rows = tests.values_list("pk", "item", "method_key", "row__quantity", "row__text", "row__qualifier", "row__at")
    for (pk, item_id, key), found in groupby(rows, itemgetter(0, 1, 2)):
        shown = [figure(*row[2:]) for row in islice(found, _HEADLINES) if row[3] is not None]
        if not shown and not METHODS[key].gives:  # a method that declares nothing has no rows
            shown = list(map(_in_html, Test.objects.get(pk=pk).figures[:_HEADLINES]))
        own[item_id].append(f'<div><div class="quiet">{title(key)}</div>{" · ".join(shown)}</div>')
    for pk, item in by_id.items():
        item.headlines = SafeString("".join(own[pk]))


def _in_html(figure: Figure) -> str:
    label, value, unit = (escape(str(text)) for text in (figure.label, figure.value, figure.unit))
    return f'<span class="text-nowrap" dir="ltr" title="{label}">{value} {unit}</span>'


def attach(items: Iterable[Item]) -> None:
    """Give each item the summaries of its live tests, as `summaries`."""
    by_id, own = {item.pk: item for item in items}, defaultdict(list)
    for summary in summaries(Test.objects.filter(item__in=by_id, state__in=Test.LIVE)):
        own[summary.item_id].append(summary)
    for pk, item in by_id.items():
        item.summaries = own[pk]
