"""The JSON fields that every kind of firing shares, read into the method's own terms."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal

from calorimetry.quantities import FIELDS, OXYGEN, in_any_unit
from calorimetry.rises import MODES, MOST_READINGS, read_pairs, read_readings, read_rise  # noqa: F401
from lab.reading.inputs import Inputs
from standards.bomb import conditions, corrections, rise
from standards.bomb.conditions import Conditions
from standards.bomb.corrections import Corrections
from standards.bomb.energy_equivalent import ATMOSPHERE_MPA
from standards.bomb.rise import Rise
from standards.findings import Finding, Refusal, deviation
from standards.rounding import report

# What only the lab's records can tell about a firing. Each is a flag in the input, and a deviation of the same name.
_CIRCUMSTANCES = (
    "check_overdue",
    "calibration_lapsed",
    "calibration_run_excluded",
    "lot_expired",
    "tape_runs_scatter",
    "spike_not_entered",
)
# Each lists instruments by name, and gives this deviation.
INSTRUMENT_FAULTS = {
    "overdue_instruments": "bomb.instrument_overdue",
    "uncovered_instruments": "bomb.instrument_uncovered",
    "out_of_service_instruments": "bomb.instrument_out_of_service",
}
# Each correction may be given in J or cal, in place of the fields from which it is otherwise worked out.
_WORKED_FROM = {
    "e1_j": ("titrant_ml",),
    "e2_j": ("sulfur_pct", "sulfur_mg_kg"),
    "e3_j": ("tape_j_g",),
    "e4_j": ("wire_mm", "fuse_g"),
}


@dataclass(frozen=True)
class Firing:
    rise: Rise
    corrections: Corrections
    conditions: Conditions
    findings: list[Finding]


@contextmanager
def blaming(inputs: Inputs) -> Iterator[None]:
    """The method names a field by itself; the caller needs its whole path, such as `runs[1].wire_mm`."""
    try:
        yield
    except Refusal as refusal:
        raise refusal if "." in refusal.field else refusal.at(inputs.field(refusal.field)) from None


def read_firing(inputs: Inputs) -> Firing:
    """The rise, e1, e4 and the conditions. A firing that the method rejects is refused."""
    if rejected := read_rejection(inputs):
        raise rejected
    found = read_rise(inputs)
    e1_j = _acid_j(inputs)
    own = replace(_conditions(inputs), rise_c=found.rise_c, mean_c=found.mean_c)
    calibration = _calibration_conditions(inputs)
    findings = [*found.findings, *conditions.findings(own, calibration)]
    if inputs.flag("conditions_required"):
        findings += conditions.not_recorded(own, calibration)
    if not inputs.flag("acid_titrated", inputs.has("titrant_ml")):
        findings.append(deviation("bomb.acid_not_titrated", e1=report(e1_j, "0.1")))
    # A base of 0 says that the readings are true temperatures, however unlikely.
    if not rise.is_bucket_temperature(found.final_c) and inputs.optional_number("base_c") != 0:
        findings.append(deviation("bomb.unlikely_temperature", final=report(found.final_c, "0.001")))
    findings += [deviation(f"bomb.{name}") for name in _CIRCUMSTANCES if inputs.flag(name)]
    findings += instrument_findings(inputs)
    return Firing(found, Corrections(e1_j=e1_j, e4_j=_ignition_j(inputs)), own, findings)


def instrument_findings(inputs: Inputs) -> list[Finding]:
    return [
        deviation(code, instruments=", ".join(map(str, inputs.values(name)))[:400])
        for name, code in INSTRUMENT_FAULTS.items()
        if inputs.has(name)
    ]


def condition_findings(inputs: Inputs, calibration: Mapping[str, float] | None) -> list[Finding]:
    """Of the conditions that are set before the firing."""
    return conditions.findings(_conditions(inputs), Conditions(**calibration) if calibration else None)


def _conditions(inputs: Inputs) -> Conditions:
    water_g, room_c = inputs.optional_number("bucket_water_g"), inputs.optional_number("room_c")
    return Conditions(oxygen_mpa=read_oxygen_mpa(inputs), bucket_water_g=water_g, room_c=room_c)


def read_rejection(inputs: Inputs) -> Refusal | None:
    rejected = conditions.rejection(read_oxygen_mpa(inputs), soot=inputs.flag("soot"))
    if rejected is None or rejected.field != "oxygen_mpa":
        return rejected
    name = inputs.one_of(*OXYGEN)
    typed, field = inputs.decimal(name), FIELDS[name]
    slips = field.quantity.judge(typed, field.unit)
    if meant := next((slip.values["unit"] for slip in slips if "unit" in slip.values), None):
        return Refusal(name, "bomb.do_not_fire_unit", **rejected.values, unit=meant)
    return rejected if field.unit.key == "mpa" else rejected.at(name)


def read_oxygen_mpa(inputs: Inputs) -> float | None:
    """The absolute pressure, from whichever field has it."""
    name = inputs.one_of(*OXYGEN)
    if not inputs.has(name):
        return None
    if name != "oxygen_mpa":
        corrections.require_positive(**{name: inputs.number(name)})
    unit = FIELDS[name].unit
    # No gauge reads to 10 Pa, and findings would print every digit of a conversion.
    read_mpa = round(float(unit.to_first(inputs.decimal(name))), 9 if unit.key == "mpa" else 5)
    return round(read_mpa + ATMOSPHERE_MPA * ("gauge" in name), 9)


def direct_field(inputs: Inputs, correction: str) -> str | None:
    """The field that gives a correction such as `e1_j` directly. What was measured goes before it."""
    if any(map(inputs.has, _WORKED_FROM[correction])):
        return None
    name = inputs.one_of(*in_any_unit(correction))
    return name if inputs.has(name) else None


def read_direct_j(inputs: Inputs, correction: str) -> float | None:
    if (name := direct_field(inputs, correction)) is None:
        return None
    corrections.require_not_negative(**{name: inputs.number(name)})
    return float(FIELDS[name].unit.to_first(inputs.decimal(name)))


def check_corrections_once(inputs: Inputs) -> None:
    """A record holds nothing that its result does not use."""
    for correction, measured in _WORKED_FROM.items():
        for name in measured:
            inputs.one_of(name, *in_any_unit(correction))


def read_masses_g(inputs: Inputs) -> tuple[Decimal, Decimal]:
    """Sample and tape: given directly, or from weighing the cup empty, with its tape, and filled (9.5)."""
    if inputs.one_of("sample_g", "filled_cup_g") == "sample_g":
        return inputs.decimal("sample_g"), inputs.decimal("tape_g") if inputs.has("tape_g") else Decimal(0)
    inputs.one_of("filled_cup_g", "tape_g")
    cup_g = inputs.decimal("cup_g")
    taped_g = inputs.decimal("taped_cup_g") if inputs.has("taped_cup_g") else cup_g
    filled_g = inputs.decimal("filled_cup_g")
    if taped_g < cup_g:
        raise Refusal("taped_cup_g", "bomb.lighter_than_before", before=f"{cup_g:f}")
    if filled_g <= taped_g:
        raise Refusal("filled_cup_g", "bomb.lighter_than_before", before=f"{taped_g:f}")
    return filled_g - taped_g, taped_g - cup_g


def _acid_j(inputs: Inputs) -> float:
    if (direct_j := read_direct_j(inputs, "e1_j")) is not None:
        return direct_j
    normality = inputs.number("titrant_normality", corrections.SODIUM_HYDROXIDE_N)
    return corrections.nitric_acid_j(inputs.number("titrant_ml"), normality)


def _ignition_j(inputs: Inputs) -> float:
    """e4: given directly, or from burned wire by its length and a fuse or thread by its mass. One must be stated."""
    if (direct_j := read_direct_j(inputs, "e4_j")) is not None:
        inputs.raw("wire")  # it may be named all the same
        return direct_j
    e4_j = 0.0
    if inputs.has("fuse_g"):
        e4_j += corrections.fuse_j(inputs.number("fuse_g"), inputs.number("fuse_j_g"))
        if not inputs.has("wire") and not inputs.has("wire_mm"):
            return e4_j
    wire = inputs.choice("wire", corrections.WIRE_J_MM)
    return e4_j + corrections.wire_j(wire, inputs.number("wire_mm", 0.0 if wire == "platinum" else None))


def _calibration_conditions(inputs: Inputs) -> Conditions | None:
    if not inputs.has("calibration"):
        return None
    given = inputs.section("calibration")
    names = ("oxygen_mpa", "rise_c", "mean_c", "bucket_water_g")
    return Conditions(**{name: given.optional_number(name) for name in names})
