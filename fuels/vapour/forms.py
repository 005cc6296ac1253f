"""The entry form. The figures are in °F and psia, so their readings are too; all else is in the analyst's units."""

import re
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from fuels import distillation
from fuels.forms.properties import SampleEntryForm
from fuels.kinds import DENSITY
from fuels.properties import KINDS
from fuels.vapour import stored
from fuels.vapour.calculator import MOST_TEMPERATURES
from fuels.vapour.guides import PREFIXES, Guide, guides_for
from fuels.vapour.wording import PRESSURES, SYMBOLS, TEMPERATURES
from lab.forms.fields import NumberField
from lab.methods import Json
from lab.models import Test
from lab.reading.inputs import Inputs
from lab.wording import MESSAGES, Text
from standards.vapour_pressure.curve import POINTS
from standards.vapour_pressure.units import Degrees

SHOWN_TEMPERATURES, OFFERED_TEMPERATURES = 4, 12
_DEGREES, _PRESSURE_UNITS = ("c", "f"), ("kpa", "psia")
_DIFFERENCES = ("difference_0", "difference_1", "difference_2")
# The form's name for each single reading, and its field under `chart_readings`.
_READINGS = {"offset": "offset_50_f", "focal_t": "focal_f", "focal_p": "focal_psia", "read_critical": "critical_f"}


