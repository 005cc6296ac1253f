"""What a column of a log looks like, whatever it is called: a clock, a row count, or a bucket that is fired."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

_SMALLEST_STEP = 0.1
_WIDEST_SPREAD = 40


def typical(values: Sequence[float]) -> float:
    """Unmoved by an error code, however often it comes."""
    return median(set(values))


def runs_evenly(values: Sequence[float]) -> bool:
    """Whether they go one way in steps of a size. A bucket that drifts up goes one way too, but by one leap.

    >>> runs_evenly([0, 30, 60, 90, 120, 150]), runs_evenly([24.8, 24.81, 24.82, 27.7, 27.71, 27.72])
    (True, False)
    """
    steps = [later - earlier for earlier, later in pairwise(values)]
    forward = max([step for step in steps if step > 0], [-step for step in steps if step < 0], key=len)
    if not forward or len(forward) < 0.8 * len(steps):
        return False
    # Without the largest, which may be a pause or a mistyped time, unless the steps after it are large too.
    usual = sorted(forward)[:-1] if len(forward) > 12 else forward
    return median(usual) * len(usual) >= 0.3 * sum(usual)


def steps_up(values: Sequence[float]) -> bool:
    """Whether they lie level for a while, and then gain far more than they do at other times."""
    if len(values) < 8:
        return False
    middle = typical(values)
    near = [value for value in values if abs(value - middle) < _WIDEST_SPREAD]
    smooth = [median(near[max(0, i - 2) : i + 3]) for i in range(len(near))]
    reach = max(2, len(smooth) // 10)
    gains = [later - earlier for earlier, later in zip(smooth, smooth[reach:], strict=False)]
    if len(gains) < 3:
        return False
    usual = median(map(abs, gains))
    return any(gain >= max(_SMALLEST_STEP, 4 * usual) and gain > 1.5 * gains[0] for gain in gains)


def counts_rows(texts: Sequence[str]) -> bool:
    filled = [text for text in texts if text]
    return bool(filled) and filled[0] in ("0", "1") and filled[-1] == str(int(filled[0]) + len(filled) - 1)
