"""The corrected temperature rise, which benzoic acid, tape and fuel firings share (10.1, 10.2, A.6)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import log

from standards.bomb import periods
from standards.bomb.drift import Line, Reading, fit
from standards.findings import Finding, Refusal, deviation, note
from standards.rounding import plain, report, round_to

MISFIRE_BELOW_C = 0.1
INITIAL_PERIOD_MIN = 6
# Outside this, a bucket's "temperature" is more likely a difference from some base, or in another unit.
BUCKET_C = (15.0, 45.0)

_LARGEST_RISE_C = 30
_RISE_FRACTION = 0.63
_LONGEST_CHORD_MIN = 0.6
# A reading this far off its drift line moves the result by about the repeatability.
_STRAY_READING_C = 0.02
_SLOWEST_RISE_MIN = 10
_STILL_RISING_PER_MIN = 0.02  # of the rise


@dataclass(frozen=True)
class Periods:
    """How an isoperibol trace was divided: a, b and c, and the two drift lines."""

    start_min: float
    fired_min: float
    b_min: float
    final_from_min: float
    end_min: float
    initial: Line
    final: Line


@dataclass(frozen=True)
class Rise:
    rise_c: float
    initial_c: float
    final_c: float
    periods: Periods | None = None
    findings: Sequence[Finding] = ()

    @property
    def mean_c(self) -> float:
        return (self.initial_c + self.final_c) / 2


def adiabatic(initial_c: float, final_c: float) -> Rise:
    """Δt = t_f − t_i, in °C (10.2).

    >>> round(adiabatic(24.9762, 28.0538).rise_c, 4)
    3.0776
    """
    return Rise(_fired(final_c - initial_c, "final_c"), initial_c, final_c)


def automatic(rise_c: float, final_c: float) -> Rise:
    """An automatic calorimeter corrects the rise itself (A.6)."""
    return Rise(_fired(rise_c, "rise_c"), final_c - rise_c, final_c)


def isoperibol(trace: Sequence[Reading], fired_min: float | None = None, final_from_min: float | None = None) -> Rise:
    """Δt = t_f − t_i − r1·(b − a) − r2·(c − b), in °C, from (minutes, °C) in order of time (10.1).

    r1 and r2 are the least-squares slopes up to the firing time a and from c on, t_i and t_f those lines' values at
    a and c, and b the time at which 63 % of the rise is reached. Where a or c is not given, it is found.

    >>> trace = [(0, 25.00), (1, 25.01), (2, 25.02), (2.5, 26.02), (3, 27.02), (4, 28.02), (5, 28.02), (6, 28.02)]
    >>> round(isoperibol(trace, fired_min=2, final_from_min=4).rise_c, 5)
    2.99055
    """
    if len(trace) < 2 * periods.FEWEST_READINGS:
        raise Refusal("trace", "bomb.too_few_readings", count=len(trace))
    for earlier, later in pairwise(trace):
        if later[0] - earlier[0] < 1e-9:
            raise Refusal("trace", "bomb.times_not_rising", time=plain(later[0], 6), before=plain(earlier[0], 6))
    a = periods.find_firing(trace) if fired_min is None else fired_min
    before = [reading for reading in trace if reading[0] <= a + 1e-9]
    if len(before) < 2 or a >= trace[-1][0]:
        raise Refusal("fired_min", "bomb.outside_trace", first=plain(trace[1][0], 5), last=plain(trace[-2][0], 5))
    c = periods.find_final_period(trace, a) if final_from_min is None else final_from_min
    if c <= a:
        raise Refusal("final_from_min", "bomb.final_before_firing", fired=plain(a, 5))
    after = [reading for reading in trace if reading[0] >= c - 1e-9]
    if len(after) < 2:
        raise Refusal("final_from_min", "bomb.outside_trace", first=plain(a, 5), last=plain(trace[-2][0], 5))

    initial, final = fit(before), fit(after)
    initial_c, final_c = initial.at(a), final.at(c)
    _fired(final_c - initial_c, "trace")
    excess_c_min = final.slope - max(0, initial.slope)
    if final_from_min is None and excess_c_min > _STILL_RISING_PER_MIN * (final_c - initial_c):
        raise Refusal("trace", "bomb.no_final_period")
    b = _time_reaching(initial_c + _RISE_FRACTION * (final_c - initial_c), final_c, trace[len(before) - 1 :])
    rise_c = _fired(final_c - initial_c - initial.slope * (b - a) - final.slope * (c - b), "trace")
    division = Periods(trace[0][0], a, b, c, trace[-1][0], initial, final)
    return Rise(rise_c, initial_c, final_c, division, _period_findings(division, before, after))


def is_bucket_temperature(temperature_c: float) -> bool:
    return BUCKET_C[0] <= temperature_c <= BUCKET_C[1]


def _fired(rise_c: float, field: str) -> float:
    if round(rise_c, 9) < MISFIRE_BELOW_C:
        raise Refusal(field, "bomb.misfire", rise=report(rise_c, "0.0001"))
    if rise_c > _LARGEST_RISE_C:
        raise Refusal(field, "bomb.absurd_rise", rise=report(rise_c, "0.1"))
    return rise_c


def _time_reaching(level_c: float, final_c: float, readings: Sequence[Reading]) -> float:
    for (t0, c0), (t1, c1) in pairwise(readings):
        if c0 < level_c <= c1:
            if t1 - t0 > _LONGEST_CHORD_MIN and c1 < final_c:
                # A long chord cuts across the curve, so follow an exponential approach to the final temperature.
                return t0 + (t1 - t0) * log((final_c - c0) / (final_c - level_c)) / log((final_c - c0) / (final_c - c1))
            return t0 + (t1 - t0) * (level_c - c0) / (c1 - c0)
    raise Refusal("trace", "bomb.periods_miss_rise")


def _period_findings(division: Periods, before: Sequence[Reading], after: Sequence[Reading]) -> list[Finding]:
    findings = []
    # Judged as printed, so that a logger which starts at 1 s does not turn 6 min into a deviation.
    initial_min = round_to(division.fired_min - division.start_min, "0.1")
    final_min = round_to(division.end_min - division.final_from_min, "0.1")
    if initial_min < INITIAL_PERIOD_MIN:
        findings.append(deviation("bomb.short_initial_period", minutes=str(initial_min)))
    if final_min < periods.FINAL_PERIOD_MIN:
        findings.append(deviation("bomb.short_final_period", minutes=str(final_min)))
    if division.b_min - division.fired_min > _SLOWEST_RISE_MIN:
        findings.append(deviation("bomb.slow_rise", minutes=report(division.b_min - division.fired_min, "0.1")))
    for code, line, readings in (
        ("bomb.initial_not_straight", division.initial, before),
        ("bomb.final_not_straight", division.final, after),
    ):
        farthest_c = line.farthest(readings)
        if farthest_c > 3 * periods.noise_band(readings):
            level = deviation if farthest_c > _STRAY_READING_C else note
            findings.append(level(code, distance=report(farthest_c, "0.001")))
    return findings
