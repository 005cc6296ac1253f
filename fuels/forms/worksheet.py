"""The worksheet: one grid of the properties of many open samples."""

from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any, cast

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from fuels.bench.forms import NOT_SAVED
from fuels.conformity import assessing
from fuels.forms.properties import HYDROMETER, hydrometer_field
from fuels.habits import Habits, scope_of
from fuels.kinds import DENSITY, DENSITY_TEMPERATURE
from fuels.methods import SampleMethod, is_listed, properties_taken
from fuels.models import Sample
from fuels.properties import KINDS, Kind, Observed, Source, Stated, Unit
from fuels.services.batch import Entered, RowRefused, enter_samples
from fuels.services.properties import usual_method
from lab.errors import Refused
from lab.forms.base import LabForm
from lab.forms.fields import DayField, MeasuredField, SuggestingInput
from lab.models import Test, User
from lab.quantities import CELSIUS
from lab.reading.numbers import decimal_mark_of, parse_measured, parse_number
from lab.reading.text import without_marks
from lab.results import Result
from lab.wording import word
from standards.findings import Finding, Refusal

COLUMNS = tuple(name for name, kind in KINDS.items() if is_listed(kind))
_ESTIMATE = "heat-estimate"
_SHOWN = MeasuredField()


@dataclass
class TemperatureCell:
    """Beside a density: the temperature at which it was read."""

    name: str
    stored: Observed | None
    text: str = ""
    is_faulty: bool = False

    @property
    def stored_text(self) -> str:
        return _SHOWN.prepare_value(self.stored.temperature) if self.stored else ""


@dataclass
class Cell:
    name: str
    kind: Kind
    stored: Stated | None
    base: Stated | None = None  # whose unit, method and source a typed value takes; else the column's
    text: str = ""
    value: Stated | None = None
    is_faulty: bool = False
    temperature: TemperatureCell | None = None
    usual_method: str = ""  # where the column names none, as its rows differ

    @property
    def stored_text(self) -> str:
        return _SHOWN.prepare_value(self.stored.measured) if self.stored else ""


@dataclass
class Line:
    sample: Sample
    estimate: Test | None
    cells: list[Cell | None]  # None where none of its open tests uses the property
    is_ticked: bool = False
    result: Result | None = None
    faults: list[str] = field(default_factory=list)
    marks: list[assessing.Line] = field(default_factory=list)  # against the specification
    # Its other open tests that need nothing but these properties, each with its result if it has one.
    others: dict[Test, Result | None] = field(default_factory=dict)

    @property
    def token(self) -> str:
        versions = (self.estimate.version if self.estimate else 0, *(test.version for test in self.others))
        return ":".join(map(str, (self.sample.version, *versions)))

    @property
    def results(self) -> list[Result]:
        return [result for result in (self.result, *self.others.values()) if result]

    @property
    def findings(self) -> list[Finding]:
        every = [finding for result in self.results for finding in result.findings]
        return [finding for at, finding in enumerate(every) if finding not in every[:at]]

    @property
    def changes(self) -> dict[str, Stated | None]:
        return {cell.kind.name: cell.value for cell in self.cells if cell and cell.value != cell.stored}

    @property
    def faulty_names(self) -> list[str]:
        typed = (each for cell in self.cells if cell for each in (cell, cell.temperature))
        return [each.name for each in typed if each and each.is_faulty]

    def entered(self, tested_on: date | None, submit: bool) -> Entered:
        tests = [self.estimate] if self.estimate else []
        ticked, sample = list(self.others) if submit else [], self.sample
        return Entered(
            sample, sample.version, tests, {}, ticked, stated=self.changes, tested_on=tested_on, submit=submit
        )


