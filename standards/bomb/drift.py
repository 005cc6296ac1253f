"""Least-squares straight lines, as used for the drift before and after a firing."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum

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
