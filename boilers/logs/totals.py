"""A meter's running total, turned into the flow at each set."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from itertools import pairwise
from statistics import fmean, median

from boilers.logs.channels import Channel, Needed, Point, clock
from standards.findings import Finding, note

_HOUR_S = 3600
# A set's flow is taken over a stretch in which the meter counts this many of its last digit, or it would seem to jump.
_COUNTS = 50


def rises(values: Sequence[Decimal]) -> bool:
    """As a total does, apart from a rare rollover or stray reading."""
    steps = [after - before for before, after in pairwise(values)]
    falls = sum(step < 0 for step in steps)
    return sum(step > 0 for step in steps) > 2 * falls and falls <= max(len(steps) // 20, len(steps) > 3)


class Meter:
    def __init__(self, channel: Channel) -> None:
        self.label = channel.label
        timed = {point.at: point for point in channel.known if point.at}
        if len(timed) < 2:
            raise Needed("time", "boiler.log.total_needs_times", "--column", column=self.label)
        points = _without_strays([timed[at] for at in sorted(timed)])
        self.seconds = [point.at.timestamp() for point in points if point.at]
        self.shown = [point.value for point in points if point.value is not None]
        steps = [after - before for before, after in pairwise(self.shown)]
        spans = [after - before for before, after in pairwise(self.seconds)]
        counted = [(float(step), span) for step, span in zip(steps, spans, strict=True) if step >= 0]
        if not any(step for step, _span in counted):
            raise Needed("flow", "boiler.log.total_stands_still", "--column", column=self.label)
        usual = sum(step for step, _span in counted) / sum(span for _step, span in counted)
        self.restarts = [point.at for point, step in zip(points[1:], steps, strict=True) if step < 0 and point.at]
        self.totals = [0.0]
        for step, span, before in zip(steps, spans, self.shown, strict=False):
            self.totals.append(self.totals[-1] + (float(step) if step >= 0 else _past_zero(before, step, usual * span)))
        self.resolution = _resolution(self.shown, steps)

    def flows(self, times: Sequence[datetime]) -> tuple[list[Decimal], list[Finding]]:
        """Per hour, at each of `times`. Their mean is what the meter counted over that stretch, by its length."""
        seconds = [at.timestamp() for at in times]
        margin = 0 if seconds[-1] > seconds[0] else self.seconds[1] - self.seconds[0]
        start, end = max(seconds[0] - margin, self.seconds[0]), min(seconds[-1] + margin, self.seconds[-1])
        if 2 * (end - start) <= seconds[-1] - seconds[0]:
            raise Needed("start", "boiler.log.total_not_in_window", "--start, --end, --starts-at", column=self.label)
        counted = self._at(end) - self._at(start)
        mean = counted / (end - start)
        step = median(after - before for before, after in pairwise(seconds)) if len(seconds) > 1 else margin
        width = min(end - start, max(step, 60, _COUNTS * self.resolution / mean if mean else 0))
        starts = [min(max(at - width / 2, start), end - width) for at in seconds]
        local = [(self._at(begin + width) - self._at(begin)) / width for begin in starts]
        scale = mean / fmean(local) if any(local) else 0
        minutes = f"{(end - start) / 60:.6g}"
        steps = [note("boiler.log.from_total", counted=f"{Decimal(f'{counted:.7g}'):f}", minutes=minutes)]
        if restarts := [clock(at) for at in self.restarts if start < at.timestamp() <= end]:
            steps.append(note("boiler.log.total_restarted", times=", ".join(restarts[:5])))
        return [Decimal(f"{flow * scale * _HOUR_S:.6g}") + 0 for flow in local], steps

    def _at(self, second: float) -> float:
        i = min(max(bisect_right(self.seconds, second), 1), len(self.seconds) - 1)
        share = (second - self.seconds[i - 1]) / (self.seconds[i] - self.seconds[i - 1])
        return self.totals[i - 1] + share * (self.totals[i] - self.totals[i - 1])


def _without_strays(points: list[Point]) -> list[Point]:
    """A historian writes one zero, or one wild number, when it loses the meter for a moment."""
    values = [point.value or Decimal(0) for point in points]
    stray = {
        i
        for i in range(1, len(values) - 1)
        if values[i - 1] <= values[i + 1] and not values[i - 1] <= values[i] <= values[i + 1]
    }
    # Zeros between two readings that follow on, or before a meter that is already far along.
    filled = [i for i, value in enumerate(values) if value]
    for before, after in pairwise(filled):
        if values[before] <= values[after]:
            stray.update(range(before + 1, after))
    if len(filled) > 2 and values[filled[0]] > 10 * abs(values[filled[2]] - values[filled[0]]):
        stray.update(range(filled[0]))
    return [point for i, point in enumerate(points) if i not in stray]


def _past_zero(before: Decimal, step: Decimal, expected: float) -> float:
    """What was counted while the meter started again: exact if its digits ran over, else at the usual flow."""
    over = float(step + 10 ** (before.adjusted() + 1))
    return over if 0 <= over <= 2 * expected else expected


def _resolution(shown: Sequence[Decimal], steps: Sequence[Decimal]) -> float:
    """Its last digit; or its pulse, where the steps go back and forth between two sizes or between none and some."""
    if sum(before != after for before, after in pairwise(steps)) >= 3:
        if len(sizes := set(steps)) == 2:
            return float(max(sizes) - min(sizes))
        if 3 * steps.count(Decimal(0)) > len(steps):
            return float(min(step for step in steps if step > 0))
    return 10.0 ** min(int(value.as_tuple().exponent) for value in shown)
