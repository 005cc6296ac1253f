"""One set of readings."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import pgettext_lazy

from boilers import assessment, entries
from boilers.forms.grouped import number
from boilers.quantities import QUANTITIES
from boilers.report.readings import unit_of
from lab.forms.base import LabForm
from lab.forms.fields import as_validation_error
from lab.methods import Json
from lab.reading.dates import parse_time
from lab.reading.text import latin_digits, without_marks

_WATER = {"steam": ("pressure_bar", "feedwater_c", "steam_c"), "hot_water": ("flow_c", "return_c", "pressure_bar")}


def required_columns(inputs: Json) -> list[str]:
    """A fired boiler needs O2 or CO2 besides."""
    return [
        *(("flue_c", "air_c") if assessment.is_fired(inputs) else ("inlet_c", "outlet_c")),
        assessment.flow_column(inputs),
    ]


def columns(inputs: Json) -> list[str]:
    """What the sets of this test may hold, in the order of entry."""
    first, second, flow = required_columns(inputs)
    analysis = ["o2_pct", "co2_pct", "co_ppm"] if assessment.is_fired(inputs) else []
    preheat = ["fuel_c"] if "specific_heat_kj_kg_k" in inputs.get("fuel", {}) else []
    return [first, second, *analysis, flow, *preheat, *_WATER[assessment.medium(inputs)]]


class ClockField(forms.Field):
    """A time of day. A number pad has no colon, so 10.30 and 1030 serve too."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"dir": "ltr", "autocomplete": "off", "placeholder": "--:--"}

    def to_python(self, value: Any) -> Any:
        text = latin_digits(without_marks(str(value or ""))).strip()
        if not text:
            return None
        text = re.sub(r"^([0-9]{1,2})([0-9]{2})$", r"\1:\2", re.sub("(?<=[0-9])[.,٫/](?=[0-9])", ":", text))
        with as_validation_error():
            clock = parse_time(text)
        return clock.isoformat("seconds" if text.count(":") > 1 else "minutes")


class SetForm(LabForm):
    key = forms.RegexField(entries.KEY, widget=forms.HiddenInput)
    revision = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=1_000_000)
    time = ClockField(
        label=pgettext_lazy("of day", "Time"),
        required=False,
        widget=forms.TextInput({"inputmode": "decimal", "data-next-on-enter": True}),
    )

    def __init__(self, inputs: Json, stored: Json | None = None, data: Any = None) -> None:
        stored = stored or {"key": entries.new_key()}
        initial = {name: Decimal(value) if name in QUANTITIES else value for name, value in stored.items()}
        super().__init__(data, initial={"revision": 0} | initial)
        self.flow = assessment.flow_column(inputs)
        offered = columns(inputs)
        # A tablet may send a set that was typed before the test's columns were changed: nothing in it is dropped.
        others = [name for name in QUANTITIES if name not in offered and (name in stored or (data or {}).get(name))]
        for name in offered + others:
            required = name in required_columns(inputs)
            self.fields |= number(name, QUANTITIES[name].plausible, unit=unit_of(inputs, name), required=required)
            self.fields[name].widget.attrs["data-next-on-enter"] = True

    def values(self) -> Json:
        typed = {name: f"{value:f}" for name, value in self.cleaned_data.items() if isinstance(value, Decimal)}
        return {"time": self.cleaned_data["time"], **typed}

    def field_for(self, name: str | None) -> str | None:
        return super().field_for(self.flow if name == "readings" else str(name).rpartition(".")[2])
