"""What a run prints: the rows of the tables in docs/performance.md, and last the figures as JSON."""

import json
import statistics
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

K = TypeVar("K")
Figures = dict[str, float]
TARGETS = {
    "page_ratio": 0.6,
    "growth": 1.5,
    "certificate_ratio": 1.2,
    "signing_ratio": 2.5,
    "batch_ratio": 5,
    "import_growth": 1.3,
    "export_ratio": 5,
    "busy_ratio": 2,
    "total_mb": 300,
    "peak_mb": 250,
}
_STARTED = time.monotonic()


def in_turns(timed: Mapping[K, Callable[[], float]], rounds: int, warm_up: int = 0) -> dict[K, float]:
    """The median of each. A slow moment of the machine falls on all alike."""
    times = [{name: seconds() for name, seconds in timed.items()} for _round in range(warm_up + rounds)]
    return {name: statistics.median(each[name] for each in times[warm_up:]) for name in timed}


def ms(seconds: float) -> str:
    return f"{seconds * 1000:,.0f}" if seconds >= 0.1 else f"{seconds * 1000:.1f}"


def table(head: Iterable[object], rows: Iterable[Iterable[object]]) -> None:
    lines = [[f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row] for row in (head, *rows)]
    texts = [f"| {' | '.join(cells)} |" for cells in lines]
    print("", texts[0], "|---" * len(lines[0]) + "|", *texts[1:], sep="\n", flush=True)


def doing(step: str) -> None:
    print(f"… {time.monotonic() - _STARTED:.0f} s: {step}", file=sys.stderr, flush=True)


def conclude(figures: Figures) -> None:
    found = {key: round(figures[key], 2) for key in TARGETS if key in figures}
    rows = ([f"`{k}`", f"≤ {TARGETS[k]}", v, "met" if v <= TARGETS[k] else "MISSED"] for k, v in found.items())
    table(["Key", "Target", "Measured", ""], rows)
    print(f"\n{json.dumps(found)}")
