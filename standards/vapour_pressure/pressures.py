"""Pressures taken from the line (5.7), their rounding (clause 7) and their precision (clause 6)."""

from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from standards.findings import Finding, Refusal, deviation, note, term
from standards.rounding import as_decimal, plain, report
from standards.vapour_pressure.line import Line, Source
from standards.vapour_pressure.units import ATMOSPHERE_PSIA, KPA_PER_PSI, Degrees, tidy

_BAND_TOPS = {"psia": (100, 200, 500), "kpa": (700, 1400, 3500)}
_BAND_STEPS = ("1", "2", "5", "10")


def report_in_band(value: float, unit: str) -> str:
    """A pressure in `unit`, "psia" or "kpa", to the step of its band in table 1."""
    value = tidy(value)
    return report(value, _BAND_STEPS[sum(value > top for top in _BAND_TOPS[unit])])


def reported(psia: float) -> dict[str, str]:
    """Both units, each rounded from the unrounded pressure.

    >>> reported(266.3761)
    {'psia': '265', 'kpa': '1835'}
    """
    return {"psia": report_in_band(psia, "psia"), "kpa": report_in_band(psia * KPA_PER_PSI, "kpa")}


def repeatability_psia(mean_psia: float) -> float:
    """r is the greater of 2 psia and 4 % of the mean (6.1.1).

    >>> repeatability_psia(27), repeatability_psia(200)
    (2.0, 8.0)
    """
    return max(2.0, 0.04 * mean_psia)


def reproducibility_psia(mean_psia: float) -> float:
    """R is the greater of 2 psia and 8 % of the mean (6.1.2).

    >>> reproducibility_psia(20), reproducibility_psia(200)
    (2.0, 16.0)
    """
    return max(2.0, 0.08 * mean_psia)


def common_range_f(lines: Iterable[Line]) -> tuple[float, float]:
    lows, highs = zip(*((line.efv0_f, line.highest_f) for line in lines), strict=True)
    return max(lows), min(highs)


def reported_range(range_f: tuple[float, float], unit: Degrees) -> tuple[str, str]:
    """The range's ends, rounded inwards so that either can be asked for as written."""
    low, high = (as_decimal(unit.from_f(end_f)) for end_f in range_f)
    return str(low.quantize(Decimal("0.1"), ROUND_CEILING)), str(high.quantize(Decimal("0.1"), ROUND_FLOOR))


def check_in_range(temperature: float, unit: Degrees, range_f: tuple[float, float], field: str) -> None:
    if not range_f[0] <= unit.to_f(temperature) <= range_f[1]:
        asked, low, high = (f"{text} {unit.symbol}" for text in (plain(temperature), *reported_range(range_f, unit)))
        hint = term(f"vapour.hint.in_{unit.other}") if range_f[0] <= unit.other.to_f(temperature) <= range_f[1] else ""
        raise Refusal(field, "vapour.out_of_range", temperature=asked, low=low, high=high, hint=hint)


def check_read_pressure(
    psia: float, line: Line, at_f: float, critical_psia: float | None, temperature: str, field: str
) -> list[Finding]:
    """A pressure read from the drawn line is the result; it is questioned when further than R from the computed one."""
    read = f"{plain(psia, 5)} psia"
    if psia < ATMOSPHERE_PSIA:
        raise Refusal(field, "vapour.read_below_line", value=read)
    if critical_psia is not None and psia > critical_psia:
        raise Refusal(field, "vapour.read_above_critical", value=read, critical=f"{plain(critical_psia, 5)} psia")
    if line.upper_source is not Source.ESTIMATED and psia > line.upper_psia:
        raise Refusal(field, "vapour.read_above_line", value=read, upper=f"{plain(line.upper_psia, 5)} psia")
    line_psia = line.psia_at(at_f)
    if abs(psia - line_psia) > reproducibility_psia((psia + line_psia) / 2):
        computed = f"{report(line_psia, '0.1')} psia"
        return [note("vapour.pressure_slip", temperature=temperature, value=read, computed=computed)]
    return []


def check_repeat(first_psia: float, second_psia: float, temperature: str) -> list[Finding]:
    difference, limit = abs(first_psia - second_psia), repeatability_psia((first_psia + second_psia) / 2)
    if tidy(difference) <= tidy(limit):
        return []
    difference_text, limit_text = (f"{report(value, '0.01')} psia" for value in (difference, limit))
    return [deviation("vapour.repeatability", temperature=temperature, difference=difference_text, limit=limit_text)]