class VapourPressureForm(SampleEntryForm):
    fields_template = "fuels/vapour/fields.html"

    def __init__(self, test: Test, *args: Any, **kwargs: Any) -> None:
        super().__init__(test, *args, **kwargs)
        # For the duplicate's fields, whose full labels also say which determination they belong to.
        self.short_labels: dict[str, Text] = {}
        entry, duplicate = test.entry, stored.section(test.entry, "duplicate")
        self.fields["api_gravity"].help_text = _("If blank, it is derived from the density.")
        self.fields["decomposed"] = forms.BooleanField(label=MESSAGES["field.decomposed"], required=False)
        usual = self.initial["distillation_unit"]
        self._add_temperatures(entry, usual)
        self._add_known(entry, usual)
        self._add_duplicate(duplicate, usual)
        for prefix, part in zip(PREFIXES, (entry, duplicate), strict=True):
            self._add_readings(prefix, stored.section(part, "chart_readings"))

    def _add_number(self, name: str, label: Text, value: Any, unit: str = "") -> None:
        if name.startswith("duplicate_"):
            self.short_labels[name], label = label, f"{_('Second determination')} · {label}"
        field = self.fields[name] = NumberField(label=label, unit=unit, required=False, plausible=(-100, 40_000))
        field.widget.attrs["data-next-on-enter"] = True
        self.initial[name] = value

    def _add_unit(self, name: str, label: Text, units: tuple[str, str], chosen: str) -> str:
        choices = [(unit, SYMBOLS[unit]) for unit in units]
        widget = forms.Select({"dir": "ltr"})
        self.fields[name] = forms.ChoiceField(label=label, choices=choices, required=False, widget=widget)
        self.initial[name] = chosen
        return chosen

    def _add_temperatures(self, entry: Json, usual: str) -> None:
        unit = self._add_unit("at_unit", _("Unit"), _DEGREES, stored.unit_used(entry, ("at",), _DEGREES, usual))
        if not any(entry.get(f"at_{each}") for each in _DEGREES):
            self.fields["at_unit"].widget.attrs["data-starts-as"] = "distillation_unit"
        asked = stored.values(entry, "at", unit)[:MOST_TEMPERATURES]
        self.slots = range(max(OFFERED_TEMPERATURES, len(asked)))
        for i in self.slots:
            self._add_number(f"at_{i}", _("Temperature %(number)s") % {"number": i + 1}, _nth(asked, i))

    def _add_known(self, entry: Json, usual: str) -> None:
        unit = stored.unit_used(entry, ("efv0", "critical"), _DEGREES, usual)
        pressure_unit = stored.unit_used(entry, ("critical",), _PRESSURE_UNITS, "kpa" if unit == "c" else "psia")
        self._add_unit("known_unit", _("Temperature unit"), _DEGREES, unit)
        self._add_unit("pressure_unit", _("Pressure unit"), _PRESSURE_UNITS, pressure_unit)
        self._add_line_ends("", entry)

    def _add_line_ends(self, prefix: str, part: Json) -> None:
        unit, pressure_unit = self.initial["known_unit"], self.initial["pressure_unit"]
        for name, label, stem, own_unit in (
            ("efv0", TEMPERATURES["efv0"], "efv0", unit),
            ("critical_t", TEMPERATURES["critical"], "critical", unit),
            ("critical_p", PRESSURES["critical"], "critical", pressure_unit),
        ):
            self._add_number(prefix + name, label, _nth(stored.values(part, stem, own_unit)))

    def _line_ends(self, prefix: str) -> Json:
        degrees = self._unit("known_unit")
        return {
            f"efv0_{degrees}": self._text(f"{prefix}efv0"),
            f"critical_{degrees}": self._text(f"{prefix}critical_t"),
            f"critical_{self._unit('pressure_unit')}": self._text(f"{prefix}critical_p"),
        }

    def _add_duplicate(self, duplicate: Json, usual: str) -> None:
        given_unit = stored.unit_used(duplicate, ("distillation",), _DEGREES, usual)
        curve = stored.section(duplicate, f"distillation_{given_unit}")
        for name, point in zip(distillation.NAMES, POINTS, strict=True):
            value = stored.converted(curve.get(point), given_unit, usual)
            self._add_number(f"duplicate_{name}", KINDS[name].label, value)
        gravity = stored.number(duplicate.get("api_gravity"))
        self._add_number("duplicate_api_gravity", KINDS["api_gravity"].label, gravity, "°API")
        density = stored.number(duplicate.get("density_kg_m3"))
        if density is None and (g_cm3 := stored.number(duplicate.get("density_g_cm3"))):
            density = g_cm3 if isinstance(g_cm3, str) else g_cm3.scaleb(3)
        scales = (unit for unit in DENSITY.input_units if not unit.factor and duplicate.get(DENSITY.field(unit)))
        self._second_unit = unit = next(scales, DENSITY.units[0])
        density = density if unit.factor else stored.number(duplicate[DENSITY.field(unit)])
        self._add_number("duplicate_density", _("Density"), density, unit.symbol)
        self.add_second_temperature(Inputs(duplicate))
        self._add_line_ends("duplicate_", duplicate)

    def _add_readings(self, prefix: str, readings: Json) -> None:
        for name, field in _READINGS.items():
            stem, _sep, unit = field.rpartition("_")
            value = _nth(stored.values(readings, stem, unit, span=name == "offset"))
            self._add_number(prefix + name, (TEMPERATURES if unit == "f" else PRESSURES)[stem], value, SYMBOLS[unit])
        del self.fields[f"{prefix}offset"].widget.attrs["inputmode"]  # a tablet's number pad has no minus
        differences = stored.values(readings, "differences", "f", span=True)
        for i, span in enumerate(("0–10", "10–30", "30–50")):
            label = _("Difference, %(span)s") % {"span": f"\u2066{span} %\u2069"}
            self._add_number(prefix + _DIFFERENCES[i], label, _nth(differences, i), "°F")
        read = stored.values(readings, "pressures", "psia")
        for i in self.slots:
            label = _("At temperature %(number)s") % {"number": i + 1}
            self._add_number(f"{prefix}read_{i}", label, _nth(read, i), "psia")

    def clean(self) -> dict[str, Any]:
        super().clean()
        for i in set(self.slots) - set(self._asked()):
            if f"at_{i}" not in self.errors and any(self._text(f"{prefix}read_{i}") for prefix in PREFIXES):
                self.add_error(f"at_{i}", _("A pressure was read for this temperature, so give the temperature too."))
        return self.cleaned_data

    def own_entry(self) -> Json:
        unit = self._unit("distillation_unit")
        duplicate = {
            f"distillation_{unit}": _given({point: self._text(f"duplicate_distillation_{point}") for point in POINTS}),
            "api_gravity": self._text("duplicate_api_gravity"),
            DENSITY.field(self._second_unit): self._text("duplicate_density"),
            **(self.second_temperature() if self._text("duplicate_density") else {}),
            **self._line_ends("duplicate_"),
            "chart_readings": self._readings("duplicate_"),
        }
        return _given(
            {
                "decomposed": self.cleaned_data.get("decomposed"),
                f"at_{self._unit('at_unit')}": [self._text(f"at_{i}") for i in self._asked()],
                **self._line_ends(""),
                "chart_readings": self._readings(""),
                "duplicate": _given(duplicate),
            }
        )

    def entry_data(self) -> Json:
        single = {field: text for field, text in super().entry_data().items() if not field.startswith("distillation")}
        return {"distillation_f": None, **distillation.as_inputs(self.stated()), **single}

    def show_missing(self) -> None:
        self.needed = (*distillation.NAMES, *(() if self._asked() else ("at_0",)))
        if self.cleaned_data.get("density") is None:
            self.needed += ("api_gravity",)
        super().show_missing()

    def field_for(self, name: str | None) -> str | None:
        name = name or ""
        own = name.removeprefix("duplicate.")
        prefix = "duplicate_" if own != name else ""
        index = int(found[1]) if (found := re.search(r"\[(\d+)\]$", own)) else 0
        slot = _nth(self._asked(), index) or 0
        if point := re.fullmatch(r"distillation_[cf](?:\.(\w+))?", own):
            return super().field_for(f"{prefix}distillation_{point[1] or 'ibp'}")
        for pattern, field in {
            r"at_[cf]": f"at_{slot}",
            r"efv0_": "efv0",
            r"critical_[cf]$": "critical_t",
            r"critical_(kpa|psia)": "critical_p",
            r"density_(kg_m3|g_cm3|api|relative)": "density",
            r"density_temperature": "density_temperature",
            r"chart_readings\.differences": f"difference_{index}",
            r"chart_readings\.pressures": f"read_{slot}",
            **{rf"chart_readings\.{reading}": field for field, reading in _READINGS.items()},
        }.items():
            if re.match(pattern, own):
                return super().field_for(prefix + field) or super().field_for(field)
        return super().field_for(prefix + own)

    @cached_property
    def guides(self) -> dict[str, Guide]:
        if self.is_bound:
            self.is_valid()
        inputs = self.draft_inputs() if self.is_bound else self.method.inputs(self.test)
        return guides_for(inputs, Degrees(self._unit("at_unit")))

    def temperatures(self) -> Json:
        return self._slot_fields("at_")

    def has_known(self) -> bool:
        return self._typed("efv0", "critical_t", "critical_p")

    def has_duplicate(self) -> bool:
        return self._typed(*self.short_labels)

    def duplicate_points(self) -> list[tuple[str, forms.BoundField]]:
        return self.curve_points("duplicate_")

    def worksheets(self) -> list[Json]:
        """For each determination, its figures in the order in which the standard uses them."""
        for name, label in self.short_labels.items():
            self[name].label = label
        figures = {2: ("offset",), 3: _DIFFERENCES, 1: ("focal_t", "focal_p"), 4: ("read_critical",)}
        return [
            {
                "figures": [
                    {
                        "number": number,
                        "guide": self.guides[f"{prefix}figure_{number}"],
                        "fields": [self[prefix + name] for name in names],
                    }
                    for number, names in figures.items()
                ],
                "pressures": (pressures := self._slot_fields(f"{prefix}read_")),
                "slips": self.guides[f"{prefix}slips"],
                "open": pressures["typed"] or self._typed(*(prefix + name for name in (*_READINGS, *_DIFFERENCES))),
            }
            for prefix in PREFIXES
        ]

    def _slot_fields(self, stem: str) -> Json:
        names = [f"{stem}{i}" for i in self.slots]
        return {
            "shown": [self[name] for name in names[:SHOWN_TEMPERATURES]],
            "more": [self[name] for name in names[SHOWN_TEMPERATURES:]],
            "typed": self._typed(*names),
            "more_typed": self._typed(*names[SHOWN_TEMPERATURES:]),
        }

    def _typed(self, *names: str) -> bool:
        return any(self[name].value() not in (None, "") or self[name].errors for name in names)

    def _unit(self, name: str) -> str:
        chosen = self[name].value()
        return chosen if chosen in dict(self.fields[name].choices) else self.initial[name]  # type: ignore[attr-defined]

    def _text(self, name: str) -> str | None:
        number = self.cleaned_data.get(name)
        return None if number is None else f"{number:f}"

    def _asked(self) -> list[int]:
        typed = (self[f"at_{i}"].value() for i in self.slots)
        return [i for i, value in enumerate(typed) if value is not None and str(value).strip()]

    def _readings(self, prefix: str) -> Json:
        lists = {
            "differences_f": [self._text(prefix + name) for name in _DIFFERENCES],
            "pressures_psia": [self._text(f"{prefix}read_{i}") for i in self._asked()],
        }
        single = {field: self._text(prefix + name) for name, field in _READINGS.items()}
        return _given(single) | {field: texts for field, texts in lists.items() if any(texts)}


def _given(fields: Json) -> Json:
    return {name: value for name, value in fields.items() if value}


def _nth(values: list[Any], index: int = 0) -> Any:
    return values[index] if index < len(values) else None
