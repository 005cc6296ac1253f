"""The stretch of a log in which the boiler ran most steadily."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby

from boilers.logs.channels import Row
from standards.boiler.conditions import FEWEST_SETS, band

# The half width of a quantity's band about a mean, or None if it has no band.
Bands = Callable[[str, float], float | None]

_ENOUGH = timedelta(hours=2)  # a longer window is no better for being longer
_LONGEST = timedelta(hours=6)
_BLOCKS = 120
_LONGEST_BLOCK = timedelta(minutes=10)


@dataclass(frozen=True)
class _Spread:
    low: float
    high: float
    total: float
    count: int

    def __add__(self, other: "_Spread") -> "_Spread":
        low, high = min(self.low, other.low), max(self.high, other.high)
        return _Spread(low, high, self.total + other.total, self.count + other.count)


@dataclass(frozen=True)
class _Block:
    first: datetime
    last: datetime
    rows: int
    spreads: dict[str, _Spread]
    barred: bool


def outside_bands(rows: Sequence[Row], bands: Bands, names: Sequence[str] | None = None) -> int:
    """How many rows hold a value outside its band."""
    outside: set[int] = set()
    for name in rows[0].values if names is None else names:
        held = [(i, float(row.values[name])) for i, row in enumerate(rows) if name in row.values]
        if held and (half := bands(name, sum(value for _i, value in held) / len(held))):
            outside.update(held[i][0] for i in band([value for _i, value in held], half).outside)
    return len(outside)


def steadiest(rows: Sequence[Row], barred: Sequence[Row], bands: Bands) -> tuple[datetime, datetime] | None:
    """Of the windows with enough sets, all within their bands and none `barred`, the best for calm and for length."""
    blocks = _blocks(rows, {id(row) for row in barred})
    best, found = (math.inf, timedelta(0)), None
    for i, first in enumerate(blocks):
        spreads: dict[str, _Spread] = {}
        count = 0
        for j in range(i, len(blocks)):
            block = blocks[j]
            length = block.last - first.first
            if block.barred or (length > _LONGEST and count >= FEWEST_SETS):
                break
            count += block.rows
            spreads |= {name: spreads[name] + one if name in spreads else one for name, one in block.spreads.items()}
            used = max((_share_of_band(name, one, bands) for name, one in spreads.items()), default=0)
            if used > 2:  # no later mean can bring both extremes inside
                break
            if used <= 1 and count >= FEWEST_SETS and length:
                score = (round((used + 0.3) / math.sqrt(min(length, _ENOUGH) / _ENOUGH), 2), -length)
                if score < best:
                    best, found = score, (first.first, block.last)
    return found


def _share_of_band(name: str, spread: _Spread, bands: Bands) -> float:
    mean = spread.total / spread.count
    half = bands(name, mean)
    return max(spread.high - mean, mean - spread.low) / half if half else 0


def _blocks(rows: Sequence[Row], barred: set[int]) -> list[_Block]:
    """Neighbouring rows are judged together, so that a long log takes no longer than a short one."""
    timed = [(row.at, row) for row in rows if row.at]
    if not timed:
        return []
    origin = timed[0][0]
    size = max(min((timed[-1][0] - origin) / _BLOCKS, _LONGEST_BLOCK), timedelta(seconds=1))
    blocks = []
    for (_slot, is_barred), group in groupby(timed, lambda pair: ((pair[0] - origin) // size, id(pair[1]) in barred)):
        members = list(group)
        columns: dict[str, list[float]] = {}
        for _at, row in members:
            for name, value in row.values.items():
                columns.setdefault(name, []).append(float(value))
        spreads = {name: _Spread(min(each), max(each), sum(each), len(each)) for name, each in columns.items()}
        blocks.append(_Block(members[0][0], members[-1][0], len(members), spreads, is_barred))
    return blocks
