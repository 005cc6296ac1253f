"""What a fuel run takes from the JSON fields of its sample, and what is found of the sample itself."""

from collections.abc import Sequence

from calorimetry import slips
from calorimetry.inputs import direct_field
from fuels import properties
from fuels.slips import judge
from lab.reading.inputs import Inputs
from lab.reading.numbers import Measured
from standards.bomb import corrections, fuel, plausible
from standards.calculated import aviation
from standards.findings import Finding, deviation, note
from standards.products import ProductClass
from standards.rounding import plain

DETECTION_LIMIT_PCT = 0.05


def needs_tape(sample: Inputs) -> bool:
    return fuel.needs_tape(product_class_of(sample), sample.optional_number("initial_boiling_c"))


def untaped_findings(sample: Inputs) -> list[Finding]:
    """For a fuel that was burned without tape."""
    if not needs_tape(sample):
        return []
    boiling_c = sample.optional_number("initial_boiling_c")
    if boiling_c is not None and boiling_c <= fuel.TAPE_NEEDED_UP_TO_C:
        return [deviation("bomb.volatile_without_tape", boiling=plain(boiling_c))]
    return [deviation("bomb.light_without_tape")]


def product_class_of(sample: Inputs) -> str | None:
    if sample.has("product_class"):
        return sample.choice("product_class", list(ProductClass))
    return None if sample.flag("precision_applies", True) else ProductClass.OTHER


def sulfur_of(sample: Inputs) -> Measured | None:
    """In mass %. None where e2 is given in its place, or each run may give it."""
    if not sample.has("sulfur_pct") and (stated := properties.read(sample, "sulfur")):
        stated.check()
        return Measured(stated.converted, stated.measured.below_limit)
    if not sample.has("sulfur_pct") and any(direct_field(run, "e2_j") for run in _runs_of(sample)):
        return None
    sulfur = sample.measured("sulfur_pct")
    corrections.require_percentage(sulfur_pct=float(sulfur.value))
    return sulfur


def _runs_of(sample: Inputs) -> list[Inputs]:
    return sample.rows("runs") if sample.has("runs") else [sample]


def against_hydrogen(sample: Inputs, gross_mj_kg: float) -> list[Finding]:
    hydrogen_pct, sulfur = sample.optional_number("hydrogen_pct"), sulfur_of(sample)
    if hydrogen_pct is None or _property_slips(sample):
        return []
    sulfur_pct = float(sulfur.value) if sulfur and not sulfur.below_limit else 0
    return plausible.hydrogen_findings(gross_mj_kg, hydrogen_pct, sulfur_pct, product_class_of(sample))


def _property_slips(sample: Inputs) -> list[Finding]:
    sulfur = "sulfur_pct" if sample.has("sulfur_pct") else "sulfur_mg_kg"
    used = Inputs({name: sample.raw(name) for name in (sulfur, "hydrogen_pct")})
    corrections.require_percentage(hydrogen_pct=used.number("hydrogen_pct", 0))
    return judge(sample, properties.read(used, "sulfur"), properties.read(used, "hydrogen"))


def findings_of(sample: Inputs, heat: fuel.Heat, taped: Sequence[bool]) -> list[Finding]:
    findings = _property_slips(sample) + slips.of_fields(sample, ["certified_gross_mj_kg"])
    if (sulfur := sulfur_of(sample)) and sulfur.below_limit:
        level = deviation if float(sulfur.value) > DETECTION_LIMIT_PCT else note
        findings.append(level("bomb.sulfur_below_limit", sulfur=f"{sulfur} %"))
    if sample.has("hydrogen_pct") and properties.is_among(sample.text("hydrogen_method"), (aviation.HYDROGEN,)):
        findings.append(deviation("bomb.estimated_hydrogen"))
    untaped = untaped_findings(sample)
    findings += [] if all(taped) else untaped
    if not sample.flag("precision_applies", True):
        findings.append(note("bomb.outside_scope"))
    if (certified := sample.optional_number("certified_gross_mj_kg")) is not None:
        findings += fuel.reference_check(heat.gross_mj_kg, certified, volatile=any(taped))
    return findings
