"""Fields for a sample's properties, drawn by `fuels/_property_fields.html`."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fuels import distillation, properties, slips
from fuels.density import read_observed
from fuels.habits import Habits, scope_of
from fuels.kinds import DENSITY, DENSITY_TEMPERATURE, OBSERVED_FIELDS
from fuels.methods import SampleMethod
from fuels.models import Sample
from fuels.properties import KINDS, Kind, Observed, Source, Stated
from lab.forms.base import LabForm, VersionedForm
from lab.forms.entry import EntryForm
from lab.forms.fields import MeasuredField, NumberField, SuggestingInput
from lab.methods import Json
from lab.models import Test, User
from lab.quantities import CELSIUS, Unit
from lab.reading.inputs import Inputs
from lab.wording import MESSAGES, Text, word
from standards.findings import Refusal

_PARTS = ("", "_unit", "_method", "_source", "_source_name")
_SECOND = "duplicate_density_temperature"
# Whether a density was read on a hydrometer, by the value of its select.
HYDROMETER = {"": None, "true": True, "false": False}


def hydrometer_field(**attrs: str) -> forms.ChoiceField:
    choices = zip(HYDROMETER, (_("As the method says"), _("Glass hydrometer"), _("Density meter")), strict=True)
    return forms.ChoiceField(label=_("Read on"), choices=list(choices), required=False, widget=forms.Select(attrs))


def _owner(kind: Kind) -> str:
    """The name under which a property's unit, method and source are typed."""
    return distillation.NAME if kind.on_curve else kind.name


