"""The entry page of a catalogue test: a field for each result, named as the API names it."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from fuels import properties
from fuels.catalogue import entries, pressure
from fuels.catalogue.bounds import Bounded
from fuels.catalogue.definitions import NUMBER, TEXT, Result
from fuels.forms.properties import SampleEntryForm
from fuels.habits import scope_of
from fuels.kinds import DENSITY, Source
from fuels.models import Sample
from lab.forms.fields import NumberField, SuggestingInput, as_validation_error
from lab.methods import Json
from lab.models import Test
from lab.reading.inputs import Inputs
from lab.reading.numbers import Measured, decimal_mark_of
from lab.wording import Text


class BoundedField(NumberField):
    """Cleans to a `Bounded`, so it takes `<0.01` and `>110` too."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        del self.widget.attrs["inputmode"]  # a tablet's number pad has neither sign

    def parse(self, text: str) -> Bounded:
        return Bounded.typed(text, decimal_mark=decimal_mark_of(get_language()), plausible=self.plausible)

    def prepare_value(self, value: Any) -> Any:
        return value.sign + super().prepare_value(value.value) if isinstance(value, Bounded) else value


class _OptionField(forms.ChoiceField):
    def __init__(self, result: Result, **kwargs: Any) -> None:
        super().__init__(choices=[("", "—"), *result.quantity.options.items()], **kwargs)
        self.result = result

    def to_python(self, value: Any) -> str:
        with as_validation_error():
            return entries.option_for(self.result, str(value)) if value else ""


def field_of(result: Result, label: Text = "") -> forms.Field:
    """For a result that is no property. `str` of what it cleans to is what an entry takes."""
    about: dict[str, Any] = {"label": label or result.label, "required": False}
    field: forms.Field
    if result.kind == NUMBER:
        field = BoundedField(unit=result.symbol, plausible=result.quantity.plausible(), **about)
    elif result.kind == TEXT:
        field = forms.CharField(max_length=entries.MAX_TEXT_CHARACTERS, **about)
        field.widget.attrs["dir"] = "auto"
    else:
        field = _OptionField(result, **about)
    field.widget.attrs["data-next-on-enter"] = True
    return field


