"""Names of release 0.1.0, for programs that use them. They work on top of `calorimetry.reading.channels`."""

from dataclasses import dataclass
from functools import cached_property

from calorimetry.reading import channels, shapes
from calorimetry.reading.vocabulary import COUNT, TEMPERATURE
from lab.reading import units
from lab.reading.tables import Column, Options, Table
from lab.reading.text import fold


@dataclass(frozen=True)
class Profile:
    column: Column

    @cached_property
    def _channel(self) -> channels.Channel:
        table = Table([self.column], self.column.context.row_numbers, None, [])
        return next(iter(channels.channels_of(table, Options())), channels.Channel(self.column, table, []))

    name = property(lambda self: fold(self.column.name).replace("_", " "))
    texts = property(lambda self: [text for text in self.column.texts if text])
    values = property(lambda self: self.column.outline)
    is_clock = property(lambda self: self._channel.is_clock)
    steps_up = property(lambda self: self._channel.steps_up)
    runs_evenly = property(lambda self: self._channel.runs_evenly)
    counts_rows = property(lambda self: shapes.counts_rows(self.column.texts))
    named_as_count = property(lambda self: self._channel.is_named(COUNT))
    named_as_temperature = property(lambda self: self._channel.is_named(TEMPERATURE))
    named_as_time = property(lambda self: self._channel.is_time and bool(self.column.name))

    @property
    def suffix(self) -> str:
        return self.column.texts[0].removeprefix(self.column.without_units().texts[0]).strip()

    @property
    def seconds_per_unit(self) -> str:
        return str(unit.factor) if (unit := self._channel.time_unit) else ""

    @property
    def scale(self) -> str:
        found = self._channel.read_as(TEMPERATURE)
        return found.unit.key.upper() if found.unit and not found.is_assumed else ""


def choose(table: Table, time_letter: str = "", temperature_letter: str = "") -> tuple[Profile | None, Profile]:
    first, *others = channels.pairs_of(table, Options(time_column=time_letter, temperature_column=temperature_letter))
    if others:
        raise channels.ask_for_column("temperature_column", [pair.temperature for pair in (first, *others)])
    return Profile(first.times[0].column) if first.times else None, Profile(first.temperature.column)


def scale_beside(table: Table) -> str:
    stated = {units.unit_of(column.texts[0]) for column in table.columns if len(set(column.texts)) == 1}
    scales = [unit[-1].upper() for unit in stated & {"°c", "°f", "k"}]
    return scales[0] if len(scales) == 1 else ""
