"""The other units of a heat of combustion. The calorie and the Btu are those of the International Table."""

from decimal import Decimal

from standards.rounding import as_decimal

JOULES_PER_CALORIE = Decimal("4.1868")
MJ_KG_PER = {"btu_lb": Decimal("0.002326"), "cal_g": JOULES_PER_CALORIE / 1000, "kcal_kg": JOULES_PER_CALORIE / 1000}
SYMBOLS = {"btu_lb": "Btu/lb", "cal_g": "cal/g", "kcal_kg": "kcal/kg"}
STEP = "1"


def converted(heat_mj_kg: Decimal | float, unit: str) -> Decimal:
    """From the unrounded heat, so that it is rounded once.

    >>> round(converted(46.52, "btu_lb")), round(converted(41.868, "kcal_kg"))
    (20000, 10000)
    """
    return as_decimal(heat_mj_kg) / MJ_KG_PER[unit]
