"""Which readings of a log a firing is worked from, and which are left out, with the reason."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf

from standards.bomb import closed, locating, noise, periods
from standards.bomb.drift import Reading
from standards.bomb.noise import between, block_means
from standards.bomb.screening import LeftOut, Log, Reason, screened
from standards.bomb.tail import Tail
from standards.findings import Finding, Refusal, note
from standards.rounding import plain, report

_SEARCH_BEFORE_MIN = 15
_SEARCH_AFTER_MIN = 45
_WORKED_MIN = 30  # after the firing, with the slowest bucket
_LONG_HOLE_MIN = 3
_SPARE_MIN = 8
_MOST_NAMED = 6


@dataclass(frozen=True)
class Given:
    """What the analyst set. The rest is found."""

    start_min: float | None = None
    fired_min: float | None = None
    final_from_min: float | None = None
    end_min: float | None = None
    run: int | None = None


@dataclass(frozen=True)
class Window:
    readings: Sequence[Reading]
    fired_min: float
    final_from_min: float
    left_out: Sequence[LeftOut]
    findings: Sequence[Finding]
    steady_from_min: float  # where the final period starts unless it is moved


def find_window(trace: Sequence[Reading], given: Given) -> Window:
    """At least two readings lie up to the firing, and two from the start of the final period on."""
    for earlier, later in pairwise(trace):
        if later[0] - earlier[0] < 1e-9:
            raise Refusal("trace", "bomb.times_not_rising", time=plain(later[0], 6), before=plain(earlier[0], 6))
    first = -inf if given.start_min is None else given.start_min
    chosen = _enough(between(trace, first, inf if given.end_min is None else given.end_min))
    log, holes = screened(chosen)
    readings = _enough(log.readings)
    climb = _firing(log, given)
    near = between(readings, climb.first_min, climb.last_min) if climb else readings
    if len(near) < 2 * periods.FEWEST_READINGS:
        climb, near = None, readings

    a = given.fired_min
    if a is None:
        onset = climb.onset_min if climb else inf
        around = between(near, onset - _SEARCH_BEFORE_MIN, onset + _SEARCH_AFTER_MIN)
        a = periods.find_firing(around if len(around) >= 2 * periods.FEWEST_READINGS else near)
    if len(between(readings, last_min=a)) < 2 or a >= readings[-1][0]:
        raise Refusal("fired_min", "bomb.outside_trace", first=plain(readings[1][0], 5), last=plain(readings[-2][0], 5))
    if len(between(near, last_min=a)) < 2 or a >= near[-1][0]:
        near = readings
    if (stuck_min := _stuck_from(near, a)) is not None:
        holes.append(LeftOut(between(near, stuck_min + 1e-6)[0][0], near[-1][0], Reason.DROPOUT))
        readings, near = between(readings, last_min=stuck_min), between(near, last_min=stuck_min)
    c, end, sound_until, steady = _final_period(readings, near, a, given)
    start, sound_from = (readings[0][0],) * 2 if given.start_min is not None else _initial_period(readings, near, a, c)

    ends = (
        (trace, -inf, chosen[0][0], Reason.BY_HAND),
        (readings, -inf, sound_from, Reason.SETTLING),
        (readings, sound_from - 2e-6, start, Reason.FAR),
        (readings, end, sound_until + 2e-6, Reason.FAR),
        (readings, sound_until, inf, Reason.DISTURBED),
        (trace, chosen[-1][0], inf, Reason.BY_HAND),
    )
    parts = [(between(source, after + 1e-6, before - 1e-6), reason) for source, after, before, reason in ends]
    outer = [LeftOut(part[0][0], part[-1][0], reason) for part, reason in parts if part]
    inner = [hole for hole in holes if not any(o.first_min < hole.first_min < o.last_min for o in outer)]
    left_out = sorted([*outer, *inner], key=lambda part: part.first_min)
    return Window(between(readings, start, end), a, c, left_out, _notes(left_out), steady)


def _enough(readings: Sequence[Reading]) -> Sequence[Reading]:
    if len(readings) < 2 * periods.FEWEST_READINGS:
        raise Refusal("trace", "bomb.too_few_readings", count=len(readings))
    return readings


def _firing(log: Log, given: Given) -> locating.Climb | None:
    """None where nothing climbs faster than a drift might: the search for the firing time then has the whole log."""
    climbs = locating.climbs(log)
    found = locating.firings(climbs)
    if given.run is not None and not 1 <= given.run <= max(1, len(found)):
        raise Refusal("run", "bomb.no_such_firing", count=max(1, len(found)))
    if climbs and (fired_min := given.fired_min) is not None:
        pointed = [climb for climb in climbs if abs(climb.onset_min - fired_min) < 1]
        return min(pointed or found, key=lambda climb: abs(climb.onset_min - fired_min))
    if len(found) > 1 and given.run is None:
        times = ", ".join(report(climb.onset_min, "0.1") for climb in found[:_MOST_NAMED])
        raise Refusal("run", "bomb.several_firings", count=len(found), times=times)
    return found[(given.run or 1) - 1] if found else None


def _stuck_from(near: Sequence[Reading], a: float) -> float | None:
    return closed.stuck_from(between(near, a - periods.INITIAL_WINDOW_MIN, a), between(near, a), a + _WORKED_MIN)


def _initial_period(readings: Sequence[Reading], near: Sequence[Reading], a: float, c: float) -> tuple[float, float]:
    """Where it starts, and from when the readings are the bucket's."""
    before = between(near, last_min=a)
    drifting = [*between(before, a - periods.LONGEST_WHOLE_MIN), *between(near, c, c + periods.FINAL_WINDOW_MIN)]
    band_c = noise.band(block_means(drifting, 0.25), drifting)
    window = before
    if a - before[0][0] > periods.LONGEST_WHOLE_MIN + 1e-9:
        # From the reading at or before the window's start, so that a hole there does not shorten it.
        earlier = between(before, a - periods.LONGEST_WHOLE_MIN, a - periods.INITIAL_WINDOW_MIN)
        window = between(before, earlier[-1][0] if earlier else a - periods.INITIAL_WINDOW_MIN)
        window = window if len(window) >= periods.FEWEST_READINGS else before
    disturbed = near[0][0] > readings[0][0]
    start = periods.settled_from(window, band_c, disturbed=disturbed)
    if start > window[0][0] or window is before:
        return start, start
    # Only to name it rightly: whether what lies further back begins with a probe that settles.
    opening = between(before, last_min=before[0][0] + periods.INITIAL_WINDOW_MIN)
    return start, min(start, periods.settled_from(opening, band_c, disturbed=disturbed))


