"""One test, or one property without a test, among many on a page. Its own entry form reads what is typed."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from fuels import distillation
from fuels.catalogue import entries, pressure
from fuels.catalogue.entry_form import CatalogueEntryForm
from fuels.catalogue.method import CatalogueMethod
from fuels.conformity import assessing
from fuels.forms.properties import PropertyFields
from fuels.habits import Habits
from fuels.kinds import DENSITY, Kind, Source
from fuels.models import Sample
from fuels.properties import Stated
from lab.methods import Figure, Json, Method
from lab.models import Test
from lab.quantities import Quantity
from lab.services.batch import why_locked
from lab.wording import Text, word
from standards.findings import Finding, Refusal

Posted = Mapping[str, Any] | None


def is_typed_here(method: Method) -> bool:
    """Any other has a page of its own."""
    return isinstance(method, CatalogueMethod) or method.follows_item


def prefix_of(kind: Kind) -> str:
    return distillation.NAME if kind.on_curve else kind.key


@dataclass
class Cell:
    name: str
    label: Text
    text: str
    options: Sequence[tuple[str, Text]] = ()  # to choose from
    suggestions: Sequence[Text] = ()
    is_faulty: bool = False
    is_words: bool = False


@dataclass
class Row:
    """One result: the cells in which it is typed, if it is, and what it comes to."""

    key: str
    quantity: Quantity
    cells: dict[str, Cell] = field(default_factory=dict)
    unit_from: Cell | None = None  # the points of a curve share one
    figure: Figure | None = None
    limits: list[str] = field(default_factory=list)
    marks: list[assessing.Line] = field(default_factory=list)

    @property
    def label(self) -> Text:
        return self.quantity.label

    @property
    def symbol(self) -> Text:
        return dict(self.unit_from.options).get(self.unit_from.text, "") if self.unit_from else self.quantity.symbol


class Line:
    """Left alone, it shows what is stored now, so that saving undoes nobody's work."""

    test: Test | None = None
    pressure: Cell | None = None  # barometric, for all its rows

    def __init__(self, sample: Sample, prefix: str, title: Text, token: str, posted: Posted) -> None:
        self.sample, self.prefix, self.title, self.token = sample, prefix, title, token
        posted = posted or {}
        self._own = {name: text for name, text in posted.items() if name.startswith(f"{prefix}-")}
        self.seen = posted.get(f"seen-{prefix}")
        self.is_typed = self.seen is not None and _digest(self._own) != posted.get(f"was-{prefix}")
        self.is_ticked = self.is_here = False
        self.reported_now = ""
        self.form: Any = None
        self.rows: list[Row] = []
        self.cells: dict[str, Cell] = {}
        self.was = _digest({})
        self.stated: dict[str, Stated | None] = {}  # those that saving would set
        self.faults: list[str] = []  # which stop the page from being saved
        self.obstacle = ""  # why it has no result, where that stops nothing else
        self.figures: list[Figure] = []
        self.findings: list[Finding] = []
        self.doubts: list[str] = []
        self.other_marks: list[assessing.Line] = []

    @property
    def is_open(self) -> bool:
        return self.test is None or self.test.state == Test.State.OPEN

    @property
    def faulty_names(self) -> list[str]:
        return [cell.name for cell in self.cells.values() if cell.is_faulty]

    @property
    def is_begun(self) -> bool:
        about = ("unit", "method", "degrees")
        cells = (cell for row in self.rows for part, cell in row.cells.items() if part not in about)
        return any(cell.text.strip() for cell in cells)

    def blame(self, refusal: Refusal) -> None:
        self._fault(self.form.field_for(refusal.field) if self.form else None, word(refusal))

    def _fault(self, name: str | None, message: Text) -> None:
        if cell := self.cells.get(name or ""):
            cell.is_faulty = True
        is_clear = len(self.rows) == 1 and cell is self.rows[0].cells.get("value")
        self.faults.append(str(message) if is_clear or cell is None else f"{cell.label}: {message}")

    def _make(self, data: Posted) -> Any:
        raise NotImplementedError

    def _add(self, row: Row, kind: Kind | None, name: str) -> None:
        """The cells of a result that the form takes as `name`."""
        owner = prefix_of(kind) if kind else ""
        names = {"value": name, "second": f"duplicate_{name}", "method": f"{owner}_method".lstrip("_")}
        names |= {"unit": f"{owner}_unit"} if kind and len(kind.input_units) > 1 else {}
        if kind is DENSITY:
            names |= {"temperature": "density_temperature", "degrees": "density_temperature_unit"}
            names["second_temperature"] = "duplicate_density_temperature"
        for part, own in names.items():
            if own in self.form.fields and own not in self.cells:
                row.cells[part] = self.cells[own] = _cell(self.form[own])
        row.unit_from = self.cells.get(names.get("unit", ""))
        row.cells["value"].is_words = row.quantity.kind != "number"

    def _bind(self, as_words: bool = False) -> bool:
        """Whether something was typed, and can be read. With `as_words`, options are typed and not picked."""
        data = {bound.html_name: _text(bound) for bound in self.form}
        for cell in (cell for cell in self.cells.values() if as_words and cell.is_words and cell.options):
            labels = {value: str(label) for value, label in cell.options if value}
            cell.text, cell.suggestions, cell.options = labels.get(cell.text, ""), list(labels.values()), ()
        self.was = _digest({cell.name: cell.text for cell in self.cells.values()})
        if not self.is_typed:
            return False
        was_begun = self.is_begun
        for cell in self.cells.values():
            cell.text = data[cell.name] = self._own.get(cell.name, cell.text)
        # A unit or a method alone is nothing to save.
        self.is_typed = was_begun or self.is_begun
        if not self.is_typed:
            return False
        self.form = self._make(data)
        for name, errors in self.form.errors.items():
            for error in errors:
                self._fault(name, error)
        return not self.faults

    @property
    def source_text(self) -> str:
        """Where a property is not this lab's own. That is changed on the page of its test or its sample."""
        sources = (value for name, value in (self.form.initial if self.form else {}).items() if name[-7:] == "_source")
        return next((str(Source(source).label) for source in sources if source and source != Source.LAB), "")


