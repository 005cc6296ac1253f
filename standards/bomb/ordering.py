"""Putting a logger's readings in order of time."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from standards.bomb.drift import Reading
from standards.findings import Finding, Refusal, note

_FEW_SHARE = 0.05
_FEW = 3
_FITS_WITHIN_C = 0.002
_FINE_CLOCK_MIN = 2 / 60


def in_order(readings: Sequence[Reading]) -> tuple[list[Reading], list[Finding]]:
    """Mend a few repeated or misplaced times, and say so. Many of them are refused.

    Of readings that share a time, the first is kept. One that is out of order moves to its time if its temperature
    fits there; otherwise it is the time that is wrong, and the reading is left out.

    >>> in_order([(0, 25.0), (2, 25.2), (1, 25.1), (3, 25.3), (3, 25.4), (4, 25.5)])[0]
    [(0, 25.0), (1, 25.1), (2, 25.2), (3, 25.3), (4, 25.5)]
    """
    steps = [later[0] - earlier[0] for earlier, later in pairwise(readings)]
    if all(step > 0 for step in steps):
        return list(readings), []
    if sum(step < 0 for step in steps) > 0.9 * len(steps):  # newest first
        return in_order(readings[::-1])
    single = [readings[0], *(reading for reading, step in zip(readings[1:], steps, strict=True) if step)]
    kept = _longest_rising(single)
    ordered = [single[i] for i in kept]
    repeated, misplaced = len(readings) - len(single), len(single) - len(kept)
    few = max(_FEW, _FEW_SHARE * len(readings))
    # A logger that reads faster than its clock ticks repeats every time, and loses nothing by it.
    fine_clock = len(ordered) > 1 and ordered[-1][0] - ordered[0][0] <= _FINE_CLOCK_MIN * len(ordered)
    if misplaced > few or (repeated > few and not fine_clock):
        raise Refusal("trace", "bomb.disordered_times", count=repeated + misplaced)
    moved = dict(single[i] for i in sorted(set(range(len(single))) - set(kept)) if _fits(single[i], ordered))
    findings = [note("bomb.repeated_times", count=repeated)] if repeated else []
    if misplaced:
        findings.append(note("bomb.misplaced_times", moved=len(moved), dropped=misplaced - len(moved)))
    return sorted([*ordered, *moved.items()]), findings


def _longest_rising(readings: Sequence[Reading]) -> list[int]:
    """The indices of the largest set of readings whose times rise, by patience sorting."""
    tail_times: list[float] = []
    tails: list[int] = []
    previous = []
    for i, (time, _) in enumerate(readings):
        length = bisect_left(tail_times, time)
        previous.append(tails[length - 1] if length else -1)
        if length == len(tails) or time < tail_times[length]:
            tail_times[length : length + 1], tails[length : length + 1] = [time], [i]
    chain = [tails[-1]]
    while previous[chain[-1]] >= 0:
        chain.append(previous[chain[-1]])
    return chain[::-1]


def _fits(reading: Reading, ordered: Sequence[Reading]) -> bool:
    place = bisect_left(ordered, (reading[0], float("-inf")))
    if not 0 < place < len(ordered) or ordered[place][0] == reading[0]:
        return False
    low, high = sorted((ordered[place - 1][1], ordered[place][1]))
    return low - _FITS_WITHIN_C <= reading[1] <= high + _FITS_WITHIN_C