class CatalogueEntryForm(SampleEntryForm):
    fields_template = "fuels/catalogue/fields.html"
    method: Any  # a `CatalogueMethod`, which names this form

    def __init__(self, test: Test, *args: Any, **kwargs: Any) -> None:
        super().__init__(test, *args, **kwargs)
        self.edition = edition = self.method.edition
        self.own = {edition.entry_name(result): result for result in edition.entered if not result.property}
        self.needed = tuple(self._name(result) for result in edition.entered if not result.is_optional)
        twice = self._inputs
        for name, result in self.own.items():
            self._add(name, result, test.entry.get("values", {}) | self._readings("readings"))
            if result.kind == NUMBER:
                self._add(f"duplicate_{name}", result, twice.get("duplicate", {}) | self._readings("again"))
        for kind in self.kinds:
            self._add_property(kind, twice)
        if DENSITY in self.kinds:
            self.add_second_temperature(Inputs(twice.get("duplicate", {})))
        if pressure.corrected_in(edition):
            self._add_pressure()
        if not self.kinds:
            suggesting = SuggestingInput([entries.cited(each) for each in edition.designations], {"dir": "auto"})
            most = properties.MAX_METHOD_CHARACTERS
            self.fields["method"] = forms.CharField(
                label=_("Method"), max_length=most, required=False, widget=suggesting
            )
            is_named = self.is_bound or test.entry or test.method_key in self.sample.request.designations
            usual = "" if is_named else self.habits.method_of_test(test.method_key, scope_of(self.sample))
            self.initial["method"] = entries.cited(usual) or test.designation
        if self.own and not self.kinds:
            self.fields[next(iter(self.own))].widget.attrs["autofocus"] = True

    @cached_property
    def _inputs(self) -> Json:
        """Unlike the entry, they hold a property's two determinations only while those count."""
        return self.method.inputs(self.test)

    def _readings(self, side: str) -> dict[str, str]:
        return self._inputs.get("barometric", {}).get(side, {})

    def _as_read(self, stated: properties.Stated, side: str) -> properties.Stated:
        """Before any barometric correction."""
        reading = self._readings(side).get(stated.kind.key)
        return replace(stated, measured=Measured(Decimal(reading))) if reading else stated

    def _add_pressure(self) -> None:
        self.fields[pressure.FIELD] = NumberField(
            label=pressure.PRESSURE.label,
            unit=pressure.PRESSURE.symbol,
            plausible=pressure.PRESSURE.plausible(),
            required=False,
            help_text=_("At the laboratory, and only for temperatures that the instrument has not corrected."),
        )
        if record := self._inputs.get("barometric"):
            self.initial[pressure.FIELD] = Decimal(record[pressure.FIELD])

    def suggested(self, sample: Sample, kind: properties.Kind, designation: str) -> tuple[str, str]:
        unit = self.habits.unit_on(kind, sample) or self.method.results[kind.key].unit
        is_named = self.test.entry.get("method") or self.test.method_key in sample.request.designations
        return unit.key, ("" if is_named else self.habits.method_of(kind, scope_of(sample))) or designation

    def to_show(self, sample: Sample) -> dict[str, properties.Stated]:
        """The first of two determinations, where the sample holds their mean."""
        shown = sample.stated()
        for name, mean in shown.items():
            if pair := entries.pair_in(self._inputs, name, self.product_class):
                shown[name] = replace(mean, measured=pair[0].measured, unit=pair[0].unit, observed=pair[0].observed)
        return {name: self._as_read(each, "readings") for name, each in shown.items()}

    def _add(self, name: str, result: Result, stored: Json) -> None:
        self.fields[name] = field_of(result, _second(result.label) if name not in self.own else "")
        self.fields[name].widget.attrs |= {} if name in self.own else {"class": "form-control"}
        text = stored.get(result.key)
        self.initial[name] = Bounded.stored(text) if text and result.kind == NUMBER else text

    def _add_property(self, kind: properties.Kind, twice: Json) -> None:
        owner = "distillation" if kind.on_curve else kind.key
        self.fields[f"{owner}_method"].widget.suggestions = self.edition.designations
        is_new = not any(name in self.stored for name in self.edition.property_names if name.startswith(owner))
        if is_new and self.edition.subcontractor is not None:
            self.initial[f"{owner}_source"] = Source.OTHER_LAB.value
            self.initial[f"{owner}_source_name"] = self.edition.subcontractor
        if pair := entries.pair_in(twice, kind.key, self.product_class):
            one, other = pair[0], self._as_read(pair[1], "again")
            self.initial[f"duplicate_{kind.key}"] = (
                other.measured if other.unit == one.unit else other.in_unit(one.unit)
            )
        field = self.fields[f"duplicate_{kind.key}"] = self.value_field(kind, _second(kind.label))
        field.widget.attrs["class"] = "form-control"

    def _name(self, result: Result) -> str:
        return result.key if result.property else self.edition.entry_name(result)

    def own_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in (*self.own, pressure.FIELD, "method") if name in self.fields]

    def duplicate_rows(self) -> list[Json]:
        return [
            {
                "label": result.label,
                "field": self[name],
                "unit": result.property and self.unit_of(result.property).symbol,
                "unit_field": "distillation_unit"
                if result.property and result.property.on_curve
                else f"{result.key}_unit",
            }
            for result in self.edition.entered
            if (name := f"duplicate_{self._name(result)}") in self.fields
        ]

    def has_duplicate(self) -> bool:
        return any(row["field"].value() not in (None, "") for row in self.duplicate_rows())

    def entry_data(self) -> Json:
        data, duplicate = self._typed(""), self._typed("duplicate_")
        for kind in self.kinds:
            stated = self.stated()[kind.key]
            data |= self._as_inputs(stated) if stated else {kind.key: None}
            second: Measured | None = self.cleaned_data.get(f"duplicate_{kind.key}")
            if second is not None:
                duplicate[kind.field(self.unit_of(kind))] = str(second)
                duplicate |= self.second_temperature() if kind is DENSITY else {}
        if (kpa := self.cleaned_data.get(pressure.FIELD)) is not None:
            data[pressure.FIELD] = f"{kpa:f}"
        return {**data, "duplicate": duplicate or None, "method": self.cleaned_data.get("method")}

    def _as_inputs(self, stated: properties.Stated) -> Json:
        if not stated.kind.on_curve:
            return stated.as_inputs()
        origin = {f"distillation_{part}": getattr(stated, part) for part in ("method", "source", "source_name")}
        return {**replace(stated, method="", source="", source_name="").as_inputs(), **origin}

    def _typed(self, prefix: str) -> Json:
        typed = {name: self.cleaned_data.get(prefix + name) for name in self.own}
        return {name: str(value) for name, value in typed.items() if value not in (None, "")}

    def draft_inputs(self) -> Json:
        return self.method.draft_inputs(self.test, self.entry_data())

    def field_for(self, name: str | None) -> str | None:
        prefix, _dot, inner = (name or "").rpartition(".")
        with suppress(StopIteration):
            inner = next(self._name(each) for each in self.edition.entered if self.edition.entry_name(each) == inner)
        found = super().field_for(inner)
        return super().field_for(f"duplicate_{found}") if prefix else found


def _second(label: Text) -> str:
    return f"{_('Second determination')} · {label}"
