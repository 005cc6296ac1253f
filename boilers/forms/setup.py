"""A test's instruments, a firing rate's guarantee and conditions, and what is said of the test as a whole."""

from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from boilers import assessment, entries
from boilers.calculators import fired as fired_calculator
from boilers.calculators import waste_heat
from boilers.forms.grouped import Group, GroupedForm, choice, confirmation, flag, number, open_choice, text
from boilers.labels import CHOICES, FIELDS, ROLES
from boilers.models import METHOD_KEY
from boilers.output_units import OUTPUT_UNITS
from boilers.quantities import READINGS
from boilers.report.conduct import confirmations_for
from boilers.report.readings import unit_of
from boilers.report.summary import rate_label
from lab.forms.entry import EntryForm
from lab.forms.fields import NumberField
from lab.methods import Json
from lab.models import Instrument, Test
from lab.timeline import Timeline, moment_of_use
from standards.boiler.conditions import OUR_BANDS
from standards.boiler.guarantee import DEFAULT_TOLERANCE_POINTS

_KIND = Instrument.Kind
_KINDS = {"analyser": _KIND.GAS_ANALYSER, "thermometer": _KIND.THERMOMETER}
# A term of the guarantee, and what means nothing without it.
_TERMS = {"efficiency_pct": ("basis", "tolerance_points"), "load_pct": ("load_tolerance_points",)}
_WEATHER = ("air_moisture_kg_kg", "relative_humidity_pct", "barometric_kpa", "ambient_c", "boiler_house_c")


class ClosingForm(EntryForm):
    """The date, place and remarks, which are all that is left to say before submitting."""

    def entry_data(self) -> Json:
        return {}


class InstrumentsForm(GroupedForm):
    """Until it is first saved, it offers the instruments of the last test on such a boiler."""

    def __init__(self, test: Test, data: Any = None) -> None:
        fired = assessment.is_fired(test.inputs)
        listed = test.entry.get("instruments", {})
        usable = Instrument.objects.offered(test.tested_on) | Instrument.objects.filter(pk__in=listed.values())
        self.register = list(usable.exclude(kind=_KIND.CALORIMETER).with_history())
        self._used_at = moment_of_use(test.tested_on, test.submitted_at)
        self.suggested = {} if listed or "pressure_basis" in test.entry else _last_used(fired=fired)
        main = (
            ("analyser", "flue_thermometer", "air_thermometer")
            if fired
            else ("inlet_thermometer", "outlet_thermometer")
        )
        rare = (
            ("fuel_thermometer", "second_analyser", "hygrometer", "barometer", "balance") if fired else ("barometer",)
        )
        checks = text(
            "checks", 600, widget=forms.Textarea({"rows": 2}), help_text=_("Such as the span gases, and what was read.")
        )
        of_analyser = flag("analyser_checked_before") | flag("analyser_checked_after") | flag("orsat") if fired else {}
        groups = [
            Group(self._roles(*main, "flow_meter", "water_thermometer", "pressure_gauge") | choice("pressure_basis")),
            Group(self._roles(*rare), _("Further instruments"), folded=True),
            Group(of_analyser | checks, _("Checks")),
            *_conduct_groups(test.inputs),
        ]
        super().__init__(groups, {"instruments": self.suggested} | test.entry, test.version, data)

    def _roles(self, *roles: str) -> dict[str, forms.Field]:
        return {f"instruments.{role}": self._role(role) for role in roles}

    def _role(self, role: str) -> forms.Field:
        """Instruments of the usual kind come first. The others are offered too: an analyser may be the thermometer."""
        usual = _KINDS.get(role.rpartition("_")[2], role.replace("_", "-"))
        offered = sorted(self.register, key=lambda one: one.kind != usual)
        choices = [(one.pk, self._label(one)) for one in offered]
        return forms.TypedChoiceField(label=ROLES[role], choices=[("", "—"), *choices], coerce=int, required=False)

    def _label(self, instrument: Instrument) -> str:
        state = Timeline.of(instrument).at(self._used_at)
        amiss = _("Out of service") if state.is_out_of_service else _("Overdue") if state.is_overdue else ""
        return f"{instrument} · {amiss}" if amiss else str(instrument)


