"""Which column of a log holds the time and which the bucket's temperature, told by names first and then by shape."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median

from lab.reading.numbers import parse_number
from lab.reading.tables import Column, Question, Table
from lab.reading.text import fold
from standards.findings import Refusal

# Words of folded column names, in English, Spanish and Persian.
_TIME = re.compile(r"\b(time\w*|elapsed|clock|tiempo|hora|زمان|ساعت)\b")
_COUNT = re.compile(r"^(#|no?\.?|nr\.?|n°|index|reading|row|scan|point|lectura|numero|ردیف|شماره)$")
_TEMPERATURE = re.compile(r"\b(temp\w*|دما\w*|حرارت)\b|[°º] ?[cfk]\b")
_BUCKET = re.compile(r"\b(bucket|vessel|cubeta|balde|cubo|سطل)\b")
_ELSEWHERE = re.compile(r"\b(jacket|room|ambient\w*|air|camisa|chaqueta|sala|ژاکت|جداره|پوشش|اتاق|محیط)\b")
_SECONDS_PER = {
    "0.001": "ms|msec|milliseconds?|milisegundos?|میلی ?ثانیه",
    "1": "s|secs?|seconds?|seg|segundos?|ثانیه",
    "60": "mins?|minutes?|minutos?|دقیقه",
    "3600": "h|hrs?|hours?|horas",
}
_SCALES = {"C": "c|degc|oc|celsius|سلسیوس|سانتی ?گراد", "F": "f|degf|of|fahrenheit|فارنهایت", "K": "k|kelvin|کلوین"}
_SUFFIX = re.compile(r"(?<=\d) ?([°º]? ?[CFK]|s|sec|min)$")
_SAMPLE = 300


@dataclass(frozen=True)
class Profile:
    """A column as far as its name and a sample of its cells show it."""

    column: Column

    @cached_property
    def name(self) -> str:
        return fold(self.column.name).replace("_", " ")

    @cached_property
    def texts(self) -> list[str]:
        filled = [text for text in self.column.texts if text]
        return filled[:: len(filled) // _SAMPLE + 1]

    @cached_property
    def suffix(self) -> str:
        """A unit written after each number."""
        found = _SUFFIX.search(self.texts[0]) if self.texts else None
        return found[1] if found else ""

    @cached_property
    def values(self) -> list[float]:
        """Empty unless most cells are numbers. Good enough for a shape; the table reader gives the real values."""
        values = []
        for text in self.texts:
            with suppress(Refusal):
                bare = text.removesuffix(self.suffix).strip("='\"")
                values.append(float(parse_number(bare, decimal_mark="," if "," in bare else ".")))
        return values if 2 * len(values) > len(self.texts) else []

    @property
    def is_clock(self) -> bool:
        return self.column.kind in ("clock", "moment")

    @property
    def seconds_per_unit(self) -> str:
        words = f"{self.name} {self.suffix}"
        return next((seconds for seconds, unit in _SECONDS_PER.items() if re.search(rf"\b({unit})\b", words)), "")

    @property
    def scale(self) -> str:
        """C, F or K, where the cells say so, or the name does: with a degree sign, or as its last word."""
        words = fold(self.suffix) or self.name
        if degrees := re.search(r"°\s?([cf])\b", words):
            return degrees[1].upper()
        return next((scale for scale, unit in _SCALES.items() if re.search(rf"\b({unit})\W*$", words)), "")

    @property
    def named_as_count(self) -> bool:
        return bool(_COUNT.match(self.name))

    @property
    def named_as_temperature(self) -> bool:
        return bool(_TEMPERATURE.search(self.name) or (self.scale and len(self.name) != 1))

    @property
    def named_as_time(self) -> bool:
        return not self.named_as_temperature and bool(_TIME.search(self.name) or self.seconds_per_unit)

    @property
    def counts_rows(self) -> bool:
        return self.values[:1] in ([0], [1]) and self.column.texts[-1] == str(int(self.values[0]) + self._last_index)

    @property
    def _last_index(self) -> int:
        return len(self.column.texts) - 1

    @cached_property
    def steps_up(self) -> bool:
        """Whether it gains 0.1 or more, nearly all of it away from the two ends, as a bucket does when fired."""
        edge = len(self.values) // 8
        if not edge:
            return False
        first, early, late, last = (self.values[i] for i in (0, edge, -1 - edge, -1))
        gain = abs(median(self.values[-edge:]) - median(self.values[:edge]))
        return 0.1 <= gain <= 60 and abs(early - first) + abs(last - late) < 0.12 * gain

    @cached_property
    def runs_evenly(self) -> bool:
        steps = [later - earlier for earlier, later in pairwise(self.values)]
        one_way = max(sum(step > 0 for step in steps), sum(step < 0 for step in steps))
        return bool(steps) and one_way >= 0.8 * len(steps) and not self.steps_up


def choose(table: Table, time_letter: str = "", temperature_letter: str = "") -> tuple[Profile | None, Profile]:
    """The time column, if there is one, and the temperature column. The letters are the user's answers."""
    profiles = [Profile(column) for column in table.columns]
    usable = {profile.column.letter: profile for profile in profiles if profile.is_clock or profile.values}
    numeric = [p for letter, p in usable.items() if not p.is_clock and letter != time_letter]
    if not any(not p.named_as_time or p.steps_up for p in numeric):
        raise Refusal("file", "trace.no_temperatures")
    temperature = usable.get(temperature_letter)
    if temperature not in numeric or temperature is None:
        temperature = _one("temperature_column", _temperatures(numeric, len(usable)))
    others = [profile for profile in usable.values() if profile is not temperature]
    if time_letter in usable:
        return usable[time_letter], temperature
    times = _times(others)
    return (_one("time_column", times) if times else None), temperature


