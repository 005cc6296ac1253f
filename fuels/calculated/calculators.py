"""`cetane-index`, `ccai`, `residual-energy`, `aviation-heat` and `hydrogen-estimate`."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from fuels.calculated.given import Given
from fuels.calculated.quantities import ANILINE_POINT, AROMATICS, VISCOSITY, VISCOSITY_AT
from lab.calculators import Calculator, Outcome
from lab.reading.inputs import Inputs
from standards.calculated import aviation, cetane, residual
from standards.findings import Finding, Refusal, note
from standards.heat_estimate import Determination
from standards.products import ProductClass as Class
from standards.rounding import report

# A blend may be either: a diesel with FAME, or a residue with a cutter.
DISTILLATES = (Class.DIESEL, Class.LIGHT_FUEL_OIL, Class.KEROSENE, Class.TURBINE_FUEL, Class.BLEND)
RESIDUES = (Class.HEAVY_FUEL_OIL, Class.LIGHT_FUEL_OIL, Class.BLEND)
AVIATION_FUELS = (Class.TURBINE_FUEL, Class.KEROSENE, Class.GASOLINE)
POINTS = ("10", "50", "90")


def _cetane_index(inputs: Inputs) -> Outcome:
    given = Given(inputs, DISTILLATES)
    is_whole = given.has_point("10") or given.has_point("90")
    wanted = inputs.choice(
        "equation", ("both", "four-variable", "two-variable"), "both" if is_whole else "two-variable"
    )
    indices = {}
    if wanted == "two-variable":
        [t50_c] = given.temperatures_c("50")
    else:
        t10_c, t50_c, t90_c = given.temperatures_c(*POINTS)
        indices["four_variable"] = cetane.four_variable(given.density_kg_m3, t10_c, t50_c, t90_c)
    if wanted != "four-variable":
        if t50_c <= 0:
            raise Refusal("t50_c", "calculated.no_result")
        indices["two_variable"] = cetane.two_variable(given.density_kg_m3, t50_c)
    beyond = [finding for _index, findings in indices.values() for finding in findings]
    return _outcome(given, cetane.STEP, beyond, **{name: index for name, (index, _findings) in indices.items()})


def _ccai(inputs: Inputs) -> Outcome:
    given = Given(inputs, RESIDUES)
    viscosity_mm2_s = given.number(VISCOSITY)
    if any(map(inputs.has, VISCOSITY_AT.fields())):
        at_c, assumed = given.number(VISCOSITY_AT), []
    else:
        at_c, assumed = residual.USUAL_TEMPERATURE_C, [note("calculated.viscosity_at_50")]
    return _outcome(given, residual.CCAI_STEP, assumed, ccai=residual.ccai(given.density_kg_m3, viscosity_mm2_s, at_c))


def determination(given: Given) -> Determination:
    return Determination(given.density_kg_m3, *map(given.content_pct, ("sulfur", "water", "ash")))


def _residual_energy(inputs: Inputs) -> Outcome:
    given = Given(inputs, RESIDUES)
    fuel = determination(given)
    heats = {"gross_mj_kg": residual.gross_mj_kg(fuel), "net_mj_kg": residual.net_mj_kg(fuel)}
    return _outcome(given, residual.ENERGY_STEP_MJ_KG, (), **heats)


def mean_c(given: Given) -> Decimal:
    return sum(given.temperatures_c(*POINTS), Decimal(0)) / len(POINTS)


def _aviation_heat(inputs: Inputs) -> Outcome:
    given = Given(inputs, AVIATION_FUELS)
    density_kg_m3 = given.density_kg_m3
    has_aromatics, has_point = (any(map(inputs.has, each.fields())) for each in (AROMATICS, ANILINE_POINT))
    if has_aromatics == has_point and not inputs.has("equation"):
        raise Refusal("equation", "calculated.which_heat") if has_point else Refusal(AROMATICS.name, "input.missing")
    beyond: list[Finding] = []
    if inputs.choice("equation", ("aromatics", "aniline"), "aniline" if has_point else "aromatics") == "aniline":
        designation, point_c = aviation.FROM_ANILINE_POINT, given.number(ANILINE_POINT)
        net_mj_kg = aviation.net_from_aniline_point_mj_kg(density_kg_m3, point_c, given.content_pct("sulfur"))
    else:
        designation = aviation.FROM_AROMATICS
        sulfur_free_mj_kg = aviation.sulfur_free_mj_kg(density_kg_m3, given.number(AROMATICS), mean_c(given))
        net_mj_kg, beyond = aviation.net_from_aromatics_mj_kg(sulfur_free_mj_kg, given.content_pct("sulfur"))
    outcome = _outcome(given, aviation.HEAT_STEP_MJ_KG, beyond, net_mj_kg=net_mj_kg)
    return Outcome({**outcome.values, "designation": designation}, outcome.findings)


def _hydrogen_estimate(inputs: Inputs) -> Outcome:
    given = Given(inputs, AVIATION_FUELS)
    hydrogen_pct = aviation.hydrogen_pct(given.density_kg_m3, given.number(AROMATICS), mean_c(given))
    return _outcome(given, aviation.HYDROGEN_STEP_PCT, (), hydrogen_pct=hydrogen_pct)


def _outcome(given: Given, step: str, findings: Sequence[Finding], **results: Decimal) -> Outcome:
    values = {name: float(value) for name, value in results.items()}
    reported = {name: report(value, step) for name, value in results.items()}
    return Outcome({**values, "reported": reported}, [*given.findings, *findings])


CETANE_INDEX = Calculator("cetane-index", _cetane_index, title=_("Cetane index"))
CCAI = Calculator("ccai", _ccai, title=_("CCAI"))
RESIDUAL_ENERGY = Calculator("residual-energy", _residual_energy, title=_("Specific energy of a residual fuel"))
AVIATION_HEAT = Calculator("aviation-heat", _aviation_heat, title=_("Net heat of an aviation fuel"))
HYDROGEN_ESTIMATE = Calculator("hydrogen-estimate", _hydrogen_estimate, title=_("Estimated hydrogen"))
CALCULATORS = (CETANE_INDEX, CCAI, RESIDUAL_ENERGY, AVIATION_HEAT, HYDROGEN_ESTIMATE)
