"""From a sheet's columns of results to the catalogue tests that each row orders and enters."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from fuels import sheets
from fuels.catalogue import entries
from fuels.catalogue.definitions import NUMBER
from fuels.catalogue.method import CatalogueMethod
from fuels.imports.choices import Choices
from fuels.imports.rows import Row
from fuels.kinds import Source
from fuels.properties import Stated
from fuels.sheets.results import cells, columns, vocabulary
from fuels.sheets.results.vocabulary import IN_FAHRENHEIT
from lab.calculators import Outcome
from lab.methods import Json
from lab.reading.tables import Table
from lab.services.calculation import Outcomes
from lab.wording import word
from standards.findings import Refusal, note


def split(mapping: sheets.Mapping) -> tuple[sheets.Mapping, sheets.Mapping]:
    """The sample's details and properties, and the catalogue's results."""
    results = {letter: key for letter, key in mapping.items() if vocabulary.is_result(key)}
    return {letter: key for letter, key in mapping.items() if letter not in results}, results


def methods_named(table: Table, mapping: sheets.Mapping) -> dict[str, str]:
    """By the key of each test that has a column, the designation over it; blank where there is none."""
    named: dict[str, str] = {}
    for key, found in columns.matches(table, mapping).items():
        test = vocabulary.current().targets[key].method.key
        named[test] = named.get(test) or next(iter(found.methods), "")
    return named


class ResultColumns:
    """With `is_lenient`, a cell that cannot be read leaves its test open, and does not hold up the sheet's heats."""

    def __init__(
        self, table: Table, mapping: sheets.Mapping, choices: Choices, firsts: Sequence[int], is_lenient: bool
    ) -> None:
        """`firsts` are the numbers of the rows that give a sample. Any other is a second determination."""
        self.found, self.is_lenient = columns.matches(table, mapping), is_lenient
        self.targets = {key: vocabulary.current().targets[key] for key in self.found}
        self.read = {key: cells.read(self.targets[key], each, not is_lenient) for key, each in self.found.items()}
        self.methods = methods_named(table, mapping) | {key: name for key, name in choices.methods.items() if name}
        self.is_own = choices.source == Source.LAB
        self.indexes: dict[int, list[int]] = {number: [] for number in firsts}
        own: list[int] = []
        for index, number in enumerate(table.row_numbers):
            own = self.indexes.get(number, own)
            own.append(index)

    def said(self, number: int) -> dict[str, str]:
        """A blank counts too: it shows that the table had the column."""
        index = self.indexes[number][0]
        unread = {key: self.found[key].column.texts[index] for key, read in self.read.items() if index in read.faults}
        said = {key: read.values.get(index, unread.get(key, "")) for key, read in self.read.items()}
        return {key.removesuffix(IN_FAHRENHEIT): text[:200] for key, text in said.items()}

    def add(self, row: Row, outcomes: Outcomes, fault: Callable[[str, str], None]) -> None:
        """`fault` takes the target's key and the message."""
        by_test = defaultdict(list)
        for key, read in self.read.items():
            if any(index in read.values or index in read.faults for index in self.indexes[row.number]):
                by_test[self.targets[key].method].append(key)
        for method, keys in by_test.items() if self.is_own else ():
            row.method_keys += [method.key] * (method.key not in row.method_keys)
            try:
                self._enter(row, method, self._data(row, keys), outcomes)
            except Refusal as refusal:
                key = self._at_fault(keys, refusal)
                if self.is_lenient:
                    column = self.found[key].column
                    row.faulty_columns.add(column.letter)
                    row.notes.append(note("import.stays_open", column=column.label, why=word(refusal)))
                else:
                    fault(key, word(refusal))

    def _data(self, row: Row, keys: Sequence[str]) -> Json:
        data: Json = {}
        for key in keys:
            read, result, own = self.read[key], self.targets[key].result, self.indexes[row.number]
            if wrong := next((read.faults[index] for index in own if index in read.faults), None):
                raise wrong.at(result.key)
            first, *again = (read.values[index] for index in own if index in read.values)
            row.notes += [read.notes[index] for index in own if index in read.notes]
            data[result.key] = first
            # What a second row merely repeats was determined once.
            if again and again[0] != first:
                if result.kind != NUMBER:
                    raise Refusal(result.key, "catalogue.no_duplicate")
                data.setdefault("duplicate", {})[result.key] = again[0]
        return data

    def _enter(self, row: Row, method: CatalogueMethod, data: Json, outcomes: Outcomes) -> None:
        product_class, named = row.product.product_class if row.product else "", self.methods.get(method.key, "")
        data |= {"method": named} if named else {}
        entry, stated = entries.read(method.edition, data, product_class, method.designations[0])
        outcome = outcomes.of(method, method.inputs_from(product_class, row.stated | stated, entry))
        if isinstance(outcome, Outcome):
            row.results[method.key] = outcome
        elif not method.is_unfinished(outcome):
            raise outcome
        row.stated |= {name: each for name, each in stated.items() if each}
        row.test_entries[method.key] = _without_properties(data, stated)

    def _at_fault(self, keys: Sequence[str], refusal: Refusal) -> str:
        name = (refusal.field or "").removeprefix("duplicate.")
        return next((key for key in keys if name.startswith(self.targets[key].result.key)), keys[0])


def order_own_tests(row: Row, outcomes: Outcomes) -> None:
    """On a certificate of analysis, a property is a result like any other."""
    product_class = row.product.product_class if row.product else ""
    for method in vocabulary.current().methods:
        if method.follows_item and len(method.property_names) == 1 and method.property_names[0] in row.stated:
            row.method_keys += [method.key] * (method.key not in row.method_keys)
            if isinstance(outcome := outcomes.of(method, method.inputs_from(product_class, row.stated, {})), Outcome):
                row.results[method.key] = outcome


def _without_properties(data: Json, stated: dict[str, Stated | None]) -> Json:
    """The row sets those itself, each as its mean if it has two."""
    own = {name: value for name, value in data.items() if name not in stated}
    second = {name: value for name, value in own.pop("duplicate", {}).items() if name not in stated}
    return own | ({"duplicate": second} if second else {})
