"""A form over part of a test's entry. A field is named by its dotted path there, as refusals name it too."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from boilers.labels import CHOICES, FIELDS, UNITS
from lab.forms.base import VersionedForm
from lab.forms.fields import NumberField
from lab.methods import Json
from lab.reading.numbers import Plausible
from lab.wording import Text


@dataclass(frozen=True)
class Group:
    """Fields that show, and count, only while each field named in `when` has one of those values."""

    fields: Mapping[str, forms.Field]
    title: Text = ""
    intro: Text = ""
    when: Mapping[str, Iterable[str]] = field(default_factory=dict)
    folded: bool = False
    small: bool = False


def number(path: str, plausible: Plausible = (0, 100), **options: Any) -> dict[str, forms.Field]:
    name = path.rpartition(".")[2]
    options = {"label": FIELDS[name], "unit": UNITS.get(name, ""), "required": False} | options
    made = NumberField(plausible=plausible, **options)
    if plausible[0] < 0:
        del made.widget.attrs["inputmode"]  # some tablets' number pads have no minus
    return {path: made}


def numbers(prefix: str, names: Iterable[str]) -> dict[str, forms.Field]:
    return {path: made for name in names for path, made in number(f"{prefix}.{name}").items()}


def choice(path: str, only: Iterable[str] = (), **options: Any) -> dict[str, forms.Field]:
    name = path.rpartition(".")[2]
    choices = [(value, CHOICES[name][value]) for value in only or CHOICES[name]]
    options = {"label": FIELDS[name]} | options
    return {path: forms.ChoiceField(choices=choices, initial=choices[0][0], **options)}


def open_choice(path: str, blank: Text, **options: Any) -> dict[str, forms.Field]:
    """A choice that nobody has made until they make it."""
    name = path.rpartition(".")[2]
    return {path: forms.ChoiceField(label=FIELDS[name], choices=[("", blank), *CHOICES[name].items()], **options)}


def confirmation(path: str) -> dict[str, forms.Field]:
    """True, false or left open: an unticked box could not tell the last two apart."""
    choices = [("", _("Not confirmed")), ("True", _("Yes")), ("False", _("No"))]
    made = forms.TypedChoiceField(label=FIELDS[path], choices=choices, coerce="True".__eq__, required=False)
    return {path: made}


def flag(path: str) -> dict[str, forms.Field]:
    return {path: forms.BooleanField(label=FIELDS[path], required=False)}


def text(path: str, longest: int, **options: Any) -> dict[str, forms.Field]:
    options = {"label": FIELDS[path.rpartition(".")[2]], "required": False} | options
    made = forms.CharField(max_length=longest, **options)
    made.widget.attrs["dir"] = "auto"
    return {path: made}


class GroupedForm(VersionedForm):
    """Drawn by `boilers/_groups.html`. Fields whose names start with `choose` steer the form, and are not stored."""

    def __init__(self, groups: list[Group], stored: Json, version: int, data: Any) -> None:
        super().__init__(data, initial={"version": version})
        self.groups = groups
        for group in groups:
            self.fields.update(group.fields)
        for path, made in self.fields.items():
            if (value := _at(stored, path)) is not None:
                value = str(value) if isinstance(value, bool) and isinstance(made, forms.ChoiceField) else value
                self.initial[path] = Decimal(value) if isinstance(made, NumberField) else value

    def layout(self) -> list[Json]:
        return [
            {
                "group": group,
                "fields": (bound := [self[path] for path in group.fields]),
                "conditions": [f"{name}={','.join(values)}" for name, values in group.when.items()],
                "open": any(one.errors or (one.value() and str(one.value()) != one.field.initial) for one in bound),
            }
            for group in self.groups
        ]

    def clean(self) -> dict[str, Any]:
        for group in self.groups:
            if not all(self.data.get(name, "") in values for name, values in group.when.items()):
                for path in group.fields:
                    self.cleaned_data.pop(path, None)
                    self.errors.pop(path, None)
        return self.cleaned_data

    def values(self) -> Json:
        """What was typed, nested as in the entry. A top-level field that is blank or does not apply is None."""
        stored = [path for path in self.fields if path != "version" and not path.startswith("choose")]
        values: Json = {path.partition(".")[0]: None for path in stored}
        for path in stored:
            if (value := self.cleaned_data.get(path)) not in (None, ""):
                *parents, name = path.split(".")
                holder = values
                for parent in parents:
                    holder[parent] = holder.get(parent) or {}
                    holder = holder[parent]
                holder[name] = f"{value:f}" if isinstance(value, Decimal) else value
        return values

    def field_for(self, name: str | None) -> str | None:
        """A field that does not apply is hidden, so its refusal goes above the form."""
        return super().field_for(name) if name in self.cleaned_data else None


def _at(values: Any, path: str) -> Any:
    for name in path.split("."):
        values = values.get(name) if isinstance(values, Mapping) else None
    return values
