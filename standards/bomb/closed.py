"""Whether a closed bucket and a live logger can have given the readings.

A closed bucket approaches its drift along at most two exponentials: before the firing as the probe settles, and
after it once the steep part of the rise is over. A fault is named only where no such curve fits and the fault does.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile
from math import erf, exp, hypot, inf, log, sqrt
from statistics import fmean, median

from standards.bomb import noise
from standards.bomb.curves import Curve, dot, orthonormal, without
from standards.bomb.drift import Reading, fit, reaching_min, time_constant_min
from standards.bomb.noise import STEADY_WITHIN_C, between, block_means

_BLOCK_MIN = 0.5
_FEWEST_POINTS, _MOST_BLOCKS = 10, 70
_QUIETEST_C = 0.0003
# Stirring, or a reading taken by hand, puts a temperature this early or late.
_TIMING_MIN = 0.7 / 60
_SMOOTH_FROM_SHARE = 0.7
# Time constants: of the main approach against the rise's own, and of a slower one against the main.
_PACES = tuple(0.5 * 1.15**i for i in range(9))
_SLOWER = (2.5, 1.6, 4)
_SLOWEST_MIN = (2, 3.5, 6)
_OPEN_FOR_MIN = (0.5, 1, 1.5, 2, 3)
# In squared standard deviations.
_CLEAR = 30
_CLEAR_HOLD = 12
# Of the squares beyond noise that the best smooth curve leaves.
_LEFT_SHARE = 0.2
# Of the rise.
_LEAST_LOSS = 0.001
_LEAST_LOSS_SCATTERS = 15
_SHORTEST_HOLD_MIN = 2
_LEAST_CHANCE = 1e-4
_RULED_STEP_C = 0.05


@dataclass(frozen=True)
class _Shape:
    pace_min: float
    slower: Sequence[float]  # 0 for no second exponential
    timing_min: float


_SETTLING = _Shape(1.0, (0,), _TIMING_MIN)


class _Approach:
    """Readings, each weighed by how well it is known, against the curves of a closed bucket."""

    def __init__(self, points: Sequence[Reading], scatter_c: float, shape: _Shape) -> None:
        self.times, self.scatter_c = [time for time, _ in points], scatter_c
        slopes = [abs(c1 - c0) / (t1 - t0) for (t0, c0), (t1, c1) in pairwise(points)]
        steep = map(min, [slopes[0], *slopes], [*slopes, slopes[-1]])
        self._weights = [1 / hypot(scatter_c, shape.timing_min * slope) for slope in steep]
        self._since = [time - self.times[0] for time in self.times]
        self._line = orthonormal([self._weights, self._weighed(self._since)])
        self._values = self._weighed([reading_c - points[-1][1] for _, reading_c in points])
        self._pace_min, self._slower = shape.pace_min, shape.slower

    def squares(self, fault: Curve | None = None, enough: float = 0) -> tuple[float, float]:
        """What the best curve leaves, or the first that leaves under `enough`; and how much of the fault it takes."""
        known = orthonormal([self._weighed(fault)] if fault else [], self._line)
        values = without(self._values, known)
        best = (inf, self._pace_min, 0.0)
        for slower in self._slower:

            def left(pace_min: float, slower: float = slower) -> float:
                rest = without(values, orthonormal(self._approaches(pace_min, slower), known)[len(known) :])
                return dot(rest, rest)

            best = min(best, (*_least(left, [share * self._pace_min for share in _PACES], enough), slower))
            if best[0] < enough:
                break
        own = without(self._weighed(fault), orthonormal(self._approaches(*best[1:]), self._line)) if fault else []
        return best[0], dot(own, self._values) / (dot(own, own) or inf)

    def likeliest(self, faults: Sequence[Curve]) -> list[int]:
        """Which of the faults, none of them upside down, are worth a fit of their own."""
        weighed = [without(self._weighed(fault), self._line) for fault in faults]
        ranks = [inf] * len(faults)
        for share in _PACES:
            main, *slow = self._approaches(share * self._pace_min, self._slower[0])
            # Its derivative stands in for the time constants up to the next one tried.
            nearby = [each * since for each, since in zip(main, self._since, strict=True)]
            curves = orthonormal([main, nearby, *slow], self._line)
            rest = without(self._values, curves)
            squares = dot(rest, rest)
            for i, fault in enumerate(weighed):
                length = dot(fault, fault) - sum(dot(fault, curve) ** 2 for curve in curves[2:])
                if length > 1e-3 and (along := dot(fault, rest)) > 0:
                    ranks[i] = min(ranks[i], squares - along**2 / length)
        return sorted(range(len(faults)), key=ranks.__getitem__)[:4]

    def _approaches(self, pace_min: float, slower: float) -> list[Curve]:
        paces = (pace_min, slower * pace_min) if slower else (pace_min,)
        return [self._weighed([exp(-since / pace) for since in self._since]) for pace in paces]

    def _weighed(self, values: Curve) -> Curve:
        return [value * weight for value, weight in zip(values, self._weights, strict=True)]


def scatter_c(*periods: Sequence[Reading]) -> float:
    """The standard deviation about its line of the quietest period."""
    spreads = []
    for points in map(_means, periods):
        if len(points) > 4:
            line = fit(points)
            spreads.append(sqrt(sum((c - line.at(t)) ** 2 for t, c in points) / (len(points) - 2)))
    return max(_QUIETEST_C, min(spreads, default=STEADY_WITHIN_C))


def loss_before(before: Sequence[Reading], scatter_c: float, rise_c: float) -> float | None:
    """When a step down starts within the initial period."""
    points = _means(before[::-1])[::-1]
    if len(points) < 6:
        return None
    return _loss(_Approach(points, scatter_c, _SETTLING), rise_c, inf, is_rise=False)


def loss_after(rising: Sequence[Reading], scatter_c: float, rise_c: float, cooling_c_min: float) -> float | None:
    """When a step down or a faster leak starts, between the steep part of the rise and the end of the final period.

    `cooling_c_min` is how far the final drift lies below the initial one. By Newton's law no new leak exceeds it.
    """
    if len(rising) < _FEWEST_POINTS:
        return None
    smooth, shape = _smooth_part(rising)
    points = _means(smooth)
    if len(points) < _FEWEST_POINTS:
        return None
    return _loss(_Approach(points, scatter_c, shape), rise_c, cooling_c_min, is_rise=True)


def stuck_from(before: Sequence[Reading], rising: Sequence[Reading], until_min: float) -> float | None:
    """When a logger took, before `until_min`, the value that it repeats to the end.

    A bucket can come to rest too, but not abruptly, and its thermometer stays as noisy as it was before the firing.
    """
    held = list(takewhile(lambda reading: reading[1] == rising[-1][1], reversed(rising)))
    first_min, live = held[-1][0], rising[: len(rising) - len(held) + 1]
    if first_min >= until_min or rising[-1][0] - first_min < _SHORTEST_HOLD_MIN or len(held) < 4:
        return None
    if len(before) < 6 or noise.coarse_step_c(reading_c for _, reading_c in [*before, *live]):
        return None
    if len(live) > 2 and _RULED_STEP_C < 0.99 * (live[-2][1] - live[-3][1]) <= live[-1][1] - live[-2][1]:
        return None  # a rise drawn with a ruler has no curve to go by
    if len(held) * log(_chance_of_repeat(before, live)) < log(_LEAST_CHANCE):
        return first_min
    smooth, shape = _smooth_part(between(rising, last_min=first_min + 12))
    points = _means(smooth)
    if len(points) < _FEWEST_POINTS or len(between(points, last_min=first_min)) < 2:
        return None
    approach = _Approach(points, scatter_c(before), shape)
    # The held value is rounded the same way throughout.
    rounding = [float(time >= first_min) for time in approach.times]
    squares, rounded_c = approach.squares(rounding)
    if abs(rounded_c) > 1.3 * STEADY_WITHIN_C:
        squares = approach.squares()[0]
    if squares < _CLEAR_HOLD:
        return None
    alive = between(points, last_min=first_min)
    left = _Approach(alive, scatter_c(before), shape).squares()[0]
    return first_min if squares - left > _CLEAR_HOLD * max(1, left / max(1, len(alive) - 5)) else None


def _chance_of_repeat(before: Sequence[Reading], live: Sequence[Reading]) -> float:
    """At most this often does the noise of the initial period let a steady temperature read the same."""
    values = sorted({reading_c for _, reading_c in [*before, *live]})
    digit_c = min([STEADY_WITHIN_C, *(high - low for low, high in pairwise(values))])
    bends = sorted(
        min(3 * digit_c, abs(y - y0 - (y1 - y0) * (x - x0) / (x1 - x0)))
        for (x0, y0), (x, y), (x1, y1) in zip(before, before[1:], before[2:], strict=False)
    )[:-3]  # a stray reading, or the start of the rise, is no noise
    # Rounding alone can account for a sixth of the digit's square.
    variance = dot(bends, bends) / len(bends) / 1.5 - digit_c**2 / 6
    return erf(digit_c / sqrt(8 * variance)) if variance > 0 else 1.0


def _loss(approach: _Approach, rise_c: float, most_leak_c_min: float, *, is_rise: bool) -> float | None:
    times = approach.times
    freedom = max(1, len(times) - 7)
    enough = _CLEAR + freedom / 2
    if (smooth := approach.squares(enough=enough)[0]) < enough:
        return None
    left, lost_c, at_min = min(_openings(approach, most_leak_c_min), default=(inf, 0, 0))
    if smooth - left < _CLEAR * max(1, left / freedom) or left - freedom > _LEFT_SHARE * (smooth - freedom):
        return None
    if lost_c < max(_LEAST_LOSS * rise_c, _LEAST_LOSS_SCATTERS * approach.scatter_c):
        return None
    return None if is_rise and _is_innocent(approach, left) else at_min


def _is_innocent(approach: _Approach, squares: float) -> bool:
    """Whether one stray reading, or a third and slower part of the bomb, explains as much."""
    times = approach.times
    strays = [[sign * (time == stray) for time in times] for stray in times for sign in (1.0, -1.0)]
    if any(approach.squares(strays[i])[0] < squares for i in approach.likeliest(strays)):
        return True
    fits = (approach.squares([-exp((times[0] - time) / pace) for time in times]) for pace in _SLOWEST_MIN)
    return any(left < squares + _CLEAR / 2 and lag_c > 0 for left, lag_c in fits)


def _openings(approach: _Approach, most_leak_c_min: float) -> Iterator[tuple[float, float, float]]:
    """The likeliest openings of a lid, closed again or not: the squares that each leaves, its loss and its time."""
    times = approach.times
    step_min = max(_BLOCK_MIN, (times[-1] - times[1]) / _MOST_BLOCKS)
    starts = [times[1] + i * step_min for i in range(int((times[-1] - times[1]) / step_min + 0.5))]
    brief = [(at, lasting) for at in starts for lasting in _OPEN_FOR_MIN if at + lasting < times[-1]]
    for openings, most_c_min in ((brief, inf), ([(at, times[-1] - at) for at in starts], most_leak_c_min)):
        ramps = [[-min(1.0, max(0.0, time - at) / lasting) for time in times] for at, lasting in openings]
        for i in approach.likeliest(ramps):
            left, lost_c = approach.squares(ramps[i])
            if 0 < lost_c <= most_c_min * openings[i][1]:
                yield left, lost_c, openings[i][0]


def _smooth_part(rising: Sequence[Reading]) -> tuple[Sequence[Reading], _Shape]:
    """The readings after the steep part of the rise, and what the rise tells of their curve."""
    blocks = block_means(rising, _BLOCK_MIN / 6)
    gain_c = max(reading_c for _, reading_c in blocks) - rising[0][1]
    pace_min = time_constant_min(blocks, rising[0][1], gain_c) if gain_c > 0 else 0.0
    first_min = reaching_min(blocks, rising[0][1] + _SMOOTH_FROM_SHARE * gain_c)
    timing_min = _timing_min(between(rising, first_min - pace_min / 2, first_min + 3 * pace_min))
    return between(rising, first_min) if pace_min > 0 else [], _Shape(pace_min, _SLOWER, timing_min)


def _timing_min(steep: Sequence[Reading]) -> float:
    """How early or late the readings come: along an exponential, each slope is the geometric mean of its neighbours."""
    steep = steep[:: len(steep) // 25 + 1]
    slopes = [((c1 - c0) / (t1 - t0), t1 - t0) for (t0, c0), (t1, c1) in pairwise(steep)]
    offs = [
        abs(slope / sqrt(earlier * later) - 1) * lasting
        for (earlier, _), (slope, lasting), (later, _) in zip(slopes, slopes[1:], slopes[2:], strict=False)
        if earlier > 0 and later > 0
    ]
    # The median is 1.5 standard deviations, as a surge lasts for several readings and needs that margin. Among fewer
    # readings, a lid's own two bends would set it.
    return max(_TIMING_MIN, median(offs)) if len(offs) > 6 else _TIMING_MIN


def _means(readings: Sequence[Reading]) -> list[Reading]:
    """Of equally many readings each, with no hole among them: only then do the means of a curve keep its shape."""
    if len(readings) < 2:
        return list(readings)
    usual_min = median(abs(later[0] - earlier[0]) for earlier, later in pairwise(readings))
    count = max(1, int(_BLOCK_MIN / usual_min + 1e-6), len(readings) // _MOST_BLOCKS)
    groups = (readings[i : i + count] for i in range(0, len(readings) - count + 1, count))
    whole = (g for g in groups if abs(g[-1][0] - g[0][0]) < (1.1 * count - 0.5) * usual_min)
    return [(fmean([t for t, _ in g]), fmean([c for _, c in g])) for g in whole]


def _least(function: Callable[[float], float], tries: Sequence[float], enough: float) -> tuple[float, float]:
    """The lowest value near the best of the tries, and where it lies."""
    best, step = min((function(x), x) for x in tries), sqrt(tries[1] / tries[0])
    while step > 1.001 and best[0] >= enough:
        best, step = min(best, *((function(x), x) for x in (best[1] * step, best[1] / step))), sqrt(step)
    return best