class PropertyFields(LabForm):
    """Five fields for each property: `density`, `density_unit`, `_method`, `_source` and `_source_name`.

    The points of the distillation curve share the last four, as `distillation_unit` and so on. The density also has
    `density_temperature`, `density_temperature_unit` and `density_hydrometer`.
    """

    def add_properties(
        self, sample: Sample, names: Iterable[str], designation: str = "", habits: Habits | None = None
    ) -> None:
        """A property not yet entered starts by `habits`, or else with a method from the same body as `designation`."""
        self.habits = habits or Habits()
        self.kinds = [KINDS[name] for name in names]
        self.product_class = sample.product.product_class
        self.stored = self.to_show(sample)
        known = self.stored | distillation.in_one_unit(self.stored)
        for kind in self.kinds:
            name = _owner(kind)
            self.initial[kind.name] = known[kind.name].measured if kind.name in known else None
            if stated := (distillation.summary(known) if kind.on_curve else known.get(name)):
                initial = (stated.unit.key, stated.method, stated.source, stated.source_name)
            elif self.is_bound:  # it shows what was sent, and the live result need not pay for the queries
                initial = (self.fixed_unit(kind) or kind.units[0].key, "", Source.LAB.value, "")
            else:
                initial = (*self.suggested(sample, kind, designation), Source.LAB.value, "")
            self.initial.update(zip((name + part for part in _PARTS[1:]), initial, strict=True))
            self.fields[f"{name}_unit"] = forms.ChoiceField(
                label=_("Unit"),
                choices=[(unit.key, unit.symbol) for unit in kind.input_units],
                required=False,
                widget=forms.Select({"dir": "ltr"}),
            )
            self.fields[kind.name] = self.value_field(kind, kind.label)
            self.fields[f"{name}_method"] = forms.CharField(
                label=_("Method"),
                max_length=properties.MAX_METHOD_CHARACTERS,
                required=False,
                widget=SuggestingInput(kind.methods, {"dir": "auto"}),
            )
            self.fields[f"{name}_source"] = forms.ChoiceField(label=_("Source"), choices=Source, required=False)
            self.fields[f"{name}_source_name"] = forms.CharField(
                label=_("Name of that laboratory"),
                max_length=properties.MAX_SOURCE_NAME_CHARACTERS,
                required=False,
                widget=forms.TextInput({"dir": "auto", "data-show-when": f"{name}_source={Source.OTHER_LAB}"}),
            )
        if DENSITY in self.kinds:
            self._add_reading(known["density"].observed if "density" in known else None)

    def suggested(self, sample: Sample, kind: Kind, designation: str) -> tuple[str, str]:
        """The unit's key and the method."""
        same_body = (m for m in kind.methods if m.partition(" ")[0] == designation.partition(" ")[0])
        unit = self.habits.unit_on(kind, sample) or kind.units[0]
        method = self.habits.method_of(kind, scope_of(sample)) or next(same_body, kind.methods[0])
        return self.fixed_unit(kind) or unit.key, method

    def fixed_unit(self, kind: Kind) -> str:
        """The key of the unit in which a blank property must start, whoever opens the page."""
        return ""

    def to_show(self, sample: Sample) -> dict[str, Stated]:
        return sample.stated()

    def _add_reading(self, observed: Observed | None) -> None:
        self.fields["density_temperature_unit"] = forms.ChoiceField(
            label=_("Unit"),
            choices=[(unit.key, unit.symbol) for unit in DENSITY_TEMPERATURE.units],
            required=False,
            widget=forms.Select({"dir": "ltr"}),
        )
        self.fields["density_hydrometer"] = hydrometer_field()
        if observed:
            said = next(key for key, value in HYDROMETER.items() if value is observed.hydrometer)
            self.initial.update(
                density_temperature=observed.temperature,
                density_temperature_unit=observed.unit.key,
                density_hydrometer=said,
            )
        self.fields["density_temperature"] = self.temperature_field(_("Observed at"))
        density, label = self.fields["density"], _("Observed density")
        scales = ",".join(unit.key for unit in DENSITY.input_units if unit.factor is None)
        density.widget.attrs |= {"data-label": density.label, "data-observed-label": label, "data-scales": scales}
        if self.has_temperature() or self.unit_of(DENSITY).factor is None:
            density.label = label

    def temperature_field(self, label: Text) -> NumberField:
        field = NumberField(label=label, required=False, plausible=DENSITY_TEMPERATURE.plausible(self.degrees()))
        field.widget.attrs["data-next-on-enter"] = True
        return field

    def degrees(self) -> Unit:
        chosen = self["density_temperature_unit"].value()
        return next((unit for unit in DENSITY_TEMPERATURE.units if unit.key == chosen), CELSIUS)

    def has_temperature(self) -> bool:
        return self["density_temperature"].value() not in (None, "")

    def value_field(self, kind: Kind, label: Any) -> MeasuredField:
        field = MeasuredField(label=label, required=False, plausible=self.unit_of(kind).plausible)
        field.widget.attrs["data-next-on-enter"] = True
        return field

    def unit_of(self, kind: Kind) -> properties.Unit:
        chosen = self[f"{_owner(kind)}_unit"].value()
        return next((unit for unit in kind.input_units if unit.key == chosen), kind.units[0])

    def property_rows(self) -> list[dict[str, forms.BoundField]]:
        single = (kind for kind in self.kinds if not kind.on_curve)
        return [{part[1:] or "value": self[kind.name + part] for part in _PARTS} for kind in single]

    def curve_points(self, prefix: str = "") -> list[tuple[str, forms.BoundField]]:
        """The distillation's fields, each with a short heading."""
        return [(distillation.heading(kind), self[prefix + kind.name]) for kind in self.kinds if kind.on_curve]

    def clean(self) -> dict[str, Any]:
        super().clean()
        for name, stated in self.stated().items():
            if stated is None:
                continue
            try:
                stated.check()
            except Refusal as refusal:
                at = "density_temperature" if refusal.field in OBSERVED_FIELDS else name
                self.add_error(at, forms.ValidationError(word(refusal), code=refusal.code))
            if not stated.method and f"{_owner(stated.kind)}_method" not in self.errors:
                self.add_error(f"{_owner(stated.kind)}_method", _("Name the method by which it was determined."))
        return self.cleaned_data

    def stated(self) -> dict[str, Stated | None]:
        return {kind.name: self._stated(kind) for kind in self.kinds}

    def _stated(self, kind: Kind) -> Stated | None:
        measured = self.cleaned_data.get(kind.name)
        method, source, source_name = (self.cleaned_data.get(_owner(kind) + part) for part in _PARTS[2:])
        if measured is None:
            return None
        source_name = source_name if source == Source.OTHER_LAB else ""
        observed = None
        if kind is DENSITY and (temperature := self.cleaned_data.get("density_temperature")) is not None:
            observed = Observed(
                temperature, self.degrees(), HYDROMETER[self.cleaned_data.get("density_hydrometer", "")]
            )
        origin = (method or "", source or Source.LAB.value, source_name or "")
        return Stated(kind, measured, self.unit_of(kind), *origin, observed, self.product_class)

    def field_for(self, name: str | None) -> str | None:
        if name in DENSITY_TEMPERATURE.fields():
            return super().field_for("density_temperature")
        kind = properties.kind_of(name or "")
        return super().field_for(kind.name if kind and name in kind.input_fields() else name)


