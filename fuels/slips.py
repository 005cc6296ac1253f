"""Judges the properties that a method uses: whether they can be, whether they are usual, and what was converted."""

from collections.abc import Iterable

from fuels.kinds import DENSITY, DENSITY_TEMPERATURE
from fuels.properties import Stated, product_class_in
from lab.reading.inputs import Inputs
from lab.wording import word
from standards.findings import Finding, Level, Refusal
from standards.products import ProductClass

# Where no class is given, the density tells a distillate from a residue. Between the two it could be anything.
_DISTILLATE_BELOW_KG_M3, _RESIDUE_ABOVE_KG_M3 = 870, 940


def judge(inputs: Inputs, *stated: Stated | None) -> list[Finding]:
    """For properties read from `inputs`, which give the product's class and the fields' full names."""
    return judge_for(product_class_in(inputs), *stated, path=inputs.field(""))


def judge_for(product_class: str, *stated: Stated | None, path: str = "") -> list[Finding]:
    """Refuses the impossible. The unusual is a deviation that names the field, and a converted density a note."""
    given = [each for each in stated if each]
    for each in given:
        try:
            each.check()
        except Refusal as refusal:
            raise refusal.at(path + refusal.field) from None
    density = next((each for each in given if each.kind is DENSITY), None)
    findings = _of_density(density, product_class, path) if density else []
    for each in given:
        # A detection limit says nothing of the content, and nobody types zero in the wrong unit.
        if each is density or each.measured.below_limit or (each.kind.has_detection_limit and not each.measured.value):
            continue
        like = product_class or (_class_like(density, each.kind.name) if density else "")
        findings += each.kind.judge(each.measured.value, each.unit, path + each.field, like)
    return findings


def doubts(product_class: str, stated: Iterable[Stated | None]) -> list[str]:
    """In words, for pages that show properties apart from a test. A curve is judged whole, by its method."""
    try:
        findings = judge_for(product_class, *(each for each in stated if each and not each.kind.on_curve))
    except Refusal as refusal:
        return [word(refusal)]
    return [word(finding) for finding in findings if finding.level is Level.DEVIATION]


def _of_density(density: Stated, product_class: str, path: str) -> list[Finding]:
    at, observed = path + density.field, density.observed
    if density.conversion is None:
        return DENSITY.judge(density.measured.value, density.unit, at, product_class)
    findings = density.conversion.findings(f"{density.measured} {density.unit.symbol}", observed, product_class)
    if observed:
        # By the reading itself: a temperature in the wrong unit makes the converted density look heavy.
        is_light = density.unit.factor and density.unit.to_first(density.measured.value) < _DISTILLATE_BELOW_KG_M3 - 20
        like = product_class or (ProductClass.DIESEL if is_light else "")
        findings += DENSITY_TEMPERATURE.judge(observed.temperature, observed.unit, path + observed.field, like)
    return findings + DENSITY.judge(density.converted, None, at, product_class)


def _class_like(density: Stated, name: str) -> str:
    if density.converted < _DISTILLATE_BELOW_KG_M3:
        return ProductClass.DIESEL
    # A waste oil can be as dense, and much wetter and dirtier.
    return ProductClass.HEAVY_FUEL_OIL if name == "sulfur" and density.converted > _RESIDUE_ABOVE_KG_M3 else ""
