"""The measured heat of combustion, as a test on a sample."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calorimetry import calculators, details, firings, samples, working
from calorimetry.forms.test import BombHeatForm
from calorimetry.models import Draft, Run
from calorimetry.quantities import FIELDS, TEMPERATURES, numbers_of
from calorimetry.services import json_runs, runs
from fuels import properties
from fuels.calculated.quantities import HYDROGEN_ESTIMATE
from fuels.distillation import initial_boiling_c
from fuels.methods import GROSS_HEAT, NET_HEAT, SampleMethod
from fuels.properties import Stated
from lab.calculators import Outcome
from lab.methods import Figure, Json, Step
from lab.models import Test, User
from lab.quantities import Quantity
from lab.reading.inputs import Inputs
from lab.wording import Text
from standards.calculated import aviation
from standards.findings import Refusal
from standards.products import ProductClass
from standards.rounding import as_decimal, plain

# The products on which the method's precision was established (1.3).
_IN_SCOPE = (
    ProductClass.GASOLINE,
    ProductClass.KEROSENE,
    ProductClass.TURBINE_FUEL,
    ProductClass.DIESEL,
    ProductClass.LIGHT_FUEL_OIL,
)
_OF_RUNS = tuple(dict.fromkeys(FIELDS[name].quantity for mode in TEMPERATURES for name in numbers_of("fuel", mode)))


class BombHeat(SampleMethod):
    key = "bomb-heat"
    title = _("Heat of combustion by bomb calorimeter")
    designations = ("ASTM D4809", "INSO 21566:2017")
    usual_designations = {"fa": "INSO 21566:2017"}
    property_names = ("sulfur", "hydrogen")
    calculator = calculators.BOMB_HEAT
    gives = (GROSS_HEAT, NET_HEAT)
    follows = (HYDROGEN_ESTIMATE.name,)
    entry_form = BombHeatForm
    details_template = "calorimetry/test/details.html"
    certificate_template = "calorimetry/pdf/section.html"

    @property
    def takes(self) -> Sequence[Quantity]:
        return [*super().takes, *_OF_RUNS]

    def inputs(self, test: Test) -> Json:
        return self.inputs_with(test, test.item.specific.stated(), test.entry)

    def inputs_with(self, test: Test, stated: Mapping[str, Stated | None], entry: Json) -> Json:
        inputs = self.inputs_from(test.item.specific.product.product_class, stated, entry)
        if "hydrogen_pct" not in inputs and isinstance(pct := self.followed(test).get(HYDROGEN_ESTIMATE.name), str):
            inputs |= {"hydrogen_pct": pct, "hydrogen_method": aviation.HYDROGEN, "hydrogen_source": "lab"}
        if (boiling_c := initial_boiling_c(stated)) is not None:
            inputs["initial_boiling_c"] = plain(boiling_c)
        stored = Run.objects.filter(test=test).select_related("calibration__calorimeter", "roll").order_by("number")
        is_volatile = samples.needs_tape(Inputs(inputs))
        return inputs | {"runs": [_run_inputs(run, is_volatile) for run in stored]}

    def calculate(self, inputs: Json) -> Outcome:
        if not inputs["runs"]:
            raise Refusal("runs", "bomb.no_accepted_run")
        given = inputs | {"precision_applies": inputs["product_class"] in _IN_SCOPE}
        return self.calculator.compute(Inputs(given))

    def is_unfinished(self, refusal: Refusal) -> bool:
        return super().is_unfinished(refusal) or refusal.code == "bomb.no_accepted_run"

    def why_not_submit(self, test: Test) -> Text | None:
        if Draft.objects.filter(test=test).waiting().exists():
            return _("A run is still a draft. Finish it or discard it first.")
        return None

    def days_of(self, test: Test) -> list[date]:
        fired = Run.objects.filter(test=test, excluded_at=None).values_list("fired_at", flat=True)
        return [*super().days_of(test), *map(timezone.localdate, fired)]

    def contributors(self, test: Test) -> Collection[int]:
        editors = Run.objects.filter(test=test).values_list("editor_ids", flat=True)
        return {*super().contributors(test), *(pk for ids in editors for pk in ids)}

    def enter(self, user: User, test: Test, data: Json) -> None:
        """Properties as for any sample, `annex`, and `runs` to add: see `calorimetry.services.json_runs`."""
        given = Inputs(data)
        annex = given.flag("annex", test.entry.get("annex", False))
        super().enter(user, test, {name: value for name, value in data.items() if name not in ("runs", "annex")})
        if unknown := next(iter(test.entry), None):
            raise Refusal(unknown, "bomb.not_entered", name=unknown[:60])
        test.entry = {"annex": True} if annex else {}
        if given.has("runs"):
            json_runs.enter(user, test, given.rows("runs"))

    def start_retest(self, user: User, withdrawn: Test, retest: Test) -> None:
        super().start_retest(user, withdrawn, retest)
        runs.carry_over(user, withdrawn, retest)

    def figures(self, results: Json) -> list[Figure]:
        headlines = (
            ("gross_mj_kg", _("Gross heat of combustion"), _("constant volume")),
            ("net_mj_kg", _("Net heat of combustion"), _("constant pressure")),
        )
        reported = results["reported"]
        return [Figure(key, label, reported[key], "MJ/kg", basis) for key, label, basis in headlines if key in reported]

    def details(self, inputs: Json, results: Json) -> Json:
        stated = [properties.read(Inputs(inputs), name) for name in self.property_names]
        rows = [properties.row(value) for value in stated if value]
        external = any(row["is_external"] for row in rows)
        return {"properties": rows, "has_external": external, **details.of_runs(inputs, results)}

    def working(self, inputs: Json, results: Json) -> list[Step]:
        steps = [
            Step(f"{details.title(number)} · {step.label}", step.formula)
            for number, run, values in details.accepted(inputs, results)
            for step in working.of_run(run | firings.sulfur_of(inputs), values)
        ]
        return steps + working.of_result(inputs, results)

    def statements(self, inputs: Json, results: Json) -> list[Text]:
        precision = _(
            "The method's repeatability is %(gross_repeatability_mj_kg)s MJ/kg gross and "
            "%(net_repeatability_mj_kg)s net, and its reproducibility %(gross_reproducibility_mj_kg)s gross and "
            "%(net_reproducibility_mj_kg)s net."
        )
        return [_("The heats of combustion refer to 25 °C."), precision % results["reported"]]

    def reproducibility(self, inputs: Json, results: Json, figure_key: str) -> Decimal | None:
        limit = results.get(figure_key.replace("_mj_kg", "_reproducibility_mj_kg"))
        return None if limit is None else as_decimal(limit)

    def annex_template(self, inputs: Json) -> str:
        return "calorimetry/pdf/annex.html" if inputs.get("annex") else ""


def _run_inputs(run: Run, is_volatile: bool) -> Json:
    inputs: Json = {"run_id": run.pk, "fired_at": run.basis["fired_at"]}
    if not run.is_accepted:
        # The result does not rest on its W or its tape, so a change in those must not touch the test.
        return inputs | run.entry | ({"excluded_because": run.excluded_because} if run.excluded_at else {})
    if "fired_min" in run.entry or "final_from_min" in run.entry:
        inputs["periods_set_by_hand"] = True
    inputs |= run.results | firings.inputs_of(run)
    if not is_volatile and run.roll is None:
        # It says nothing of this fuel, so a check that is entered late must not return the test.
        inputs.pop("isooctane_check_failed", None)
    return inputs
