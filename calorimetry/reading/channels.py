"""Which columns of a log are times and temperatures. The matcher reads their names; their shapes tell the rest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from calorimetry.reading import shapes
from calorimetry.reading.vocabulary import BUCKET_WORDS, COUNT, SIGNAL, SIGNAL_SYMBOLS, TEMPERATURE, TIME, VOCABULARY
from lab.quantities import Unit
from lab.reading import units
from lab.reading.matching import Answers, Match, Subject, match
from lab.reading.tables import Column, Options, Question, Table
from lab.reading.text import fold
from standards.findings import Refusal

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Channel:
    """A column of numbers or clock times, with what its name says."""

    column: Column
    table: Table
    named: Sequence[Match]

    def is_named(self, subject: Subject) -> bool:
        return any(each.subject is subject for each in self.named)

    def read_as(self, subject: Subject) -> Match:
        """With its unit, or a doubt about that, whatever its name."""
        if own := next((each for each in self.named if each.subject is subject), None):
            return own
        told = match(self.table, VOCABULARY, Answers({self.column.letter: subject.key}), wanted=())
        return next(each for each in told.candidates if each.column is self.column)

    @property
    def is_clock(self) -> bool:
        return self.column.kind in ("clock", "moment")

    @cached_property
    def time_unit(self) -> Unit | None:
        if self.is_clock:
            return None
        found = self.read_as(TIME)
        # In `Channel D` the letter is no unit.
        return found.unit if self.is_named(TIME) or found.naming.stated or any(found.beside) else None

    @cached_property
    def steps_up(self) -> bool:
        return shapes.steps_up(self.column.outline) and not self.runs_evenly

    @cached_property
    def runs_evenly(self) -> bool:
        return shapes.runs_evenly(self.column.outline)

    @cached_property
    def is_signal(self) -> bool:
        """A resistance or a voltage: by its unit, or by its name where no unit of temperature goes against that."""
        found = self.read_as(TEMPERATURE)
        stated = {units.kind_of(unit) for unit in (*found.naming.stated, *set(found.beside)) if unit}
        is_named = self.is_named(SIGNAL) or fold(self.column.name) in SIGNAL_SYMBOLS
        return "electric" in stated or ("temperature" not in stated and is_named)

    @cached_property
    def is_time(self) -> bool:
        """By its name, or by its cells."""
        if self.is_clock or self.is_named(TEMPERATURE):
            return self.is_clock
        # Seconds that start again each minute can look like a step; a bucket is not read in whole degrees.
        is_bucket = self.steps_up and any(value % 1 for value in self.column.outline)
        return (self.is_named(TIME) or self.time_unit is not None) and not is_bucket

    @property
    def qualifiers(self) -> frozenset[str]:
        return self.read_as(TEMPERATURE).qualifiers

    @property
    def is_bucket(self) -> bool:
        return bool(BUCKET_WORDS.recognise(self.column.title))


@dataclass(frozen=True)
class Pair:
    """The columns of one series of readings. A time may be spread over several, as minutes and seconds."""

    times: Sequence[Channel]
    temperature: Channel
    block: int  # series side by side each have their own times


def channels_of(table: Table, options: Options) -> list[Channel]:
    answers = Answers.parse(options.column)
    candidates = match(table, VOCABULARY, answers).candidates
    # A channel that failed for most of the log is still one.
    usable = (c for c in table.columns if c.kind in ("clock", "moment") or len(c.outline) > 1 or c.kind == "number")
    return [
        Channel(column, table, [each for each in candidates if each.column is column])
        for column in usable
        if answers.given.get(column.letter) != "" and column.kind != "date"
    ]


def pairs_of(table: Table, options: Options) -> list[Pair]:
    """Every series that may be the bucket's. More than one is for the user to choose from."""
    channels = channels_of(table, options)
    time = _told(channels, options.time_column, TIME)
    numeric = [each for each in channels if not each.is_clock and each is not time]
    temperatures = _temperatures(numeric, _told(numeric, options.temperature_column, TEMPERATURE), channels, options)
    pairs = []
    for number, block in enumerate(_blocks(channels)):
        for temperature in (each for each in temperatures if each in block):
            others = [each for each in block if each not in temperatures]
            pairs.append(Pair([time] if time else _times(others), temperature, number))
    return pairs


def ask_for_column(option: str, channels: Sequence[Channel]) -> Question:
    def example(column: Column) -> str:
        filled = [text for text in column.texts if text]
        return f"{column.label}: {filled[0][:20]} … {filled[-1][:20]}"

    examples = {each.column.letter: example(each.column) for each in channels}
    return Question(option, f"trace.which_{option}", examples, columns=", ".join(c.column.label for c in channels))


