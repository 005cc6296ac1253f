"""The JSON fields that every kind of firing shares, read into the method's own terms."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal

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
    normality = inputs.number("titrant_normality", corrections.SODIUM_HYDROXIDE_N)
    e1_j = corrections.nitric_acid_j(inputs.number("titrant_ml"), normality)
    own = Conditions(
        oxygen_mpa=read_oxygen_mpa(inputs),
        rise_c=found.rise_c,
        mean_c=found.mean_c,
        bucket_water_g=inputs.optional_number("bucket_water_g"),
        room_c=inputs.optional_number("room_c"),
    )
    findings = [*found.findings, *conditions.findings(own, _calibration_conditions(inputs))]
    # A base of 0 says that the readings are true temperatures, however unlikely.
    if not rise.is_bucket_temperature(found.final_c) and inputs.optional_number("base_c") != 0:
        findings.append(deviation("bomb.unlikely_temperature", final=report(found.final_c, "0.001")))
    findings += [deviation(f"bomb.{name}") for name in _CIRCUMSTANCES if inputs.flag(name)]
    if inputs.has("overdue_instruments"):
        names = ", ".join(map(str, inputs.values("overdue_instruments")))
        findings.append(deviation("bomb.instrument_overdue", instruments=names[:400]))
    return Firing(found, Corrections(e1_j=e1_j, e4_j=_ignition_j(inputs)), own, findings)


def read_rejection(inputs: Inputs) -> Refusal | None:
    return conditions.rejection(read_oxygen_mpa(inputs), soot=inputs.flag("soot"))


def read_oxygen_mpa(inputs: Inputs) -> float | None:
    """The absolute pressure, from either field."""
    if inputs.one_of("oxygen_mpa", "oxygen_gauge_mpa") == "oxygen_mpa":
        return inputs.optional_number("oxygen_mpa")
    corrections.require_positive(oxygen_gauge_mpa=inputs.number("oxygen_gauge_mpa"))
    return round(inputs.number("oxygen_gauge_mpa") + ATMOSPHERE_MPA, 9)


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


def _ignition_j(inputs: Inputs) -> float:
    """e4: burned wire by its length, and a fuse or thread by its mass. One of the two must be stated."""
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
