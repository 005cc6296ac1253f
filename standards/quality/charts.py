"""Individuals, moving range and EWMA charts, after the NIST/SEMATECH e-Handbook 6.3.2."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean, stdev

from standards.findings import Finding, Refusal, deviation
from standards.rounding import report

D2, D4 = 1.128, 3.267
SITE_PRECISION_SIGMAS = 2.77
EWMA, RUN_RULES = "ewma", "run-rules"
# On a limit is inside, and a float's last digits must not put it outside.
_SLACK = 1e-9


@dataclass(frozen=True)
class Settings:
    rules: str = EWMA
    ewma_weight: float = 0.4
    side_run: int = 9
    trend_run: int = 7
    least_results: int = 20
    least_distinct: int = 6
    normality_limit: float = 1.0


@dataclass(frozen=True)
class Limits:
    centre: float
    mean_range: float
    settings: Settings

    @property
    def sigma(self) -> float:
        return self.mean_range / D2

    @property
    def ewma_sigma(self) -> float:
        weight = self.settings.ewma_weight
        return self.sigma * math.sqrt(weight / (2 - weight))

    def figures(self) -> dict[str, float]:
        return {
            "centre": self.centre,
            "sigma": self.sigma,
            "lower": self.centre - 3 * self.sigma,
            "upper": self.centre + 3 * self.sigma,
            "mean_range": self.mean_range,
            "range_upper": D4 * self.mean_range,
            "ewma_lower": self.centre - 3 * self.ewma_sigma,
            "ewma_upper": self.centre + 3 * self.ewma_sigma,
            "site_precision": SITE_PRECISION_SIGMAS * self.sigma,
        }


@dataclass(frozen=True)
class Judged:
    ewma: float
    moving_range: float
    broken: tuple[str, ...]  # the rules that put it out of control
    is_range_high: bool


def limits_of(baseline: Sequence[float], settings: Settings) -> Limits:
    if len(baseline) < 2:
        raise Refusal("baseline", "quality.too_few")
    if len(set(baseline)) == 1:
        raise Refusal("baseline", "quality.all_equal")
    return Limits(fmean(baseline), fmean(abs(b - a) for a, b in pairwise(baseline)), settings)


def anderson_darling(values: Sequence[float]) -> float:
    """A² against a normal distribution, adjusted for the number of values."""
    count, mean, sd = len(values), fmean(values), stdev(values)
    scores = sorted((value - mean) / sd for value in values)
    total = sum((2 * i + 1) * (_log_below(scores[i]) + _log_below(-scores[-1 - i])) for i in range(count))
    return (-count - total / count) * (1 + 0.75 / count + 2.25 / count**2)


def doubts(baseline: Sequence[float], limits: Limits) -> list[Finding]:
    """What speaks against accepting this baseline."""
    settings, found = limits.settings, []
    if len(baseline) < settings.least_results:
        found.append(deviation("quality.short", count=len(baseline), least=settings.least_results))
    if len(set(baseline)) < settings.least_distinct:
        found.append(deviation("quality.coarse", count=len(set(baseline)), least=settings.least_distinct))
    if beyond := sum(is_beyond(value - limits.centre, 3 * limits.sigma) for value in baseline):
        found.append(deviation("quality.beyond_own", count=beyond))
    if (statistic := anderson_darling(baseline)) >= settings.normality_limit:
        found.append(deviation("quality.not_normal", statistic=report(statistic, "0.01")))
    return found


def judge(limits: Limits, last_of_baseline: float, results: Sequence[float]) -> list[Judged]:
    """The results that follow the baseline, in the order of their testing."""
    settings, ewma, before, judged = limits.settings, limits.centre, last_of_baseline, []
    scores = [(value - limits.centre) / limits.sigma for value in results]
    reach = max(5, settings.side_run, settings.trend_run)
    for i, value in enumerate(results):
        ewma += settings.ewma_weight * (value - ewma)
        broken = ["limits"] if is_beyond(scores[i], 3) else []
        if settings.rules == RUN_RULES:
            broken += _runs(scores[max(0, i + 1 - reach) : i + 1], settings)
        elif is_beyond(ewma - limits.centre, 3 * limits.ewma_sigma):
            broken.append("ewma")
        step, before = abs(value - before), value
        judged.append(Judged(ewma, step, tuple(broken), is_beyond(step, D4 * limits.mean_range)))
    return judged


def is_beyond(difference: float, limit: float) -> bool:
    return abs(difference) > limit * (1 + _SLACK)


def _runs(scores: Sequence[float], settings: Settings) -> list[str]:
    """The run rules that the last of these completes. It must itself be one of the results that count."""
    side = math.copysign(1, scores[-1])

    def beyond(sigmas: float, count: int, among: int) -> bool:
        outside = [side * score > sigmas + _SLACK for score in scores[-among:]]
        return outside[-1] and sum(outside) >= count

    steps = [b - a for a, b in pairwise(scores[-settings.trend_run :])]
    rules = {
        "two_of_three": beyond(2, 2, 3),
        "four_of_five": beyond(1, 4, 5),
        "one_side": beyond(0, settings.side_run, settings.side_run),
        "trend": len(steps) == settings.trend_run - 1 and (min(steps) > 0 or max(steps) < 0),
    }
    return [name for name, is_broken in rules.items() if is_broken]


def _log_below(score: float) -> float:
    # The tail of a gross outlier in a long baseline is below the smallest float.
    return math.log(max(math.erfc(-score / math.sqrt(2)) / 2, 1e-300))
