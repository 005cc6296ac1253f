"""Finding the firing time and the two drift periods in the readings around one firing (9.8.1, 10.1)."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from math import inf
from statistics import median

from standards.bomb import noise
from standards.bomb.drift import Reading, fit, time_constant_min
from standards.bomb.noise import STEADY_WITHIN_C, between, block_means, noise_band
from standards.bomb.screening import last_on_line
from standards.findings import Refusal

INITIAL_PERIOD_MIN = 6
FINAL_PERIOD_MIN = 9.0
FEWEST_READINGS = 3  # of a drift period: two would fit any line
# The drift is a curve, so a line serves only near the rise. A longer period is cut to its window.
LONGEST_WHOLE_MIN = 12.0
INITIAL_WINDOW_MIN = 9.0
FINAL_WINDOW_MIN = 10.0

_BLOCK_MIN = 5 / 60
_COARSE_BLOCK_MIN = 15 / 60
_MOST_BLOCKS = 720
_WINDOW_MIN = 2.0
_SMALLEST_JUMP_C = 0.03
_SHORTEST_FINAL_MIN = 1.0
_MARGIN_MIN = 3.0
_LONGEST_RISE_MIN = 20.0
_LEAK_PER_MIN = 0.005
_GROSS_BEND_C = 0.04
_LEVEL_C_MIN = 0.003
_PACES_TO_STEADY = 9
_USUAL_RISE_MIN = 12
_TAIL_SHARE = 0.01
_STRAIGHT_MIN = (3.0, 6.0)
# A parabola that keeps within one band of a line is 7.7 bands from it two thirds of that length further on.
_BREAK_BANDS = 8


def find_firing(trace: Sequence[Reading]) -> float:
    """The time `a` of the last reading that still lies on the initial drift line.

    >>> find_firing([(0, 25.0), (1, 25.01), (2, 25.02), (3, 25.03), (4, 27.0), (5, 27.9), (6, 28.0), (7, 28.0)])
    3
    """
    blocks = _without_spikes(_blocks(trace))
    times = [time for time, _ in blocks]
    start, gain = _steepest(blocks)
    quiet = next(i for i in range(start, len(blocks)) if blocks[i][1] >= blocks[start][1] + gain / 10)
    before = trace[: bisect_right(trace, (times[start], inf))]
    # After a level drift, the first step of the rise would pass for the thermometer's last digit.
    digits = trace if noise.last_digit_c(before) > noise.last_digit_c(trace) > 0 else before
    # Half as wide again, as the line is carried beyond its own readings.
    band = 1.5 * noise.band(blocks[: start + 1], digits)
    while quiet >= 2:
        recent = blocks[min(max(0, quiet - 6), bisect_left(times, times[quiet] - _WINDOW_MIN)) : quiet]
        line = fit(recent)
        if blocks[quiet][1] - line.at(times[quiet]) <= band:
            break
        quiet -= 1
    else:
        raise Refusal("trace", "bomb.no_initial_period")
    # From the middle of that block, go on reading by reading.
    last, band = bisect_right(trace, (times[quiet], inf)) - 1, min(noise_band(before), noise_band(digits))
    for time, reading_c in trace[last + 1 :]:
        if time >= times[min(quiet + 1, len(times) - 1)] or reading_c - line.at(time) > band:
            break
        last += 1
    return trace[last][0]


def find_final_period(trace: Sequence[Reading], fired_min: float) -> float:
    """The time `c` from which 10 min of readings follow a straight line to within their noise, or 0.001 °C.

    What is left of the rise at that point still tilts the line, and the tilt is carried back all the way to `b`. So
    the period starts up to 3 min later where it keeps its 9 min. A trace that never settles gets its last minute.
    """
    after = trace[bisect_right(trace, (fired_min, inf)) :]
    pace_min = _pace_min(between(trace, fired_min, fired_min + _LONGEST_RISE_MIN)) if after else 0
    latest_min = fired_min + max(_LONGEST_RISE_MIN, 15 * pace_min)
    if len(near := between(after, last_min=latest_min + LONGEST_WHOLE_MIN + _MARGIN_MIN)) >= 4 * FEWEST_READINGS:
        after = near
    blocks = _without_spikes(_blocks(after)) if after else []
    if len(blocks) < FEWEST_READINGS:
        raise Refusal("trace", "bomb.no_final_period")
    end = after[-1][0]
    earliest = _steady_from(blocks, noise.band(blocks[len(blocks) // 2 :], after[len(after) // 2 :]), latest_min, end)
    # The drift's own curve is the reason to wait no longer than the bucket needs, the more so the steeper it is.
    is_level = abs(fit(between(blocks, earliest, earliest + FINAL_WINDOW_MIN)).slope) < _LEVEL_C_MIN
    margin = min(_MARGIN_MIN, (2.5 if is_level else 1.25) * pace_min)
    if is_level and end - earliest <= _MARGIN_MIN + LONGEST_WHOLE_MIN:
        margin = _MARGIN_MIN
    # Noise or a coarse last digit hides the last of the rise, but its pace tells how long that takes.
    over_min = fired_min + min(_PACES_TO_STEADY * pace_min, _USUAL_RISE_MIN)
    start = max(earliest, min(max(earliest + margin, over_min), end - FINAL_PERIOD_MIN))
    first = bisect_right(after, (start, inf)) - 1
    # A lone reading from before a hole would tilt the whole line.
    first += first + 1 < len(after) and after[first][0] < start - 1 and after[first + 1][0] - after[first][0] > 2
    return after[min(first, len(after) - FEWEST_READINGS)][0]


def settled_from(before: Sequence[Reading], band_c: float, *, disturbed: bool = False) -> float:
    """When the probe had settled, among the readings up to the firing. `disturbed` says that it had just been moved.

    A period with no minute to spare keeps a slight bend, which then is a finding: there is too little of it to tell a
    settling probe from a settling bucket.
    """
    blocks, fired_min = _without_spikes(block_means(before, _COARSE_BLOCK_MIN)), before[-1][0]
    if len(blocks) <= FEWEST_READINGS:
        return before[0][0]
    can_spare = disturbed or fired_min - before[0][0] >= INITIAL_PERIOD_MIN + 1 - 1e-9
    if _bend_c(blocks) <= (1.5 * band_c if can_spare else max(_GROSS_BEND_C, 3 * band_c)):
        return before[0][0]
    last = min(len(blocks) - FEWEST_READINGS, bisect_left(blocks, (fired_min - _SHORTEST_FINAL_MIN, -inf)))
    steady = next((i for i in range(1, last + 1) if _bend_c(blocks[i:]) <= band_c), None)
    if steady is None and _bend_c(blocks) <= _GROSS_BEND_C:
        return before[0][0]
    steady = last if steady is None else steady
    start = max(blocks[steady][0], min(blocks[steady][0] + _MARGIN_MIN / 2, fired_min - INITIAL_PERIOD_MIN))
    if fired_min - start < INITIAL_PERIOD_MIN <= fired_min - before[0][0]:
        six = between(before, last_min=fired_min - INITIAL_PERIOD_MIN)[-1][0]
        start = six if _bend_c(between(blocks, six)) <= 1.5 * band_c else start
    return between(before, last_min=start)[-1][0]


def undisturbed_until(after: Sequence[Reading]) -> float:
    """The time of the last reading before a drift that had become steady breaks away, as when the lid is opened.

    What is left of a rise only ever bends less. So readings that leave a straight stretch faster than a parabola
    within its band could are not the closed bucket's.
    """
    blocks = _without_spikes(block_means(after, _COARSE_BLOCK_MIN))
    times = [time for time, _ in blocks]
    top_c = max(reading_c for time, reading_c in blocks if time <= times[0] + _LONGEST_RISE_MIN)
    # A level stretch shows no last digit, and the next step of a coarse one would pass for a break.
    step_c = noise.coarse_step_c(reading_c for _, reading_c in after) or 0.0
    for i, time in enumerate(times):
        if _is_kink(blocks, times, i, _TAIL_SHARE * (top_c - blocks[0][1]), after, step_c):
            return between(after, last_min=time)[-1][0]
        for length in _STRAIGHT_MIN:
            first = min(i - FEWEST_READINGS, bisect_right(times, time - length + 1e-9) - 1)
            ahead = blocks[i + 1 : bisect_right(times, time + 2 / 3 * length + 1e-9)]
            if first < 0 or not ahead:
                continue
            behind = blocks[first : i + 1]
            line = fit(behind)
            if line.farthest(ahead) <= max(_BREAK_BANDS * STEADY_WITHIN_C, 4 * step_c):
                continue
            band_c = noise.band(blocks[max(0, first - 12) : i + 1], between(after, times[first], time))
            if line.farthest(behind) <= band_c < line.farthest(ahead) / _BREAK_BANDS:
                return last_on_line(after, line, time, band_c)
    return after[-1][0]


def _is_kink(
    blocks: Sequence[Reading], times: list[float], i: int, tail_c: float, after: Sequence[Reading], step_c: float
) -> bool:
    """Whether the last of the rise, not yet straight, bends down more in the next minute than in the last."""
    step = i - (bisect_right(times, times[i] - 1 + 1e-9) - 1)
    if i < 3 * step or i + step >= len(blocks):
        return False
    points = blocks[i - 3 * step : i + step + 1 : step]
    slopes = [(c1 - c0) / (t1 - t0) for (t0, c0), (t1, c1) in pairwise(points)]
    earlier, last, coming = (one - other for one, other in pairwise(slopes))
    excess_c = coming - max(abs(last), abs(earlier) / 2)
    if excess_c <= max(5 * STEADY_WITHIN_C, 3 * step_c) or abs(slopes[2]) > tail_c or earlier < 3 * STEADY_WITHIN_C:
        return False
    return excess_c > 5 * noise.band(blocks[i : i + 30], between(after, times[i], times[i] + 5))


def _steady_from(blocks: Sequence[Reading], band_c: float, latest_min: float, end_min: float) -> float:
    last = min(len(blocks) - FEWEST_READINGS, max(0, bisect_right(blocks, (end_min - _SHORTEST_FINAL_MIN, 0.0)) - 1))
    bends: list[tuple[float, float]] = []
    for i, (time, _) in enumerate(blocks[:last]):
        if time > latest_min and bends:
            # A bucket that wanders is never straight. The earliest of its better stretches is nearest to the rise.
            least_c = min(bend_c for _, bend_c in bends)
            return next(time for time, bend_c in bends if bend_c <= 1.5 * least_c)
        window = blocks[i : max(i + FEWEST_READINGS + 1, bisect_right(blocks, (time + FINAL_WINDOW_MIN, inf)))]
        is_full = end_min - time >= FINAL_WINDOW_MIN
        bend_c = _bend_c(window) if is_full else fit(window).farthest(window)
        if bend_c <= band_c:
            return time
        if is_full:
            bends.append((time, bend_c))
    return blocks[last][0]


def _bend_c(points: Sequence[Reading]) -> float:
    """How far the worst point is from the line, beyond what Newton's law of cooling bends any drift."""
    line = fit(points)
    return line.farthest(points) - _LEAK_PER_MIN * abs(line.slope) * (points[-1][0] - points[0][0]) ** 2 / 12


