import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

# Two machines' mathematics libraries may differ in a float's last digits. Reported strings must agree exactly.
_FLOAT_TOLERANCE = 1e-9
_MOST_NAMED = 6


@dataclass
class Report:
    faults: list[str] = field(default_factory=list)
    revised: list[str] = field(default_factory=list)  # intact, but another version gave another result
    pending: list[str] = field(default_factory=list)
    certificates: int = 0
    results: int = 0

    @contextmanager
    def reading(self, name: str) -> Iterator[None]:
        """A record too damaged to read is one more fault, and the rest are still checked."""
        try:
            yield
        except Exception as error:
            self.faults.append(f"{name}: cannot be read ({type(error).__name__}: {error})")


def differences(kept: Any, found: Any, *, exact: bool = True) -> str:
    """Where `found` departs from `kept`, in words, or nothing. Unless `exact`, it may hold more fields."""
    lines = [f"{path} was {_shown(was)} and is {_shown(now)}".strip() for path, was, now in _walk(kept, found, exact)]
    further = [f"and {len(lines) - _MOST_NAMED} more"] if len(lines) > _MOST_NAMED else []
    return "; ".join(lines[:_MOST_NAMED] + further)


def _walk(kept: Any, found: Any, exact: bool, path: str = "") -> Iterator[tuple[str, Any, Any]]:
    if isinstance(kept, dict) and isinstance(found, dict):
        # The reported strings first: they are what people know the result by.
        for name in sorted(kept | found if exact else kept, key=lambda name: (name != "reported", name)):
            yield from _walk(kept.get(name), found.get(name), exact, f"{path}.{name}".lstrip("."))
    elif isinstance(kept, list) and isinstance(found, list | tuple) and len(kept) == len(found):
        for position, pair in enumerate(zip(kept, found, strict=True)):
            yield from _walk(pair[0], pair[1], exact, f"{path}[{position}]")
    elif isinstance(kept, int | float) and isinstance(found, int | float):
        if not math.isclose(kept, found, rel_tol=_FLOAT_TOLERANCE, abs_tol=1e-12):
            yield path, kept, found
    elif kept != found:
        yield path, kept, found


def _shown(value: Any) -> str:
    return "absent" if value is None else json.dumps(value, ensure_ascii=False, default=str)[:120]
