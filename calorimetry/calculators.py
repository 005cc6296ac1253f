"""The four bomb calculations. Pages, `manage.py calculate` and the API all run these."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from calorimetry import rises, samples, slips, wording
from calorimetry.inputs import Firing, blaming, direct_field, read_direct_j, read_firing, read_masses_g, read_rejection
from lab import heat_units
from lab.calculators import Calculator, Outcome
from lab.reading.inputs import Inputs
from standards.bomb import corrections, fuel, plausible
from standards.bomb import energy_equivalent as equivalent
from standards.findings import Finding, Refusal, deviation, note
from standards.rounding import plain, report

# Flags by which a run has lost its W or its tape's value.
WITHDRAWALS = ("calibration_withdrawn", "tape_value_withdrawn")
DETECTION_LIMIT_PCT = samples.DETECTION_LIMIT_PCT
MOST_RUNS = 50

# The step to which each value is reported.
STEPS = {
    **rises.STEPS,
    **dict.fromkeys(("e1_j", "e2_j", "e3_j", "e4_j", "energy_equivalent_j_c"), "0.1"),
    **dict.fromkeys(("gross_mj_kg", "net_mj_kg", "gross_constant_pressure_mj_kg"), fuel.STEP_MJ_KG),
    **dict.fromkeys(("range_mj_kg", "gross_repeatability_mj_kg", "net_repeatability_mj_kg"), "0.001"),
    **dict.fromkeys(("gross_reproducibility_mj_kg", "net_reproducibility_mj_kg"), "0.001"),
    **{f"{basis}_{unit}": heat_units.STEP for basis in ("gross", "net") for unit in heat_units.SYMBOLS},
    "bomb_factor": "0.000001",
    "tape_j_g": "1",
}


def _judged_firing(run: Inputs, kind: str) -> tuple[Firing, list[Finding]]:
    """The firing, and the slips in what was typed for it."""
    slipped = [] if read_rejection(run) else slips.of_typed(run, kind)
    firing = read_firing(run)
    return firing, slipped + slips.of_rise(run, firing.rise)


def _judged_equivalent(source: Inputs, firing: Firing) -> tuple[float, list[Finding]]:
    """A W from the lab's own records was judged when it was measured."""
    name = "energy_equivalent_j_c"
    w_j_c = source.number(name)
    corrections.require_positive(**{name: w_j_c})
    if source.has("calibration_runs"):
        return w_j_c, []
    return w_j_c, slips.of_equivalent(w_j_c, firing.conditions.bucket_water_g, source.field(name))


def _energy_equivalent(inputs: Inputs) -> Outcome:
    firing, slipped = _judged_firing(inputs, "benzoic")
    slipped += slips.of_fields(inputs, ["bomb_volume_l"])
    if firing.conditions.oxygen_mpa is None:
        raise Refusal("oxygen_mpa", "input.missing")
    basis = inputs.choice("benzoic_basis", equivalent.MASS_BASES, "air")
    mass_g = inputs.number("benzoic_g") * equivalent.MASS_BASES[basis]
    volume_l, certified_j_g = inputs.number("bomb_volume_l"), inputs.number("benzoic_j_g")
    water_g = inputs.number("bomb_water_g", 1.0)
    factor = equivalent.bomb_factor(firing.conditions.oxygen_mpa, mass_g, volume_l, water_g, firing.rise.final_c)
    w_j_c = equivalent.energy_equivalent_j_c(mass_g, certified_j_g, factor, firing.corrections, firing.rise.rise_c)
    findings = [*slipped, *firing.findings]
    if firing.corrections.e4_j:
        findings.append(note("bomb.wire_in_equivalent", e4=report(firing.corrections.e4_j, STEPS["e4_j"])))
    if not equivalent.BOMB_VOLUME_L[0] <= volume_l <= equivalent.BOMB_VOLUME_L[1]:
        findings.append(note("bomb.volume", volume=plain(volume_l)))
    if not equivalent.BENZOIC_J_G[0] <= certified_j_g <= equivalent.BENZOIC_J_G[1]:
        findings.append(deviation("bomb.unlikely_certified_heat", heat=plain(certified_j_g)))
    elif not slipped:
        findings += plausible.energy_findings(mass_g * certified_j_g, plausible.BENZOIC_ENERGY_J)
        findings += slips.of_found_equivalent(w_j_c, firing.conditions.bucket_water_g, mass_g, firing.rise.rise_c)
    own = {"benzoic_mass_g": mass_g, "bomb_factor": factor, "energy_equivalent_j_c": w_j_c}
    return _outcome(_firing_values(firing) | own, findings)


