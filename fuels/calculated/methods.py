"""The calculated properties as tests, which fill themselves in from the sample's properties and other results."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _

from fuels import distillation, properties
from fuels.calculated import calculators, quantities, working
from fuels.forms.properties import SampleEntryForm
from fuels.heat.calculator import as_density, read_density
from fuels.methods import GROSS_HEAT, NET_HEAT, SampleMethod
from fuels.properties import Stated
from lab.calculators import Outcome
from lab.methods import Figure, Json, Reported, Step
from lab.models import Test, User
from lab.quantities import Quantity
from lab.reading.inputs import Inputs
from lab.wording import Text
from standards.findings import Refusal, term

_CURVE = tuple(f"{distillation.NAME}_{point}" for point in calculators.POINTS)
_AS_PROPERTY = {f"t{at}_{unit}": f"{distillation.NAME}_{at}_{unit}" for at in calculators.POINTS for unit in "cf"}


class CalculatedForm(SampleEntryForm):
    fields_template = "fuels/calculated/fields.html"

    def __init__(self, test: Test, *args: Any, **kwargs: Any) -> None:
        super().__init__(test, *args, **kwargs)
        self.needed = tuple(name for name in self.method.property_names if name != "density")


class CalculatedMethod(SampleMethod):
    follows_item = True
    needs_item = False
    is_cited_by_request = False
    entry_form = CalculatedForm
    details_template = "fuels/calculated/details.html"
    certificate_template = ""
    # A bound is a true result of the test that it came from, so it must not stop that from being saved.
    awaiting = ("catalogue.waiting", "calculated.from_bound")
    # What it gives, by the calculator's names.
    results: Mapping[str, Quantity]
    # What it takes from the sample's other tests: by the calculator's name, that test's result.
    taken: Mapping[str, Quantity] = {}
    # The calculator's inputs that make it this method.
    fixed: Json = {}
    caveat: Text = ""

    def __init__(self) -> None:
        self.gives = tuple(self.results.values())
        self.follows = tuple(quantity.name for quantity in self.taken.values())

    def inputs_from(self, product_class: str, stated: Mapping[str, Stated | None], entry: Json) -> Json:
        if not stated.get("density") and (gravity := stated.get("api_gravity")):
            stated = {**stated, "density": as_density(gravity)}
        return super().inputs_from(product_class, stated, {})

    def enter(self, user: User, test: Test, data: Json) -> None:
        """It has no entry of its own, but takes the sample's properties under the calculator's names too."""
        data = {_AS_PROPERTY.get(name, name): value for name, value in data.items()}
        if other := next((name for name in data if not self._is_of_sample(name)), None):
            raise Refusal(other, "calculated.not_typed_here", name=other[:40])
        super().enter(user, test, data)

    def calculate(self, inputs: Json) -> Outcome:
        try:
            return self.calculator.compute(self.calculator_inputs(inputs))
        except Refusal as refusal:
            raise refusal.at(_AS_PROPERTY.get(refusal.field, refusal.field)) from None

    def calculator_inputs(self, inputs: Json) -> Inputs:
        taken = {}
        for name, quantity in self.taken.items():
            shown, label = inputs.get(quantity.name), term(f"quantity.{quantity.name}")
            if shown is None:
                raise Refusal(quantity.name, "catalogue.waiting", name=label)
            if isinstance(shown, list):
                raise Refusal(quantity.name, "catalogue.two_sources", name=label, values="; ".join(shown))
            taken[name] = shown
        return Inputs({**inputs, **taken, **self.fixed})

    def figures(self, results: Json) -> list[Figure]:
        return [
            Figure(quantity.name, quantity.label, results["reported"][name], quantity.symbol, _("calculated"))
            for name, quantity in self.results.items()
        ]

    def given(self, inputs: Json, results: Json) -> Iterable[Reported]:
        return [Reported.of(figure.key, figure.value, is_headline=True) for figure in self.figures(results)]

    def details(self, inputs: Json, results: Json) -> Json:
        read = Inputs(inputs)
        stated = [read_density(read), *(properties.need(read, name) for name in self.property_names[1:])]
        taken = [{"label": str(q.label), "value": inputs[q.name], "unit": q.symbol} for q in self.taken.values()]
        return {"inputs": [*map(_row, stated), *taken]}

    def statements(self, inputs: Json, results: Json) -> list[Text]:
        used = [
            f"{row['label']} = \u2066{row['value']} {row['unit']}\u2069"
            + (f" (\u2068{row['source']}\u2069)" if row.get("is_external") else "")
            for row in self.details(inputs, results)["inputs"]
        ]
        calculated = _("Calculated, not measured, from: %(inputs)s.") % {"inputs": " · ".join(used)}
        # Else a density of 845.34 here would seem to contradict the 845.3 that its own test reports.
        unrounded = _("Properties enter before rounding.")
        return [f"{calculated} {unrounded} {self.caveat}".strip()]

    def working(self, inputs: Json, results: Json) -> list[Step]:
        equations = working.EQUATIONS[self.key](self.calculator_inputs(inputs))
        return [
            Step(quantity.label, working.ended(equation, results[name], results["reported"][name], quantity.symbol))
            for (name, quantity), equation in zip(self.results.items(), equations, strict=True)
        ]


def _row(stated: Stated) -> Json:
    short = {"label": f"\u2066t{distillation.point_of(stated.kind)}\u2069"} if stated.kind.on_curve else {}
    return {**properties.row(stated), **short}


class CetaneIndex(CalculatedMethod):
    key = "cetane-index"
    title = quantities.CETANE_INDEX.label
    designations = ("ISO 4264", "ASTM D4737")
    calculator = calculators.CETANE_INDEX
    property_names = ("density", *_CURVE)
    results = {"four_variable": quantities.CETANE_INDEX}
    fixed = {"equation": "four-variable"}
    caveat = _("By procedure A. The index does not respond to cetane improver.")


class CetaneIndexTwoVariable(CalculatedMethod):
    key = "cetane-index-two-variable"
    title = quantities.CETANE_INDEX_TWO_VARIABLE.label
    designations = ("ASTM D976",)
    calculator = calculators.CETANE_INDEX
    property_names = ("density", _CURVE[1])
    results = {"two_variable": quantities.CETANE_INDEX_TWO_VARIABLE}
    fixed = {"equation": "two-variable"}
    caveat = _("The index does not respond to cetane improver.")


class Ccai(CalculatedMethod):
    key = "ccai"
    title = quantities.CCAI.label
    designations = ("ISO 8217",)
    calculator = calculators.CCAI
    property_names = ("density",)
    taken = {quantities.VISCOSITY.name: quantities.VISCOSITY_50}
    results = {"ccai": quantities.CCAI}
    fixed = {"viscosity_at_c": "50"}


class ResidualEnergy(CalculatedMethod):
    key = "residual-energy"
    title = calculators.RESIDUAL_ENERGY.title
    designations = ("ISO 8217",)
    calculator = calculators.RESIDUAL_ENERGY
    property_names = ("density", "sulfur", "water", "ash")
    results = {"gross_mj_kg": GROSS_HEAT, "net_mj_kg": NET_HEAT}


class AviationHeat(CalculatedMethod):
    key = "aviation-heat"
    title = _("Net heat of an aviation fuel, from aromatics")
    designations = ("ASTM D3338",)
    calculator = calculators.AVIATION_HEAT
    property_names = ("density", "sulfur", *_CURVE)
    taken = {quantities.AROMATICS.name: quantities.AROMATICS}
    results = {"net_mj_kg": NET_HEAT}


class AviationHeatFromAnilinePoint(CalculatedMethod):
    key = "aviation-heat-aniline"
    title = _("Net heat of an aviation fuel, from the aniline point")
    designations = ("ASTM D4529",)
    calculator = calculators.AVIATION_HEAT
    property_names = ("density", "sulfur")
    taken = {quantities.ANILINE_POINT.name: quantities.ANILINE_POINT}
    results = {"net_mj_kg": NET_HEAT}


class HydrogenEstimate(CalculatedMethod):
    key = "hydrogen-estimate"
    title = quantities.HYDROGEN_ESTIMATE.label
    designations = ("ASTM D3343",)
    calculator = calculators.HYDROGEN_ESTIMATE
    property_names = ("density", *_CURVE)
    taken = {quantities.AROMATICS.name: quantities.AROMATICS}
    results = {"hydrogen_pct": quantities.HYDROGEN_ESTIMATE}


METHODS = (
    CetaneIndex(),
    CetaneIndexTwoVariable(),
    Ccai(),
    ResidualEnergy(),
    AviationHeat(),
    AviationHeatFromAnilinePoint(),
    HydrogenEstimate(),
)
