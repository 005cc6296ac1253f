"""The calculations that take JSON and need no database. Commands, pages and the API all run these."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from lab.reading.inputs import Inputs
from lab.reading.tables import Options
from lab.wording import Text, word
from standards.findings import Finding, Level, Refusal, note

# Callers label their entries with these; they are handed back untouched.
LABEL_FIELDS = ("id", "sample", "name")


@dataclass(frozen=True)
class Outcome:
    """A result. `values` is plain JSON: unrounded numbers, and the rounded strings under `reported`."""

    values: dict[str, Any]
    findings: Sequence[Finding] = ()

    @property
    def deviations(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.level is Level.DEVIATION]

    def as_json(self) -> dict[str, Any]:
        return {**self.values, "findings": [finding_json(finding) for finding in self.findings]}


class Entry(dict[str, Any]):
    """An input object that was read from a table, with what was assumed in reading it."""

    def __init__(self, fields: Mapping[str, Any], notes: Sequence[Finding]) -> None:
        super().__init__(fields)
        self.notes = notes


class Log(NamedTuple):
    """A file of readings, with the answers to what was asked about its table."""

    name: str
    content: bytes
    options: Options


class LogOption(NamedTuple):
    name: str
    metavar: str
    help: str


@dataclass(frozen=True)
class LogReader:
    """Calculates from a set-up and the logs beside it. Each of its options comes as a list of all that were given."""

    calculate: Callable[["Calculator", Any, Sequence[Log], Mapping[str, Sequence[str]]], Outcome]
    options: Sequence[LogOption]


@dataclass(frozen=True)
class Calculator:
    name: str
    compute: Callable[[Inputs], Outcome]
    # Turns a table file's bytes into one input object, or a list of them with a Refusal for each unreadable row.
    read_table: Callable[[bytes, Options], Any] | None = None
    title: Text = ""
    logs: LogReader | None = None

    def __call__(self, data: Any) -> Outcome:
        """The result for one JSON object, or a `Refusal`."""
        inputs = Inputs(data)
        outcome = self.compute(inputs)
        if isinstance(data, Entry):
            outcome = replace(outcome, findings=[*outcome.findings, *data.notes])
        unused = [field for field in inputs.unused() if field not in LABEL_FIELDS]
        if unused:
            return replace(outcome, findings=[*outcome.findings, note("input.unused", fields=", ".join(unused[:10]))])
        return outcome

    def answer(self, data: Any) -> dict[str, Any]:
        """The result or the refusal, as JSON."""
        if isinstance(data, Refusal):
            return refusal_json(data)
        labels = labels_of(data)
        try:
            return labels | self(data).as_json()
        except Refusal as refusal:
            return labels | refusal_json(refusal)


CALCULATORS: dict[str, Calculator] = {}


def register(calculator: Calculator) -> None:
    CALCULATORS[calculator.name] = calculator


def finding_json(finding: Finding) -> dict[str, Any]:
    field = finding.values.get("field")
    named = {"field": field} if isinstance(field, str) else {}
    return {"level": finding.level.value, "code": finding.code, **named, "message": word(finding)}


def labels_of(data: Any) -> dict[str, Any]:
    given = data if isinstance(data, dict) else {}
    return {name: given[name] for name in LABEL_FIELDS if isinstance(given.get(name), str | int)}


def refusal_json(refusal: Refusal) -> dict[str, Any]:
    return {"error": {"field": refusal.field, "code": refusal.code, "message": word(refusal)}}