def _tape_heat(inputs: Inputs) -> Outcome:
    firing, slipped = _judged_firing(inputs, "tape")
    w_j_c, of_w = _judged_equivalent(inputs, firing)
    with slips.explaining(slipped + of_w):
        heat_j_g = equivalent.tape_heat_j_g(inputs.number("tape_g"), firing.rise.rise_c, w_j_c, firing.corrections)
    findings = [*slipped, *of_w, *firing.findings]
    if not slipped and not of_w:
        findings += plausible.energy_findings(firing.rise.rise_c * w_j_c)
    if not equivalent.TAPE_J_G[0] <= heat_j_g <= equivalent.TAPE_J_G[1]:
        findings.append(deviation("bomb.unlikely_tape_heat", heat=report(heat_j_g, STEPS["tape_j_g"])))
    return _outcome(_firing_values(firing) | {"energy_equivalent_j_c": w_j_c, "tape_j_g": heat_j_g}, findings)


def _bomb_heat(inputs: Inputs) -> Outcome:
    """One run, whose fields stand beside the sample's, or several under `runs`."""
    if not inputs.has("runs"):
        run = fuel_run(inputs, inputs)
        result = combine(inputs, {1: run})
        return Outcome(run.values | result.values | _reported(run.values | result.values), result.findings)
    rows = inputs.rows("runs")
    if len(rows) > MOST_RUNS:
        raise Refusal("runs", "bomb.too_many_runs", most=MOST_RUNS)
    runs: dict[int, Outcome] = {}
    listed, findings = [], []
    for number, row in enumerate(rows, 1):
        if reason := _why_left_out(row):
            for name in row.names():
                row.raw(name)  # such a run's fields are not misspelt ones
            listed.append({"left_out": reason.code})
            findings.append(wording.of_run(reason, number))
        else:
            runs[number] = fuel_run(inputs, row)
            listed.append(runs[number].values)
    traces = [rows[number - 1].raw("trace") for number in runs if rows[number - 1].has("trace")]
    if any(trace in traces[:i] for i, trace in enumerate(traces)):
        findings.append(deviation("bomb.same_trace"))
    result = combine(inputs, runs, numbered=len(rows) > 1)
    return Outcome(result.values | {"runs": listed}, [*result.findings, *findings])


def _why_left_out(run: Inputs) -> Finding | None:
    with blaming(run):
        if run.has("excluded_because"):
            return note("bomb.excluded", reason=run.text("excluded_because")[:1000])
        if rejected := read_rejection(run):
            return note(rejected.code, **rejected.values)
    return next((note(f"bomb.{name}") for name in WITHDRAWALS if run.flag(name)), None)


def fuel_run(sample: Inputs, run: Inputs) -> Outcome:
    """The gross heat of one firing. A run without its own W or tape value takes the one given beside the sample."""
    sulfur = samples.sulfur_of(sample)

    def source(name: str) -> Inputs:
        return sample if sample.has(name) and not run.has(name) else run

    with blaming(run):
        sample_g, tape_g = map(float, read_masses_g(run))
        corrections.require_positive(sample_g=sample_g)
        corrections.require_not_negative(tape_g=tape_g)
        firing, slipped = _judged_firing(run, "fuel")
        if sulfur is None:
            slipped += slips.of_fields(run, _direct(run, "e2_j"))
            if (e2_j := read_direct_j(run, "e2_j")) is None:
                raise Refusal("sulfur_pct", "input.missing")
        else:
            e2_j = corrections.sulfuric_acid_j(0.0 if sulfur.below_limit else float(sulfur.value), sample_g)
        e3_j = 0.0
        if not sample.has("tape_j_g") and direct_field(run, "e3_j"):
            slipped += slips.of_fields(run, _direct(run, "e3_j"))
            e3_j = read_direct_j(run, "e3_j") or 0.0
        elif tape_g:
            slipped += slips.of_fields(source("tape_j_g"), ["tape_j_g"])
            e3_j = corrections.tape_j(tape_g, source("tape_j_g").number("tape_j_g"))
        all_four = replace(firing.corrections, e2_j=e2_j, e3_j=e3_j)
        w_j_c, of_w = _judged_equivalent(source("energy_equivalent_j_c"), firing)
        slipped += of_w
        with slips.explaining(slipped):
            burned = fuel.fuel_run(sample_g, firing.rise.rise_c, firing.rise.final_c, w_j_c, all_four)
    # Only where no single value is at fault, so that one slip is named once.
    slipped = (
        slipped
        or plausible.heat_findings(burned.gross_mj_kg, sample_g, firing.rise.rise_c, samples.product_class_of(sample))
        or samples.against_hydrogen(sample, burned.gross_mj_kg)
        or plausible.energy_findings(firing.rise.rise_c * w_j_c)
    )
    findings = [*slipped, *firing.findings, *burned.findings]
    if run.flag("isooctane_check_failed") and (e3_j or samples.needs_tape(sample)):
        findings.append(deviation("bomb.isooctane_check_failed"))
    values = _firing_values(replace(firing, corrections=all_four)) | {
        "sample_g": sample_g,
        "tape_g": tape_g,
        "energy_equivalent_j_c": w_j_c,
        "at_final_temperature_mj_kg": burned.at_final_mj_kg,
        "a_factor": burned.a_factor,
        "gross_mj_kg": burned.gross_mj_kg,
    }
    return _outcome(values, findings)


