"""Sets a summary's samples side by side, a few to a table. What they have in common is said once."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import groupby

from django.utils.translation import gettext as _

from lab.methods import Json
from lab.result_table import name_of
from lab.verdicts import VERDICTS

_MOST_ABREAST = 5
# What tells a sample from its neighbours heads its column.
_IN_HEADING = ("product", "boiler", "description")


def laid_out(comparison: Json) -> Json:
    """In the active language."""
    samples = comparison["samples"]
    tests = [test for sample in samples for test in sample["tests"]]
    shared = [fact for fact in samples[0]["facts"] if all(fact in sample["facts"] for sample in samples)]
    judged = [sample for sample in samples if sample["conformity"]]
    counts = Counter(sample["conformity"]["verdict"] for sample in judged)
    return {
        "count": len(samples),
        "shared_facts": shared,
        "uncertified": comparison["uncertified"],
        "tally": [(text, counts[verdict]) for verdict, text in VERDICTS.items() if counts[verdict]],
        "unjudged": len(samples) - len(judged),
        "tables": [_table(some, shared) for some in _abreast(samples)],
        "has_deviation": any(test["deviations"] for test in tests),
        "has_subcontracted": any(test["is_subcontracted"] for test in tests),
        "has_unaccredited": any(test["is_unaccredited"] for test in tests),
    }


def _abreast(samples: list[Json]) -> Iterator[list[Json]]:
    """Those of one specification together, in tables of even width."""
    groups = defaultdict(list)
    for sample in samples:
        judged = sample["conformity"] or {}
        groups[tuple(judged.get(name) for name in ("specification", "edition", "rule_text"))].append(sample)
    for group in groups.values():
        for tables_left in range(math.ceil(len(group) / _MOST_ABREAST), 0, -1):
            width = math.ceil(len(group) / tables_left)
            yield group[:width]
            group = group[width:]


def _table(samples: list[Json], shared: list[Json]) -> Json:
    lines = _lines(samples)
    facts = [{fact["key"]: fact for fact in sample["facts"] if fact not in shared} for sample in samples]
    labels = {key: fact["label"] for own in facts for key, fact in own.items()}
    has_limits = any(line["limit"] for line in lines)
    return {
        "samples": samples,
        "facts": [
            {"label": labels[key], "cells": [own.get(key) for own in facts]}
            for key in sorted(labels, key=lambda key: key not in _IN_HEADING)
        ],
        "lines": lines,
        "has_limits": has_limits,
        "leading": 2 + has_limits,  # columns before the samples'
        "conformity": samples[0]["conformity"],
        "verdicts": [_verdict(sample["conformity"]) for sample in samples if sample["conformity"]],
        "deviations": _by_text(
            ((test["title"], found["text"]), sample)
            for sample in samples
            for test in sample["tests"]
            for found in test["deviations"]
        ),
        "from_outside": _by_text(
            ((each["label"], each["source"]), sample)
            for sample in samples
            for test in sample["tests"]
            for each in test.get("from_outside", [])
        ),
        "outstanding": _by_text((" · ".join(sample["outstanding"]), sample) for sample in samples),
        "left_out": _by_text(((sample["conformity"] or {}).get("left_out_text", ""), sample) for sample in samples),
    }


def _lines(samples: list[Json]) -> list[Json]:
    """Values share a line only if they are the same figure, on the same basis and in the same unit."""
    found: dict[tuple[str, ...], dict[int, Json]] = defaultdict(dict)
    for column, sample in enumerate(samples):
        for test in sample["tests"]:
            seen: Counter[tuple[str, ...]] = Counter()
            for row in test["rows"]:
                figure = test["method"], test["title"], row["key"], row["label"], row["basis"], row["unit"]
                seen[figure] += 1  # one figure may have several limits, each on a row of its own
                cell = {**test, **row, **_verdict(row), "method": _method(row, test)}
                found[(*figure, str(seen[figure]))][column] = cell
    methods = list(dict.fromkeys(figure[:2] for figure in found))
    lines: list[Json] = []
    for _method_and_title, own in groupby(sorted(found, key=lambda f: methods.index(f[:2])), lambda figure: figure[:2]):
        rows = [_line([found[figure].get(column) for column in range(len(samples))]) for figure in own]
        if len(rows) == 1 and rows[0]["key"]:
            lines.append(rows[0] | {"label": name_of(rows[0]["title"], rows[0]["label"]), "is_first": True})
        else:
            method = rows[0]["method"] if rows[0]["key"] else ""
            lines.append({"heading": rows[0]["title"], "method": method, "limit": ""})
            lines += [row | {"is_part": True, "method": row["method"] * (row["method"] != method)} for row in rows]
    # Broken over two lines, a temperature comes out backwards in Persian.
    return [line | {"label": line.get("label", "").replace(" °", "\u00a0°")} for line in lines]


def _line(cells: list[Json | None]) -> Json:
    """A method or limit stands once before the cells if they all have it, and otherwise in each."""
    given = [cell for cell in cells if cell]
    line = {name: given[0][name] for name in ("key", "title", "label", "basis", "unit")}
    for name in ("method", "limit"):
        is_shared = len({cell[name] for cell in given}) == 1
        line[name] = given[0][name] if is_shared else ""
        for cell in given if is_shared else ():
            cell[name] = ""
    return line | {"cells": cells}


def _method(row: Json, test: Json) -> str:
    """A property that a test merely takes must not pass for one that its method measured."""
    return _("method not stated") if row["method"] == "–" else row["method"] or test["designation"]


def _verdict(judged: Json) -> Json:
    """A row may say something else in that place, such as that its limit does not apply."""
    verdict = judged["verdict"]
    text = VERDICTS.get(verdict) or judged.get("verdict_text", "")
    return {"verdict": verdict, "verdict_text": text, "stands_out": verdict in VERDICTS and verdict != "pass"}


def _by_text(said: Iterable[tuple[Hashable, Json]]) -> list[Json]:
    numbers = defaultdict(list)
    for text, sample in said:
        numbers[text].append(sample["number"])
    return [{"text": text, "numbers": list(dict.fromkeys(own))} for text, own in numbers.items() if text]
