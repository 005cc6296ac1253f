"""`heat-estimate`: from JSON inputs in any of their units to the method, and back."""

import re
from decimal import Decimal
from functools import lru_cache

from django.utils.translation import gettext_lazy as _

from fuels import properties
from fuels.sheets import heat_estimate_inputs
from lab.calculators import Calculator, Outcome
from lab.reading.inputs import Inputs
from lab.reading.text import fold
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


def read_determination(inputs: Inputs) -> tuple[Determination, list[Finding]]:
    stated = {name: properties.need(inputs, name) for name in NAMES}
    findings: list[Finding] = []
    try:
        for each in stated.values():
            each.check()
        density_kg_m3 = stated["density"].converted
        contents_pct = []
        for name in NAMES[1:]:
            content = stated[name]
            value = content.measured.value
            pct = content.converted if content.unit.factor else method.water_mass_pct(value, density_kg_m3)
            if content.measured.below_limit:
                findings += method.below_detection(name, pct, f"{content.measured} {content.unit.symbol}")
            contents_pct.append(Decimal(0) if content.measured.below_limit else pct)
        determination = Determination(density_kg_m3, *contents_pct)
    except Refusal as refusal:
        raise refusal.at(inputs.field(stated[refusal.field.partition("_")[0]].field)) from None
    unlisted = (each for each in stated.values() if each.method and not _is_listed(each.method, each.kind.methods))
    findings += [
        note("heat.method_not_listed", property=term(f"field.{s.kind.name}"), method=s.method) for s in unlisted
    ]
    return determination, findings


@lru_cache(maxsize=256)
def _is_listed(used: str, methods: tuple[str, ...]) -> bool:
    """`astm d 4052-22` and `D4052` are both ASTM D4052."""
    typed = fold(used).replace(" ", "")
    listed = (fold(name).replace(" ", "").removeprefix("astm") for name in methods)
    return any(re.search(rf"{name}(?![0-9])", typed) for name in listed)


def _heats(gross_mj_kg: Decimal, net_mj_kg: Decimal) -> dict:
    heats = {"gross_mj_kg": gross_mj_kg, "net_mj_kg": net_mj_kg}
    reported = {name: report(heat, method.STEP_MJ_KG) for name, heat in heats.items()}
    return {**{name: float(heat) for name, heat in heats.items()}, "reported": reported}


CALCULATOR = Calculator(
    "heat-estimate", compute, read_table=heat_estimate_inputs, title=_("Estimated heat of combustion")
)
