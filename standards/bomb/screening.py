"""Taking out of a log what is not the bucket's temperature: error codes, dropouts, and a probe lifted for a while."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import groupby, pairwise
from math import inf
from statistics import median

from standards.bomb import noise
from standards.bomb.drift import Line, Reading, fit
from standards.bomb.noise import between, block_means

# A reading this far off its drift line moves the result by about the repeatability.
STRAY_READING_C = 0.02

_APART_C = 5
_FAR_APART_C = 35
_SPIKE_REACH = 3
_SHOULDER_MIN = 0.8
_LEAST_HELD_STEP_C = 0.004
_MOST_HOLES = 50
_BLOCK_MIN = 10 / 60
# No bucket drifts this fast.
_MOVING_C_MIN = 0.08
_BACK_WITHIN_MIN = 5
_SETTLED_WITHIN_MIN = 9
_SETTLED_FOR_MIN = 2


class Reason(StrEnum):
    DROPOUT = "dropout"
    LIFTED = "lifted"  # and put back
    SETTLING = "settling"  # or still in air
    DISTURBED = "disturbed"  # after the run: an opened lid, a lifted probe
    FAR = "far"  # the bucket's, but too far from the rise
    BY_HAND = "by_hand"


@dataclass(frozen=True)
class LeftOut:
    """Consecutive readings, by the times of the first and the last."""

    first_min: float
    last_min: float
    reason: Reason


@dataclass(frozen=True)
class Move:
    """A stretch in which the temperature changes faster than any drift."""

    first_min: float  # up to a minute before it starts
    last_min: float
    from_c: float
    gain_c: float


@dataclass(frozen=True)
class Log:
    """Readings with their block means, and the noise of those."""

    readings: Sequence[Reading]
    blocks: Sequence[Reading]
    band_c: float

    @classmethod
    def of(cls, readings: Sequence[Reading]) -> "Log":
        blocks = block_means(readings, _BLOCK_MIN)
        return cls(readings, blocks, noise.band(blocks, readings))

    def moves(self) -> list[Move]:
        blocks, times = self.blocks, [time for time, _ in self.blocks]
        spans: list[list[int]] = []  # direction, first block, last block, and the block that the last was held against
        for i, (time, reading_c) in enumerate(blocks[:-1]):
            j = min(bisect_left(times, time + 1 - 1e-9), len(times) - 1)
            change_c = blocks[j][1] - reading_c
            if abs(change_c) > _MOVING_C_MIN * min(max(1, times[j] - time), 3) + 2 * self.band_c:
                direction = 1 if change_c > 0 else -1
                if spans and spans[-1][0] == direction and i <= spans[-1][3]:
                    spans[-1][2:] = i + 1, j
                else:
                    spans.append([direction, i, i + 1, j])
        return [
            Move(times[first], times[last], blocks[first][1], _extreme(blocks[first : reach + 1], direction))
            for direction, first, last, reach in spans
        ]

    def last_before(self, move: Move) -> float:
        """The time of the last reading that the move has not touched."""
        start = bisect_left(self.blocks, (move.first_min, -inf))
        line = fit(self.blocks[max(0, start - 3) : start + 1])
        return last_on_line(self.readings, line, move.first_min, self.band_c, until_min=move.last_min)


def screened(trace: Sequence[Reading]) -> tuple[Log, list[LeftOut]]:
    """The log without what interrupts it, and what that was."""
    codes = _error_codes(trace)
    kept = _without_holds(_without_spikes([reading for reading in trace if reading[1] not in codes]))
    kept = _without_shoulders(kept, list(_missing(trace, kept, Reason.DROPOUT)))
    left_out = list(_missing(trace, kept, Reason.DROPOUT))
    log = Log.of(kept)
    if lifts := list(_lifts(log)):
        lifted = {time for first, last in lifts for time, _ in between(kept, first, last)[1:]}
        log = Log.of([reading for reading in kept if reading[0] not in lifted])
        left_out += _missing(kept, log.readings, Reason.LIFTED)
    return log, left_out


def last_on_line(
    readings: Sequence[Reading], line: Line, from_min: float, band_c: float, until_min: float = inf
) -> float:
    """From a time at which the readings lie on the line, the last one before they leave it for good."""
    start = max(0, bisect_right(readings, (from_min + 1e-9, inf)) - 1)
    band_c = max(band_c, noise.noise_band(readings[max(0, start - 200) : start + 1]))
    last = start
    while last + 1 < len(readings) and readings[last + 1][0] < until_min:
        if abs(readings[last + 1][1] - line.at(readings[last + 1][0])) > 2 * band_c:
            break
        last += 1
    # It had begun to leave while it was still within the band.
    while last > start and abs(readings[last][1] - line.at(readings[last][0])) > band_c / 2:
        last -= 1
    return readings[last][0]


def _extreme(blocks: Sequence[Reading], direction: int) -> float:
    return direction * max(direction * (reading_c - blocks[0][1]) for _, reading_c in blocks)


def _missing(trace: Sequence[Reading], kept: Sequence[Reading], reason: Reason) -> Iterator[LeftOut]:
    times = {time for time, _ in kept} if len(kept) < len(trace) else None
    for is_kept, group in groupby((time for time, _ in trace), times.__contains__) if times else ():
        if not is_kept:
            gone = list(group)
            yield LeftOut(gone[0], gone[-1], reason)


def _error_codes(trace: Sequence[Reading]) -> set[float]:
    """Values such as 0, 85 or −999, which stand apart from all temperatures however often they come."""
    values = sorted({reading_c for _, reading_c in trace})
    clusters = [[values[0]]]
    for low, high in pairwise(values):
        if high - low > _APART_C:
            clusters.append([])
        clusters[-1].append(high)
    main = max(clusters, key=len)
    near = [each for each in clusters if main[0] - _FAR_APART_C < each[0] and each[-1] < main[-1] + _FAR_APART_C]
    real = [each for each in near if len(each) > 3 or each is main]
    return {value for value in values if not real[0][0] <= value <= real[-1][-1]} if len(main) > 3 else set()


def _without_spikes(trace: list[Reading]) -> list[Reading]:
    """Without up to three values in a row, however long each is held, that jump away and back.

    A running median leaves every rising or falling series as it is, so the steepest rise is safe from it.
    """
    held = [list(group) for _, group in groupby(trace, lambda reading: reading[1])]
    values = [group[0][1] for group in held]
    limit_c = max(STRAY_READING_C, 3 * noise.noise_band(trace))
    jumps = [i for i, (earlier, later) in enumerate(pairwise(values), 1) if abs(later - earlier) > limit_c]
    suspects = {i for jump in jumps for i in range(max(1, jump - 1), min(jump + 2, len(values) - 1))}
    odd = set()
    for i in suspects:
        reach = min(_SPIKE_REACH, i, len(values) - 1 - i)
        if abs(values[i] - median(values[i - reach : i + reach + 1])) > limit_c:
            odd.add(i)
    spikes: set[int] = set()

    def stands_out(i: int, skipped: set[int]) -> bool:
        before = next(values[k] for k in range(i - 1, -1, -1) if k not in skipped)
        after = next(values[k] for k in range(i + 1, len(values)) if k not in skipped)
        return max(min(before, after) - values[i], values[i] - max(before, after)) > limit_c + abs(after - before) / 4

    # The worst first: beside it, a good reading on a slope seems odd too.
    for i in sorted(odd, key=lambda i: -abs(2 * values[i] - values[i - 1] - values[i + 1])):
        if stands_out(i, odd) or (not {i - 1, i + 1} <= odd and stands_out(i, spikes)):
            spikes.add(i)
    return [reading for i, group in enumerate(held) if i not in spikes for reading in group]


def _without_holds(trace: list[Reading]) -> list[Reading]:
    """Without the repeats of a logger that has lost its probe during the rise, and goes on writing the last value."""
    held = [list(group) for _, group in groupby(trace, lambda reading: reading[1])]
    usual = median(map(len, held)) if held else 0
    suspects = [i for i in range(3, len(held)) if len(held[i]) >= 3 * usual and held[i][-1][0] - held[i][0][0] >= 1]
    if not suspects or noise.coarse_step_c(reading_c for _, reading_c in trace):
        return trace
    stuck = set()
    for i in suspects:
        earlier, last = (held[k][0][1] - held[k - 1][0][1] for k in (i - 1, i))
        # A rise dies away: it never stops dead. One that is drawn with a ruler has no curve at all.
        stops_dead = _LEAST_HELD_STEP_C < last < 0.99 * earlier and last**2 / earlier > _LEAST_HELD_STEP_C
        catches_up = i + 1 < len(held) and held[i + 1][0][1] - held[i][0][1] > last > _LEAST_HELD_STEP_C
        if stops_dead or (catches_up and held[i][-1][0] - held[i][0][0] < _BACK_WITHIN_MIN):
            stuck.add(i)
    return [reading for i, group in enumerate(held) for reading in (group[:1] if i in stuck else group)]


def _without_shoulders(kept: list[Reading], holes: Sequence[LeftOut]) -> list[Reading]:
    """Without the readings beside a dropout that were on their way there or back, where the drift shows that."""
    off = set()
    for hole in holes[:_MOST_HOLES]:
        before = between(kept, hole.first_min - 3.5, hole.first_min - _SHOULDER_MIN)
        after = between(kept, hole.last_min + 2 * _SHOULDER_MIN, hole.last_min + 4.5)
        if len(before) < 2 or len(after) < 2:
            continue
        around = [*before[:: len(before) // 50 + 1], *after[:: len(after) // 50 + 1]]
        line, band_c = fit(around), noise.noise_band(around)
        if line.farthest(around) <= 2 * band_c:
            near = between(kept, before[-1][0], after[0][0])
            off |= {time for time, reading_c in near if abs(reading_c - line.at(time)) > 2 * band_c}
    return [reading for reading in kept if reading[0] not in off] if off else kept


def _lifts(log: Log) -> Iterator[tuple[float, float]]:
    """Where the readings leave the bucket and come back to it: the last good time, and the last spoiled one."""
    free_from = -inf
    moves = log.moves()
    for move, following in pairwise(moves):
        turns_back = move.gain_c * following.gain_c < 0 and following.first_min - move.first_min <= _BACK_WITHIN_MIN
        if move.first_min < free_from or not turns_back or move.first_min == log.blocks[0][0]:
            continue
        left_min = log.last_before(move)
        line = fit(between(log.blocks, move.first_min - 1, move.first_min))
        for time, reading_c in between(log.blocks, following.last_min, left_min + _SETTLED_WITHIN_MIN):
            start = bisect_left(log.blocks, (time, -inf))
            stretch = log.blocks[start : max(start + 3, bisect_right(log.blocks, (time + _SETTLED_FOR_MIN, inf)))]
            # The bucket has gone on meanwhile, with its drift or with the last of its rise.
            within_c = 0.03 + 2 * log.band_c + abs(line.slope) * min(3, time - left_min) + 0.01 * (time - left_min)
            is_back = abs(reading_c - line.at(move.first_min)) <= within_c
            if is_back and len(stretch) > 2 and fit(stretch).farthest(stretch) <= log.band_c:
                # What is left of the probe's lag at the start of a straight stretch would still tilt the drift.
                is_sudden = fit(between(log.blocks, following.last_min, stretch[-1][0])).farthest(stretch) <= log.band_c
                free_from = time if is_sudden and time == following.last_min else stretch[-2][0]
                yield left_min, free_from
                break
