"""An uncertainty budget from error limits, by the law of propagation of JCGM 100 (the GUM, 5.1.2).

The standard asks only that the limits be listed. The budget stands beside the verdict and never changes it.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

COVERAGE_FACTOR = 2
_STEP = 1e-4

# The results, by name, when one input is moved by so much in the unit of its error limit.
Response = Callable[[float], Mapping[str, float]]


@dataclass(frozen=True)
class Contribution:
    sensitivity: float
    standard: float
    share_pct: float


@dataclass(frozen=True)
class Line:
    input: str
    limit: float
    standard: float
    results: Mapping[str, Contribution]


@dataclass(frozen=True)
class Budget:
    lines: list[Line]  # the input that matters most to the first result comes first
    combined: Mapping[str, float]
    expanded: Mapping[str, float]
    not_included: list[str]  # measured inputs without an error limit
    not_stated: list[str] = field(default_factory=list)  # assumptions for which the parties stated no limit


def budget(
    responses: Mapping[str, Response], limits: Mapping[str, float], assumed: Mapping[str, Response] | None = None
) -> Budget | None:
    """u_c² = Σ (c_i·a_i/√3)² and U = 2·u_c, for independent inputs spread evenly within their limits ±a_i.

    An instrument's error is the same in every set of readings, so it does not shrink with their number. Each
    sensitivity c_i is a central difference of the whole calculation. With no limit known there is no budget.
    `assumed` are the inputs that no instrument measures, such as the radiation loss.

    >>> round(budget({"x": lambda dx: {"y": 3 * dx}}, {"x": 1}).expanded["y"], 3)
    3.464
    """
    assumed = assumed or {}
    slopes = {name: _slopes(response) for name, response in {**responses, **assumed}.items() if name in limits}
    if not slopes:
        return None
    standard = {name: limits[name] / math.sqrt(3) for name in slopes}
    results = list(next(iter(slopes.values())))
    combined = {r: math.hypot(*(slopes[name][r] * standard[name] for name in slopes)) for r in results}

    def contribution(name: str, result: str) -> Contribution:
        part = abs(slopes[name][result]) * standard[name]
        return Contribution(slopes[name][result], part, 100 * (part / combined[result]) ** 2 if part else 0)

    lines = [Line(name, limits[name], standard[name], {r: contribution(name, r) for r in results}) for name in slopes]
    lines.sort(key=lambda line: -line.results[results[0]].standard)
    expanded = {result: COVERAGE_FACTOR * value for result, value in combined.items()}
    not_included, not_stated = ([name for name in names if name not in limits] for names in (responses, assumed))
    return Budget(lines, combined, expanded, not_included, not_stated)


def _slopes(response: Response) -> dict[str, float]:
    above, below = response(_STEP), response(-_STEP)
    return {result: (above[result] - below[result]) / (2 * _STEP) for result in above}
