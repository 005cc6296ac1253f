"""One column of a table, read as a whole: its other cells settle what a single cell leaves open."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta, tzinfo
from decimal import Decimal
from functools import cached_property
from typing import Generic, TypeVar, cast

from lab.reading.numbers import Measured, Plausible
from lab.reading.tables import marks, times
from lab.reading.tables.cells import Stored, Uncalculated, column_letter, kind_of, latin
from lab.reading.tables.heads import Part
from lab.reading.tables.layout import Origin
from lab.reading.tables.options import Options, Question
from lab.reading.tables.values import roughly, split_unit
from standards.findings import Refusal

T = TypeVar("T")
_DITTO = frozenset(('"', "''", "”", "“", "″", "〃", "ditto", "idem", "ídem", "ایضا", "ایضاً"))


@dataclass(frozen=True)
class Context:
    """What the columns of one table share."""

    row_numbers: list[int]
    options: Options
    delimiter: str
    misfits: frozenset[int]
    texts: list[list[str]] = field(default_factory=list)
    origin: Origin | None = None  # where the table is not laid out as its file is

    @cached_property
    def decimal_marks(self) -> set[str]:
        found = {mark for texts in self.texts for mark in marks.evident(texts[:1000])}
        return found or ({"."} if self.delimiter == "comma" else set())


@dataclass(frozen=True)
class Cells(Generic[T]):
    """One value for each data row: None where the cell is blank, or has a fault in `faults` under its index."""

    column: "Column"
    values: list[T | None]
    faults: dict[int, Refusal]

    def optional(self) -> list[T | None]:
        """The values, or the first fault."""
        if self.faults:
            raise self.faults[min(self.faults)]
        return self.values

    def required(self) -> list[T]:
        """The values, or the first fault; a blank is one too."""
        for index, value in enumerate(self.optional()):
            if value is None:
                raise self.column.fault(index, Refusal("", "input.missing"))
        return cast(list[T], self.values)


@dataclass(frozen=True, eq=False)
class Column:
    index: int  # in the file, from 0; wholly empty columns are left out of a table
    name: str  # blank without a header
    texts: list[str] = field(repr=False)
    context: Context = field(repr=False)
    heading: tuple[Part, ...] = ()  # all that stands over it, from the top; then its footnotes

    @property
    def letter(self) -> str:
        return column_letter(self.index)

    @property
    def label(self) -> str:
        if self.context.origin and self.name:
            return self.title[:200]
        return f"{self.letter} ({self.title[:200]})" if self.name else self.letter

    @property
    def title(self) -> str:
        """Its whole name, with the group that it stands under."""
        texts = [part.text for part in self.heading if part.is_sure]
        if all(text.strip("()[] ") in self.name for text in texts):
            return self.name
        return " · ".join(texts)

    def place(self, index: int) -> tuple[str, int]:
        """The column's letter and the row's number of one of its cells, in the file."""
        row, column = self.context.row_numbers[index], self.index
        if self.context.origin:
            row, column = self.context.origin(row, column)
        return column_letter(column), row

    @cached_property
    def cell_units(self) -> list[str]:
        """The unit that each cell ends in, as `lab.reading.units` spells it; mostly blank."""
        return [unit for _number, unit in self._split]

    def without_units(self) -> "Column":
        return replace(self, texts=[number for number, _unit in self._split])

    def unrounded(self) -> "Column":
        """A workbook's numbers with all their digits. A logger's readings are not a person's reported values."""
        return replace(self, texts=[Stored(text.exact) if isinstance(text, Stored) else text for text in self.texts])

    @cached_property
    def _split(self) -> list[tuple[str, str]]:
        return [
            (text, "")
            if text.replace(".", "", 1).isdigit()
            or (text[-1:].isdigit() and len(text) < 7 and text[0].isdigit() and "±" not in text)
            else split_unit(text)
            for text in self.texts
        ]

    @cached_property
    def outline(self) -> list[float]:
        """Up to 300 of its numbers, in order, roughly read: for its size and shape, and for a small plot."""
        filled = [text for text in self.texts if text]
        return [value for text in filled[:: len(filled) // 300 + 1] if (value := roughly(text)) is not None]

    @cached_property
    def kind(self) -> str:
        """What most cells look like: number, clock, date, moment (date and time), text or empty."""
        filled = [text for text in self.texts if text]
        kinds = Counter(kind_of(text) or "text" for text in filled[:: len(filled) // 200 + 1])
        return kinds.most_common(1)[0][0] if kinds else "empty"

    def fault(self, index: int, refusal: Refusal) -> Refusal:
        """One of the `input.` refusals, placed in this column: its field is the cell, such as C12."""
        letter, row = self.place(index)
        label = f"{letter} ({self.title[:200]})" if self.name else letter
        return Refusal(f"{letter}{row}", f"table.{refusal.code}", **refusal.values, row=row, column=label)

    def read(self, parse: Callable[[str], T]) -> Cells[T]:
        """For cells that need no others to be understood."""
        return self._read(parse)

    def words(self) -> Cells[str]:
        """Text on one line. A ditto mark stands for the cell above."""
        cells = self._read(lambda text: " ".join(text.split()))
        for index, text in enumerate(cells.values):
            if index and text and text.lower() in _DITTO:
                cells.values[index] = cells.values[index - 1] or text
        return cells

    def numbers(self, plausible: Plausible | None = None, *, unit: str = "") -> Cells[Decimal]:
        """`plausible` settles 1,200 where the column does not; it is no limit. Cells may end in `unit`."""
        mark = self._decimal_mark(plausible, unit)
        return self._read(lambda text: marks.number(text, mark, unit))

    def measured(self, plausible: Plausible | None = None, *, unit: str = "") -> Cells[Measured]:
        """As `numbers`, and also <0.01."""
        mark = self._decimal_mark(plausible, unit)
        return self._read(lambda text: marks.measured(text, mark, unit))

    def dates(self) -> Cells[date]:
        order = self._date_order()
        return self._read(lambda text: times.moment(text, order).date())

    def moments(self, zone: tzinfo, day: "date | Column | None" = None) -> Cells[datetime]:
        """Dates with times, in `zone` unless they state an offset.

        Clock times need `day`: the column of their dates, or the first row's date, from which they run past midnight.
        """
        if self.kind != "clock" or day is None:
            order = self._date_order()
            return self._read(lambda text: times.in_zone(times.moment(text, order), zone))
        clock = self._read(lambda text: times.clock_seconds(text, "hours"))
        if isinstance(day, Column):
            dates = day.dates()
            days, seconds, faults = dates.values, clock.values, dates.faults | clock.faults
        else:
            days, seconds, faults = [day] * len(self.texts), times.unwrapped(clock.values), clock.faults
        values = [
            None
            if on is None or after is None
            else datetime(on.year, on.month, on.day, tzinfo=zone) + timedelta(0, after)
            for on, after in zip(days, seconds, strict=True)
        ]
        return Cells(self, values, faults)

    def seconds(self) -> Cells[float]:
        """Clock times as seconds from the first row's midnight, rising past the next; dates with times likewise."""
        if self.kind in ("moment", "date"):
            order = self._date_order()
            read = self._read(lambda text: times.moment(text, order))
            return Cells(self, times.since_first_midnight(read.values), read.faults)
        unit = self._clock_unit()
        clock = self._read(lambda text: times.clock_seconds(text, unit))
        return Cells(self, times.unwrapped(clock.values, unit), clock.faults)

    def _read(self, parse: Callable[[str], T]) -> Cells[T]:
        values: list[T | None] = [None] * len(self.texts)
        faults = {}
        for index in self.context.misfits:
            row = self.context.row_numbers[index]
            faults[index] = Refusal(f"{self.letter}{row}", "table.misfit", row=row)
        for index, text in enumerate(self.texts):
            if text and index not in faults:
                try:
                    if isinstance(text, Uncalculated):
                        raise Refusal("", "input.uncalculated")
                    values[index] = parse(text)
                except Refusal as refusal:
                    faults[index] = self.fault(index, refusal)
        return Cells(self, values, faults)

    def _ask(self, option: str, text: str, examples: dict[str, str]) -> Question:
        _letter, row = self.place(self.texts.index(text))
        return Question(option, f"table.which_{option}", examples, text=text[:40], row=row, column=self.label)

    def _decimal_mark(self, plausible: Plausible | None, unit: str) -> str:
        typed = {text: marks.bare(text, unit) for text in self.texts if not isinstance(text, Stored)}
        doubtful = [text for text, digits in typed.items() if marks.DOUBTFUL.fullmatch(digits)]
        if not doubtful:
            return "."
        if len(own := marks.evident(typed.values())) == 1:
            return own.pop()
        if self.context.options.decimal_mark:
            return self.context.options.decimal_mark
        if len(likely := marks.plausible_marks([typed[text] for text in doubtful], plausible)) == 1:
            return likely[0]
        if not own and len(self.context.decimal_marks) == 1:
            return next(iter(self.context.decimal_marks))
        raise self._ask("decimal_mark", doubtful[0], {m: str(marks.measured(doubtful[0], m, unit)) for m in ".,"})

    def _date_order(self) -> str:
        if self.context.options.date_order:
            return self.context.options.date_order
        orders, text = times.possible_orders(self.texts)
        if text:
            raise self._ask("date_order", text, {order: str(times.moment(text, order).date()) for order in orders})
        if text := times.half_converted(self.texts, orders[0]):
            row = self.context.row_numbers[self.texts.index(text)]
            raise Refusal(f"{self.letter}{row}", "table.swapped_date", text=text[:10], row=row, column=self.label)
        return orders[0]

    def _clock_unit(self) -> str:
        unit, text = times.clock_unit(self.texts)
        if unit or self.context.options.clock:
            return unit or self.context.options.clock
        first, second = latin(text).split(":")
        raise self._ask("clock", text, {"hours": f"{first} h {second} min", "minutes": f"{first} min {second} s"})
