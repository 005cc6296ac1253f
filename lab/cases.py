"""The worked cases that ship in `standards/cases/`, and how an answer is held against one."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

DEFAULT_TOLERANCE = 1e-5


@dataclass(frozen=True)
class Comparison:
    field: str
    expected: Any
    obtained: Any
    agrees: bool


def load(calculator_name: str) -> list[dict[str, Any]]:
    return json.loads((files("standards") / "cases" / f"{calculator_name}.json").read_text(encoding="utf-8"))


def compare(case: dict[str, Any], answer: dict[str, Any]) -> list[Comparison]:
    """Everything that `case` expects, beside what `Calculator.answer` gave.

    A refused case names its refusal as `error`, by field and code: a mistyped input would be refused too.
    """
    if case.get("refused"):
        refused = bool(answer.get("error", {}).get("field"))
        named = _walk("error", case.get("error", {}), answer.get("error"), DEFAULT_TOLERANCE)
        return [Comparison("refused", True, refused, refused), *named]
    comparisons = list(_walk("", case["expected"], answer, case.get("tolerance", DEFAULT_TOLERANCE)))
    if "deviation" in case:
        found = any(finding["level"] == "deviation" for finding in answer.get("findings", []))
        comparisons.append(Comparison("deviation", case["deviation"], found, found == case["deviation"]))
    return comparisons


def _walk(field: str, expected: Any, obtained: Any, tolerance: float) -> Iterator[Comparison]:
    if isinstance(expected, dict):
        for name, value in expected.items():
            inner = obtained.get(name) if isinstance(obtained, dict) else None
            yield from _walk(f"{field}.{name}".lstrip("."), value, inner, tolerance)
    elif isinstance(expected, list):
        for i, value in enumerate(expected):
            inner = obtained[i] if isinstance(obtained, list) and i < len(obtained) else None
            yield from _walk(f"{field}[{i}]", value, inner, tolerance)
    elif isinstance(expected, int | float) and isinstance(obtained, int | float):
        yield Comparison(field, expected, obtained, math.isclose(expected, obtained, rel_tol=tolerance))
    else:
        yield Comparison(field, expected, obtained, expected == obtained)
