"""The density of petroleum at 15 °C, from one observed at another temperature: ASTM D1250-04, API MPMS 11.1-2004.

Densities are in kg/m³, in vacuum, at atmospheric pressure. The standard works from the density at 60 °F, ρ60.
"""

import math
from enum import StrEnum

from standards.findings import Refusal
from standards.products import ProductClass
from standards.rounding import plain

STEP_KG_M3 = "0.1"
WATER_60F_KG_M3 = 999.016
SIXTY_F_IN_C = (60 - 32) / 1.8
TEMPERATURE_RANGE_C = (-50, 150)
HIGHEST_KG_M3 = 1163.5


class Group(StrEnum):
    PRODUCTS = "products"
    CRUDE = "crude"
    LUBRICANT = "lubricant"


# The lowest ρ60 of each row, with its K0, K1 and K2.
_ROWS = {
    Group.PRODUCTS: (
        (610.6, 192.4571, 0.2438, 0.0),
        (770.3520, 1489.0670, 0.0, -0.00186840),
        (787.5195, 330.3010, 0.0, 0.0),
        (838.3127, 103.8720, 0.2701, 0.0),
    ),
    Group.CRUDE: ((610.6, 341.0957, 0.0, 0.0),),
    Group.LUBRICANT: ((800.9, 0.0, 0.34878, 0.0),),
}
# The constants were fitted on the temperature scale of 1968, to which these shift today's.
_SHIFT_F = 0.01374979547
_BASE_1968_F = 60.0068749
_TO_1968 = (-0.148759, -0.267408, 1.080760, 1.269056, -4.089591, -1.871251, 7.438081, -3.536296)


def group_of(product_class: str | None) -> Group:
    """Waste oil is tested as a fuel, so it counts among the refined products."""
    groups: dict[str | None, Group] = {ProductClass.CRUDE_OIL: Group.CRUDE, ProductClass.LUBRICANT: Group.LUBRICANT}
    return groups.get(product_class, Group.PRODUCTS)


def at_temperature(density_60f_kg_m3: float, temperature_c: float, group: Group = Group.PRODUCTS) -> float:
    """ρ60 · exp(−α·Δ·(1 + 0.8·α·(Δ + δ))), with Δ the distance from 60 °F and α the expansion coefficient there.

    >>> round(at_temperature(from_api(20.0), 15), 1)
    933.5
    """
    rho = density_60f_kg_m3
    _check_density(rho, group)
    _check_temperature(temperature_c)
    _lowest, k0, k1, k2 = max(row for row in _ROWS[group] if row[0] <= rho)
    alpha = k0 / rho**2 + k1 / rho + k2
    a, b = _SHIFT_F / 2 * alpha, (2 * k0 + k1 * rho) / (alpha * rho**2)
    shifted = rho * (1 + math.expm1(a * (1 + 0.8 * a)) / (1 + a * (1 + 1.6 * a) * b))
    alpha = k0 / shifted**2 + k1 / shifted + k2
    t68_c = temperature_c - sum(term * (temperature_c / 630) ** i for i, term in enumerate(_TO_1968, start=1))
    delta_f = 1.8 * t68_c + 32 - _BASE_1968_F
    return rho * math.exp(-alpha * delta_f * (1 + 0.8 * alpha * (delta_f + _SHIFT_F)))


def at_60f(observed_kg_m3: float, temperature_c: float, group: Group = Group.PRODUCTS) -> float:
    """The ρ60 that gives the observed density. Halving finds it also where two rows meet, and iterating would not.

    >>> round(at_temperature(at_60f(823.7, 26.8, Group.CRUDE), 15, Group.CRUDE), 3)
    832.434
    """
    low, high = _ROWS[group][0][0], HIGHEST_KG_M3
    lightest, heaviest = (at_temperature(end, temperature_c, group) for end in (low, high))
    if not lightest <= observed_kg_m3 <= heaviest:
        raise _outside(observed_kg_m3, lightest, heaviest)
    while high - low > 1e-7:
        middle = (low + high) / 2
        low, high = (middle, high) if at_temperature(middle, temperature_c, group) < observed_kg_m3 else (low, middle)
    return (low + high) / 2


def glass_factor(temperature_c: float, calibrated_c: float = 15) -> float:
    """What a glass hydrometer's reading is multiplied by, as the glass expands too.

    >>> round(glass_factor(25), 6)
    0.999768
    """
    return 1 - 23e-6 * (temperature_c - calibrated_c) - 2e-8 * (temperature_c - calibrated_c) ** 2


def from_api(api_gravity: float) -> float:
    return 141.5 * WATER_60F_KG_M3 / (api_gravity + 131.5)


def api_gravity(density_60f_kg_m3: float) -> float:
    return 141.5 * WATER_60F_KG_M3 / density_60f_kg_m3 - 131.5


def in_air(density_kg_m3: float) -> float:
    return 1.000149926 * density_kg_m3 - 1.199407795


def _check_temperature(temperature_c: float) -> None:
    if not TEMPERATURE_RANGE_C[0] <= temperature_c <= TEMPERATURE_RANGE_C[1]:
        raise Refusal("temperature_c", "density.temperature_outside", temperature=plain(temperature_c, 5))


def _check_density(density_60f_kg_m3: float, group: Group) -> None:
    if not _ROWS[group][0][0] <= density_60f_kg_m3 <= HIGHEST_KG_M3:
        raise _outside(density_60f_kg_m3, _ROWS[group][0][0], HIGHEST_KG_M3)


def _outside(density_kg_m3: float, low: float, high: float) -> Refusal:
    shown = {"density": plain(density_kg_m3, 5), "low": f"{low:.1f}", "high": f"{high:.1f}"}
    return Refusal("observed_kg_m3", "density.outside_tables", **shown)
