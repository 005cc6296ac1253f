"""The bubble-point line: its two points, each from the best source given, and its range (5.3 to 5.7)."""

from dataclasses import dataclass, replace
from enum import StrEnum
from math import log

from standards.findings import Refusal
from standards.rounding import report
from standards.vapour_pressure import estimates
from standards.vapour_pressure.curve import Curve
from standards.vapour_pressure.units import ATMOSPHERE_PSIA, Degrees, tidy

COX_OFFSET_F = 382


class Source(StrEnum):
    MEASURED = "measured"
    KNOWN = "known"
    READ = "read"
    ESTIMATED = "estimated"


class Limit(StrEnum):
    """What ends the range."""

    KNOWN_TEMPERATURE = "known_critical_temperature"
    READ_TEMPERATURE = "read_critical_temperature"
    ESTIMATED_TEMPERATURE = "estimated_critical_temperature"
    KNOWN_PRESSURE = "known_critical_pressure"
    FOCAL_POINT = "focal_point"


@dataclass(frozen=True)
class Given:
    """What the analyst has besides the curve: values of the fuel, and readings from the lab's own figures."""

    efv0_f: float | None = None
    critical_f: float | None = None
    critical_psia: float | None = None
    # Figure 2's offset, then figure 3's three differences.
    flash_readings_f: tuple[float, float, float, float] | None = None
    # Figure 1's focal point, in °F and psia.
    focal_point: tuple[float, float] | None = None
    # Figure 4.
    read_critical_f: float | None = None


@dataclass(frozen=True)
class Line:
    efv0_f: float
    lower_source: Source
    upper_f: float
    upper_psia: float
    upper_source: Source
    highest_f: float
    limit: Limit

    def psia_at(self, t_f: float) -> float:
        """P = 14.7 · (P1/14.7) ^ [(t − EFV0)·(T1 + 382) / ((T1 − EFV0)·(t + 382))], in °F and psia.

        That is a straight line on a Cox chart, which figure 1 is assumed to be. It holds from EFV0 to `highest_f`.
        """
        share = (_cox(t_f) - _cox(self.efv0_f)) / (_cox(self.upper_f) - _cox(self.efv0_f))
        return ATMOSPHERE_PSIA * (self.upper_psia / ATMOSPHERE_PSIA) ** share

    def _temperature_f_at(self, psia: float) -> float:
        share = log(psia / ATMOSPHERE_PSIA) / log(self.upper_psia / ATMOSPHERE_PSIA)
        cox = _cox(self.efv0_f) + share * (_cox(self.upper_f) - _cox(self.efv0_f))
        return tidy(-1 / cox - COX_OFFSET_F)


def bubble_line(curve: Curve, specific_gravity: float, given: Given | None = None, unit: Degrees = Degrees.F) -> Line:
    """The line of a curve that passed `curve.check`. Refusals name temperatures in `unit`."""
    given = given or Given()
    efv0_f, lower_source = _lower_point(curve, specific_gravity, given)
    upper_f, upper_psia, upper_source = _upper_point(curve, specific_gravity, given, unit)
    highest_f, limit = _critical_temperature(curve, specific_gravity, given)
    # Blame what was typed before what was estimated.
    lower_field = {Source.MEASURED: "efv0_f", Source.READ: "chart_readings.offset_50_f"}.get(lower_source)
    upper_field = {Source.KNOWN: "critical_f", Source.READ: "chart_readings.focal_f"}.get(upper_source)
    end_field = {Limit.KNOWN_TEMPERATURE: "critical_f", Limit.READ_TEMPERATURE: "chart_readings.critical_f"}.get(limit)
    for top_f, field in ((upper_f, upper_field), (highest_f, end_field)):
        if not -COX_OFFSET_F < efv0_f <= top_f - 1:
            field = field or lower_field or f"distillation_{unit}"
            raise Refusal(field, "vapour.points_out_of_order", lower=unit.write(efv0_f), upper=unit.write(top_f))
    if upper_source is Source.READ and upper_f < highest_f:
        highest_f, limit = upper_f, Limit.FOCAL_POINT
    line = Line(efv0_f, lower_source, upper_f, upper_psia, upper_source, highest_f, limit)
    try:
        highest_psia = line.psia_at(highest_f)
    except OverflowError:
        highest_psia = float("inf")
    if given.critical_psia is not None and tidy(highest_psia) > tidy(given.critical_psia):
        return replace(line, highest_f=line._temperature_f_at(given.critical_psia), limit=Limit.KNOWN_PRESSURE)
    if highest_psia > 10 * upper_psia:
        raise Refusal(end_field or "", "vapour.far_beyond_estimate", estimate=unit.write(upper_f))
    return line


def _cox(t_f: float) -> float:
    return -1 / (t_f + COX_OFFSET_F)


def _lower_point(curve: Curve, specific_gravity: float, given: Given) -> tuple[float, Source]:
    if given.efv0_f is not None:
        return given.efv0_f, Source.MEASURED
    if given.flash_readings_f:
        offset_f, *differences_f = given.flash_readings_f
        return tidy(curve.t50_f + offset_f - sum(differences_f)), Source.READ
    return estimates.efv0_f(curve.ibp_f, specific_gravity), Source.ESTIMATED


def _upper_point(curve: Curve, specific_gravity: float, given: Given, unit: Degrees) -> tuple[float, float, Source]:
    if given.critical_f is not None and given.critical_psia is not None:
        return given.critical_f, given.critical_psia, Source.KNOWN
    if given.focal_point:
        return *given.focal_point, Source.READ
    estimate = estimates.critical_point(curve, specific_gravity)
    if estimate is None:
        raise Refusal(f"distillation_{unit}", "vapour.no_estimate", gravity=report(specific_gravity, "0.001"))
    return estimate.critical_f, estimate.critical_psia, Source.ESTIMATED


def _critical_temperature(curve: Curve, specific_gravity: float, given: Given) -> tuple[float, Limit]:
    if given.critical_f is not None:
        return given.critical_f, Limit.KNOWN_TEMPERATURE
    if given.read_critical_f is not None:
        return given.read_critical_f, Limit.READ_TEMPERATURE
    return estimates.critical_f(curve.vabp_f, specific_gravity), Limit.ESTIMATED_TEMPERATURE