class PropertiesForm(PropertyFields, VersionedForm):
    """All of a sample's properties, apart from any test."""

    def __init__(self, sample: Sample, *args: Any, user: User | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["version"] = sample.version
        self.add_properties(sample, KINDS, habits=Habits(user))

    def doubts(self) -> list[str]:
        """About what is typed so far."""
        typed = (self[name] for name in (*KINDS, "density_temperature"))
        faults = [f"{field.label}: {error}" for field in typed for error in field.errors]
        return faults or slips.doubts(self.product_class, self.stated().values())


class SampleEntryForm(PropertyFields, EntryForm):
    """The entry form of a `SampleMethod`. A subclass adds the test's own fields, and gives them in `own_entry`."""

    fields_template = "fuels/_property_fields.html"
    needed: tuple[str, ...] = ()

    def __init__(self, test: Test, *args: Any, habits: Habits | None = None, **kwargs: Any) -> None:
        super().__init__(test, *args, **kwargs)
        assert isinstance(test.method, SampleMethod)
        self.method = test.method
        self.sample: Sample = test.item.specific
        self.add_properties(self.sample, self.method.property_names, test.designation, habits or Habits(self.user))

    def add_second_temperature(self, duplicate: Inputs) -> None:
        """That of a second determination's density. It is typed in the unit of the first, unless stored in another."""
        self._second = None
        # An unfinished draft may hold anything, and its page must open.
        with suppress(Refusal):
            self._second = read_observed(duplicate, "density_")
        stored = self._second
        field = self.temperature_field(f"{_('Second determination')} · {_('Observed at')}")
        field.widget.attrs["class"] = "form-control"
        self.fields[_SECOND], self.initial[_SECOND] = field, stored and stored.temperature
        differs = stored and stored.unit.key != self.initial.get("density_temperature_unit", "c")
        self.own_degrees = stored.unit if stored and differs else None

    def asks_second_temperature(self) -> bool:
        return self.has_temperature() or self[_SECOND].value() not in (None, "")

    def second_degrees(self) -> Unit:
        return self.own_degrees or self.degrees()

    def second_temperature(self) -> dict[str, str]:
        if (temperature := self.cleaned_data.get(_SECOND)) is None:
            return {}
        return Observed(
            temperature, self.second_degrees(), self._second.hydrometer if self._second else None
        ).as_inputs()

    def own_entry(self) -> Json:
        return {}

    def entry_data(self) -> Json:
        stated = self.stated()
        cleared = {next(iter(KINDS[name].fields())): None for name, value in stated.items() if value is None}
        return {**cleared, **properties.as_inputs(filter(None, stated.values())), **self.own_entry()}

    def draft_inputs(self) -> Json:
        own = self.method.inputs_from(self.product_class, self.stored | self.stated(), self.own_entry())
        return own | self.method.followed(self.test)

    def doubts(self) -> list[str]:
        stated = self.stated() if self.is_bound else {kind.name: self.stored.get(kind.name) for kind in self.kinds}
        return slips.doubts(self.product_class, stated.values())

    def show_missing(self) -> None:
        for name in self.needed:
            if name not in self.errors and self.cleaned_data.get(name) is None:
                self.add_error(name, MESSAGES["input.missing"])
