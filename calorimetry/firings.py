"""From a run's record to the input of its calculation, and to its result."""

from dataclasses import replace

from calorimetry import calculators, rise_wording, rises, samples
from calorimetry.models import Run
from calorimetry.standing import roll_summaries
from fuels import properties
from fuels.distillation import initial_boiling_c
from lab.calculators import Outcome
from lab.methods import Json
from lab.reading.inputs import Inputs
from lab.reading.numbers import Measured
from standards.findings import Finding
from standards.rounding import plain

# 2,2,4-trimethylpentane, C8H18.
_ISOOCTANE = {"sulfur_pct": 0, "hydrogen_pct": 15.88, "initial_boiling_c": 99}
_OF_THE_SAMPLE = ("product_class", "hydrogen_pct", "initial_boiling_c")


def inputs_of(run: Run) -> Json:
    """All that the run's own result rests on, in the fields of `calculate`. A fuel run also needs its sample's."""
    inputs = {"mode": run.mode, **run.entry, **run.basis}
    if run.readings:
        inputs["trace"] = run.readings
    if run.roll and run.kind != Run.Kind.TAPE:
        (roll,) = roll_summaries([run.roll])
        inputs |= {"tape_j_g": roll.heat_j_g} if roll.heat_j_g else {"tape_value_withdrawn": True}
        inputs |= {"tape_runs_scatter": True} if roll.is_scattered else {}
    if run.calibration.withdrawn_at and run.kind != Run.Kind.BENZOIC:
        inputs["calibration_withdrawn"] = True
    return inputs


def inputs_as_used(run: Run) -> Json:
    """For a fuel run, those that its test holds: an approved result does not follow later changes."""
    held = run.test.inputs.get("runs", []) if run.test and run.is_accepted else []
    return (next((inputs for inputs in held if inputs["run_id"] == run.pk), None) or inputs_of(run)) | kept_rise(run)


def kept_rise(run: Run) -> Json:
    """For a run whose periods an earlier version found: the input by which it keeps the rise that was stored."""
    values, findings = run.results, run.all_findings
    if run.test:
        held = enumerate(zip(run.test.inputs.get("runs", []), run.test.results.get("runs", []), strict=False), 1)
        number, values = next(((n, values) for n, (inputs, values) in held if inputs["run_id"] == run.pk), (0, {}))
        stored = (Finding.from_json(finding) for finding in run.test.findings)
        own = (finding for finding in stored if finding.values.get("run", number) == number)
        findings = [replace(finding, code=finding.code.removesuffix(".of_run")) for finding in own]
    if not rises.is_first_edition(values):
        return {}
    return {"kept_rise": rises.KeptRise.of(values, [f for f in findings if f.code in rise_wording.FINDINGS])}


def sulfur_of(inputs: Json) -> Json:
    """A sample's sulfur in mass %, whichever unit it was stated in; empty while it is not known."""
    stated = properties.read(Inputs(inputs), "sulfur")
    return {"sulfur_pct": str(Measured(stated.converted, stated.measured.below_limit))} if stated else {}


def sample_of(run: Run) -> Json:
    """What a run's calculation takes from the substance that was burned."""
    if run.test is None:
        return _ISOOCTANE if run.kind == Run.Kind.ISOOCTANE else {}
    known = run.test.inputs
    if not known:
        sample = run.test.item.specific
        stated = sample.stated()
        known = {"product_class": sample.product.product_class, **properties.as_inputs(stated.values())}
        if (boiling_c := initial_boiling_c(stated)) is not None:
            known["initial_boiling_c"] = plain(boiling_c)
    return sulfur_of(known) | {name: known[name] for name in _OF_THE_SAMPLE if name in known}


def outcome(kind: str, inputs: Json, sample: Json) -> Outcome:
    """A single run's result, or a `Refusal`. Without its sample's sulfur, a fuel run has all but its heat."""
    if kind == Run.Kind.BENZOIC:
        return calculators.ENERGY_EQUIVALENT.compute(Inputs(inputs))
    if kind == Run.Kind.TAPE:
        return calculators.TAPE_HEAT.compute(Inputs(inputs))
    if kind == Run.Kind.ISOOCTANE:
        return calculators.BOMB_HEAT.compute(Inputs(inputs | sample))
    burned = calculators.fuel_run(Inputs({"sulfur_pct": 0} | sample), Inputs(inputs))
    if not burned.values["tape_g"]:
        burned = Outcome(burned.values, [*burned.findings, *samples.untaped_findings(Inputs(sample))])
    if "sulfur_pct" in sample:
        return burned
    unknown = ("e2_j", "gross_mj_kg")
    reported = {name: text for name, text in burned.values["reported"].items() if name not in unknown}
    values = {name: value for name, value in burned.values.items() if name not in unknown}
    return Outcome(values | {"reported": reported}, burned.findings)
