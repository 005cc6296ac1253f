"""What may be claimed for a line: every estimate is declared, and a value far from its estimate is questioned."""

from collections.abc import Iterator

from standards.findings import Finding, Refusal, deviation, note, term
from standards.rounding import report
from standards.vapour_pressure import estimates
from standards.vapour_pressure.curve import Curve
from standards.vapour_pressure.line import Given, Limit, Line, Source
from standards.vapour_pressure.units import Degrees

# Joulebook's own thresholds for a possible slip; the standard has none. They never change a result.
SLIP_EFV0_F = 25
SLIP_CRITICAL_F = 30
SLIP_CRITICAL_PRESSURE_RATIO = (0.6, 1.6)
# The focal point lies beyond the critical point, with which it is compared.
SLIP_FOCAL_F = (-30, 200)
SLIP_FOCAL_PRESSURE_RATIO = (0.8, 2.5)


def check_estimate(line: Line, curve: Curve, unit: Degrees) -> None:
    """The correlation for EFV0 sees only the IBP and the gravity, and overshoots on some narrow cuts."""
    if line.lower_source is Source.ESTIMATED and line.efv0_f >= curve.t50_f:
        values = {"estimate": unit.write(line.efv0_f), "midpoint": unit.write(curve.t50_f), "hint": ""}
        raise Refusal("chart_readings.offset_50_f", "vapour.estimate_above_midpoint", **values)


def estimate_findings(line: Line, curve: Curve, specific_gravity: float, unit: Degrees) -> Iterator[Finding]:
    lower, upper = line.lower_source is Source.ESTIMATED, line.upper_source is Source.ESTIMATED
    if lower or upper:
        yield deviation(f"vapour.estimated_{'both' if lower and upper else 'lower' if lower else 'upper'}")
    if lower and not estimates.IBP_RANGE_F[0] <= curve.ibp_f <= estimates.IBP_RANGE_F[1]:
        yield _outside("vapour.ibp_outside_correlation", curve.ibp_f, estimates.IBP_RANGE_F, unit)
    averages_f = []
    if upper and (point := estimates.critical_point(curve, specific_gravity)):
        averages_f = [curve.vabp_f, point.meabp_f, point.mabp_f]
    elif line.limit is Limit.ESTIMATED_TEMPERATURE:
        averages_f = [curve.vabp_f]
        yield note("vapour.estimated_range")
    low_f, high_f = estimates.AVERAGE_BOILING_RANGE_F
    if outside := [average_f for average_f in averages_f if not low_f <= average_f <= high_f]:
        yield _outside("vapour.average_outside_correlation", outside[0], (low_f, high_f), unit)


def possible_slips(line: Line, curve: Curve, specific_gravity: float, given: Given, unit: Degrees) -> Iterator[Finding]:
    efv0_f = estimates.efv0_f(curve.ibp_f, specific_gravity)
    if abs(line.efv0_f - efv0_f) > SLIP_EFV0_F:
        # The figures are in °F, whatever the curve's unit.
        shown = Degrees.F if line.lower_source is Source.READ else unit
        yield _slip("efv0", shown.write(line.efv0_f), shown.write(efv0_f))
    tc_f = estimates.critical_f(curve.vabp_f, specific_gravity)
    critical_f, shown = (given.read_critical_f, Degrees.F) if given.critical_f is None else (given.critical_f, unit)
    if critical_f is not None and abs(critical_f - tc_f) > SLIP_CRITICAL_F:
        yield _slip("critical_temperature", shown.write(critical_f), shown.write(tc_f))
    point = estimates.critical_point(curve, specific_gravity)
    if point is None:
        return
    pc = _psia(point.critical_psia)
    if given.critical_psia and not _within(given.critical_psia / point.critical_psia, SLIP_CRITICAL_PRESSURE_RATIO):
        yield _slip("critical_pressure", _psia(given.critical_psia), pc)
    if line.upper_source is Source.READ and not (
        _within(line.upper_f - tc_f, SLIP_FOCAL_F)
        and _within(line.upper_psia / point.critical_psia, SLIP_FOCAL_PRESSURE_RATIO)
    ):
        focal = f"{Degrees.F.write(line.upper_f)}, {_psia(line.upper_psia)}"
        yield note("vapour.focal_slip", value=focal, estimate=f"{Degrees.F.write(tc_f)}, {pc}")


def _outside(code: str, value_f: float, range_f: tuple[float, float], unit: Degrees) -> Finding:
    return deviation(code, value=unit.write(value_f), low=unit.write(range_f[0]), high=unit.write(range_f[1]))


def _slip(quantity: str, value: str, estimate: str) -> Finding:
    return note("vapour.slip", quantity=term(f"vapour.term.{quantity}"), value=value, estimate=estimate)


def _psia(psia: float) -> str:
    return f"{report(psia, '1')} psia"


def _within(value: float, limits: tuple[float, float]) -> bool:
    return limits[0] <= value <= limits[1]