class TestLine(Line):
    test: Test

    def __init__(self, test: Test, posted: Posted, habits: Habits, as_words: bool = False) -> None:
        method = test.method
        super().__init__(test.item.specific, f"t{test.pk}", method.title, str(test.version), posted)
        self.test, self._habits = test, habits
        self.is_here = self.is_open and is_typed_here(method)
        self.entry: Json = test.entry
        self.data: Json | None = None  # to enter
        self.reported_now = " · ".join(f"{each.value} {each.unit}".strip() for each in test.figures)
        if self.is_here and isinstance(method, CatalogueMethod):
            self._lay_out(method, as_words)
            if self._bind(as_words):
                self._read(method)
        else:
            given = {figure.key for figure in test.figures}
            shown = [each for each in method.gives if self.is_here or not given.isdisjoint(each.fields())]
            self.rows = [Row(f"{self.prefix}-{at}", each) for at, each in enumerate(shown) if is_typed_here(method)]
            if self.is_typed:
                typed = " · ".join(text for name, text in self._own.items() if text and not name.endswith("unit"))
                self.faults += [str(why_locked(test) or ""), _("Not saved: %(typed)s") % {"typed": typed[:400]}]

    def _make(self, data: Posted) -> CatalogueEntryForm:
        form = CatalogueEntryForm(self.test, data, habits=self._habits, prefix=self.prefix)
        for name in ("version", "tested_on", "place", "remarks"):
            del form.fields[name]
        return form

    def _lay_out(self, method: CatalogueMethod, as_words: bool) -> None:
        self.form = self._make(None)
        for at, result in enumerate(method.edition.results):
            self.rows.append(row := Row(f"{self.prefix}-{at}", result.given))
            if not result.formula:
                self._add(row, result.property, result.key if result.property else method.edition.entry_name(result))
        # The worksheet has no column for it, and shows only one that would correct what is typed.
        if pressure.FIELD in self.form.fields and (not as_words or pressure.FIELD in self.form.initial):
            self.pressure = self.cells[pressure.FIELD] = _cell(self.form[pressure.FIELD])

    def _read(self, method: CatalogueMethod) -> None:
        data, product_class = self.form.entry_data(), self.sample.product.product_class
        try:
            self.entry, self.stated = entries.read(method.edition, data, product_class, self.test.designation)
            self.data = data
        except Refusal as refusal:
            self.blame(refusal)


class PropertyLine(Line):
    """A property, or the points of the curve, that a test needs and no test of the sample gives."""

    def __init__(self, sample: Sample, kinds: Sequence[Kind], posted: Posted, habits: Habits, body: str) -> None:
        stored = [each for name, each in sample.stated().items() if name in [kind.key for kind in kinds]]
        token = _digest({name: text for each in stored for name, text in each.as_inputs().items()})
        title = _("Distillation") if kinds[0].on_curve else kinds[0].label
        super().__init__(sample, prefix_of(kinds[0]), title, token, posted)
        self._about = sample, [kind.key for kind in kinds], body, habits
        self.reported_now = " · ".join(each.as_typed for each in stored)
        self.form = self._make(None)
        for at, kind in enumerate(kinds):
            self.rows.append(row := Row(f"{self.prefix}-{at}", kind))
            self._add(row, kind, kind.key)
        if self._bind():
            self.stated = self.form.stated()

    def _make(self, data: Posted) -> PropertyFields:
        form = PropertyFields(data, prefix=self.prefix)
        form.add_properties(*self._about)
        return form


def _cell(bound: forms.BoundField) -> Cell:
    options, suggestions = getattr(bound.field, "choices", ()), getattr(bound.field.widget, "suggestions", ())
    text = _text(bound)
    # A browser sends the first option of a list that has none chosen.
    text = options[0][0] if options and text not in dict(options) else text
    return Cell(bound.html_name, bound.label, text, options, suggestions)


def _text(bound: forms.BoundField) -> str:
    return "" if (value := bound.value()) is None else str(value)


def _digest(texts: Mapping[str, str]) -> str:
    return hashlib.sha256(repr(sorted(texts.items())).encode()).hexdigest()[:16]
