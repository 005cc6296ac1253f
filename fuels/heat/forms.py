from typing import Any

from django import forms
from django.utils.translation import gettext as _

from fuels import properties
from fuels.forms.properties import SampleEntryForm
from fuels.heat.calculator import NAMES
from lab.methods import Json
from lab.models import Test
from lab.reading.inputs import Inputs


class HeatEstimateForm(SampleEntryForm):
    """The second determination is typed in the units of the first."""

    fields_template = "fuels/heat/fields.html"
    needed: tuple[str, ...] = NAMES

    def __init__(self, test: Test, *args: Any, **kwargs: Any) -> None:
        super().__init__(test, *args, **kwargs)
        duplicate = Inputs(test.entry.get("duplicate") or {})
        self.duplicate_units = {}
        for kind in self.kinds:
            label = f"{_('Second determination')} · {kind.label}"
            self.fields[f"duplicate_{kind.name}"] = self.value_field(kind, label)
            self.fields[f"duplicate_{kind.name}"].widget.attrs["class"] = "form-control"
            stored = properties.read(duplicate, kind.name)
            self.initial[f"duplicate_{kind.name}"] = stored and stored.measured
            # A stored duplicate keeps a unit of its own, should the sample's have been changed since.
            if stored and stored.unit.key != self.initial[f"{kind.name}_unit"]:
                self.duplicate_units[kind.name] = stored.unit
        self.add_second_temperature(duplicate)
        if "api_gravity" in self.stored:
            self.fields["density"].help_text = _("If blank, it is derived from the API gravity.")
            self.needed = NAMES[1:]
        if self.has_duplicate():
            self.needed = (*self.needed, *(f"duplicate_{name}" for name in NAMES))

    def fixed_unit(self, kind: properties.Kind) -> str:
        second = properties.read(Inputs(self.test.entry.get("duplicate") or {}), kind.name)
        return second.unit.key if second else ""

    def duplicate_rows(self) -> list[tuple[properties.Kind, forms.BoundField, properties.Unit, bool]]:
        return [
            (kind, self[f"duplicate_{kind.name}"], self._duplicate_unit(kind), kind.name not in self.duplicate_units)
            for kind in self.kinds
        ]

    def has_duplicate(self) -> bool:
        return any(str(self[f"duplicate_{name}"].value() or "").strip() for name in NAMES)

    def own_entry(self) -> Json:
        duplicate = {
            f"{kind.name}_{self._duplicate_unit(kind).key}": str(measured)
            for kind in self.kinds
            if (measured := self.cleaned_data[f"duplicate_{kind.name}"]) is not None
        }
        return {"duplicate": duplicate | self.second_temperature()} if duplicate else {}

    def field_for(self, name: str | None) -> str | None:
        if name and name.startswith("duplicate."):
            return f"duplicate_{super().field_for(name.removeprefix('duplicate.'))}"
        return super().field_for(name)

    def _duplicate_unit(self, kind: properties.Kind) -> properties.Unit:
        return self.duplicate_units.get(kind.name) or self.unit_of(kind)
