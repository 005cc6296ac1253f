"""Each calculated property's equations, with the values that went into them."""

from collections.abc import Callable
from decimal import Decimal

from fuels.calculated import calculators
from fuels.calculated.given import Given
from fuels.calculated.quantities import ANILINE_POINT, AROMATICS, VISCOSITY
from lab.reading.inputs import Inputs
from standards.calculated import aviation, cetane
from standards.rounding import plain, report


def ended(equation: str, value: float, reported: str, unit: str) -> str:
    return f"{equation}\n= {report(value, '0.00001')} → {reported} {unit}".strip()


def _with(equation: str, **values: Decimal) -> str:
    return f"{', '.join(f'{name} = {plain(value)}' for name, value in values.items())}\n{equation}"


def _four_variable(inputs: Inputs) -> list[str]:
    given = Given(inputs, calculators.DISTILLATES)
    t10, t50, t90 = given.temperatures_c(*calculators.POINTS)
    terms = (
        f"B = exp(−0.0035 (ρ − 850)) − 1 = {plain(cetane.density_term(given.density_kg_m3))}\n"
        f"a = t10 − 215 = {plain(t10 - 215)}, b = t50 − 260 = {plain(t50 - 260)}, c = t90 − 310 = {plain(t90 - 310)}\n"
        "45.2 + 0.0892 a + (0.131 + 0.901 B) b + (0.0523 − 0.420 B) c + 0.00049 (a² − c²) + 107 B + 60 B²"
    )
    return [_with(terms, ρ=given.density_kg_m3, t10=t10, t50=t50, t90=t90)]


def _two_variable(inputs: Inputs) -> list[str]:
    given = Given(inputs, calculators.DISTILLATES)
    equation = "454.74 − 1641.416 D + 774.74 D² − 0.554 t50 + 97.803 (log t50)²"
    return [_with(equation, D=given.density_kg_m3 / 1000, t50=given.temperatures_c("50")[0])]


def _ccai(inputs: Inputs) -> list[str]:
    given = Given(inputs, calculators.RESIDUES)
    return [_with("ρ − 81 − 141 log log(ν + 0.85)", ρ=given.density_kg_m3, ν=given.number(VISCOSITY))]


def _residual_energy(inputs: Inputs) -> list[str]:
    fuel = calculators.determination(Given(inputs, calculators.RESIDUES))
    values = {"ρ": fuel.density_kg_m3, "s": fuel.sulfur_pct, "w": fuel.water_pct, "a": fuel.ash_pct}
    rest = "(1 − (w + a + s)/100) + 0.0942 s"
    return [
        _with(f"(52.190 − 8.802×10⁻⁶ ρ²){rest}", **values),
        _with(f"(46.704 − 8.802×10⁻⁶ ρ² + 3.167×10⁻³ ρ){rest} − 0.02449 w", **values),
    ]


def _from_aromatics(inputs: Inputs) -> list[str]:
    given = Given(inputs, calculators.AVIATION_FUELS)
    values = {"ρ": given.density_kg_m3, "A": given.number(AROMATICS), "T": calculators.mean_c(given)}
    equations = (
        "Q = (5528.73 − 92.6499 A + 10.1601 T + 0.314169 A T)/ρ + 0.0791707 A − 0.00944893 T − 0.000292178 A T"
        f" + 35.9936 = {plain(aviation.sulfur_free_mj_kg(*values.values()))}\nQ (1 − S/100) + 0.10166 S"
    )
    return [_with(equations, **values, S=given.content_pct("sulfur"))]


def _from_aniline_point(inputs: Inputs) -> list[str]:
    given = Given(inputs, calculators.AVIATION_FUELS)
    equation = "22.9596 − 0.0126587 P + (26640.9 + 32.622 P)/ρ − 6.69030×10⁻⁵ P² − 9217760/ρ² − 0.1163 S"
    return [_with(equation, ρ=given.density_kg_m3, P=given.number(ANILINE_POINT), S=given.content_pct("sulfur"))]


def _hydrogen(inputs: Inputs) -> list[str]:
    given = Given(inputs, calculators.AVIATION_FUELS)
    equation = "(9201.2 + 14.49 T − 70.22 A)/ρ + 0.02652 A + 0.0001298 A T − 0.01347 T + 2.003"
    return [_with(equation, ρ=given.density_kg_m3, A=given.number(AROMATICS), T=calculators.mean_c(given))]


# By method; one equation for each of its results.
EQUATIONS: dict[str, Callable[[Inputs], list[str]]] = {
    "cetane-index": _four_variable,
    "cetane-index-two-variable": _two_variable,
    "ccai": _ccai,
    "residual-energy": _residual_energy,
    "aviation-heat": _from_aromatics,
    "aviation-heat-aniline": _from_aniline_point,
    "hydrogen-estimate": _hydrogen,
}