def combine(sample: Inputs, runs: Mapping[int, Outcome], *, numbered: bool = False) -> Outcome:
    """The sample's result from its accepted runs, by their numbers."""
    if not runs:
        raise Refusal("runs", "bomb.no_accepted_run")
    taped = [bool(run.values["tape_g"] or run.values.get("e3_j")) for run in runs.values()]
    grosses = [run.values["gross_mj_kg"] for run in runs.values()]
    heat = fuel.heat(grosses, sample.optional_number("hydrogen_pct"), volatile=any(taped))
    findings = list(heat.findings)
    for number, run in runs.items():
        for finding in run.findings:
            everywhere = all(finding in other.findings for other in runs.values())
            worded = wording.of_run(finding, number) if numbered and not everywhere else finding
            if worded not in findings:
                findings.append(worded)
    findings += samples.findings_of(sample, heat, taped)
    values = {
        "gross_mj_kg": heat.gross_mj_kg,
        "net_mj_kg": heat.net_mj_kg,
        "gross_constant_pressure_mj_kg": heat.gross_constant_pressure_mj_kg,
        "range_mj_kg": heat.range_mj_kg,
        "is_repeatable": None if len(runs) == 1 else all(f.code != "bomb.not_repeatable" for f in heat.findings),
        "accepted_runs": len(runs),
        "volatile": any(taped),
        **_in_other_units(gross=heat.gross_mj_kg, net=heat.net_mj_kg),
        **{f"{name}_mj_kg": limit for name, limit in asdict(heat.precision).items()},
    }
    return _outcome(values, findings)


def _direct(run: Inputs, correction: str) -> list[str]:
    return [name] if (name := direct_field(run, correction)) else []


def _in_other_units(**heats_mj_kg: float | None) -> dict[str, float]:
    return {
        f"{basis}_{unit}": float(heat_units.converted(heat, unit))
        for basis, heat in heats_mj_kg.items()
        if heat is not None
        for unit in heat_units.SYMBOLS
    }


def _firing_values(firing: Firing) -> dict[str, Any]:
    return rises.values_of(firing.rise) | asdict(firing.corrections) | {"oxygen_mpa": firing.conditions.oxygen_mpa}


def _outcome(values: Mapping[str, Any], findings: Sequence[Finding]) -> Outcome:
    given = {name: value for name, value in values.items() if value is not None}
    return Outcome(given | _reported(given), findings)


def _reported(values: Mapping[str, Any]) -> dict[str, dict[str, str]]:
    return {"reported": {name: report(value, STEPS[name]) for name, value in values.items() if name in STEPS}}


TEMPERATURE_RISE = rises.TEMPERATURE_RISE
ENERGY_EQUIVALENT = Calculator("energy-equivalent", _energy_equivalent, title=_("Energy equivalent"))
TAPE_HEAT = Calculator("tape-heat", _tape_heat, title=_("Heat of the tape"))
BOMB_HEAT = Calculator("bomb-heat", _bomb_heat, title=_("Heat of combustion by bomb calorimeter"))
CALCULATORS = (TEMPERATURE_RISE, ENERGY_EQUIVALENT, TAPE_HEAT, BOMB_HEAT)