def scale_beside(table: Table) -> str:
    """Some loggers give the unit a column of its own."""
    units = {fold(column.texts[0]).lstrip("°o ").upper() for column in table.columns if len(set(column.texts)) == 1}
    return next(iter(units & _SCALES.keys()), "") if len(units & _SCALES.keys()) == 1 else ""


def _temperatures(numeric: list[Profile], columns: int) -> list[Profile]:
    left = numeric
    for test in (
        lambda p: not p.named_as_time and not p.named_as_count,
        lambda p: not _ELSEWHERE.search(p.name),
        lambda p: _BUCKET.search(p.name),
        lambda p: p.steps_up,
        lambda p: p.named_as_temperature,
        lambda p: len(set(p.values)) > 1,
    ):
        left = [profile for profile in left if test(profile)] or left
    # Two bare columns and no rise: time comes first, and the calculation will call it a misfire.
    return left[1:] if columns == len(left) == 2 and left[0].runs_evenly and not left[1].name else left


def _times(others: list[Profile]) -> list[Profile]:
    left = [p for p in others if p.is_clock or p.named_as_time or (p.runs_evenly and not p.named_as_temperature)]
    left = left or [p for p in others if len(others) == 1 and len(set(p.values)) > 1 and not p.named_as_temperature]
    for test in (
        lambda p: p.is_clock or p.named_as_time,
        lambda p: len(set(p.texts)) > 0.9 * len(p.texts),
        lambda p: p.is_clock or p.seconds_per_unit,
        lambda p: not p.named_as_count,
        lambda p: not p.counts_rows,
    ):
        left = [profile for profile in left if test(profile)] or left
    # Columns that state their unit tell the same time.
    return left[:1] if all(p.is_clock or p.seconds_per_unit for p in left) else left


def _one(option: str, candidates: list[Profile]) -> Profile:
    if len(candidates) == 1:
        return candidates[0]
    examples = {p.column.letter: f"{p.column.label}: {p.texts[0][:20]} … {p.texts[-1][:20]}" for p in candidates}
    raise Question(option, f"trace.which_{option}", examples, columns=", ".join(p.column.label for p in candidates))
