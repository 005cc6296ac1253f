"""The end of a rise, held against what any closed bucket does: it approaches its drift smoothly.

A lid that is opened before the final period has been found leaves a straight line behind it, which passes for the
drift and is carried all the way back to `b`. Only the bend at which it starts gives it away.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from math import exp
from statistics import median

from standards.bomb import noise
from standards.bomb.curves import dot, orthonormal, without
from standards.bomb.drift import Reading, reaching_min, time_constant_min
from standards.bomb.noise import between, block_means

_BLOCK_MIN = 0.5
_FEWEST_BLOCKS = 12
# Of the rise's time constant. A bomb's head and the bucket's wall warm more slowly than its water.
_PACES = (0.7, 1.2, 3)
_QUIETEST_C = 0.0003
_LEAST_BREAK_C_MIN = 0.002
_BREAK_SIGMAS = 7
# A break must leave no more than this share of the squares that the smooth curve leaves.
_LEFT_SHARE = 0.3
_LEAST_BUMP_C = 0.005
_MOST_HOLES = 4


class Tail:
    """The readings from about 93 % of the rise on, less the smooth curve that fits them best."""

    def __init__(self, rising: Sequence[Reading]) -> None:
        """`rising` runs from the firing to the end of the final period."""
        blocks = block_means(rising, _BLOCK_MIN / 6)
        gain_c = max(reading_c for _, reading_c in blocks) - rising[0][1]
        self._pace_min = time_constant_min(blocks, rising[0][1], gain_c) if gain_c > 0 else 0.0
        first_min = reaching_min(blocks, rising[0][1] + 0.8 * gain_c) + self._pace_min
        self._readings = between(clear_of_holes(rising), first_min)
        blocks = block_means(self._readings, _BLOCK_MIN) if self._readings and self._pace_min > 0 else []
        self._blocks = blocks if len(blocks) >= _FEWEST_BLOCKS else []
        self._step_c = noise.coarse_step_c(reading_c for _, reading_c in rising) or 0.0

    def breaks_at(self) -> float | None:
        """The time of the last reading before the drift abruptly becomes another."""
        squares = dot(self._left_c, self._left_c)
        best = (0.0, 0.0, 0.0)
        for at_min, _ in self._blocks[3:-2]:
            hinge = self._unexplained([max(0.0, time - at_min) for time, _ in self._blocks])
            along, length = dot(hinge, self._left_c), dot(hinge, hinge)
            best = max(best, (along**2 / length, along / length, at_min)) if length else best
        explained, change_c_min, at_min = best
        is_clear = explained > (_BREAK_SIGMAS * max(_QUIETEST_C, self._step_c / 2)) ** 2
        if not is_clear or abs(change_c_min) < _LEAST_BREAK_C_MIN or squares - explained > _LEFT_SHARE * squares:
            return None
        if explained < _BREAK_SIGMAS**2 * (squares - explained) / (len(self._blocks) - len(self._curves) - 1):
            return None
        return between(self._readings, last_min=at_min - _BLOCK_MIN)[-1][0]

    def bump_c(self) -> float:
        """How far the readings stray from any smooth curve, or 0 where noise explains that."""
        # Two in a row: the bucket has lost nothing by a lone stray reading.
        pairs = (min(abs(one), abs(other)) for one, other in pairwise(self._left_c))
        farthest_c = max(pairs, default=0.0)
        drifting = self._blocks[len(self._blocks) // 2 :]
        limit_c = max(_LEAST_BUMP_C, self._step_c, 1.5 * noise.band(drifting, ()))
        return farthest_c if farthest_c > limit_c else 0.0

    @cached_property
    def _left_c(self) -> list[float]:
        return self._unexplained([reading_c for _, reading_c in self._blocks]) if self._blocks else []

    @cached_property
    def _curves(self) -> list[list[float]]:
        """A level, a drift and the approaches to it, made orthonormal."""
        since = [time - self._blocks[0][0] for time, _ in self._blocks]
        approaches = ([exp(-time / (share * self._pace_min)) for time in since] for share in _PACES)
        return orthonormal([[1.0] * len(since), since, *approaches])

    def _unexplained(self, values: list[float]) -> list[float]:
        return without(values, self._curves)


def clear_of_holes(readings: Sequence[Reading]) -> Sequence[Reading]:
    """Beside a hole, the probe may have been on its way out or back."""
    steps = [(earlier[0], later[0]) for earlier, later in pairwise(readings)]
    usual_min = median(later - earlier for earlier, later in steps)
    holes = [(first, last) for first, last in steps if last - first > max(1.9 * usual_min, _BLOCK_MIN)]
    beside = {reading for first, last in holes for reading in between(readings, first - _BLOCK_MIN / 2, last + 1)}
    # Readings taken by hand are only sparser.
    return [reading for reading in readings if reading not in beside] if 0 < len(holes) <= _MOST_HOLES else readings
