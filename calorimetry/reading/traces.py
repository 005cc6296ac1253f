"""A time and temperature log, from a file or pasted text, as minutes and °C."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import median
from typing import Any

from django.utils.translation import gettext_lazy as _

from calorimetry.reading import columns
from calorimetry.reading.columns import Profile
from lab import wording
from lab.reading.numbers import parse_number
from lab.reading.tables import Column, Options, Question, Table, read_table
from standards.bomb.drift import Reading
from standards.findings import Finding, Refusal, note
from standards.rounding import plain

# The answers that a trace takes besides the table reader's own.
ANSWERS = ("time_column", "temperature_column", "time_unit_s", "temperature_unit")
SCALES = {"C": "°C", "F": "°F", "K": "K"}
TIME_UNITS = {"0.001": "ms", "1": "s", "60": "min", "3600": "h", "86400": "d"}
INTERVALS_S = ("1", "2", "5", "6", "10", "12", "15", "20", "30", "60")

# A bare number takes the one unit in which the log lasts about as long as a firing.
_LOG_LASTS_S = (4 * 60, 3 * 3600)
_COLDEST_F = 45
_DEGREES = (-60, 400)

wording.register(
    {
        "trace.no_temperatures": _("No column holds temperatures. A trace has a time and a temperature on each row."),
        "trace.which_temperature_column": _(
            "Which column holds the bucket's temperature: %(columns)s? Naming it “bucket” also settles this."
        ),
        "trace.which_time_column": _("Which column holds the time: %(columns)s? Naming it “time” also settles this."),
        "trace.which_time_unit": _(
            "In which unit are the times in column %(column)s? A name such as “time (s)” also settles this."
        ),
        "trace.which_interval": _(
            "The readings have no times. How far apart are they? A time column also settles this."
        ),
        "trace.which_temperature_unit": _(
            "In which unit are the temperatures in column %(column)s? A name such as “T (°C)” also settles this."
        ),
        "trace.blank_rows": _("Rows passed over because they lack a time or a temperature: %(count)s."),
    }
)


@dataclass(frozen=True)
class Trace:
    """The readings in the file's order, and how the file was understood."""

    readings: list[Reading]
    table: Table
    time_column: Column | None
    temperature_column: Column
    time_unit_s: str  # blank for clock times
    temperature_unit: str
    notes: list[Finding]


def read_trace(source: bytes | str, answers: Mapping[str, Any] | None = None) -> Trace:
    """Raises a `Refusal`, or a `Question` whose answer goes into `answers` under the question's field."""
    given = {name: str(value) for name, value in (answers or {}).items() if value}
    table = read_table(source, Options.from_mapping(given))
    time, temperature = columns.choose(table, given.get("time_column", ""), given.get("temperature_column", ""))
    degrees = _floats(temperature, _DEGREES)
    if time and time.is_clock:
        unit_s, counts = "", _clock_seconds(time.column)
    else:
        counts = _floats(time, (0, 1e4)) if time else [float(row) for row in range(len(table))]
        unit_s = given.get("time_unit_s") or _time_unit_s(time, counts)
    pairs = [(t, c) for t, c in zip(counts, degrees, strict=True) if t is not None and c is not None]
    if len(pairs) < 2:
        raise Refusal("file", "bomb.too_few_readings", count=len(pairs))
    scale = given.get("temperature_unit") or temperature.scale or columns.scale_beside(table)
    typical = median(value for _t, value in pairs)
    # In `Probe F` the letter may be the probe's.
    if (
        scale == "F"
        and typical < _COLDEST_F
        and "temperature_unit" not in given
        and re.search(r"\w f$", temperature.name)
    ):
        raise _which_scale(temperature)
    if scale not in SCALES:
        scale = _scale(temperature, typical)
    seconds = float(parse_number(unit_s or "1", field="time_unit_s"))
    if seconds <= 0:
        raise Refusal("time_unit_s", "bomb.not_positive", value=plain(seconds))
    # Elapsed times stay as the analyst knows them; times of day count from the first reading.
    first, last = sorted((pairs[0][0], pairs[-1][0]))
    origin = first if not unit_s or first > 3 * (last - first) else 0.0
    # Readings far below room temperature are differences, which have no zero to subtract.
    zero = {"F": 32 * (typical >= _COLDEST_F), "K": 273.15 * (typical > 200)}.get(scale, 0)
    per_degree = 1.8 if scale == "F" else 1
    readings = [(round((t - origin) * seconds / 60, 8), round((c - zero) / per_degree, 8)) for t, c in pairs]
    blank = [note("trace.blank_rows", count=len(table) - len(pairs))] if len(pairs) < len(table) else []
    return Trace(readings, table, time.column if time else None, temperature.column, unit_s, scale, table.notes + blank)


def rise_input(content: bytes, options: Options) -> dict[str, Any]:
    """A whole file as the input of `temperature-rise`."""
    trace = read_trace(content, options.as_json())
    return {"mode": "isoperibol", "trace": trace.readings, "blank_rows": len(trace.table) - len(trace.readings)}


def _floats(profile: Profile, plausible: tuple[float, float]) -> list[float | None]:
    cells = profile.column.numbers(plausible, unit=profile.suffix)
    return [None if value is None else float(value) for value in cells.optional()]


def _span(values: list[float | None]) -> float:
    """From first to last, unmoved by one mistyped time."""
    known = sorted(value for value in values if value is not None)
    return known[-2] - known[1] if len(known) > 12 else known[-1] - known[0] if known else 0.0


def _lasts_like_a_firing(seconds: float) -> bool:
    return _LOG_LASTS_S[0] <= seconds <= _LOG_LASTS_S[1]


def _clock_seconds(column: Column) -> list[float | None]:
    """Whether 12:30 is hours or minutes, or 03/04 is in March, shows in how long the log would then last."""
    try:
        return column.seconds().optional()
    except Question as question:
        for answer in question.examples:
            options = replace(column.context.options, **{question.field: answer})
            seconds = replace(column, context=replace(column.context, options=options)).seconds().optional()
            if _lasts_like_a_firing(_span(seconds)):
                return seconds
        raise


def _time_unit_s(time: Profile | None, counts: list[float | None]) -> str:
    if time is None or time.named_as_count:
        raise Question("time_unit_s", "trace.which_interval", {seconds: f"{seconds} s" for seconds in INTERVALS_S})
    if time.seconds_per_unit:
        return time.seconds_per_unit
    span = _span(counts)
    likely = [unit for unit in ("0.001", "1", "60", "86400") if _lasts_like_a_firing(span * float(unit))]
    if len(likely) == 1:
        return likely[0]
    examples = {unit: f"{time.texts[0]} … {time.texts[-1]} {TIME_UNITS[unit]}" for unit in ("1", "60", "3600")}
    raise Question("time_unit_s", "trace.which_time_unit", examples, column=time.column.label)


def _scale(temperature: Profile, typical: float) -> str:
    if 273 < typical < 330:
        return "K"
    if typical < 50:
        return "C"
    raise _which_scale(temperature)


def _which_scale(temperature: Profile) -> Question:
    examples = {scale: f"{temperature.texts[0]} {symbol}" for scale, symbol in SCALES.items()}
    return Question("temperature_unit", "trace.which_temperature_unit", examples, column=temperature.column.label)
