"""Finding the firing time and the start of the final period in an isoperibol trace (9.8.1, 10.1).

The search runs on block means of the readings, so that its cost and its verdict hardly depend on how often the
thermometer was read. The rise itself is always calculated from the readings as they are.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import groupby, pairwise
from statistics import fmean, median

from standards.bomb.drift import Reading, fit
from standards.findings import Refusal

STEADY_WITHIN_C = 0.001
FINAL_PERIOD_MIN = 9.0
FEWEST_READINGS = 3  # of a drift period: two would fit any line

_BLOCK_MIN = 5 / 60
_MOST_BLOCKS = 720
_WINDOW_MIN = 2.0
_SMALLEST_JUMP_C = 0.03
_NOISE_SIGMAS = 4
_NOISE_SAMPLE = 2000
_SHORTEST_FINAL_MIN = 1.0
_MARGIN_MIN = 3.0


def find_firing(trace: Sequence[Reading]) -> float:
    """The time `a` of the last reading that still lies on the initial drift line.

    >>> find_firing([(0, 25.0), (1, 25.01), (2, 25.02), (3, 25.03), (4, 27.0), (5, 27.9), (6, 28.0), (7, 28.0)])
    3
    """
    blocks = _without_spikes(_blocks(trace))
    times = [time for time, _ in blocks]
    start, gain = _steepest(blocks)
    quiet = next(i for i in range(start, len(blocks)) if blocks[i][1] >= blocks[start][1] + gain / 10)
    before = trace[: bisect_right(trace, (times[start], float("inf")))]
    # Half as wide again, as the line is carried beyond its own readings.
    band = 1.5 * _band(blocks[: start + 1], before)
    while quiet >= 2:
        recent = blocks[min(max(0, quiet - 6), bisect_left(times, times[quiet] - _WINDOW_MIN)) : quiet]
        line = fit(recent)
        if blocks[quiet][1] - line.at(times[quiet]) <= band:
            break
        quiet -= 1
    else:
        raise Refusal("trace", "bomb.no_initial_period")
    # From the middle of that block, go on reading by reading.
    last, band = bisect_right(trace, (times[quiet], float("inf"))) - 1, noise_band(before)
    for time, reading_c in trace[last + 1 :]:
        if time >= times[min(quiet + 1, len(times) - 1)] or reading_c - line.at(time) > band:
            break
        last += 1
    return trace[last][0]


def find_final_period(trace: Sequence[Reading], fired_min: float) -> float:
    """The time `c` from which the readings follow a straight line to within their noise, or 0.001 °C.

    What is left of the rise at that point still tilts the line, and the tilt is carried back all the way to `b`. So
    the period starts up to 3 min later where it keeps its 9 min. A trace that never settles gets its last minute.
    """
    after = trace[bisect_right(trace, (fired_min, float("inf"))) :]
    blocks = _without_spikes(_blocks(after)) if after else []
    if len(blocks) < FEWEST_READINGS:
        raise Refusal("trace", "bomb.no_final_period")
    end = after[-1][0]
    latest = min(len(blocks) - FEWEST_READINGS, max(0, bisect_right(blocks, (end - _SHORTEST_FINAL_MIN, 0.0)) - 1))
    band = _band(blocks[len(blocks) // 2 :], after[len(after) // 2 :])
    steady = next((i for i in range(latest) if fit(blocks[i:]).farthest(blocks[i:]) <= band), latest)
    earliest = blocks[steady][0]
    start = max(earliest, min(earliest + _MARGIN_MIN, end - FINAL_PERIOD_MIN))
    return after[min(bisect_right(after, (start, float("inf"))) - 1, len(after) - FEWEST_READINGS)][0]


def noise_band(readings: Sequence[Reading]) -> float:
    """How far from a straight line these readings may lie through noise alone, in °C."""
    sample = readings[-_NOISE_SAMPLE:]
    return _band(sample, sample)


def _band(points: Sequence[Reading], readings: Sequence[Reading]) -> float:
    # Against its two neighbours a point shows its noise but not the drift; the median ignores the odd spike.
    bends = [
        abs(y - y0 - (y1 - y0) * (x - x0) / (x1 - x0))
        for (x0, y0), (x, y), (x1, y1) in zip(points, points[1:], points[2:], strict=False)
    ]
    sigma = median(bends) / (0.6745 * 1.5**0.5) if len(bends) >= 5 else 0.0
    # Where readings repeat, the thermometer's last digit is what limits them.
    steps = [abs(later[1] - earlier[1]) for earlier, later in pairwise(readings[-_NOISE_SAMPLE:])]
    last_digit = min(filter(None, steps), default=0.0) if steps.count(0) * 4 >= len(steps) else 0.0
    last_digit = min(last_digit, 0.1)
    return max(STEADY_WITHIN_C + last_digit / 2, _NOISE_SIGMAS * sigma, last_digit)


def _blocks(trace: Sequence[Reading]) -> list[Reading]:
    origin = trace[0][0]
    width = max(_BLOCK_MIN, (trace[-1][0] - origin) / _MOST_BLOCKS)
    groups = (list(group) for _, group in groupby(trace, lambda reading: int((reading[0] - origin) / width + 1e-6)))
    return [g[0] if len(g) == 1 else (fmean([t for t, _ in g]), fmean([c for _, c in g])) for g in groups]


def _without_spikes(points: list[Reading]) -> list[Reading]:
    """A lone point far above or below both of its neighbours takes their mean."""
    cleaned = list(points)
    limit = 5 * _band(points, ())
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
