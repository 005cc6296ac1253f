"""The fuel of a fired boiler, or the gas of a waste-heat one, and how its flow is read."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from boilers import assessment, fuel_samples
from boilers.calculators.chromatograph import FOLDED
from boilers.entries import TYPED_HEAT_SOURCES
from boilers.forms.grouped import Group, GroupedForm, choice, number, numbers, open_choice, text
from boilers.labels import FIELDS
from lab.methods import Json
from lab.models import Item, Test
from lab.wording import Text
from standards.boiler.stoichiometry import GASES
from standards.boiler.waste_heat import MOLAR_MASS_KG_KMOL

OFFERED_SAMPLES = 100
COAL = assessment.SOLID_FUELS
_RARE_GASES = (*FOLDED, "He", "Ar", "H2O")
_SUMS_TO_100 = _("A blank counts as none. The sum must lie within 0.5 points of 100.")


class FuelForm(GroupedForm):
    def __init__(self, test: Test, data: Any = None) -> None:
        super().__init__([*_fuel_groups(test), *_relabelling(test)], test.entry, test.version, data)
        if fuel := test.entry.get("fuel"):
            by_heat = not fuel.keys() & {"mass_pct", "volume_pct"} and not assessment.burns_solid(test.inputs)
            self.initial["choose_route"] = "calorific-value" if by_heat else "analysis"
            self.initial[_flow_field(fuel.get("kind", "gas"))] = assessment.flow_column(test.inputs)

    def values(self) -> Json:
        fuel = super().values()["fuel"]
        if fuel.get("sample_test_id"):
            fuel = {name: value for name, value in fuel.items() if not name.endswith(("_mj_kg", "heat_source"))}
        elif fuel.get("heat_source") == "standard":
            del fuel["heat_source"]
        return {"fuel": fuel, "flow": self.cleaned_data[_flow_field(fuel["kind"])]}

    def field_for(self, name: str | None) -> str | None:
        if name in ("fuel.mass_pct", "fuel.volume_pct"):
            return "choose_route"
        return super().field_for(str(name).replace("error_limits.", "fuel.").replace("relabel_flows", "choose_relabel"))


class WasteGasForm(GroupedForm):
    def __init__(self, test: Test, data: Any = None) -> None:
        by = {name: FIELDS[name] for name in ("gas_volume_pct", "gas_mass_pct")}
        groups = [
            Group(text("gas_description", 200) | choice("medium")),
            Group(_route(_("The wet gas is given as"), by) | choice("gas_composition_source"), _("Composition")),
            *(
                Group(numbers(name, MOLAR_MASS_KG_KMOL), "", _SUMS_TO_100, {"choose_route": [name]}, small=True)
                for name in by
            ),
            Group(choice("flow", ("gas_kg_h", "gas_m3n_h")) | choice("gas_flow_source"), _("Gas flow")),
            *_relabelling(test),
        ]
        super().__init__(groups, test.entry, test.version, data)
        self.initial["choose_route"] = "gas_mass_pct" if "gas_mass_pct" in test.entry else "gas_volume_pct"

    def field_for(self, name: str | None) -> str | None:
        steering = {"gas_mass_pct": "choose_route", "gas_volume_pct": "choose_route", "relabel_flows": "choose_relabel"}
        return super().field_for(steering.get(str(name), name))


def _route(label: Text, choices: dict[str, Text]) -> dict[str, forms.Field]:
    return {"choose_route": forms.ChoiceField(label=label, choices=list(choices.items()), initial=next(iter(choices)))}


def _relabelling(test: Test) -> list[Group]:
    if not any(rate.get("readings") for rate in test.entry.get("rates", [])):
        return []
    label = _("The sets already entered were really read in the way that is now chosen")
    confirm = {"choose_relabel": forms.BooleanField(label=label, required=False)}
    return [Group(confirm, _("If the flow’s unit was chosen wrongly"), folded=True)]


def _flow_field(kind: str) -> str:
    return f"choose_flow_{'coal' if kind in COAL else kind}"


def _fuel_groups(test: Test) -> list[Group]:
    def flow(kinds: tuple[str, ...], *columns: str) -> Group:
        made = choice("flow", (*columns, "output_kw", assessment.NO_FLOW))["flow"]
        return Group({_flow_field(kinds[0]): made}, _("Fuel flow"), when={"fuel.kind": kinds})

    gas, oil, analysed = {"fuel.kind": ["gas"]}, {"fuel.kind": ["oil"]}, {"choose_route": ["analysis"]}
    routes: dict[str, Text] = {
        "analysis": _("An analysis of the fuel"),
        "calorific-value": _("The calorific value alone"),
    }
    elements = numbers("fuel.mass_pct", ("C", "H", "S", "O", "N", "water", "ash", "C+H"))
    by_mass = _("As fired. Give C and H, or C + H as one figure. A blank counts as none, and the sum must be 100.")
    heats = _("One is enough: the other is derived. A gas analysis gives both by itself.")
    per_m3n = number("fuel.net_mj_m3n", (1, 150)) | number("fuel.gross_mj_m3n", (1, 150))
    error = _("For the uncertainty budget. A cited sample brings its own, unless one is given here.")
    specific_heat = _("Needed to record the fuel’s temperature. About 1.9 for oil, 2.2 for natural gas, 1.0 for coal.")
    orsat = _("For a chemical (Orsat) analyser")
    usual_gases = [name for name in GASES if name not in _RARE_GASES]
    further = _("A chromatograph’s other components, and water vapour")
    # Only the API gives a gas by mass, and saving this page must not lose that analysis.
    stored = test.entry.get("fuel", {})
    weighed = ["oil", *COAL, *(["gas"] if stored.get("kind") == "gas" and "mass_pct" in stored else [])]
    return [
        Group(
            choice("fuel.kind", label=_("Fuel"))
            | text("fuel.description", 200)
            | _route(_("Combustion worked from"), routes)
            | choice("fuel.data_source")
        ),
        Group(open_choice("fuel.gas", "—"), when=gas | {"choose_route": ["calorific-value"]}),
        Group(numbers("fuel.volume_pct", usual_gases), FIELDS["volume_pct"], _SUMS_TO_100, gas | analysed, small=True),
        Group(numbers("fuel.volume_pct", _RARE_GASES), further, when=gas | analysed, folded=True, small=True),
        Group(elements, FIELDS["mass_pct"], by_mass, {"fuel.kind": weighed} | analysed, small=True),
        Group({}, _("Calorific value")),
        Group({"fuel.sample_test_id": _sample_field(test)}, when=oil),
        Group(number("fuel.net_mj_kg", (1, 150)) | number("fuel.gross_mj_kg", (1, 150)), intro=heats),
        Group(per_m3n | number("fuel.density_kg_m3n", (0, 3)), when=gas),
        Group(
            choice("fuel.heat_source", TYPED_HEAT_SOURCES, required=False)
            | number("fuel.calorific_value_rel_pct", help_text=error)
        ),
        flow(("gas",), "fuel_m3n_h", "fuel_kg_h"),
        flow(("oil",), "fuel_kg_h", "fuel_l_h"),
        flow(COAL, "fuel_kg_h"),
        Group(number("fuel.density_kg_m3", (450, 1200)), when=oil | {"choose_flow_oil": ["fuel_l_h"]}),
        Group(number("fuel.specific_heat_kj_kg_k", help_text=specific_heat), _("Preheated or cold fuel"), folded=True),
        Group(number("fuel.sulfur_pct"), orsat, when=oil | {"choose_route": ["calorific-value"]}, folded=True),
    ]


def _sample_field(test: Test) -> forms.Field:
    """Whichever is cited now, then this client's samples, then the lab's latest."""
    citable = fuel_samples.citable().select_related(*Item.with_kinds("item__")).defer("inputs", "entry").order_by("-pk")
    own = citable.filter(item__request__client=test.item.request.client_id)
    cited = citable.filter(pk=test.entry.get("fuel", {}).get("sample_test_id"))
    offered = {one.pk: one for rows in (cited, own[:OFFERED_SAMPLES], citable[:OFFERED_SAMPLES]) for one in rows}

    def label(one: Test) -> str:
        heat = f"{one.results['reported']['net_mj_kg']} MJ/kg"
        parts = (one.item.number, heat, one.item.specific.summary, one.method.title, one.item.request.client)
        return " · ".join(f"\u2068{part}\u2069" for part in parts)

    return forms.TypedChoiceField(
        label=FIELDS["sample_test_id"],
        choices=[("", _("The values typed below")), *((pk, label(one)) for pk, one in offered.items())],
        coerce=int,
        required=False,
        help_text=_("An approved test on one of this laboratory’s samples takes the place of the values below."),
    )