def _conduct_groups(inputs: Json) -> list[Group]:
    """Where and how the test is made, and what the parties may have agreed about judging it."""
    unstated = _("Not stated")
    asked = open_choice("boundary", unstated, required=False) | open_choice("sampling", unstated, required=False)
    for name in confirmations_for(inputs):
        asked |= confirmation(name)
    bands: dict[str, forms.Field] = {}
    for name in OUR_BANDS:
        bands |= number(f"bands.{name}")
    ours = _("Each is ± that much. If blank: 5 percent for flows (solid fuel 10) and pressure; 3, 5 and 10 °C.")
    names = (fired_calculator if assessment.is_fired(inputs) else waste_heat).STATED_LIMITS
    stated: dict[str, forms.Field] = {}
    for name in names:
        if assessment.burns_solid(inputs) or name not in ("fuel_water_pct", "residues_rel_pct"):
            stated |= number(f"uncertainties.{name}")
    limits = _("Each is ± that much; a bare percentage is of the value itself. A blank stays out of the budget.")
    groups = [
        Group(asked, _("Boundary and confirmations")),
        Group(bands, FIELDS["bands"], ours, folded=True),
        Group(stated, FIELDS["uncertainties"], limits, folded=True),
    ]
    if assessment.medium(inputs) == "thermal_oil":
        groups.append(Group(number("oil_specific_heat_kj_kg_k"), _("For the flow of thermal oil"), folded=True))
    return groups


def _last_used(*, fired: bool) -> Json:
    others = Test.objects.filter(method_key=METHOD_KEY, entry__has_key="instruments").order_by("-pk")
    of_waste_heat = Q(item__boilertest__boiler__kind="waste-heat")
    last = others.filter(~of_waste_heat if fired else of_waste_heat).values_list("entry", flat=True).first()
    return last["instruments"] if last else {}


class RateForm(GroupedForm):
    """A new rate starts from the weather of the one before."""

    key = forms.RegexField(entries.KEY, widget=forms.HiddenInput)

    def __init__(self, test: Test, rate: Json, data: Any = None) -> None:
        if "name" not in rate:
            last = (test.entry.get("rates") or [{}])[-1]
            rate = {name: last[name] for name in _WEATHER if name in last} | rate | {"name": None if last else "100 %"}
        rate = rate | {"guarantee": {"tolerance_points": DEFAULT_TOLERANCE_POINTS} | rate.get("guarantee", {})}
        unit = next((key for key in OUTPUT_UNITS if f"output_{key}" in rate["guarantee"]), "")
        super().__init__(_rate_groups(test.inputs, (data or {}).get("choose_unit", unit)), rate, test.version, data)
        if unit:
            self.initial.update(choose_unit=unit, choose_output=Decimal(rate["guarantee"][f"output_{unit}"]))

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if data.get("air_moisture_kg_kg") is not None and data.get("relative_humidity_pct") is not None:
            self.add_error("air_moisture_kg_kg", _("Give the relative humidity or the moisture, not both."))
        return data

    def values(self) -> Json:
        values = super().values()
        typed, output = values["guarantee"] or {}, self.cleaned_data["choose_output"]
        terms: Json = {}
        for term, qualifiers in _TERMS.items():
            terms |= {name: typed[name] for name in (term, *qualifiers) if term in typed and name in typed}
        if output is not None:
            terms[f"output_{self.cleaned_data['choose_unit'] or 'kw'}"] = f"{output:f}"
            terms["output_tolerance_pct"] = typed.get("output_tolerance_pct")
        values["guarantee"] = terms or None
        return values | ({"leakage_kg_h": None} if values.get("leakage_pct") else {})

    def field_for(self, name: str | None) -> str | None:
        name = str(name).removeprefix("steam.")
        name = name.partition("].")[2] or name
        return super().field_for("choose_output" if name.removeprefix("guarantee.output_") in OUTPUT_UNITS else name)


