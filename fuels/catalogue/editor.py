"""The page on which a supervisor defines a test. `fuels.catalogue.checking` judges what is typed here."""

import re
from decimal import Decimal
from itertools import count
from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from fuels.catalogue import checking
from fuels.catalogue.checking import FORMULAS, MAX_KEY, MAX_LISTED, MAX_NAME, MAX_UNIT, NUMBERS
from fuels.catalogue.definitions import CHOICE, NUMBER, RATING, TEXT
from fuels.catalogue.wording import LABELS
from fuels.kinds import KINDS
from lab.forms.base import LabForm, VersionedForm
from lab.forms.fields import NumberField, SuggestingInput
from lab.methods import METHODS, Json

_LTR = {"dir": "ltr", "autocomplete": "off", "spellcheck": "false"}
_UNITS = ("°C", "% m/m", "% V/V", "mg/kg", "kg/m³", "mm²/s", "kPa", "MJ/kg", "mg KOH/g", "mg/L", "h")
_LANGUAGES = ("en", "es", "fa")


def _text(name: str, most: int, help_text: Any = "", widget: forms.Widget | None = None) -> forms.CharField:
    return forms.CharField(label=LABELS[name], max_length=most, required=False, help_text=help_text, widget=widget)


def _flag(name: str, **more: Any) -> forms.BooleanField:
    return forms.BooleanField(label=LABELS[name], required=False, **more)


