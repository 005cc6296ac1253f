"""How each figure of a result is rounded. `reported` has the shape of the result, with strings for its numbers."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from standards.boiler.guarantee import EFFICIENCY_STEP
from standards.rounding import plain, report

# The first ending that fits the figure's path, such as `net.input_kw`, gives its step.
STEPS = (
    ("efficiency_pct", EFFICIENCY_STEP),
    ("load_pct", "1"),
    ("share_pct", "1"),
    ("dryness_pct", "0.1"),
    ("air_factor", "0.001"),
    ("moisture_kg_kg", "0.00001"),
    ("unburned_ratio", "0.00001"),
    ("expanded.output", "0.1"),
    ("combined.output", "0.1"),
    ("output.standard", "0.1"),
    ("flow_kg_h", "1"),
    ("co_ppm", "1"),
    ("_kw", "0.1"),
    ("_kj_kg", "0.1"),
    ("_mj_kg", "0.001"),
    ("_mj_m3n", "0.001"),
    ("_c", "0.01"),
    ("_h", "0.01"),
    ("_pct", "0.01"),
    ("_bar", "0.01"),
    ("_bar_abs", "0.001"),
    ("_kpa", "0.01"),
)
# Failing that, the first of these that is part of its path.
GROUP_STEPS = (("mass_pct.", "0.01"), ("bands.", "0.01"), ("expanded.", "0.01"), ("uncertainty.", "0.001"))
OTHER_STEP = "0.0001"
# A band's readings would only repeat the input.
NOT_REPORTED = ("values", "outside")


def with_reported(values: Mapping[str, Any]) -> dict[str, Any]:
    return {**_as_json(values), "reported": _reported(values, "")}


def _reported(value: Any, path: str) -> Any:
    if isinstance(value, Mapping):
        return {name: _reported(v, f"{path}.{name}") for name, v in value.items() if name not in NOT_REPORTED}
    if isinstance(value, list):
        return [_reported(item, path) for item in value]
    if isinstance(value, Decimal):  # agreed between the parties: it prints as it was typed
        return f"{value:f}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    if path.endswith(".half_width"):
        return plain(value, 3)
    if path.endswith((".sets", ".coverage_factor", ".limit")):
        return plain(value, 4 if isinstance(value, float) else 9)
    if path.endswith(".sensitivity"):
        return report(value, "0.0001")
    steps = [step for end, step in STEPS if path.endswith(end)] + [step for part, step in GROUP_STEPS if part in path]
    return report(value, steps[0] if steps else OTHER_STEP)


def _as_json(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {name: _as_json(inner) for name, inner in value.items()}
    return float(value) if isinstance(value, Decimal) else value