def _told(channels: Sequence[Channel], answer: str, subject: Subject) -> Channel | None:
    """The column that the user named, by its letter or its header."""
    if not answer:
        return next((c for c in channels if any(m.is_answered and m.subject is subject for m in c.named)), None)
    for names in (lambda c: (c.letter,), lambda c: (c.name, c.title)):
        if found := [each for each in channels if fold(answer) in map(fold, names(each.column))]:
            return found[0]
    if not channels:
        raise Refusal("file", "trace.no_temperatures")
    raise ask_for_column(f"{subject.key}_column", channels)


def _narrowed(left: list[T], *tests: Callable[[T], object]) -> list[T]:
    for test in tests:
        left = ([each for each in left if test(each)] or left) if len(left) > 1 else left
    return left


def _temperatures(
    numeric: list[Channel], told: Channel | None, channels: list[Channel], options: Options
) -> list[Channel]:
    left = [told] if told else [each for each in numeric if not each.is_time]
    if not left:
        raise Refusal("file", "trace.no_temperatures")
    signals = [each for each in left if each.is_signal and not (told and options.temperature_unit)]
    left = [each for each in left if each not in signals]
    # The room's temperature, or a row count, does not stand in for the bucket's resistance.
    if signals and not any(c.steps_up or (c.is_named(TEMPERATURE) and not c.qualifiers) for c in left):
        raise Refusal("file", "trace.not_temperatures", column=signals[0].column.label)
    left = _narrowed(
        left,
        lambda c: not c.is_named(COUNT) or c.steps_up,
        lambda c: not c.qualifiers & {"elsewhere", "not_measured"},
        lambda c: c.is_bucket,
        lambda c: c.steps_up,
        lambda c: "difference" not in c.qualifiers,
        lambda c: len(set(c.column.outline)) > 2,  # a switch that closes at the firing steps up too
        lambda c: c.is_named(TEMPERATURE),
    )
    # Two bare columns and no rise: time comes first, and the calculation will call it a misfire.
    return left[1:] if len(channels) == len(left) == 2 and left[0].runs_evenly and not left[1].column.name else left


def _blocks(channels: list[Channel]) -> list[list[Channel]]:
    """Runs side by side, each with its own time. The first says whether times come before temperatures, or after."""

    def is_time(channel: Channel) -> bool:
        return channel.is_time or (channel.runs_evenly and not channel.is_named(TEMPERATURE))

    blocks: list[list[Channel]] = [[]]
    for before, channel in zip([None, *channels], channels, strict=False):
        opens = is_time(channel) == is_time(channels[0]) and before and is_time(before) != is_time(channel)
        rest = channels[channels.index(channel) :]
        if opens and any(map(is_time, rest)) and any(not is_time(each) and each.steps_up for each in rest):
            blocks.append([])
        blocks[-1].append(channel)
    return blocks


def _times(others: list[Channel]) -> list[Channel]:
    others = [each for each in others if each.is_time or not each.is_named(TEMPERATURE)]
    left = [each for each in others if each.is_time or each.runs_evenly]
    left = left or [each for each in others if len(others) == 1 and len(set(each.column.outline)) > 1]
    if parts := _parts_of_a_time(left):
        return parts

    def tells_rows_apart(channel: Channel) -> bool:
        texts = [text for text in channel.column.texts[:300] if text]
        return len(set(texts)) > 0.9 * len(texts)

    left = _narrowed(
        left,
        lambda c: c.is_time,
        lambda c: c.is_clock or c.runs_evenly,
        tells_rows_apart,
        lambda c: c.is_clock or c.time_unit,
        lambda c: not c.is_named(COUNT),
        lambda c: not shapes.counts_rows(c.column.texts),
    )
    # Columns that state their unit tell the same time.
    if len(left) > 1 and not all(each.is_clock or each.time_unit for each in left):
        raise ask_for_column("time_column", left)
    return left[:1]


def _parts_of_a_time(times: list[Channel]) -> list[Channel]:
    """Hours, minutes and seconds in columns of their own: all but the first start again at 60."""
    parts = [each for each in times if each.time_unit and each.column.outline]
    keys = [each.time_unit.key for each in parts if each.time_unit]
    if keys not in (["min", "s"], ["h", "min"], ["h", "min", "s"]):
        return []
    is_whole = all(value == int(value) for value in parts[0].column.outline)
    return parts if is_whole and all(max(each.column.outline) < 60 for each in parts[1:]) else []


def without_remarks(table: Table) -> Table:
    """A remark after a reading, as in `420,24.846,FIRE`, makes its row longer but shifts none of its cells."""
    context = table.columns[0].context
    if not context.misfits:
        return table
    main = [column for column in table.columns if 2 * sum(map(bool, column.texts)) > len(table) or column.name]
    extra = [column for column in table.columns if column not in main]
    if not main or not extra or any(column.kind != "text" or column.index < main[-1].index for column in extra):
        return table
    misfits = frozenset(i for i in context.misfits if not extra[0].texts[i] or extra[0].texts[i][0].isdigit())
    context = replace(context, misfits=misfits)
    return replace(table, columns=[replace(column, context=context) for column in table.columns])