class _Named(LabForm):
    """Has a name in each language."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for code, language in settings.LANGUAGES:
            field = self.fields[f"name_{code}"] = _text("names", MAX_NAME)
            field.label = f"{field.label} · {language}"
            field.widget.attrs |= {"lang": code, "dir": "rtl" if code == "fa" else "ltr"}
            self.initial[f"name_{code}"] = self.initial.get("names", {}).get(code)

    def name_fields(self) -> list[forms.BoundField]:
        return [self[f"name_{code}"] for code, _language in settings.LANGUAGES]

    def names(self) -> dict[str, str]:
        return {code: self.cleaned_data.get(f"name_{code}", "") for code, _language in settings.LANGUAGES}

    def field_for(self, name: str | None) -> str | None:
        name = re.sub(r"^names\.", "name_", name or "").replace("other_steps.", "step_")
        return super().field_for(re.split(r"[.\[]", name)[0])


class TestForm(_Named, VersionedForm):
    key = _text("key", MAX_KEY, _("For the API. If blank, it is made from the English name."), forms.TextInput(_LTR))
    designations = forms.CharField(
        label=LABELS["designations"],
        max_length=1000,
        help_text=_("The usual one first, with commas between, such as ASTM D93, ISO 2719."),
    )
    accredited = _flag("accredited")
    subcontracted = _flag("subcontracted")
    subcontractor = _text("subcontractor", MAX_NAME)
    offered = forms.BooleanField(label=_("Offer for new samples"), required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.is_new = "key" not in self.initial
        self.initial["designations"] = ", ".join(self.initial.get("designations", ()))
        self.fields["key"].disabled, self.fields["version"].required = not self.is_new, not self.is_new
        if self.is_new:
            del self.fields["offered"]
        else:
            self.fields["key"].help_text = ""

    def test_key(self) -> str:
        if typed := self.cleaned_data.get("key"):
            return typed.lower()
        made = checking.key_from(self.names()["en"], "-") or checking.key_from(self.names()["es"], "-")
        return made or next(key for number in count(1) if (key := f"test-{number}") not in METHODS)

    def definition(self, results: list["ResultForm"]) -> Json:
        data = self.cleaned_data
        return {
            "names": self.names(),
            "designations": re.split("[,;،؛]", data.get("designations", "")),
            "accredited": data["accredited"],
            "subcontracted": data["subcontracted"],
            "subcontractor": data.get("subcontractor"),
            "results": [form.definition() for form in results],
        }


class ResultForm(_Named):
    kind = forms.ChoiceField(
        label=LABELS["kind"],
        choices={
            NUMBER: pgettext_lazy("kind of result", "Number"),
            RATING: _("Rating"),
            CHOICE: _("Choice"),
            TEXT: _("Text"),
        },
        required=False,
    )
    unit = _text("unit", MAX_UNIT, widget=SuggestingInput(_UNITS, {"dir": "ltr"}))
    options = _text(
        "options",
        10_000,
        _("One to a line, and ratings from the lowest. To translate one, write: English | Spanish | Persian."),
        forms.Textarea(),
    )
    formula = _text("formula", 3000, _("Blank for a result that is typed."), forms.TextInput(_LTR))
    repeatability = _text("repeatability", 3000, widget=forms.TextInput({**_LTR, "placeholder": "0.029 * x"}))
    reproducibility = _text("reproducibility", 3000, widget=forms.TextInput({**_LTR, "placeholder": "0.071 * x"}))
    trial = forms.CharField(
        label=_("Trial values"),
        max_length=300,
        required=False,
        widget=forms.TextInput({**_LTR, "placeholder": "x = 60; density = 845"}),
    )
    key = _text("key", MAX_KEY, _("Its name in formulas. If blank, it is made from the name."), forms.TextInput(_LTR))
    not_below = _text("not_below", MAX_KEY, _("The key of an earlier result."), forms.TextInput(_LTR))
    optional = _flag("optional")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.trials: dict[str, Json] = {}  # by formula: its `text`, and whether that `is_fault`
        self.fields["options"].widget.attrs["rows"] = 5
        for name in (*NUMBERS, "figures"):
            self._add_number(name, LABELS[name], self.initial.get(name))
        kind = KINDS.get(self.initial.get("key", ""))
        self.other_units = [unit for unit in kind.units if len(kind.units) > 1] if kind and not kind.on_curve else []
        for unit in self.other_units:
            step = self.initial.get("other_steps", {}).get(unit.key)
            self._add_number(f"step_{unit.key}", f"{LABELS['step']} · \u2066{unit.symbol}\u2069", step)
        listed = self.initial.get("options", ())
        self.initial["options"] = "\n".join(map(_option_line, listed))

    def _add_number(self, name: str, label: Any, stored: Any) -> None:
        self.fields[name] = NumberField(label=label, required=False)
        self.initial[name] = None if stored is None else Decimal(stored)

    def step_fields(self) -> list[forms.BoundField]:
        return [self[f"step_{unit.key}"] for unit in self.other_units if unit.symbol != self["unit"].value()]

    def formula_rows(self) -> list[tuple[forms.BoundField, Json | None]]:
        return [(self[name], None if self[name].errors else self.trials.get(name)) for name in FORMULAS]

    def unfolded(self) -> bool:
        return any(field.errors for field in (self["key"], self["not_below"], *self.step_fields()))

    def definition(self) -> Json:
        data = self.cleaned_data
        own = {"names": self.names(), **{name: data.get(name) for name in ("key", "kind", "optional")}}
        if own["kind"] in (RATING, CHOICE):
            return own | {"options": _options(data.get("options", ""))}
        if own["kind"] == TEXT:
            return own
        own |= {name: data.get(name) for name in ("unit", "figures", "not_below", *NUMBERS, *FORMULAS)}
        steps = {unit.key: step for unit in self.other_units if (step := data.get(f"step_{unit.key}")) is not None}
        return own | ({"other_steps": steps} if own["key"] in KINDS else {})


def _option_line(option: Json) -> str:
    names = option.get("names", {})
    return " | ".join([option["value"], *(names.get(code, "") for code in _LANGUAGES[1:])]).rstrip(" |")


def _options(text: str) -> list[Json]:
    lines = [line for line in text.splitlines() if line.strip()]
    # A list on one line cannot be a single option.
    lines = re.split("[,;،؛]", lines[0]) if len(lines) == 1 else lines
    parts = ([part.strip() for part in line.split("|", 2)] for line in lines if line.strip())
    return [{"value": value, "names": dict(zip(_LANGUAGES[1:], names, strict=False))} for value, *names in parts]


class BaseResults(forms.BaseFormSet):
    deletion_widget = forms.HiddenInput

    def get_form_kwargs(self, index: int | None) -> dict[str, Any]:
        return {} if index is None else {"empty_permitted": False}

    def kept(self) -> list[ResultForm]:
        return [form for form in self.forms if not form["DELETE"].value()]


Results = forms.formset_factory(
    ResultForm, BaseResults, extra=0, min_num=1, max_num=3 * MAX_LISTED, absolute_max=3 * MAX_LISTED, can_delete=True
)


class LoadForm(LabForm):
    file = forms.FileField(label=_("File"), widget=forms.FileInput({"accept": ".json,application/json"}))
    replace = forms.BooleanField(
        label=_("Give tests that we already have a new edition, where the file's differ"), required=False, initial=True
    )
