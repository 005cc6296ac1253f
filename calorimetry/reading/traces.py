"""A time and temperature log, from a file or pasted text, as minutes and °C."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC
from functools import lru_cache
from typing import Any

from django.utils.translation import get_language_bidi, gettext
from django.utils.translation import gettext_lazy as _

from calorimetry import rise_wording
from calorimetry.reading import channels, parr, turns
from calorimetry.reading.loggers import Source, sources_of
from calorimetry.reading.series import INTERVALS_S, SCALES, TIME_UNITS, listed, series_of
from calorimetry.reading.vocabulary import VOCABULARY
from lab import wording
from lab.reading.tables import Column, Options, Question, Table, read_table
from lab.reading.text import fold, without_marks
from standards.bomb import locating
from standards.bomb.drift import Reading
from standards.bomb.noise import between
from standards.bomb.ordering import in_order
from standards.bomb.rise import isoperibol
from standards.bomb.screening import Reason, screened
from standards.findings import Finding, Refusal, Value, note
from standards.rounding import plain, report

__all__ = ["ANSWERS", "INTERVALS_S", "SCALES", "TIME_UNITS", "Trace", "WhichReadings", "read_trace", "rise_input"]

# The options that only a trace takes.
ANSWERS = ("time_column", "temperature_column", "time_unit_s", "temperature_unit", "run")

_MOST_OFFERED = 40
_SAME_PROBE_C = 0.011

wording.register(rise_wording.READING_NOTES)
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
        "trace.which_run": _("The file holds %(count)s runs. Which is this one?"),
        "trace.not_temperatures": _(
            "Column %(column)s holds a resistance or a voltage, not a temperature. "
            "Convert it with the thermometer's own calibration, or have the logger write °C."
        ),
        "trace.parr_file": _("This is the run file of a Parr calorimeter. It holds a finished rise, and no readings."),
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
    name: str = ""  # the file's own for this run
    block: tuple[int, ...] = ()  # the same for the channels of one run
    blank_rows: int = 0
    rows: Sequence[int] = ()  # of each reading, in the file
    run: str = ""  # which of `runs` it is
    runs: Mapping[str, str] = field(default_factory=dict)  # where the file holds several, their names by number


class WhichReadings(Question):
    """A choice of runs or channels, each with its readings, so that a page can draw them."""

    def __init__(self, option: str, code: str, offered: Mapping[str, Trace], /, **values: Value) -> None:
        super().__init__(option, code, {answer: _described(trace) for answer, trace in offered.items()}, **values)
        self.readings = {answer: trace.readings for answer, trace in offered.items()}


def read_trace(source: bytes | str, answers: Mapping[str, Any] | None = None) -> Trace:
    """Raises a `Refusal`, or a `Question` whose answer goes into `answers` under the question's field."""
    return _read(source, Options.from_mapping(answers or {}))


def rise_input(content: bytes, options: Options) -> dict[str, Any]:
    """A whole file as the input of `temperature-rise`."""
    if parr.is_run_file(content):
        run = parr.read_parr(content, "", UTC, options.run)
        return {"mode": "automatic", "rise_c": run.rise_c, "final_c": run.final_c}
    trace = _read(content, options)
    notes = as_input([each for each in trace.notes if each.code != "trace.blank_rows"])
    return {
        "mode": "isoperibol",
        "trace": trace.readings,
        "blank_rows": trace.blank_rows,
        "reading_notes": notes,
    }


def as_input(notes: Sequence[Finding]) -> list[dict[str, Any]]:
    """For a calculation's `reading_notes`."""
    return [{"code": each.code, "values": dict(each.values)} for each in notes]


# A page's live result asks again at every keystroke.
@lru_cache(maxsize=2)
def _read(content: bytes | str, options: Options) -> Trace:
    if parr.is_run_file(content):
        raise Refusal("file", "trace.parr_file")
    found: list[Trace] = []
    refusals = []
    for number, source in enumerate(sources_of(content, options)):
        try:
            found += _traces(source, number)
        except Question:
            raise
        except Refusal as refusal:
            refusals.append(refusal)  # such as a data set that was never collected
    if not found:
        raise refusals[0]
    return _with_dropouts_named(_chosen(found, options))


def _traces(source: Source, number: int) -> list[Trace]:
    """One for each channel and each stretch of time."""
    table = channels.without_remarks(read_table(source.content, source.options, recognise=VOCABULARY.recognise))
    return [
        trace
        for turn, (name, own) in enumerate(turns.by_channel(table).items())
        for trace in _traces_in(own, replace(source, name=name or source.name), (number, turn))
    ]


