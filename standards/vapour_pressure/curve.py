"""The distillation curve and gravity (clause 4), and the values with which the figures are entered (5.1 to 5.5)."""

from dataclasses import astuple, dataclass
from itertools import pairwise

from standards.findings import Finding, Refusal, deviation
from standards.rounding import plain, report
from standards.vapour_pressure.units import RANKINE_AT_0_F, Degrees, tidy

POINTS = ("ibp", "10", "30", "50", "70", "90")
WATER_KG_M3 = 999.0
NARROWEST_SPAN_F = 68.4  # 38 °C, clause 1
# Clause 1's 38 °C looks like 100 °F converted as a temperature rather than as a span.
DOUBTFUL_SPAN_F = 100
# Beyond these lies a slip of unit or digit, not a distillate.
DISTILLATION_RANGE_F = (-58, 932)
API_RANGE = (-10, 120)
DENSITY_RANGE_KG_M3 = (560, 1165)


@dataclass(frozen=True)
class Curve:
    """Atmospheric distillation temperatures in °F: the initial boiling point, then by volume recovered.

    >>> curve = Curve(275, 345, 404, 436, 465, 505)
    >>> curve.slope_10_70, curve.slope_10_90, curve.vabp_f, round(curve.ratio, 1), curve.differences_f
    (2.0, 2.0, 431.0, 23.9, (70, 59, 32))
    """

    ibp_f: float
    t10_f: float
    t30_f: float
    t50_f: float
    t70_f: float
    t90_f: float

    @property
    def slope_10_70(self) -> float:
        """(t70 − t10) / 60, in °F per % (5.1)."""
        return tidy((self.t70_f - self.t10_f) / 60)

    @property
    def slope_10_90(self) -> float:
        """(t90 − t10) / 80, in °F per % (5.5.1)."""
        return tidy((self.t90_f - self.t10_f) / 80)

    @property
    def vabp_f(self) -> float:
        """The volumetric average boiling point: the mean of t10 to t90 (5.5.2)."""
        return tidy(sum(astuple(self)[1:]) / 5)

    @property
    def ratio(self) -> float:
        """VABP / (10/90 slope + 16.0) (5.5.3)."""
        return tidy(self.vabp_f / (self.slope_10_90 + 16.0))

    @property
    def differences_f(self) -> tuple[float, ...]:
        """t10 − IBP, t30 − t10 and t50 − t30 (5.2)."""
        return tuple(tidy(upper - lower) for lower, upper in pairwise(astuple(self)[:4]))


def check(curve: Curve, unit: Degrees = Degrees.F) -> list[Finding]:
    """Refuses a curve outside the scope (clause 1), naming its temperatures in `unit`."""
    field = f"distillation_{unit}"
    temperatures = dict(zip(POINTS, astuple(curve), strict=True))
    for point, temperature_f in temperatures.items():
        check_temperature(temperature_f, f"{field}.{point}", unit, DISTILLATION_RANGE_F)
    for (_, before_f), (point, temperature_f) in pairwise(temperatures.items()):
        if temperature_f <= before_f:
            values = {"percent": point, "temperature": unit.write(temperature_f), "before": unit.write(before_f)}
            raise Refusal(f"{field}.{point}", "vapour.not_rising", **values)
    span_f = tidy(curve.t90_f - curve.t10_f)
    span, least, doubtful = (
        f"{plain(unit.span_from_f(value), digits)} {unit.symbol}"
        for value, digits in ((span_f, 4), (NARROWEST_SPAN_F, 3), (DOUBTFUL_SPAN_F, 3))
    )
    if span_f < NARROWEST_SPAN_F:
        raise Refusal(f"{field}.90", "vapour.narrow_cut", span=span, least=least)
    return [deviation("vapour.doubtful_cut", span=span, limit=doubtful)] if span_f < DOUBTFUL_SPAN_F else []


def check_temperature(temperature_f: float, field: str, unit: Degrees, range_f: tuple[float, float]) -> None:
    if not range_f[0] <= temperature_f <= range_f[1]:
        low, high = map(unit.write, range_f)
        raise Refusal(field, "vapour.implausible", value=unit.write(temperature_f), low=low, high=high)


def gravity_from_api(api_gravity: float) -> float:
    """SG = 141.5 / (API + 131.5), at 60/60 °F.

    >>> gravity_from_api(10.0)
    1.0
    """
    _check_within(api_gravity, "api_gravity", API_RANGE, "°API")
    return 141.5 / (api_gravity + 131.5)


def gravity_from_density(density_kg_m3: float) -> float:
    """SG = density at 15 °C / 999.0 kg/m³. It stands in for a measured gravity.

    >>> report(api_from_gravity(gravity_from_density(824.2)), "0.1")
    '40.0'
    """
    _check_within(density_kg_m3, "density_kg_m3", DENSITY_RANGE_KG_M3, "kg/m³")
    return density_kg_m3 / WATER_KG_M3


def api_from_gravity(specific_gravity: float) -> float:
    return tidy(141.5 / specific_gravity - 131.5)


def watson_factor(vabp_f: float, specific_gravity: float) -> float:
    """K = (boiling point in °R)^⅓ / SG, here at the VABP: about 10 for aromatics and 13 for paraffins.

    >>> round(watson_factor(431, 0.82507), 2)
    11.66
    """
    return tidy((vabp_f + RANKINE_AT_0_F) ** (1 / 3) / specific_gravity)


def figure_entries(curve: Curve, specific_gravity: float) -> dict[str, str]:
    """What the analyst enters figures 1 to 4 with, rounded as 5.1 to 5.5 say. The calculation uses none of these."""
    differences = zip(("0_10", "10_30", "30_50"), curve.differences_f, strict=True)
    return {
        "api_gravity": report(api_from_gravity(specific_gravity), "0.1"),
        "t50_f": report(curve.t50_f, "1"),
        "slope_10_70": report(curve.slope_10_70, "0.1"),
        "slope_10_90": report(curve.slope_10_90, "0.1"),
        "vabp_f": report(curve.vabp_f, "1"),
        "ratio": report(curve.ratio, "0.1"),
        **{f"difference_{span}_f": report(value, "1") for span, value in differences},
    }


def _check_within(value: float, field: str, limits: tuple[float, float], unit: str) -> None:
    if not limits[0] <= value <= limits[1]:
        given, low, high = (f"{plain(number)} {unit}" for number in (value, *limits))
        raise Refusal(field, "vapour.implausible", value=given, low=low, high=high)
