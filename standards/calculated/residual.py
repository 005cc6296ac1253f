"""Residual marine fuels by ISO 8217: the calculated carbon aromaticity index, and specific energy."""

from decimal import Decimal

from standards.heat_estimate import Determination

CCAI_STEP, ENERGY_STEP_MJ_KG = "1", "0.01"
USUAL_TEMPERATURE_C = Decimal(50)


def ccai(density_kg_m3: Decimal, viscosity_mm2_s: Decimal, viscosity_at_c: Decimal) -> Decimal:
    """Defined above 0.15 mm²/s.

    >>> ccai(Decimal(991), Decimal("9.15"), Decimal(50)) == 910
    True
    """
    viscous = (viscosity_mm2_s + Decimal("0.85")).log10().log10()
    return density_kg_m3 - 81 - 141 * viscous - 483 * ((viscosity_at_c + 273) / 323).log10()


def gross_mj_kg(fuel: Determination) -> Decimal:
    hydrocarbon_mj_kg = Decimal("52.190") - Decimal("8.802e-6") * fuel.density_kg_m3**2
    return hydrocarbon_mj_kg * fuel.hydrocarbon_fraction + Decimal("0.0942") * fuel.sulfur_pct


def net_mj_kg(fuel: Determination) -> Decimal:
    d = fuel.density_kg_m3
    hydrocarbon_mj_kg = Decimal("46.704") - Decimal("8.802e-6") * d**2 + Decimal("3.167e-3") * d
    corrections_mj_kg = Decimal("0.0942") * fuel.sulfur_pct - Decimal("0.02449") * fuel.water_pct
    return hydrocarbon_mj_kg * fuel.hydrocarbon_fraction + corrections_mj_kg