class WorksheetForm(LabForm):
    """The fields are the column heads, which apply to values typed into empty cells. The cells are read by hand:
    a field for each would make the live results slow.
    """

    source = forms.ChoiceField(label=_("Source of the values"), choices=Source)
    source_name = forms.CharField(
        label=_("Name of that laboratory"),
        max_length=150,
        required=False,
        widget=forms.TextInput({"data-show-when": "source=other-lab"}),
    )
    tested_on = DayField(label=_("Date of test"), required=False, help_text=_("Blank means today."))

    def __init__(self, samples: list[Sample], *args: Any, user: User | None = None, **kwargs: Any) -> None:
        """The samples come with their properties, and their open tests as `open_tests`."""
        super().__init__(*args, **kwargs)
        used = {sample.pk: _used_by(sample) for sample in samples}
        self.kinds = [KINDS[name] for name in COLUMNS if any(name in names for names in used.values())]
        self.habits = Habits(user)
        for kind in self.kinds:
            self._add_head(kind, [sample for sample in samples if kind.name in used[sample.pk]])
        self.lines = [self._line(sample, used[sample.pk]) for sample in samples]
        temperatures = (cell.temperature for line in self.lines for cell in line.cells if cell)
        self.has_temperatures = any(each and (each.stored or each.text) for each in temperatures)

    def shows_temperatures(self) -> bool:
        """Most labs type densities at 15 °C, and their columns stay as they are."""
        return self.has_temperatures or bool(self.data.get("density_temperature_unit"))

    def heads(self) -> list[tuple[Kind, forms.BoundField, forms.BoundField]]:
        return [(kind, self[f"{kind.name}_unit"], self[f"{kind.name}_method"]) for kind in self.kinds]

    def main_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.declared_fields]

    def clean(self) -> dict[str, Any]:
        if any(line.faults for line in self.lines):
            raise forms.ValidationError(NOT_SAVED)
        return self.cleaned_data

    def save(self, user: User, submit: bool) -> tuple[int, int]:
        """All rows or none. Returns how many were submitted, and how many ticked ones stay open."""
        lines = [line for line in self.lines if line.changes or (submit and line.is_ticked)]
        tested_on = self.cleaned_data["tested_on"]
        try:
            done = enter_samples(user, [line.entered(tested_on, submit and line.is_ticked) for line in lines])
        except RowRefused as refused:
            lines[refused.position].faults.append(refused.message)
            raise Refused(NOT_SAVED) from None
        submitted = len({test.item_id for test in done})
        return submitted, sum(submit and line.is_ticked for line in lines) - submitted

    def gives_heats(self) -> bool:
        tests = (test for line in self.lines for test in (line.estimate, *line.others) if test)
        return all(test.method_key == _ESTIMATE for test in tests)

    def _usual_method(self, kind: Kind, sample: Sample) -> str:
        own = next((test for test in _open_tests(sample) if kind.key in [each.key for each in test.method.gives]), None)
        asked = own and sample.request.designations.get(own.method_key)
        usual = asked or self.habits.method_of(kind, scope_of(sample))
        return usual or (own.method.designations[0] if own else usual_method(kind, get_language()))

    def _add_head(self, kind: Kind, samples: list[Sample]) -> None:
        units = {self.habits.unit_on(kind, sample) for sample in samples}
        unit = units.pop() if len(units) == 1 else None
        usual = {self._usual_method(kind, sample) for sample in samples}
        self.fields[f"{kind.name}_unit"] = forms.ChoiceField(
            choices=[(unit.key, unit.symbol) for unit in kind.input_units],
            initial=unit and unit.key,
            required=False,
            widget=forms.Select(
                {"class": "form-select form-select-sm", "dir": "ltr", "aria-label": f"{kind.label} · {_('Unit')}"}
            ),
        )
        attrs = {"class": "form-control form-control-sm", "dir": "auto", "aria-label": f"{kind.label} · {_('Method')}"}
        attrs |= {"placeholder": str(_("Each its own"))} if len(usual) > 1 else {}
        self.fields[f"{kind.name}_method"] = forms.CharField(
            max_length=100,
            required=len(usual) == 1,
            initial=min(usual) if len(usual) == 1 else "",
            widget=SuggestingInput(kind.methods, attrs),
            error_messages={"required": _("Name the method by which it was determined.")},
        )
        if kind is DENSITY:
            small = {"class": "form-select form-select-sm"}
            observed = (
                (unit.key, f"{_('Observed at')} \u2066{unit.symbol}\u2069") for unit in DENSITY_TEMPERATURE.units
            )
            self.fields["density_temperature_unit"] = forms.ChoiceField(
                choices=[("", _("At 15 °C")), *observed],
                required=False,
                widget=forms.Select({**small, "aria-label": DENSITY_TEMPERATURE.label}),
            )
            self.fields["density_hydrometer"] = hydrometer_field(**small, **{"aria-label": str(_("Read on"))})

    def _line(self, sample: Sample, used: set[str]) -> Line:
        stored = sample.stated()
        following = [test for test in _open_tests(sample) if test.method.follows_item]
        following.sort(key=lambda test: test.method_key != _ESTIMATE)
        estimate = following[0] if following else None
        cells = [Cell(f"{k.name}-{sample.pk}", k, stored.get(k.name)) if k.name in used else None for k in self.kinds]
        line = Line(sample, estimate, cells, is_ticked=self.is_bound and str(sample.pk) in self._posted("ticked"))
        line.others = dict.fromkeys(following[1:])
        for cell in filter(None, cells):
            if not self.fields[f"{cell.kind.name}_method"].required:
                cell.usual_method = self._usual_method(cell.kind, sample)
            self._read(line, cell)
            if cell.kind is DENSITY:
                self._read_temperature(line, cell)
            if cell.value and cell.value != cell.stored and not cell.is_faulty:
                self._check(line, cell, replace(cell.value, product_class=sample.product.product_class))
        if self.is_bound and (line.changes or line.is_ticked) and self.data.get(f"seen-{sample.pk}") != line.token:
            line.faults.append(
                str(_("This sample was changed after you opened the page. Check the row and save again."))
            )
        if not used and any(self._was_typed(f"{name}-{sample.pk}") for name in COLUMNS):
            line.faults.append(str(_("This sample is no longer open, so what you typed for it cannot be saved.")))
        if estimate and not line.faulty_names:
            line.result = self._calculate(line, estimate, stored | line.changes)
            line.others = {test: self._calculate(line, test, stored | line.changes) for test in line.others}
        line.marks = _marks(line)
        return line

    def _posted(self, name: str) -> list[str]:
        return self.data.getlist(name)  # type: ignore[attr-defined]

    def _was_typed(self, name: str) -> bool:
        return name in self.data and self.data[name] != self.data.get(f"was-{name}", "")

    def _read(self, line: Line, cell: Cell) -> None:
        """A cell that the user left alone shows what is stored now, so that saving undoes nobody's work."""
        cell.text, cell.value, cell.base = cell.stored_text, cell.stored, cell.stored
        if not self._was_typed(cell.name):
            return
        cell.text = typed = self.data[cell.name]
        cell.value = None
        if not without_marks(typed).strip():
            return
        # A value that was typed into an empty cell is in the column's unit, whatever has been stored since.
        cell.base = cell.stored if self.data.get(f"was-{cell.name}") else None
        unit = cell.base.unit if cell.base else self._unit(cell.kind)
        try:
            measured = parse_measured(typed, decimal_mark=decimal_mark_of(get_language()), plausible=unit.plausible)
            cell.value = (
                replace(cell.base, measured=measured)
                if cell.base
                else Stated(cell.kind, measured, unit, *self._about(cell))
            )
        except Refusal as refusal:
            _blame(line, cell, refusal)

    def _read_temperature(self, line: Line, cell: Cell) -> None:
        own = cell.temperature = TemperatureCell(
            f"density_temperature-{line.sample.pk}", cell.stored.observed if cell.stored else None
        )
        typed = self._was_typed(own.name)
        # A density typed into an empty cell does not take a temperature that somebody has stored since.
        own.text = self.data[own.name] if typed else own.stored_text if cell.base else ""
        is_blank = not without_marks(own.text).strip()
        if cell.value is None:
            if typed and not is_blank and not cell.is_faulty:
                _blame(line, cell, Refusal("density", "input.missing"))
            return
        head = next((u for u in DENSITY_TEMPERATURE.units if u.key == self.data.get("density_temperature_unit")), None)
        # Under a head that says “observed”, a new density without its temperature is not one at 15 °C.
        is_needed = is_blank and head and not cell.base and cell.value.unit.factor
        if is_needed or (typed and not is_blank):
            like = own.stored if self.data.get(f"was-{own.name}") else None
            like = like or Observed(
                Decimal(0), head or CELSIUS, HYDROMETER.get(self.data.get("density_hydrometer", ""))
            )
            try:
                mark, plausible = decimal_mark_of(get_language()), DENSITY_TEMPERATURE.plausible(like.unit)
                temperature = parse_number(own.text, field=like.field, decimal_mark=mark, plausible=plausible)
                cell.value = replace(cell.value, observed=replace(like, temperature=temperature))
            except Refusal as refusal:
                _blame(line, cell, refusal)
        elif typed:
            cell.value = replace(cell.value, observed=None)

    def _check(self, line: Line, cell: Cell, value: Stated) -> None:
        try:
            value.check()
        except Refusal as refusal:
            _blame(line, cell, refusal)

    def _unit(self, kind: Kind) -> Unit:
        return next(
            (unit for unit in kind.input_units if unit.key == self.data.get(f"{kind.name}_unit")), kind.units[0]
        )

    def _about(self, cell: Cell) -> tuple[str, str, str]:
        names = (f"{cell.kind.name}_method", "source", "source_name")
        method, source, name = (self.data.get(each, "").strip() for each in names)
        return (
            method or cell.usual_method,
            source if source in Source.values else Source.LAB.value,
            name if source == Source.OTHER_LAB else "",
        )

    def _calculate(self, line: Line, test: Test, stated: dict[str, Stated | None]) -> Result | None:
        method = cast(SampleMethod, test.method)
        inputs = method.inputs_from(line.sample.product.product_class, stated, test.entry) | method.followed(test)
        try:
            return Result.of_outcome(method, inputs, method.calculate(inputs))
        except Refusal as refusal:
            is_waiting = refusal.code == "input.missing" or (method.follows and method.is_unfinished(refusal))
            if not is_waiting and test is line.estimate and (line.changes or line.is_ticked):
                line.faults.append(word(refusal))
        return None


def _marks(line: Line) -> list[assessing.Line]:
    product_class = line.sample.product.product_class
    values = (cell.value for cell in line.cells if cell and not cell.is_faulty)
    cells = assessing.used(replace(value, product_class=product_class) for value in values if value)
    typed = dict.fromkeys(_open_tests(line.sample), cells)
    for test, result in ((line.estimate, line.result), *line.others.items()):
        if test and result:
            typed[test] = assessing.so_far(test.method, result.inputs, result.values)
    return assessing.marks(assessing.as_typed(line.sample, typed).values())


def _blame(line: Line, cell: Cell, refusal: Refusal) -> None:
    own = cell.temperature if refusal.field in DENSITY_TEMPERATURE.fields() else None
    (own or cell).is_faulty = True
    line.faults.append(f"{DENSITY_TEMPERATURE.label if own else cell.kind.label}: {word(refusal)}")


def _open_tests(sample: Sample) -> list[Test]:
    return sample.open_tests  # type: ignore[attr-defined]


def _used_by(sample: Sample) -> set[str]:
    return {name for test in _open_tests(sample) for name in properties_taken(test.method)}
