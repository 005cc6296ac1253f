"""The corrected temperature rise, which benzoic acid, tape and fuel firings share (10.1, 10.2, A.6)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import hypot, inf, log

from standards.bomb import closed, periods
from standards.bomb.drift import Line, Reading, fit
from standards.bomb.noise import between, coarse_step_c, last_digit_c, noise_band
from standards.bomb.screening import STRAY_READING_C, LeftOut, Reason
from standards.bomb.tail import Tail, clear_of_holes
from standards.bomb.window import Given, Window, find_window
from standards.findings import Finding, Level, Refusal, deviation, note
from standards.rounding import report, round_to

MISFIRE_BELOW_C = 0.1
INITIAL_PERIOD_MIN = periods.INITIAL_PERIOD_MIN
# Outside this, a bucket's "temperature" is more likely a difference from some base, or in another unit.
BUCKET_C = (15.0, 45.0)

_LARGEST_RISE_C = 30
_RISE_FRACTION = 0.63
_LONGEST_CHORD_MIN = 0.6
_SLOWEST_RISE_MIN = 10
_LONGEST_SETTLING_MIN = 15
_LATE_BY_MIN = 10
_QUICKEST_RISE_MIN = 0.2
_LONGEST_GAP_MIN = 2.5
_STILL_RISING_C_MIN = 0.002
_TOO_SHORT_TO_TELL_MIN = 3
# Of the rise. Calorimeters lose 0.001 to 0.005 of it a minute.
_FASTEST_LEAK_PER_MIN = 0.006
# Deviations that an opened lid has already caused.
_BENT = ("bomb.initial_not_straight", "bomb.final_not_straight", "bomb.uneven_rise", "bomb.cools_too_fast")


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
    left_out: Sequence[LeftOut] = ()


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


def isoperibol(
    trace: Sequence[Reading],
    fired_min: float | None = None,
    final_from_min: float | None = None,
    *,
    start_min: float | None = None,
    end_min: float | None = None,
    run: int | None = None,
) -> Rise:
    """Δt = t_f − t_i − r1·(b − a) − r2·(c − b), in °C, from (minutes, °C) in order of time (10.1).

    r1 and r2 are the least-squares slopes up to the firing time a and from c on, t_i and t_f those lines' values at
    a and c, and b the time at which 63 % of the rise is reached. Whichever of a, c and the window's two ends is not
    given is found, and what is not the bucket's temperature is left out. `run` chooses among several firings, from 1.

    >>> trace = [(0, 25.00), (1, 25.01), (2, 25.02), (2.5, 26.02), (3, 27.02), (4, 28.02), (5, 28.02), (6, 28.02)]
    >>> round(isoperibol(trace, fired_min=2, final_from_min=4).rise_c, 5)
    2.99055
    """
    window = find_window(trace, Given(start_min, fired_min, final_from_min, end_min, run))
    a, c = window.fired_min, window.final_from_min
    before, after = between(window.readings, last_min=a), between(window.readings, c)
    initial, final = fit(before), fit(after)
    initial_c, final_c = initial.at(a), final.at(c)
    _require_rise_over(window, initial, final, "trace" if final_from_min is None else "final_from_min")
    _fired(final_c - initial_c, "trace")
    rising = window.readings[len(before) - 1 :]
    b, chord_min = _time_reaching(initial_c + _RISE_FRACTION * (final_c - initial_c), final_c, rising)
    rise_c = _fired(final_c - initial_c - initial.slope * (b - a) - final.slope * (c - b), "trace")
    division = Periods(before[0][0], a, b, c, after[-1][0], initial, final, window.left_out)
    findings = [*window.findings, *_period_findings(division, before, after)]
    if c - window.steady_from_min > _LATE_BY_MIN:
        findings.append(deviation("bomb.late_final_period", steady=report(window.steady_from_min, "0.1")))
    is_unbroken = not any(a < part.first_min < c for part in window.left_out)
    if is_unbroken and min(c, window.steady_from_min) - a > max(_LONGEST_SETTLING_MIN, 12 * (b - a)):
        findings.append(deviation("bomb.slow_to_settle", minutes=report(c - a, "0.1")))
    is_explained = any(f.code == "bomb.final_not_straight" and f.level is Level.DEVIATION for f in findings)
    if not is_explained and (bump_c := Tail(rising).bump_c()):
        findings.append(deviation("bomb.uneven_rise", distance=report(bump_c, "0.001")))
    findings += _shape_findings(division, rising, rise_c, chord_min)
    if not any(f.code in _BENT and f.level is Level.DEVIATION for f in findings):
        findings += _loss_findings(division, trace, before, rising, rise_c)
    return Rise(rise_c, initial_c, final_c, division, findings)


def is_bucket_temperature(temperature_c: float) -> bool:
    return BUCKET_C[0] <= temperature_c <= BUCKET_C[1]


def _fired(rise_c: float, field: str) -> float:
    if round(rise_c, 9) < MISFIRE_BELOW_C:
        raise Refusal(field, "bomb.misfire", rise=report(rise_c, "0.0001"))
    if rise_c > _LARGEST_RISE_C:
        raise Refusal(field, "bomb.absurd_rise", rise=report(rise_c, "0.1"))
    return rise_c


def _require_rise_over(window: Window, initial: Line, final: Line, field: str) -> None:
    """A warmer bucket cannot drift up faster than it did before the firing."""
    readings, c = window.readings, window.final_from_min
    doubt_c_min = hypot(_slope_doubt(between(readings, last_min=window.fired_min)), _slope_doubt(between(readings, c)))
    limit_c_min = max(_STILL_RISING_C_MIN, doubt_c_min)
    too_steep = final.slope - initial.slope > limit_c_min
    if not too_steep and readings[-1][0] - c < _TOO_SHORT_TO_TELL_MIN and final.slope > limit_c_min:
        # A steep initial drift can hide the end of a rise, but the minutes before then climb faster still.
        leading = between(readings, c - 2, c)
        too_steep = field == "trace" and fit(leading).slope > final.slope + limit_c_min
    if too_steep and field == "trace" and readings[-1][0] - c < periods.FINAL_PERIOD_MIN:
        if broken := next((p for p in window.left_out if p.reason is Reason.DISTURBED), None):
            raise Refusal(field, "bomb.disturbed_while_rising", time=report(broken.first_min, "0.1"))
        raise Refusal(field, "bomb.no_final_period")
    if too_steep:
        drifts = {"initial": report(initial.slope, "0.0001"), "final": report(final.slope, "0.0001")}
        raise Refusal(field, "bomb.rise_not_over", **drifts)


def _slope_doubt(readings: Sequence[Reading]) -> float:
    """What noise or a coarse last digit alone can make of a slope, in °C a minute."""
    digit_c, line = last_digit_c(readings), fit(readings)
    scatter_c = noise_band(readings) if len(readings) > 2 * periods.FEWEST_READINGS else 0.0
    spread = sum((time - line.mean_x) ** 2 for time, _ in readings) ** 0.5
    return max(0.75 * scatter_c / spread, 1.5 * digit_c / (readings[-1][0] - readings[0][0]))


def _time_reaching(level_c: float, final_c: float, readings: Sequence[Reading]) -> tuple[float, float]:
    """When the level is first reached, and how far apart the readings on either side of it are."""
    for (t0, c0), (t1, c1) in pairwise(readings):
        if c0 < level_c <= c1:
            if t1 - t0 > _LONGEST_CHORD_MIN and c1 < final_c:
                # A long chord cuts across the curve, so follow an exponential approach to the final temperature.
                share = log((final_c - c0) / (final_c - level_c)) / log((final_c - c0) / (final_c - c1))
                return t0 + (t1 - t0) * share, t1 - t0
            return t0 + (t1 - t0) * (level_c - c0) / (c1 - c0), t1 - t0
    raise Refusal("trace", "bomb.periods_miss_rise")


def _period_findings(division: Periods, before: Sequence[Reading], after: Sequence[Reading]) -> list[Finding]:
    findings = []
    # Judged as printed, so that a logger which starts at 1 s does not turn 6 min into a deviation.
    initial_min = round_to(_lasts_min(division, division.start_min, division.fired_min), "0.1")
    final_min = round_to(_lasts_min(division, division.final_from_min, division.end_min), "0.1")
    if initial_min < INITIAL_PERIOD_MIN:
        findings.append(deviation("bomb.short_initial_period", minutes=str(initial_min)))
    if final_min < periods.FINAL_PERIOD_MIN:
        findings.append(deviation("bomb.short_final_period", minutes=str(final_min)))
    if division.b_min - division.fired_min > _SLOWEST_RISE_MIN:
        findings.append(deviation("bomb.slow_rise", minutes=report(division.b_min - division.fired_min, "0.1")))
    # A bend passes for noise among few readings, so the other period has a say.
    quietest_c = min((noise_band(each) for each in (before, after) if len(set(dict(each).values())) > 6), default=inf)
    for code, line, readings in (
        ("bomb.initial_not_straight", division.initial, before),
        ("bomb.final_not_straight", division.final, after),
    ):
        farthest_c = line.farthest(readings)
        if farthest_c > min(3 * noise_band(readings), max(STRAY_READING_C, 9 * quietest_c, last_digit_c(readings))):
            level = deviation if farthest_c > STRAY_READING_C else note
            findings.append(level(code, distance=report(farthest_c, "0.001")))
    return findings


def _lasts_min(division: Periods, first_min: float, last_min: float) -> float:
    """A hole does not shorten a period, unless it takes up most of it."""
    holes = (part for part in division.left_out if first_min < part.first_min <= part.last_min < last_min)
    lost_min = sum(part.last_min - part.first_min for part in holes)
    return last_min - first_min - (lost_min if 2 * lost_min > last_min - first_min else 0)


def _loss_findings(
    division: Periods, trace: Sequence[Reading], before: Sequence[Reading], rising: Sequence[Reading], rise_c: float
) -> list[Finding]:
    """A lid that was opened, where the drift lines do not show it."""
    step_c = coarse_step_c(reading_c for _, reading_c in [*before, *rising]) or 0.0
    scatter_c = max(step_c / 2, closed.scatter_c(before, between(rising, division.final_from_min)))
    # Among few readings, the peak before a loss looks like a spike and has been left out.
    top_c = division.final.at(division.final_from_min)
    logged = between(trace, division.b_min, division.final_from_min)
    peak = {(time, reading_c) for time, reading_c in logged if abs(reading_c - top_c) < rise_c / 3} - set(rising)
    cooling_c_min = division.initial.slope - division.final.slope + _STILL_RISING_C_MIN
    lost_min = closed.loss_before(before, scatter_c, rise_c)
    for readings in [clear_of_holes(rising), *([sorted([*rising, *peak])] if peak else [])]:
        if lost_min is None:
            lost_min = closed.loss_after(readings, scatter_c, rise_c, cooling_c_min)
    return [] if lost_min is None else [deviation("bomb.heat_lost", time=report(lost_min, "0.1"))]


def _shape_findings(division: Periods, rising: Sequence[Reading], rise_c: float, chord_min: float) -> list[Finding]:
    """What no closed bucket does, and was not left out."""
    findings = []
    cooling_c_min = division.initial.slope - division.final.slope
    if cooling_c_min > _FASTEST_LEAK_PER_MIN * rise_c + _slope_doubt(between(rising, division.final_from_min)):
        findings.append(deviation("bomb.cools_too_fast", drift=report(division.final.slope, "0.0001")))
    if division.b_min - division.fired_min < _QUICKEST_RISE_MIN:
        findings.append(deviation("bomb.sudden_rise", seconds=report(60 * (division.b_min - division.fired_min), "1")))
    # Somewhere within that gap lies b, which sets how much of each drift counts.
    if chord_min > _LONGEST_GAP_MIN and chord_min / 2 * abs(cooling_c_min) > 0.0005 * rise_c:
        findings.append(deviation("bomb.gap_in_rise", minutes=report(chord_min, "0.1")))
    return findings
