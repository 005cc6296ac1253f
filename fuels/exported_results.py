"""The columns of the export of samples that hold tests, their results and the samples' properties.

They are many and mostly empty, so a sample's few values are put in their places, and no column is asked.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from operator import itemgetter
from typing import Any

from django.db.models.functions import Lower
from django.utils.translation import gettext as _

from fuels import measures
from fuels.kinds import DENSITY, KINDS
from fuels.measures import Measure
from fuels.methods import listed, listed_properties
from fuels.models import Property
from lab.exports import Cell
from lab.methods import Method, methods_for
from lab.models import Test

# The item, the method and the state; then a figure's quantity, text, qualifier, value and what tells it apart.
_Row = tuple[Any, ...]
_FIGURE = ("quantity", "text", "qualifier", "value", "at")
_PROPERTY = ("sample_id", "name", "value", "unit", "temperature", "temperature_unit", "hydrometer", "method")


@dataclass(frozen=True)
class _Places:
    """Of what a test by one method puts in a row."""

    method: Method
    state: int
    results: dict[str, tuple[int, Measure]]  # by field
    # The fields of each property that it only takes, and of each that it determines itself.
    taken: list[list[str]]
    given: list[list[str]]


class ResultColumns:
    """A property goes under the name that an import recognises, in the unit in which it was entered.

    A density is at 15 °C. Once approved they are as their own test reports them, or else as a result used them.
    """

    def __init__(self) -> None:
        self.titles: list[str] = []
        # Translating a choice for every row would take longer than the rest of the export.
        self._states = {value: str(label) for value, label in Test.State.choices}
        known = measures.measures().values()
        ordered = set(Test.objects.order_by().values_list(Lower("method_key"), flat=True).distinct())
        # The catalogue and the calculated properties are many, and a lab uses a part of them.
        used = (each for each in methods_for("sample") if each.is_cited_by_request or each.key.lower() in ordered)
        self._methods = {
            each.key: self._add_method(each, [m for m in known if m.method_key == each.key]) for each in used
        }
        self._properties = {each.key: self._add(each.title) for each in known if not each.method_key}
        self._fields = {(kind.key, unit.key): field for kind in KINDS.values() for field, unit in kind.fields().items()}
        self._at_15_c = {unit.key for unit in DENSITY.units if unit.factor is not None}

    def _add(self, title: str) -> int:
        self.titles.append(title)
        return len(self.titles) - 1

    def _add_method(self, method: Method, own: list[Measure]) -> _Places:
        state, results = self._add(f"{method.title} · {_('Status')}"), {}
        for each in own:
            # Programs know the standing columns by their full headings, even where one repeats the test's name.
            title = f"{method.title} · {each.quantity.title}" if method.is_cited_by_request else each.title
            results[each.quantity.key] = self._add(title), each
        kinds, given = listed_properties(method), {quantity.key for quantity in method.gives}
        return _Places(
            method,
            state,
            results,
            [list(kind.fields()) for kind in kinds if method.given_fields.isdisjoint(kind.fields())],
            [list(kind.fields()) for kind in kinds if kind.key in given],
        )

    def cells(self, sample: Any) -> list[Cell]:
        """Of a sample that has been through `fetch`."""
        cells: list[Cell] = [None] * len(self.titles)
        for values in sample.properties:
            field, text = self._as_listed(values, sample.product.product_class)
            if text and field in self._properties:
                cells[self._properties[field]] = _number(text)
        as_taken: list[tuple[list[str], list[_Row]]] = []
        as_given: list[tuple[list[str], list[_Row]]] = []
        for rows in sample.tests:
            _item, method_key, state = rows[0][:3]
            if places := self._methods.get(method_key):
                cells[places.state] = self._states[state]
                _put_results(cells, places, rows)
                if state == Test.State.APPROVED:
                    as_taken += ((fields, rows) for fields in places.taken)
                    as_given += ((fields, rows) for fields in places.given)
        for fields, rows in as_taken + as_given:
            shown = {row[3]: row[5] + row[4] for row in rows if row[3] in fields}
            for field in fields:
                cells[self._properties[field]] = _number(shown[field]) if shown.get(field) else None
        return cells

    def _as_listed(self, values: _Row, product_class: str) -> tuple[str, str]:
        _sample, name, text, unit, temperature = values[:5]
        if name != DENSITY.key or (unit in self._at_15_c and not temperature):
            return self._fields[name, unit], text
        field, value = listed(Property(**dict(zip(_PROPERTY, values, strict=True))).stated_for(product_class))
        return field, str(value or "")


def fetch(samples: Sequence[Any]) -> None:
    """Give each its `properties` and the figures of its live `tests`, as plain rows."""
    ids, properties, tests = [sample.pk for sample in samples], defaultdict(list), defaultdict(list)
    for values in Property.objects.filter(sample__in=ids).exclude(value="").values_list(*_PROPERTY):
        properties[values[0]].append(values)
    live = Test.objects.filter(item__in=ids, state__in=Test.LIVE).order_by("pk", "figure_rows__pk")
    rows = live.values_list("item", "method_key", "state", *(f"figure_rows__{name}" for name in _FIGURE))
    for (item_id, _key), own in groupby(rows, itemgetter(0, 1)):
        tests[item_id].append(list(own))
    for sample in samples:
        sample.properties, sample.tests = properties[sample.pk], tests[sample.pk]


def _put_results(cells: list[Cell], places: _Places, rows: list[_Row]) -> None:
    for _item, _key, _state, field, text, qualifier, value, at in rows:
        if field not in places.results:
            continue
        place, measure = places.results[field]
        if not at and cells[place] is None:
            cells[place] = qualifier + text if qualifier or value is None else Decimal(text)
            continue
        several = (row for row in rows if row[3] == field)
        cells[place] = "; ".join(f"{places.method.label_of(measure.quantity.of, r[7])}: {r[5]}{r[4]}" for r in several)


def _number(text: str) -> Cell:
    return text if text[0] == "<" else Decimal(text)
