"""Cetane index: ISO 4264 and ASTM D4737 procedure A with four variables, ASTM D976 with two."""

from decimal import Decimal

from standards.calculated.ranges import outside
from standards.findings import Finding
from standards.rounding import round_to

STEP = "0.1"
FOUR_VARIABLE, TWO_VARIABLE = "ISO 4264", "ASTM D976"


def density_term(density_kg_m3: Decimal) -> Decimal:
    """B"""
    return (Decimal("-0.0035") * (density_kg_m3 - 850)).exp() - 1


def four_variable(
    density_kg_m3: Decimal, t10_c: Decimal, t50_c: Decimal, t90_c: Decimal
) -> tuple[Decimal, list[Finding]]:
    """
    >>> four_variable(*map(Decimal, (850, 215, 260, 310)))[0] == Decimal("45.2")
    True
    """
    heavier = density_term(density_kg_m3)
    a, b, c = t10_c - 215, t50_c - 260, t90_c - 310
    index = (
        Decimal("45.2")
        + Decimal("0.0892") * a
        + (Decimal("0.131") + Decimal("0.901") * heavier) * b
        + (Decimal("0.0523") - Decimal("0.420") * heavier) * c
        + Decimal("0.00049") * (a**2 - c**2)
        + 107 * heavier
        + 60 * heavier**2
    )
    return index, [
        *outside("density", density_kg_m3, ("805", "895"), "kg/m³", FOUR_VARIABLE),
        *outside("distillation_10", t10_c, ("171", "259"), "°C", FOUR_VARIABLE),
        *outside("distillation_50", t50_c, ("212", "308"), "°C", FOUR_VARIABLE),
        *outside("distillation_90", t90_c, ("251", "363"), "°C", FOUR_VARIABLE),
    ]


def two_variable(density_kg_m3: Decimal, t50_c: Decimal) -> tuple[Decimal, list[Finding]]:
    density_g_cm3 = density_kg_m3 / 1000
    index = (
        Decimal("454.74")
        - Decimal("1641.416") * density_g_cm3
        + Decimal("774.74") * density_g_cm3**2
        - Decimal("0.554") * t50_c
        + Decimal("97.803") * t50_c.log10() ** 2
    )
    return index, outside("two_variable", round_to(index, STEP), ("30", "60"), "", TWO_VARIABLE)
