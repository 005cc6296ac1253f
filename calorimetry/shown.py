"""One run's result as pages show it, stored or live. Drawn by `calorimetry/_run_result.html`."""

from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from calorimetry import working
from calorimetry.models import Run
from calorimetry.quantities import FIELDS
from lab.calculators import Outcome
from lab.methods import Figure, Json, Step
from lab.models.base import Fact

_HEADLINES = {"benzoic": "energy_equivalent_j_c", "tape": "tape_j_g", "fuel": "gross_mj_kg", "isooctane": "gross_mj_kg"}


def fact(name: str, text: str) -> Fact:
    return Fact(name, FIELDS[name].label, f"{text} {FIELDS[name].symbol}", ltr=True)


def rise_figure(values: Json) -> Figure:
    return Figure("rise_c", _("Corrected rise"), values["reported"]["rise_c"], "°C")


@dataclass(frozen=True)
class Shown:
    kind: str
    inputs: Json  # with the sample's sulfur
    outcome: Outcome

    @cached_property
    def figures(self) -> list[Figure]:
        reported, name = self.outcome.values["reported"], _HEADLINES[self.kind]
        if name not in reported:
            return [rise_figure(self.outcome.values)]
        if name == "gross_mj_kg":
            headline = Figure(name, _("Gross heat of combustion"), reported[name], "MJ/kg")
        else:
            headline = Figure(name, FIELDS[name].label, reported[name], FIELDS[name].symbol)
        return [headline, rise_figure(self.outcome.values)]

    @cached_property
    def facts(self) -> list[Fact]:
        reported = self.outcome.values["reported"]
        names = ["initial_c", "final_c", "e1_j", "e2_j", "e3_j", "e4_j"]
        if self.kind in (Run.Kind.BENZOIC, Run.Kind.TAPE):
            names = [name for name in names if name not in ("e2_j", "e3_j")]
        if self.kind != Run.Kind.BENZOIC:
            names.append("energy_equivalent_j_c")
        own = [fact(name, self.inputs[name]) for name in ("instrument_j_c", "instrument_mj_kg") if name in self.inputs]
        return [*(fact(name, reported[name]) for name in names if name in reported), *own]

    @property
    def awaits_sulfur(self) -> bool:
        return self.kind == Run.Kind.FUEL and "gross_mj_kg" not in self.outcome.values

    @cached_property
    def working(self) -> list[Step]:
        return working.of_run(self.inputs, self.outcome.values)