def _pace_min(rising: Sequence[Reading]) -> float:
    """Roughly the rise's time constant."""
    top_c = max((reading_c for _, reading_c in rising), default=0.0)
    return time_constant_min(rising, rising[0][1], top_c - rising[0][1]) if rising else 0.0


def _blocks(trace: Sequence[Reading]) -> list[Reading]:
    return block_means(trace, max(_BLOCK_MIN, (trace[-1][0] - trace[0][0]) / _MOST_BLOCKS))


def _without_spikes(points: list[Reading]) -> list[Reading]:
    """A lone point far above or below both of its neighbours takes their mean."""
    cleaned = list(points)
    limit = 5 * noise.band(points, ())
    for i in range(1, len(points) - 1):
        low, high = sorted((cleaned[i - 1][1], points[i + 1][1]))
        if not low - limit <= points[i][1] <= high + limit:
            cleaned[i] = (points[i][0], (low + high) / 2)
    return cleaned


def _steepest(blocks: Sequence[Reading]) -> tuple[int, float]:
    """Where the two minutes of greatest warming start, and their gain in °C."""
    times = [time for time, _ in blocks]
    ends = [min(bisect_left(times, time + _WINDOW_MIN), len(times) - 1) for time in times]
    gains = [blocks[end][1] - block[1] for block, end in zip(blocks, ends, strict=True)]
    gain = max(gains)
    if gain - max(0.0, median(gains)) < _SMALLEST_JUMP_C:
        raise Refusal("trace", "bomb.no_rise")
    return gains.index(gain), gain
