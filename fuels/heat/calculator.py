"""`heat-estimate`: from JSON inputs in any of their units to the method, and back."""

from dataclasses import replace
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from fuels import properties, slips
from fuels.density import read_observed
from fuels.kinds import DENSITY
from fuels.properties import Stated
from fuels.sheets import heat_estimate_inputs
from lab.calculators import Calculator, Outcome
from lab.reading.inputs import Inputs
from standards import heat_estimate as method
from standards.findings import Finding, Refusal, note, term
from standards.heat_estimate import Determination
from standards.products import ProductClass
from standards.rounding import report

NAMES = ("density", "sulfur", "water", "ash")


def compute(inputs: Inputs) -> Outcome:
    product_class = None
    if inputs.has("product_class"):
        product_class = ProductClass(inputs.choice("product_class", list(ProductClass)))
    # Before any input is asked for: nobody should type four values to learn that the method does not apply.
    method.check_product(product_class)
    read = [read_determination(part) for part in parts(inputs)]
    determinations = [determination for determination, _findings in read]
    estimate = method.estimate(determinations, product_class)
    values: dict = _heats(estimate.gross_mj_kg, estimate.net_mj_kg)
    for basis, heat_mj_kg in (("gross", estimate.gross_mj_kg), ("net", estimate.net_mj_kg)):
        for unit, value, step in (
            ("btu_lb", heat_mj_kg / method.MJ_KG_PER_BTU_LB, "1"),
            ("cal_g", heat_mj_kg / method.MJ_KG_PER_CAL_G, "1"),
            ("mj_l", heat_mj_kg * estimate.density_kg_m3 / 1000, "0.01"),
        ):
            values[f"{basis}_{unit}"], values["reported"][f"{basis}_{unit}"] = float(value), report(value, step)
    if estimate.difference_mj_kg is not None:
        values["determinations"] = [_heats(each.gross_mj_kg, each.net_mj_kg) for each in determinations]
        values["difference_mj_kg"] = float(estimate.difference_mj_kg)
        values["reported"]["difference_mj_kg"] = report(estimate.difference_mj_kg, "0.001")
        values["is_repeatable"] = estimate.difference_mj_kg <= method.REPEATABILITY_MJ_KG
    findings = list(estimate.findings)
    for _determination, own in read:
        findings += [finding for finding in own if finding not in findings]
    return Outcome(values, findings)


def parts(inputs: Inputs) -> list[Inputs]:
    """The inputs of each determination."""
    return [inputs, inputs.section("duplicate")] if inputs.has("duplicate") else [inputs]


def read_stated(inputs: Inputs) -> dict[str, Stated]:
    """One determination's properties."""
    return {"density": read_density(inputs), **{name: properties.need(inputs, name) for name in NAMES[1:]}}


def read_density(inputs: Inputs) -> Stated:
    """A bare `api_gravity` serves where there is no density."""
    density = properties.read(inputs, "density")
    if density is None and (gravity := properties.read(inputs, "api_gravity")):
        observed = read_observed(inputs, "density_")
        density = replace(as_density(gravity), observed=observed, product_class=properties.product_class_in(inputs))
    density = density or properties.need(inputs, "density")
    if inputs.parent and (first := properties.read(inputs.parent, "density")):
        density = properties.read_like(first, density, inputs)
    return density


def mass_pct(content: Stated, density_kg_m3: Decimal) -> tuple[Decimal, list[Finding]]:
    """Below its detection limit, a content counts as zero."""
    pct = content.converted if content.unit.factor else method.water_mass_pct(content.measured.value, density_kg_m3)
    if content.measured.below_limit:
        return Decimal(0), method.below_detection(content.kind.name, pct, content.as_typed)
    return pct, []


def as_density(gravity: Stated) -> Stated:
    return replace(gravity, kind=DENSITY, unit=DENSITY.unit("api"))


def read_determination(inputs: Inputs) -> tuple[Determination, list[Finding]]:
    stated = read_stated(inputs)
    # Each by the name under which it was given.
    own = {} if inputs.has(stated["density"].field) else {inputs.field("density_api"): inputs.field("api_gravity")}
    try:
        judged = slips.judge(inputs, *stated.values())
    except Refusal as refusal:
        raise refusal.at(own.get(refusal.field, refusal.field)) from None
    findings: list[Finding] = []
    density_kg_m3 = stated["density"].converted
    contents_pct = []
    for name in NAMES[1:]:
        pct, below = mass_pct(stated[name], density_kg_m3)
        findings += below
        contents_pct.append(pct)
    try:
        determination = Determination(density_kg_m3, *contents_pct)
    except Refusal as refusal:
        field = inputs.field(stated[refusal.field.partition("_")[0]].field)
        raise refusal.at(own.get(field, field)) from None
    for finding in judged:
        field = str(finding.values.get("field", ""))
        # The method has a deviation of its own for a density beyond its range.
        if field != inputs.field(stated["density"].field) or method.covers(density_kg_m3):
            findings.append(
                replace(finding, values={**finding.values, "field": own[field]}) if field in own else finding
            )
    unlisted = (s for s in stated.values() if s.method and not properties.is_among(s.method, s.kind.methods))
    findings += [
        note("heat.method_not_listed", property=term(f"field.{s.kind.name}"), method=s.method) for s in unlisted
    ]
    return determination, findings


def _heats(gross_mj_kg: Decimal, net_mj_kg: Decimal) -> dict:
    heats = {"gross_mj_kg": gross_mj_kg, "net_mj_kg": net_mj_kg}
    reported = {name: report(heat, method.STEP_MJ_KG) for name, heat in heats.items()}
    return {**{name: float(heat) for name, heat in heats.items()}, "reported": reported}


CALCULATOR = Calculator(
    "heat-estimate", compute, read_table=heat_estimate_inputs, title=_("Estimated heat of combustion")
)
