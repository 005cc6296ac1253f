"""Readings corrected to 101.3 kPa: flash point (ASTM D93, ISO 2719) and distillation (ASTM D86, ISO 3405)."""

from decimal import Decimal

from standards.calculated.ranges import outside
from standards.findings import Finding

STANDARD_KPA = Decimal("101.3")


def flash_point_c(observed_c: Decimal, pressure_kpa: Decimal) -> Decimal:
    """
    >>> flash_point_c(Decimal(60), Decimal("87.3"))
    Decimal('63.500')
    """
    return observed_c + Decimal("0.25") * (STANDARD_KPA - pressure_kpa)


def check_flash_point_pressure(pressure_kpa: Decimal) -> list[Finding]:
    return outside("barometric_pressure", pressure_kpa, ("82.0", "104.7"), "kPa", "ISO 2719")


def distillation_c(observed_c: Decimal, pressure_kpa: Decimal) -> Decimal:
    """
    >>> distillation_c(Decimal(227), Decimal("91.3"))
    Decimal('231.50000')
    """
    return observed_c + Decimal("0.0009") * (STANDARD_KPA - pressure_kpa) * (273 + observed_c)