def _traces_in(table: Table, source: Source, place: tuple[int, ...]) -> list[Trace]:
    pairs = channels.pairs_of(table, source.options)
    if len(pairs) > _MOST_OFFERED:
        raise channels.ask_for_column("temperature_column", [pair.temperature for pair in pairs])
    return [
        Trace(
            series.readings,
            table,
            pair.times[0].column if pair.times else None,
            pair.temperature.column,
            series.time_unit_s,
            series.temperature_unit,
            [*source.notes, *table.notes, *series.notes],
            name=source.name or (pair.temperature.column.label if len(pairs) > 1 else ""),
            block=(*place, pair.block, stretch),
            blank_rows=series.blank_rows,
            rows=series.rows,
        )
        for pair in pairs
        for stretch, series in enumerate(series_of(pair, source.options))
    ]


def _chosen(found: list[Trace], options: Options) -> Trace:
    """The one run that the file holds, or the one that the user named."""
    stretches = len({trace.block for trace in found})
    if len(found) > 1:
        # A data set with no rise in it is a false start, and a channel without one is not the bucket's.
        found = [trace for trace in found if _has_a_firing(trace)] or found
    found = [trace for trace in found if not any(_is_conversion(trace, other) for other in found)]
    for block in dict.fromkeys(trace.block for trace in found):
        if len(rivals := {t.temperature_column.letter: t for t in found if t.block == block}) > 1:
            columns = ", ".join(trace.temperature_column.label for trace in rivals.values())
            raise WhichReadings("temperature_column", "trace.which_temperature_column", rivals, columns=columns)
    runs = {str(number): run for number, run in enumerate((run for trace in found for run in _firings(trace)), 1)}
    if len(runs) == 1 and options.run in ("", "1"):
        notes = [note("trace.only_run", rows=_span_of(runs["1"]))] if stretches > 1 else []
        return replace(runs["1"], notes=runs["1"].notes + notes)
    named = (number for number, run in runs.items() if options.run and fold(run.name) == fold(options.run))
    number = options.run if options.run in runs else next(named, "")
    if not number and len(runs) == 1:
        raise Refusal("run", "bomb.no_such_firing", count=1)
    if not number:
        raise WhichReadings("run", "trace.which_run", dict(list(runs.items())[:_MOST_OFFERED]), count=len(runs))
    run = runs[number]
    said = note(
        "trace.chosen_run", number=number, count=len(runs), rows=_span_of(run), column=run.temperature_column.label
    )
    names = {each: runs[each].name or _span_of(runs[each]) for each in runs}
    return replace(run, notes=[said, *run.notes], run=number, runs=names)


def _is_conversion(trace: Trace, of: Trace) -> bool:
    """Many loggers write one probe in °C and again in °F."""
    if (trace.block, trace.rows) != (of.block, of.rows) or trace.temperature_unit == "C" or of.temperature_unit != "C":
        return False
    return all(abs(one[1] - other[1]) < _SAME_PROBE_C for one, other in zip(trace.readings, of.readings, strict=True))


def _ordered(trace: Trace) -> Sequence[Reading]:
    """Empty where the times are past mending; the calculation says why."""
    try:
        return in_order(trace.readings)[0]
    except Refusal:
        return []


def _has_a_firing(trace: Trace) -> bool:
    ordered = _ordered(trace)
    return len(ordered) > 1 and bool(locating.climbs(screened(ordered)[0]))


def _firings(trace: Trace) -> list[Trace]:
    parts = locating.split(_ordered(trace))
    if len(parts) < 2:
        return [trace]
    spans = [[i for i, (time, _c) in enumerate(trace.readings) if part[0][0] <= time <= part[-1][0]] for part in parts]
    return [replace(trace, readings=[trace.readings[i] for i in s], rows=[trace.rows[i] for i in s]) for s in spans]


def _with_dropouts_named(trace: Trace) -> Trace:
    """The calculation leaves them out by their times. Only here are their rows known."""
    ordered = _ordered(trace)
    holes = [hole for hole in screened(ordered)[1] if hole.reason is Reason.DROPOUT] if len(ordered) > 1 else []
    gone = {reading for hole in holes for reading in between(ordered, hole.first_min, hole.last_min)}
    rows = [row for row, reading in zip(trace.rows, trace.readings, strict=True) if reading in gone] if gone else []
    return replace(trace, notes=[*trace.notes, note("trace.dropout_rows", rows=listed(rows))]) if rows else trace


def _span_of(trace: Trace) -> str:
    return f"{min(trace.rows)}–{max(trace.rows)}"


def _described(trace: Trace) -> str:
    times = [time for time, _c in trace.readings]
    facts = {"rows": _span_of(trace), "count": len(times), "first": plain(min(times), 4), "last": plain(max(times), 4)}
    text = gettext("rows %(rows)s, %(count)s readings from %(first)s to %(last)s min") % facts
    with suppress(Refusal):
        text += f", \u2066Δt = {report(isoperibol(_ordered(trace)).rise_c, '0.001')} °C\u2069"
    # A Latin name must not turn a Persian sentence round.
    name = f"\u2068{without_marks(trace.name)}\u2069" if get_language_bidi() else without_marks(trace.name)
    return f"{name}: {text}" if trace.name else text