def _contract_groups(inputs: Json, unit_key: str) -> list[Group]:
    steam = assessment.medium(inputs) == "steam"
    units = [(key, label) for key, label in CHOICES["output_unit"].items() if steam or key != "t_h" or key == unit_key]
    unit = OUTPUT_UNITS.get(unit_key, OUTPUT_UNITS["kw"])
    plausible = (unit if unit.factor else OUTPUT_UNITS["t_h_from_at"]).span((50, 200_000))
    terms: dict[str, forms.Field] = {
        "choose_output": NumberField(label=_("Guaranteed output"), plausible=plausible, required=False),
        "choose_unit": forms.ChoiceField(label=_("Unit"), choices=units, initial="kw", required=False),
    }
    terms |= number("guarantee.output_tolerance_pct", help_text=_("If blank, the output must be reached."))
    terms |= number("guarantee.load_pct", (5, 150), help_text=_("Of the rated output."))
    terms |= number("guarantee.load_tolerance_points", unit=_("points"), help_text=_("If blank, 5 points."))
    agreed: dict[str, forms.Field] = {}
    for name in ("pressure_bar", *(("feedwater_c", "steam_c") if steam else ("flow_c", "return_c"))):
        agreed |= number(f"agreed_conditions.{name}", READINGS[name].plausible(), unit=unit_of(inputs, name))
    return [
        Group(terms, _("Guaranteed output and agreed load"), folded=True),
        Group(agreed, FIELDS["agreed_conditions"], folded=True, small=True),
    ]


def _rate_groups(inputs: Json, output_unit: str) -> list[Group]:
    fired = assessment.is_fired(inputs)
    name = text("name", 30, label=rate_label(inputs), required=True, help_text=_("Such as “Full load” or “Low fire”."))
    guarantee = number("guarantee.efficiency_pct", label=_("Guaranteed efficiency"))
    guarantee |= choice("guarantee.basis") if fired else {}
    guarantee |= number("guarantee.tolerance_points", unit=_("points"))
    weather = number("ambient_c", (-60, 70)) | number("boiler_house_c", (-60, 70)) | number("barometric_kpa", (50, 110))
    groups = [
        Group(name),
        Group(guarantee, FIELDS["guarantee"], _("Leave the efficiency blank if none is guaranteed.")),
        *_contract_groups(inputs, output_unit),
    ]
    if fired:
        intro = _("Give the relative humidity, at the ambient temperature, or else the moisture per kg of dry air.")
        moisture = number("relative_humidity_pct") | number("air_moisture_kg_kg", (0, 1))
        groups.append(Group(weather | moisture, _("Surroundings"), intro, small=True))
    else:
        groups += [Group(weather, _("Surroundings"), small=True), Group(number("leakage_pct"))]
    if assessment.burns_solid(inputs):
        for stream in ("bottom", "fly"):
            at = f"residues.{stream}"
            own = (
                number(f"{at}.kg_h", (0, 100_000))
                | number(f"{at}.unburned_pct")
                | number(f"{at}.temperature_c", (0, 1600))
            )
            groups.append(Group(own, FIELDS[stream], small=True))
        agreed = number("residues.unburned_mj_kg") | number("residues.volatile_ash_pct")
        usual = _("If blank: 33.0 MJ/kg for hard coal and wood or 27.2 for brown coal, and 5 percent.")
        groups.append(Group(agreed, _("Measured or agreed otherwise"), usual, folded=True))
    if assessment.medium(inputs) == "steam":
        groups.append(Group(number("dryness_pct"), _("Wet steam"), folded=True, small=True))
    return [*groups, Group(flag("blowdown") | flag("manual_adjustment"), _("During the run"))]
