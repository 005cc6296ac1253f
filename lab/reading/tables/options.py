"""What a user may tell the reader, and the questions that ask for it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from lab.wording import MESSAGES
from standards.findings import Refusal, Value

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "arabic-semicolon": "؛", "arabic-comma": "،"}
CHOICES = {
    "encoding": ("utf-8", "cp1252", "cp1256", "cp850", "mac-roman", "cp1250", "cp1251", "gb18030"),
    "delimiter": (*DELIMITERS, "spaces", "none"),
    "decimal_mark": (".", ","),
    "date_order": ("day-first", "month-first", "year-first", "jalali"),
    "clock": ("hours", "minutes"),
}


@dataclass(frozen=True)
class Options:
    """Answers to questions. Blank means: tell from the file."""

    encoding: str = ""
    delimiter: str = ""
    sheet: str = ""
    header_row: str = ""  # the row's number in the file, or "0" for no header
    decimal_mark: str = ""
    date_order: str = ""
    clock: str = ""  # what the 12 in 12:30 counts
    column: str = ""  # what columns hold, as in `C=sulfur:mg_kg;D=`; see `lab.reading.matching.Answers`
    keep_rows: str = ""  # the numbers of rows that are data although they look like none, as in `7,12`
    detection_limit: str = ""  # what ND stands for in each column, as in `E=0.01`
    density_temperature: str = ""  # of observed densities that have none in the file, as in `25` or `77 °F`
    # Of a calorimeter's log.
    time_column: str = ""  # its letter or its name
    temperature_column: str = ""
    time_unit_s: str = ""  # seconds in the unit of time, or between readings that have no times
    temperature_unit: str = ""
    run: str = ""  # which of several in the file, from 1

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) and value not in choices:
                raise Refusal(name, "input.not_a_choice", text=value[:40], choices=" ".join(choices))
        if self.header_row and not (self.header_row.isdecimal() and len(self.header_row) < 8):
            raise Refusal("header_row", "input.not_a_number", text=self.header_row[:40])
        if not re.fullmatch(r"([0-9]{1,7}([, ]+|$))*", self.keep_rows):
            raise Refusal("keep_rows", "input.not_a_number", text=self.keep_rows[:40])

    @property
    def kept_rows(self) -> set[int]:
        return {int(number) for number in re.findall("[0-9]+", self.keep_rows)}

    @classmethod
    def from_mapping(cls, data: Mapping[str, Any]) -> Self:
        """From a posted form or stored JSON; other keys are ignored."""
        return cls(**{field.name: str(data[field.name]) for field in fields(cls) if data.get(field.name)})

    def as_json(self) -> dict[str, str]:
        return {name: value for name, value in vars(self).items() if value}


class Question(Refusal):
    """The file can be read in several ways. Read it again with the option `field` set to one of `choices`."""

    def __init__(self, option: str, code: str, examples: Mapping[str, str], /, **values: Value) -> None:
        super().__init__(option, code, **values)
        self.examples = examples

    @property
    def choices(self) -> list[tuple[str, str]]:
        """Each answer with its label in the active language, which shows what the file would then say."""
        return [(answer, self._label(answer, example)) for answer, example in self.examples.items()]

    def _label(self, answer: str, example: str) -> str:
        name = MESSAGES.get(f"table.answer.{answer}") if self.field != "sheet" else None
        return f"{name}: \u2068{example}\u2069" if name else example
