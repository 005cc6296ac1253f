"""Telling the firings in a log from its other rises: a probe put into the bucket, or back, or warmed by a hand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from standards.bomb import noise
from standards.bomb.drift import Reading, fit, reaching_min, time_constant_min
from standards.bomb.noise import between
from standards.bomb.screening import Log, Move, screened

_SMALLEST_MOVE_C = 0.15
_SHORTEST_LEAD_MIN = 2.5
# From one firing to the next in the same water: the rise, and some of the final and of the initial period.
_SHORTEST_CYCLE_MIN = 15
# Time constants.
_SLOWEST_PROBE_MIN = 0.65
_USUAL_BUCKET_MIN = (0.5, 2.0)


@dataclass(frozen=True)
class Climb:
    """A rise, with the readings on either side of it up to the moves before and after."""

    log: Log
    move: Move
    previous: Move | None
    following: Move | None

    @property
    def first_min(self) -> float:
        return self.previous.last_min if self.previous else self.log.readings[0][0]

    @cached_property
    def last_min(self) -> float:
        return self.log.last_before(self.following) if self.following else self.log.readings[-1][0]

    @cached_property
    def onset_min(self) -> float:
        return self.log.last_before(self.move)

    @cached_property
    def time_constant_min(self) -> float:
        return time_constant_min(self._rising, self.move.from_c, self.move.gain_c)

    @property
    def is_cut_short(self) -> bool:
        """Whether another rise follows too soon for this one to have been a run."""
        following = self.following
        return bool(following and following.gain_c > 0 and self.last_min - self.onset_min < _SHORTEST_CYCLE_MIN)

    @property
    def is_whole(self) -> bool:
        return self.onset_min - self.first_min >= _SHORTEST_LEAD_MIN and not self.is_cut_short

    @property
    def is_ramp(self) -> bool:
        """A firing's last fifth takes far longer than any other."""
        return self._reaching(0.99) - self._reaching(0.79) < 1.2 * (self._reaching(0.5) - self._reaching(0.3))

    @property
    def starts_in_air(self) -> bool:
        """Air is restless, and does not warm towards the jacket as the colder bucket would."""
        before = between(self.log.blocks, max(self.first_min, self.onset_min - 6), self.move.first_min)
        after = between(self.log.blocks, self.move.last_min + 6 * self.time_constant_min, self.last_min)[:40]
        if len(before) < 3 or len(after) < 3:
            return False
        band_c = noise.band(after, after)
        is_restless = noise.band(before, before) > 5 * band_c
        if self.following and self.following.gain_c > 0:
            is_restless |= fit(before[len(before) // 3 :]).farthest(before[len(before) // 3 :]) > 5 * band_c
        return is_restless or fit(after).slope - fit(before).slope > 0.002 + band_c / 2

    @cached_property
    def _rising(self) -> Sequence[Reading]:
        return between(self.log.blocks, self.move.first_min, self.move.last_min + 2)

    def _reaching(self, share: float) -> float:
        return reaching_min(self._rising, self.move.from_c + share * self.move.gain_c)


def climbs(log: Log) -> list[Climb]:
    moves = [move for move in log.moves() if abs(move.gain_c) >= max(_SMALLEST_MOVE_C, 3 * log.band_c)]
    joined: list[Move] = []
    for move in moves:
        last = joined[-1] if joined else None
        # A badly stirred bucket rises in surges.
        if last and 0 < move.gain_c < last.gain_c / 4 and move.first_min - last.last_min < 2:
            joined[-1] = Move(last.first_min, move.last_min, last.from_c, move.from_c + move.gain_c - last.from_c)
        else:
            joined.append(move)
    around = zip([None, *joined], joined, [*joined[1:], None], strict=False)
    return [Climb(log, move, previous, following) for previous, move, following in around if move.gain_c > 0]


def firings(found: Sequence[Climb]) -> list[Climb]:
    """The climbs that may be firings. Each sign counts against a climb only where a likelier one is left."""
    left = list(found)

    def drop(is_unlikely: Callable[[Climb], bool]) -> None:
        left[:] = ([climb for climb in left if not is_unlikely(climb)] or left) if len(left) > 1 else left

    low, high = _USUAL_BUCKET_MIN
    if any(low <= climb.time_constant_min <= high and climb.is_whole for climb in left):
        drop(lambda climb: climb.time_constant_min > 1.25 * high)
    # The heat of a firing has the bomb's wall to cross, so the probe alone is always quicker.
    slowest_min = max((climb.time_constant_min for climb in left if not climb.is_ramp), default=0)
    drop(lambda climb: not climb.is_ramp and climb.time_constant_min < min(_SLOWEST_PROBE_MIN, 0.6 * slowest_min))
    drop(lambda climb: climb.is_cut_short)
    drop(lambda climb: climb.onset_min - climb.first_min < _SHORTEST_LEAD_MIN)
    drop(lambda climb: climb.is_ramp)
    drop(lambda climb: climb.starts_in_air)
    largest_c = max((climb.move.gain_c for climb in left), default=0)
    drop(lambda climb: climb.move.gain_c < largest_c / 5)
    return left


def split(trace: Sequence[Reading]) -> list[Sequence[Reading]]:
    """A log in order of time as one part for each firing. Parts share the readings between two firings in one water."""
    found = firings(climbs(screened(trace)[0])) if len(trace) > 1 else []
    if len(found) < 2:
        return [trace]
    firsts = [trace[0][0], *(climb.first_min for climb in found[1:])]
    lasts = [*(climb.last_min for climb in found[:-1]), trace[-1][0]]
    return [between(trace, first, last) for first, last in zip(firsts, lasts, strict=True)]