def _final_period(
    readings: Sequence[Reading], near: Sequence[Reading], a: float, given: Given
) -> tuple[float, float, float, float]:
    """Its start and its end, until when the readings are the bucket's, and the start that was found."""
    c = given.final_from_min
    if c is not None and c <= a:
        raise Refusal("final_from_min", "bomb.final_before_firing", fired=plain(a, 5))
    searched = between(near, a, a + 2 * _SEARCH_AFTER_MIN)
    sound_until = periods.undisturbed_until(searched) if searched else near[-1][0]
    if not searched or sound_until == searched[-1][0]:
        sound_until = near[-1][0]
    try:
        found = periods.find_final_period(between(near, last_min=sound_until), a)
        worked = between(near, a, min(sound_until, found + periods.LONGEST_WHOLE_MIN))
        if (broken_min := Tail(worked).breaks_at()) is not None:
            sound_until = broken_min
            found = periods.find_final_period(between(near, last_min=sound_until), a)
    except Refusal:
        if c is None:
            raise
        found = c
    c = found if c is None else c
    if given.end_min is not None or len(between(readings, c, sound_until)) < 2:
        sound_until = readings[-1][0]
    after = between(readings, c, sound_until)
    if len(after) < 2:
        raise Refusal("final_from_min", "bomb.outside_trace", first=plain(a, 5), last=plain(readings[-2][0], 5))
    end = after[-1][0]
    # Moving c back into the rise leaves the end where it was.
    from_min = max(c, found)
    # A long hole is made up for, as far as the drift can still be taken for a line.
    gaps = (t1 - t0 for (t0, _), (t1, _) in pairwise(between(after, from_min, from_min + 15)) if t0 < from_min + 9)
    from_min += min(5, sum(gap for gap in gaps if gap > _LONG_HOLE_MIN))
    if given.end_min is None and end - from_min > periods.LONGEST_WHOLE_MIN + 1e-9:
        window = between(after, last_min=from_min + periods.FINAL_WINDOW_MIN)
        is_short = not window or window[-1][0] - from_min < periods.FINAL_PERIOD_MIN
        end = after[min(max(len(window) + is_short, periods.FEWEST_READINGS), len(after)) - 1][0]
    return c, end, sound_until, found


def _notes(left_out: Sequence[LeftOut]) -> list[Finding]:
    notes = []
    for reason in Reason:
        if spans := [_span(part) for part in left_out if part.reason is reason and _is_remarkable(part)]:
            times = ", ".join(spans[:_MOST_NAMED]) + ("…" if spans[_MOST_NAMED:] else "")
            notes.append(note(f"bomb.left_out_{reason}", times=times))
    return notes


def _is_remarkable(part: LeftOut) -> bool:
    """Every good log has some minutes to spare."""
    is_spare = part.reason is Reason.FAR and part.last_min - part.first_min < _SPARE_MIN
    return part.reason is not Reason.BY_HAND and not is_spare


def _span(part: LeftOut) -> str:
    first, last = (report(time, "0.01").rstrip("0").rstrip(".") for time in (part.first_min, part.last_min))
    return first if first == last else f"{first}–{last}"
