"""Sets a certificate that leads with a table of results: what its tests have in common is said once."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby
from typing import TypeVar

from certificates import snapshots
from lab import result_table
from lab.methods import Json

# How closely the page is set: the classes of `print.css` for each.
_ROOMY, _CLOSE, _TIGHT, _TIGHTEST = "", "close", "close tight", "close tight tightest"
# With more lines than these, counting a method's own section as several, a density is not worth trying.
_MOST_LINES = {_ROOMY: 12, _CLOSE: 28, _TIGHT: math.inf, _TIGHTEST: 50}
_LINES_OF_SECTION = 6
_Key = TypeVar("_Key")


def densities(snapshot: Json) -> list[str]:
    """Those at which it may fit on one page, from the roomiest."""
    sections = sum(bool(section["template"]) for section in snapshot["sections"])
    lines = result_table.laid_out(snapshot["table"])["lines"] + _LINES_OF_SECTION * sections
    return [density for density, most in _MOST_LINES.items() if lines <= most]


def context(snapshot: Json, density: str | None = None) -> Json:
    density = densities(snapshot)[0] if density is None else density
    table = result_table.laid_out(snapshot["table"])
    tests = table["tests"] = [
        {**section, **entry, "has_deviation": any(found["level"] == "deviation" for found in section["findings"])}
        for section, entry in zip(snapshot["sections"], table["tests"], strict=True)
    ]
    facts = [_facts(section) for section in snapshot["sections"]]
    for test in tests:
        test["additions"] = [added for added in test["additions"] if not added.get("is_in_table")]
    detailed = [test for test in tests if test["template"] or test["additions"]]
    is_tight = density != _ROOMY
    said = [(text, test["number"]) for test in tests if test not in detailed for text in test["statements"]]
    said += [(row["cause"], test["number"]) for test in tests for row in test["rows"] if row["cause"]]
    return {
        "table": table,
        "is_tight": is_tight,
        "parties": _in_three(*snapshot["parties"]) if is_tight else snapshot["parties"],
        "density": density,
        "test_count": len(tests),
        "has_deviation": any(test["has_deviation"] for test in tests),
        "test_facts": _shared_facts(facts),
        "test_statements": _numbered(said),
        "subcontractors": _numbered((t["subcontractor"], t["number"]) for t in tests if t["subcontractor"]),
        "detailed": detailed,
        "signatures": _signatures(snapshot),
        "signatures_abreast": 4 if is_tight else 3,
    }


def _in_three(client: Json, item: Json) -> list[Json]:
    """The item's facts are about twice the client's, so they take two columns."""
    half = (len(item["rows"]) + 1) // 2
    return [client, {**item, "rows": item["rows"][:half]}, {"title": "", "rows": item["rows"][half:]}]


def _facts(section: Json) -> dict[str, Json]:
    return {row["key"]: row for row in section["rows"]}


def _shared_facts(facts: list[dict[str, Json]]) -> list[Json]:
    """The dates and places of test, each with the numbers of its tests unless it is that of all."""
    lines = []
    for key, row in {key: row for own in facts for key, row in own.items()}.items():
        values = _grouped((own[key]["value"], number) for number, own in enumerate(facts, start=1) if key in own)
        each = [{"value": value, "numbers": _runs(numbers, len(facts))} for value, numbers in values.items()]
        lines.append({"label": row["label"], "ltr": row["ltr"], "each": each})
    return lines


def _signatures(snapshot: Json) -> list[Json]:
    """Each names its tests by number, and the time of the last. The attached snapshot has every time."""
    sections = snapshot["sections"]
    signed = _grouped(
        ((line["role"], line["name"]), number)
        for number, section in enumerate(sections, start=1)
        for line in section["signatures"]
    )
    roles = list(dict.fromkeys(line["role"] for line in snapshots.signature_lines(snapshot)))
    return [
        {
            **line,
            "for": [],
            "numbers": _runs(signed.get((line["role"], line["name"]), []), len(sections)),
            "times": [max(line["times"])],
        }
        for line in sorted(snapshots.signature_lines(snapshot), key=lambda line: roles.index(line["role"]))
    ]


def _numbered(said: Iterable[tuple[str, int]]) -> list[Json]:
    return [{"text": text, "numbers": _runs(numbers)} for text, numbers in _grouped(said).items()]


def _grouped(pairs: Iterable[tuple[_Key, int]]) -> dict[_Key, list[int]]:
    found: dict[_Key, list[int]] = defaultdict(list)
    for key, number in pairs:
        found[key] += [number] if number not in found[key] else []
    return found


def _runs(numbers: list[int], of: int = 0) -> str:
    """`1–3, 7`; blank for all `of` them."""
    runs = ([number for _at, number in run] for _gap, run in groupby(enumerate(numbers), lambda at: at[1] - at[0]))
    return "" if len(numbers) == of else ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)
