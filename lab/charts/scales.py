"""The arithmetic of axes: where a value falls, which ticks to write, and which points of a long trace to keep."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self, TypeVar

MARGIN = 0.05
# Each keeps its lowest and highest point; more could not be told apart on a page.
THINNING_BUCKETS = 600
_DAY_STEPS = (1, 2, 7, 14, 30, 61, 91, 182, 365)

Tick = tuple[float, str]
_Point = TypeVar("_Point", bound=Sequence[float])


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    kind: str = "linear"
    offset: float = 0

    @classmethod
    def fitted(cls, axis: Mapping[str, Any], values: Sequence[float], *, margin: float = MARGIN) -> Self:
        """The axis's own ends; a missing one lies a margin beyond the values."""
        bare = cls(0, 0, axis["scale"], axis.get("offset", 0))
        ends = [axis[end] for end in ("low", "high") if end in axis]
        straight = [bare._straight(value) for value in [*values, *ends] if bare.takes(value)] or [bare._straight(1)]
        least, most = min(straight), max(straight)
        flat = math.isclose(least, most, rel_tol=1e-12)
        room = (abs(most) * 0.01 or 1) if flat else (most - least) * margin
        if flat and axis.get("whole"):
            room = 1
        # A reciprocal axis has its infinity at zero.
        top = min(most + room, most / 2) if bare.kind == "reciprocal" else most + room
        low, high = axis.get("low", bare._value(least - room)), axis.get("high", bare._value(top))
        if low >= high:
            low, high = bare._value(least - room), bare._value(top)
        return cls(low, high, bare.kind, bare.offset)

    def takes(self, value: float) -> bool:
        return math.isfinite(value) and (self.kind == "linear" or value + self.offset > 0)

    def holds(self, value: float) -> bool:
        return self.takes(value) and -1e-9 <= self.share(value) <= 1 + 1e-9

    def share(self, value: float) -> float:
        """0 at the low end and 1 at the high end."""
        start = self._straight(self.low)
        return (self._straight(value) - start) / (self._straight(self.high) - start)

    def ticks(self, most: int, *, whole: bool = False) -> list[Tick]:
        """At most `most` round values, with their labels.

        >>> [text for _, text in Scale(24.9, 28.2).ticks(8)]
        ['25.0', '25.5', '26.0', '26.5', '27.0', '27.5', '28.0']
        >>> [text for _, text in Scale(12, 600, "log").ticks(6)]
        ['20', '50', '100', '200', '500']
        """
        if self.kind == "log" and self.high / self.low >= 8:
            return self._log_ticks(most)
        exponent = math.floor(math.log10((self.high - self.low) / most))
        steps = (
            Decimal(digit).scaleb(e) for e in range(max(exponent, 0) if whole else exponent, 400) for digit in (1, 2, 5)
        )
        low, high = Decimal(repr(self.low)), Decimal(repr(self.high))
        for step in steps:
            multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
            if len(multiples) <= most:
                break
        return [(float(n * step), f"{n * step:f}") for n in multiples]

    def _log_ticks(self, most: int) -> list[Tick]:
        decades = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
        for digits in ((1, 2, 5), (1, 3), (1,)):
            values = [Decimal(digit).scaleb(decade) for decade in decades for digit in digits]
            ticks = [(float(value), f"{value:f}") for value in values if self.holds(float(value))]
            if len(ticks) <= most:
                break
        return ticks[:: math.ceil(len(ticks) / most)]

    def _straight(self, value: float) -> float:
        if self.kind == "log":
            return math.log(value)
        return -1 / (value + self.offset) if self.kind == "reciprocal" else value

    def _value(self, straight: float) -> float:
        if self.kind == "log":
            return math.exp(straight)
        return -1 / straight - self.offset if self.kind == "reciprocal" else straight


def day_ticks(first: int, last: int, most: int = 5) -> range:
    """Evenly spaced days. They start at the first, because months begin on different days in the two calendars."""
    span = last - first
    step = next((step for step in _DAY_STEPS if span // step < most), 365 * (span // (365 * most) + 1))
    return range(first, last + 1, step)


def thinned(data: list[_Point], low: float | None = None, high: float | None = None) -> list[_Point]:
    """A long trace cut to what can be seen between `low` and `high`, with its ends and every spike kept."""
    if len(data) <= 2 * THINNING_BUCKETS + 2:
        return data
    seen = [i for i, (x, _) in enumerate(data) if (low is None or x >= low) and (high is None or x <= high)]
    if seen:
        data = data[max(seen[0] - 1, 0) : seen[-1] + 2]
    heights = [y for _, y in data]
    size = math.ceil(len(data) / THINNING_BUCKETS)
    kept = {0, len(data) - 1}
    for start in range(0, len(data), size):
        bucket = heights[start : start + size]
        kept |= {start + bucket.index(min(bucket)), start + bucket.index(max(bucket))}
    return [data[i] for i in sorted(kept)]
