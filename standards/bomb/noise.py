"""A log's own noise, and the block means on which it is searched.

Block means make a search's cost and its verdict hardly depend on how often the thermometer was read. The rise itself
is always calculated from the readings as they are.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from math import inf, remainder
from statistics import fmean, median

from standards.bomb.drift import Reading

STEADY_WITHIN_C = 0.001

_NOISE_SIGMAS = 4
_NOISE_SAMPLE = 2000
# With those of thermometers in °F, and of digital sensors.
_USUAL_STEPS_C = (1, 1 / 1.8, 0.5, 0.25, 0.2, 0.125, 0.1, 0.0625, 0.1 / 1.8, 0.05, 0.02, 0.01, 0.01 / 1.8, 0.005, 0.002)


def noise_band(readings: Sequence[Reading]) -> float:
    """How far from a straight line these readings may lie through noise alone, in °C."""
    sample = readings[-_NOISE_SAMPLE:]
    return band(sample, sample)


def band(points: Sequence[Reading], readings: Sequence[Reading]) -> float:
    """The same for `points` that are block means of `readings`."""
    # Against its two neighbours a point shows its noise but not the drift; the median ignores the odd spike.
    bends = [
        abs(y - y0 - (y1 - y0) * (x - x0) / (x1 - x0))
        for (x0, y0), (x, y), (x1, y1) in zip(points, points[1:], points[2:], strict=False)
    ]
    sigma = median(bends) / (0.6745 * 1.5**0.5) if len(bends) >= 5 else 0.0
    digit_c = last_digit_c(readings)
    return max(STEADY_WITHIN_C + digit_c / 2, _NOISE_SIGMAS * sigma, digit_c)


def last_digit_c(readings: Sequence[Reading]) -> float:
    """Where readings repeat, the thermometer's last digit is what limits them. Otherwise 0."""
    steps = [abs(later[1] - earlier[1]) for earlier, later in pairwise(readings[-_NOISE_SAMPLE:])]
    return min(0.1, min(filter(None, steps), default=0.0)) if steps.count(0) * 4 >= len(steps) else 0.0


def coarse_step_c(temperatures: Iterable[float]) -> float | None:
    """The step in which a thermometer was read, if it is coarser than the method's 0.001 °C (A.5.2.1).

    >>> coarse_step_c([24.9, 24.9, 25.0, 25.9, 26.8, 27.3, 27.6, 27.9]), coarse_step_c([24.9, 24.903, 25.917, 27.3])
    (0.1, None)
    """
    series = list(temperatures)
    values = sorted(set(series))
    for step in _USUAL_STEPS_C:
        # A step such as 1/16 °C is itself rounded where it is written down.
        within = min(step / 10, 0.0051) if step > 0.02 else step / 8
        if len(values) > 2 and all(abs(remainder(value - values[0], step)) <= within for value in values):
            return step
    # A converter's steps need not be even, but then readings repeat, and no two lie close together.
    closest = min((high - low for low, high in pairwise(values)), default=0.0)
    repeats = sum(earlier == later for earlier, later in pairwise(series))
    return closest if closest > 2 * STEADY_WITHIN_C and 4 * repeats >= len(series) else None


def block_means(trace: Sequence[Reading], width_min: float) -> list[Reading]:
    origin = trace[0][0]
    groups = (list(g) for _, g in groupby(trace, lambda reading: int((reading[0] - origin) / width_min + 1e-6)))
    return [g[0] if len(g) == 1 else (fmean([t for t, _ in g]), fmean([c for _, c in g])) for g in groups]


def between(trace: Sequence[Reading], first_min: float = -inf, last_min: float = inf) -> Sequence[Reading]:
    """The readings from one time to another, both included."""
    return trace[bisect_left(trace, (first_min - 1e-9, -inf)) : bisect_right(trace, (last_min + 1e-9, inf))]
