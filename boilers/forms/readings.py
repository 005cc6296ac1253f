"""One set of readings."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import pgettext_lazy

from boilers import assessment, entries
from boilers.calculators.common import TRAVERSED
from boilers.forms.grouped import number
from boilers.quantities import READINGS
from boilers.report.readings import unit_of
from lab.forms.base import LabForm
from lab.forms.fields import NumberField, as_validation_error
from lab.methods import Json
from lab.reading.dates import parse_time
from lab.reading.text import latin_digits, without_marks

_WATER = {
    "steam": ("pressure_bar", "feedwater_c", "steam_c"),
    **dict.fromkeys(("hot_water", "thermal_oil"), ("flow_c", "return_c", "pressure_bar")),
}


def required_columns(inputs: Json) -> list[str]:
    """A fired boiler needs O2 or CO2 besides."""
    temperatures = ["flue_c", "air_c"] if assessment.is_fired(inputs) else ["inlet_c", "outlet_c"]
    flow = assessment.flow_column(inputs)
    return temperatures if flow == assessment.NO_FLOW else [*temperatures, flow]


def columns(inputs: Json) -> list[str]:
    """What the sets of this test may hold, in the order of entry."""
    first, second, *flow = required_columns(inputs)
    wet = any("o2_wet_pct" in one for rate in inputs.get("rates", []) for one in rate.get("readings", []))
    analysis = ["o2_pct", *(["o2_wet_pct"] if wet else []), "co2_pct", "co_ppm"] if assessment.is_fired(inputs) else []
    preheat = ["fuel_c"] if "specific_heat_kj_kg_k" in inputs.get("fuel", {}) else []
    return [first, second, *analysis, *flow, *preheat, *_WATER[assessment.medium(inputs)]]


class PointsField(NumberField):
    """One reading, or the points of a traverse with spaces or semicolons between them."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        del self.widget.attrs["inputmode"]  # a number pad has no space

    def parse(self, text: str) -> Any:
        parts = [part.rstrip(",،") for part in re.split(r"[\s;؛]+", without_marks(text))]
        points = [NumberField.parse(self, part) for part in parts if part] or [super().parse(text)]
        return points if len(points) > 1 else points[0]

    def shown(self, points: list[str]) -> str:
        return "; ".join(self.prepare_value(Decimal(point)) for point in points)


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
        initial = {name: Decimal(value) if name in READINGS else value for name, value in stored.items()}
        points = {name: PointsField().shown(values) for name, values in stored.get("traverse", {}).items()}
        super().__init__(data, initial={"revision": 0} | initial | points)
        self.traversed = bool(points) or inputs.get("sampling") == "traverse"
        self.flow = assessment.flow_column(inputs)
        offered = columns(inputs)
        # A tablet may send a set that was typed before the test's columns were changed: nothing in it is dropped.
        others = [name for name in READINGS if name not in offered and (name in stored or (data or {}).get(name))]
        for name in offered + others:
            options: Json = {"unit": unit_of(inputs, name), "required": name in required_columns(inputs)}
            if self.traversed and name in TRAVERSED:
                options |= {"label": READINGS[name].label, "plausible": READINGS[name].plausible()}
                self.fields[name] = PointsField(**options)
            else:
                self.fields |= number(name, READINGS[name].plausible(), **options)
            self.fields[name].widget.attrs["data-next-on-enter"] = True

    def values(self) -> Json:
        typed: Json = {name: f"{value:f}" for name, value in self.cleaned_data.items() if isinstance(value, Decimal)}
        lists = {name: value for name, value in self.cleaned_data.items() if isinstance(value, list)}
        if points := {name: [f"{point:f}" for point in value] for name, value in lists.items()}:
            typed |= {name: entries.mean_of(value) for name, value in points.items()} | {"traverse": points}
        return {"time": self.cleaned_data["time"], **typed}

    def field_for(self, name: str | None) -> str | None:
        return super().field_for(self.flow if name == "readings" else str(name).rpartition(".")[2].partition("[")[0])
