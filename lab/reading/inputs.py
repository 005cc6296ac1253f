"""A calculation's JSON input, read field by field so that every fault names its field."""

from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from typing import Any

from lab.reading.numbers import Measured, checked, parse_measured, parse_number
from standards.findings import Refusal
from standards.rounding import as_decimal


def number_from(value: Any, field: str) -> Decimal:
    """A JSON number, or a string as a person would type it."""
    if value is None or isinstance(value, str):
        return parse_number(value or "", field=field)
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal):
        raise Refusal(field, "input.not_a_number", text=str(value)[:40])
    return checked(as_decimal(value), field)


class Inputs:
    """One JSON object. Null and blank both count as not given."""

    def __init__(self, data: Any, path: str = "", parent: "Inputs | None" = None) -> None:
        if not isinstance(data, Mapping):
            raise Refusal(path, "input.not_an_object")
        self._data = data
        self._path = path
        self.parent = parent
        self._read: set[str] = set()
        self._children: dict[str, Inputs] = {}

    def field(self, name: str) -> str:
        return f"{self._path}.{name}" if self._path else name

    def names(self) -> list[str]:
        return [name for name in self._data if self.has(name)]

    def has(self, name: str) -> bool:
        value = self._data.get(name)
        return value is not None and not (isinstance(value, str) and not value.strip())

    def mentions(self, name: str) -> bool:
        """Also as null or blank."""
        return name in self._data

    def holder_of(self, name: str) -> "Inputs":
        """This object if it has the field, or else the nearest one around it that does."""
        return self if self.has(name) or self.parent is None else self.parent.holder_of(name)

    def raw(self, name: str) -> Any:
        self._read.add(name)
        return self._data[name] if self.has(name) else None

    def one_of(self, *names: str) -> str:
        """Which of several spellings of one quantity (its units, say) was given; the first if none was."""
        given = [name for name in names if self.has(name)]
        if len(given) > 1:
            raise Refusal(self.field(given[1]), "input.given_twice", one=given[0], other=given[1])
        return given[0] if given else names[0]

    def decimal(self, name: str) -> Decimal:
        return number_from(self.raw(name), self.field(name))

    def number(self, name: str, default: float | None = None) -> float:
        return default if default is not None and not self.has(name) else float(self.decimal(name))

    def optional_number(self, name: str) -> float | None:
        return self.number(name) if self.has(name) else None

    def measured(self, name: str) -> Measured:
        value = self.raw(name)
        return parse_measured(value, field=self.field(name)) if isinstance(value, str) else Measured(self.decimal(name))

    def text(self, name: str, default: str = "") -> str:
        value = self.raw(name)
        return default if value is None else str(value).strip()

    def flag(self, name: str, default: bool = False) -> bool:
        value = self.raw(name)
        if value is None or isinstance(value, bool):
            return default if value is None else value
        return self.choice(name, ("true", "false")) == "true"

    def choice(self, name: str, choices: Collection[str], default: str | None = None) -> str:
        text = self.text(name, default or "")
        if not text:
            raise Refusal(self.field(name), "input.missing")
        for choice in choices:
            if choice.casefold() == text.casefold():
                return choice
        raise Refusal(self.field(name), "input.not_a_choice", text=text[:40], choices=", ".join(choices))

    def section(self, name: str) -> "Inputs":
        if not self.has(name):
            raise Refusal(self.field(name), "input.missing")
        return self._child(self.raw(name), self.field(name))

    def values(self, name: str) -> list[Any]:
        value = self.raw(name)
        if value is None or value == []:
            raise Refusal(self.field(name), "input.missing")
        if not isinstance(value, list):
            raise Refusal(self.field(name), "input.not_a_list")
        return value

    def numbers(self, name: str) -> list[float]:
        return [float(number_from(value, f"{self.field(name)}[{i}]")) for i, value in enumerate(self.values(name))]

    def rows(self, name: str) -> list["Inputs"]:
        return [self._child(row, f"{self.field(name)}[{i}]") for i, row in enumerate(self.values(name))]

    def unused(self) -> Iterator[str]:
        """Fields that were given and never read: most likely misspelt."""
        yield from (self.field(name) for name in self.names() if name not in self._read)
        for child in self._children.values():
            yield from child.unused()

    def _child(self, data: Any, path: str) -> "Inputs":
        if path not in self._children:
            self._children[path] = Inputs(data, path, self)
        return self._children[path]
