"""How a calculation ends: in a refusal, or in a result with deviations and notes.

Both are a code and values. They are worded and translated only where they are shown, so a stored finding reads
in any language.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Self

# Numbers are passed already rounded, as strings. A mapping comes from `term`, or holds a name by language.
Value = str | int | Mapping[str, str]


class Level(StrEnum):
    DEVIATION = "deviation"
    NOTE = "note"


@dataclass(frozen=True)
class Finding:
    level: Level
    code: str
    values: Mapping[str, Value]

    def as_json(self) -> dict[str, Any]:
        return {"level": self.level.value, "code": self.code, "values": dict(self.values)}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        return cls(Level(data["level"]), data["code"], data["values"])


class Refusal(Exception):
    """No result can be given. `field` names the input at fault, such as `readings[2].o2_pct`."""

    def __init__(self, field: str, code: str, /, **values: Value) -> None:
        super().__init__(field, code, values)
        self.field = field
        self.code = code
        self.values = values

    def at(self, field: str) -> "Refusal":
        """The same refusal under the name by which the caller knows that input."""
        return Refusal(field, self.code, **self.values)


def deviation(code: str, /, **values: Value) -> Finding:
    """A departure from the method: the approver must acknowledge it, and it prints."""
    return Finding(Level.DEVIATION, code, values)


def note(code: str, /, **values: Value) -> Finding:
    """Something the reader should know: it prints."""
    return Finding(Level.NOTE, code, values)


def term(code: str) -> Mapping[str, str]:
    """A value that is itself worded at display, such as the name of a property."""
    return {"term": code}
