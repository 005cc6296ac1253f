"""What physics says of a firing whose inputs each look usual. The limits are our own, not the method's."""

from standards.findings import Finding, deviation
from standards.products import ProductClass
from standards.rounding import plain, report

# The method aims at 30 000 J. These admit benzoic acid from 0.87 to 1.40 g, and any sensible charge of fuel or tape.
BENZOIC_ENERGY_J = (23_000, 37_000)
ENERGY_J = (12_000, 42_000)

_WATER_J_G_C = 4.18
_MOST_BESIDES_WATER_J_C = 5000  # bomb, bucket, stirrer and probe
_FAHRENHEIT_PER_CELSIUS = 1.8

# Gross heats. Pentane, the richest liquid, gives 48.6 MJ/kg, and biodiesel about 40.
_UNNAMED_MJ_KG = (36, 49)
_ANY_MJ_KG = (10, 49)
_BY_PRODUCT_MJ_KG: dict[str, tuple[float, float]] = {
    ProductClass.GASOLINE: (41.5, 48.5),
    ProductClass.KEROSENE: (44.5, 47.6),
    ProductClass.TURBINE_FUEL: (44.5, 47.6),
    ProductClass.DIESEL: (43.5, 47.5),
    ProductClass.LIGHT_FUEL_OIL: (42, 47),
    ProductClass.HEAVY_FUEL_OIL: (39, 45.5),
    ProductClass.WASTE_OIL: (20, 47),
    ProductClass.AROMATIC: (39, 45),
    ProductClass.PURE_HYDROCARBON: (39, 49),
    ProductClass.CRUDE_OIL: (39, 48),
    ProductClass.LUBRICANT: (39, 47.5),
}
# How far a fuel's heat may lie above, and below, that of a hydrocarbon with as much hydrogen. Fuels lie up to
# 0.5 above it, and a pure olefin about 1.
_ABOVE_HYDROCARBON_MJ_KG, _BELOW_HYDROCARBON_MJ_KG = 1.5, 3.5
_MOST_HYDROGEN_OF_AN_ESTER_PCT = 12.8


def usual_heat_mj_kg(product_class: str | None) -> tuple[float, float]:
    """A fuel of no stated class is taken for a hydrocarbon or a biodiesel."""
    return _BY_PRODUCT_MJ_KG.get(product_class, _ANY_MJ_KG) if product_class else _UNNAMED_MJ_KG


def heat_findings(gross_mj_kg: float, sample_g: float, rise_c: float, product_class: str | None) -> list[Finding]:
    """A heat that no such product has.

    >>> [[f.code for f in heat_findings(heat, 0.65, 3, "diesel")] for heat in (45.6, 48.2, 82.1)]
    [[], ['bomb.heat_unusual'], ['bomb.rise_in_fahrenheit']]
    """
    low, high = usual_heat_mj_kg(product_class)
    if low <= gross_mj_kg <= high:
        return []
    values = {"heat": report(gross_mj_kg, "0.01"), "rise": report(rise_c, "0.0001")}
    if gross_mj_kg > _ANY_MJ_KG[1] and max(low, _UNNAMED_MJ_KG[0]) <= gross_mj_kg / _FAHRENHEIT_PER_CELSIUS <= high:
        return [deviation("bomb.rise_in_fahrenheit", **values)]
    code = "bomb.heat_unusual" if product_class or gross_mj_kg > high else "bomb.heat_low"
    return [deviation(code, **values, mass=plain(sample_g), low=plain(low), high=plain(high))]


def hydrocarbon_heat_mj_kg(hydrogen_pct: float, sulfur_pct: float = 0) -> float:
    """A line through the gross heats of benzene (41.8 MJ/kg) and isooctane (47.8), less what sulfur displaces.

    >>> round(hydrocarbon_heat_mj_kg(7.74), 1), round(hydrocarbon_heat_mj_kg(15.88), 1)
    (41.8, 47.8)
    """
    return 36.1 + 0.735 * hydrogen_pct - 0.3 * sulfur_pct


def hydrogen_findings(
    gross_mj_kg: float, hydrogen_pct: float, sulfur_pct: float, product_class: str | None
) -> list[Finding]:
    """Heat and hydrogen go together. Oxygen and water only lower the heat, so a low one tells only of a hydrocarbon."""
    expected = hydrocarbon_heat_mj_kg(hydrogen_pct, sulfur_pct)
    if product_class:
        is_hydrocarbon = usual_heat_mj_kg(product_class)[0] >= _UNNAMED_MJ_KG[0]
    else:
        is_hydrocarbon = hydrogen_pct > _MOST_HYDROGEN_OF_AN_ESTER_PCT
    too_low = is_hydrocarbon and gross_mj_kg < expected - _BELOW_HYDROCARBON_MJ_KG
    if not too_low and gross_mj_kg <= expected + _ABOVE_HYDROCARBON_MJ_KG:
        return []
    values = {"heat": report(gross_mj_kg, "0.01"), "hydrogen": plain(hydrogen_pct), "expected": report(expected, "0.1")}
    return [deviation("bomb.heat_against_hydrogen", **values)]


def energy_findings(energy_j: float, limits: tuple[float, float] = ENERGY_J) -> list[Finding]:
    return [] if limits[0] <= energy_j <= limits[1] else [deviation("bomb.energy", energy=report(energy_j, "100"))]


def fits_bucket(energy_equivalent_j_c: float, bucket_water_g: float) -> bool:
    """W is the water's heat capacity and a little more.

    >>> fits_bucket(10100, 2000), fits_bucket(5600, 2000), fits_bucket(3900, 700)
    (True, False, True)
    """
    return 0 < energy_equivalent_j_c - _WATER_J_G_C * bucket_water_g <= _MOST_BESIDES_WATER_J_C
