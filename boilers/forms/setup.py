"""A test's instruments, a firing rate's guarantee and conditions, and what is said of the test as a whole."""

from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from boilers import assessment, entries
from boilers.forms.grouped import Group, GroupedForm, choice, flag, number, text
from boilers.labels import FIELDS, ROLES
from boilers.models import METHOD_KEY
from boilers.report.summary import rate_label
from lab.forms.entry import EntryForm
from lab.methods import Json
from lab.models import Instrument, Test
from standards.boiler.guarantee import DEFAULT_TOLERANCE_POINTS

_KIND = Instrument.Kind
_KINDS = {"analyser": _KIND.GAS_ANALYSER, "thermometer": _KIND.THERMOMETER}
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
        usable = Instrument.objects.filter(Q(is_active=True) | Q(pk__in=listed.values()))
        self.register = list(usable.exclude(kind=_KIND.CALORIMETER))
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
        ]
        super().__init__(groups, {"instruments": self.suggested} | test.entry, test.version, data)

    def _roles(self, *roles: str) -> dict[str, forms.Field]:
        return {f"instruments.{role}": self._role(role) for role in roles}

    def _role(self, role: str) -> forms.Field:
        """Instruments of the usual kind come first. The others are offered too: an analyser may be the thermometer."""
        usual = _KINDS.get(role.rpartition("_")[2], role.replace("_", "-"))
        offered = sorted(self.register, key=lambda one: one.kind != usual)
        choices = [(one.pk, f"{one} · {_('Overdue')}" if one.is_overdue else str(one)) for one in offered]
        return forms.TypedChoiceField(label=ROLES[role], choices=[("", "—"), *choices], coerce=int, required=False)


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
        super().__init__(_rate_groups(test.inputs), rate, test.version, data)

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if data.get("air_moisture_kg_kg") is not None and data.get("relative_humidity_pct") is not None:
            self.add_error("air_moisture_kg_kg", _("Give the relative humidity or the moisture, not both."))
        return data

    def values(self) -> Json:
        values = super().values()
        if "efficiency_pct" not in (values["guarantee"] or {}):
            values["guarantee"] = None
        return values | ({"leakage_kg_h": None} if values.get("leakage_pct") else {})

    def field_for(self, name: str | None) -> str | None:
        name = str(name).removeprefix("steam.")
        return super().field_for(name.partition("].")[2] or name)


def _rate_groups(inputs: Json) -> list[Group]:
    fired = assessment.is_fired(inputs)
    name = text("name", 30, label=rate_label(inputs), required=True, help_text=_("Such as “Full load” or “Low fire”."))
    guarantee = number("guarantee.efficiency_pct", label=_("Guaranteed efficiency"))
    guarantee |= choice("guarantee.basis") if fired else {}
    guarantee |= number("guarantee.tolerance_points", unit=_("points"))
    weather = number("ambient_c", (-60, 70)) | number("boiler_house_c", (-60, 70)) | number("barometric_kpa", (50, 110))
    groups = [
        Group(name),
        Group(guarantee, FIELDS["guarantee"], _("Leave the efficiency blank if none is guaranteed.")),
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
        usual = _("If blank: 33.0 MJ/kg for hard coal or 27.2 for brown coal, and 5 percent.")
        groups.append(Group(agreed, _("Measured or agreed otherwise"), usual, folded=True))
    if assessment.medium(inputs) == "steam":
        groups.append(Group(number("dryness_pct"), _("Wet steam"), folded=True, small=True))
    return [*groups, Group(flag("blowdown") | flag("manual_adjustment"), _("During the run"))]
