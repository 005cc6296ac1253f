"""Least-squares straight lines for the drift before and after a firing, and the pace of the rise between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import fsum, log

# Minutes and °C.
Reading = tuple[float, float]


@dataclass(frozen=True)
class Line:
    mean_x: float
    mean_y: float
    slope: float

    def at(self, x: float) -> float:
        return self.mean_y + self.slope * (x - self.mean_x)

    def farthest(self, points: Sequence[Reading]) -> float:
        """How far the worst of `points` lies from the line."""
        return max(abs(y - self.at(x)) for x, y in points)


def fit(points: Sequence[Reading]) -> Line:
    """The least-squares line; level where all points share one x.

    >>> fit([(0, 25.0), (1, 25.5), (2, 26.0)]).at(4)
    27.0
    """
    mean_x = fsum(x for x, _ in points) / len(points)
    mean_y = fsum(y for _, y in points) / len(points)
    spread = fsum((x - mean_x) ** 2 for x, _ in points)
    slope = fsum((x - mean_x) * (y - mean_y) for x, y in points) / spread if spread else 0.0
    return Line(mean_x, mean_y, slope)


def reaching_min(readings: Sequence[Reading], level_c: float) -> float:
    """When the readings first climb through a level, or else when they end."""
    for (t0, c0), (t1, c1) in pairwise(readings):
        if c0 < level_c <= c1:
            return t0 + (t1 - t0) * (level_c - c0) / (c1 - c0)
    return readings[-1][0]


def time_constant_min(readings: Sequence[Reading], from_c: float, gain_c: float) -> float:
    """Of the exponential approach that takes as long from 30 to 80 % of the gain."""
    early_min, late_min = (reaching_min(readings, from_c + share * gain_c) for share in (0.3, 0.8))
    return (late_min - early_min) / log(0.7 / 0.2)
