"""What a log holds once its columns are known: for each quantity, its values against time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from boilers.logs.spelling import StatedPressure
from lab.quantities import Unit
from lab.wording import word
from standards.findings import Finding, Refusal, Value

MOST_NAMED = 8


class Point(NamedTuple):
    """One cell. With neither a value nor a fault it is blank."""

    log: int  # counted from 0, in the order given
    row: int
    at: datetime | None
    value: Decimal | None
    fault: Refusal | None = None


@dataclass(frozen=True)
class Place:
    log: int
    letter: str  # by which an answer names it
    heading: str
    in_file: str  # the letter there, which differs where the file has one tag in each row


@dataclass(frozen=True)
class Channel:
    """A column, or the same column of several files, in the unit in which it was logged. Or a value given once."""

    subject: str
    unit: Unit
    places: tuple[Place, ...] = ()
    points: Sequence[Point] = ()
    constant: Decimal | None = None
    boundary: str = ""  # where its heading places it: before-economiser or after-economiser
    reference_c: Decimal | None = None  # of a gas volume, where its heading states one
    reference_pressure: StatedPressure | None = None  # likewise
    is_scaled: bool = False  # its heading has a factor, as in ×10
    above_air: bool = False  # a net flue temperature
    steps: tuple[Finding, ...] = ()  # what was done to it so far

    @property
    def label(self) -> str:
        return f"{self.places[0].letter} ({self.places[0].heading})" if self.places else self.subject

    @property
    def known(self) -> list[Point]:
        return [point for point in self.points if point.value is not None]


@dataclass
class Row:
    """A set in the making: `logged` by subject, and then `values` by the names and in the units of a set."""

    log: int
    number: int
    at: datetime | None
    logged: dict[str, Decimal] = field(default_factory=dict)
    values: dict[str, str] = field(default_factory=dict)
    fault: Refusal | None = None  # why it is no complete set
    passed_over: dict[str, Refusal] = field(default_factory=dict)  # unreadable cells that a set can do without


class Needed(Refusal):
    """The logs cannot tell this. `option` is how `calculate` takes the answer, and `field` is where a page does."""

    def __init__(self, field: str, code: str, option: str, /, **values: Value) -> None:
        super().__init__(field, code, **values)
        self.option = option


def clock(at: datetime) -> str:
    return at.strftime("%H:%M:%S" if at.second else "%H:%M")


def in_row(refusal: Refusal, rows: Sequence[Row]) -> Refusal:
    """A calculator's refusal of one set, in terms of the log."""
    if not (index := re.match(r"readings\[([0-9]+)]", refusal.field)):
        return refusal
    return Refusal(refusal.field, "boiler.log.in_row", row=named([rows[int(index[1])]], rows), message=word(refusal))


def named(rows: Sequence[Row], among: Sequence[Row]) -> str:
    """Rows by number and time, with neighbours joined: 16–17 (10:14–10:15), 40 (10:38)."""
    position = {id(row): i for i, row in enumerate(among)}
    runs: list[list[Row]] = []
    for row in rows:
        if runs and position[id(row)] == position[id(runs[-1][-1])] + 1:
            runs[-1].append(row)
        else:
            runs.append([row])
    names = []
    for run in runs[:MOST_NAMED]:
        ends = [run[0], run[-1]] if len(run) > 1 else run
        times = "–".join(clock(row.at) for row in ends if row.at)
        names.append("–".join(str(row.number) for row in ends) + (f" ({times})" if times else ""))
    return ", ".join(names) + (", …" if runs[MOST_NAMED:] else "")
