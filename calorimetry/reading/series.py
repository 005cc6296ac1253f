"""One pair of a log's columns as minutes and °C, with what was assumed and which rows held no reading."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from statistics import median, pstdev

from calorimetry.reading import shapes
from calorimetry.reading.channels import Channel, Pair
from calorimetry.reading.vocabulary import COUNT, EVENT_WORDS, TEMPERATURE, TIME
from lab.reading import units
from lab.reading.matching import Subject
from lab.reading.numbers import parse_number
from lab.reading.tables import Cells, Column, Options, Question
from standards.bomb.drift import Reading
from standards.findings import Finding, Refusal, note
from standards.rounding import plain

SCALES = {"C": "°C", "F": "°F", "K": "K"}
TIME_UNITS = {"0.001": "ms", "1": "s", "60": "min", "3600": "h", "86400": "d"}
INTERVALS_S = ("1", "2", "5", "6", "10", "12", "15", "20", "30", "60")

# A bare number takes the one unit in which the log lasts about as long as a firing.
_LOG_LASTS_S = (4 * 60, 3 * 3600)
_COLDEST_F = 45
_DEGREES = (-60, 400)
_OVERLOAD = 1e9
_FEWEST_IN_A_RUN = 6
_MOST_NAMED = 12


@dataclass(frozen=True)
class Series:
    readings: list[Reading]
    rows: list[int]  # of each reading, in the file
    time_unit_s: str  # blank for clock times
    temperature_unit: str
    notes: list[Finding]
    blank_rows: int


def series_of(pair: Pair, options: Options) -> list[Series]:
    """One, or several where the time starts again."""
    table = pair.temperature.table
    notes: list[Finding] = []
    degrees = _floats(pair.temperature, TEMPERATURE, _DEGREES)
    times, unit_s = _times(pair, options, notes)
    cells = (times, degrees)
    kept = [i for i, both in enumerate(zip(times.values, degrees.values, strict=True)) if None not in both]
    faults = degrees.faults | times.faults
    # A sensor that fails says the same thing each time. Many different texts mean that the table was misread.
    odd_texts = {each.column.texts[i] for each in cells for i in each.faults}
    if faults and (len(odd_texts) > max(5, len(kept) // 4) or len(kept) < 2):
        raise faults[min(faults)]
    if len(kept) < 2:
        raise Refusal("file", "bomb.too_few_readings", count=len(kept))
    counts, values = ([float(each.values[i] or 0) for i in kept] for each in cells)
    typical = shapes.typical(values)
    scale = _scale(pair.temperature, typical, options, notes)
    # Readings far below room temperature are differences, which have no zero to subtract.
    zero = {"F": 32 * (typical >= _COLDEST_F), "K": 273.15 * (typical > 200)}.get(scale, 0)
    per_degree, seconds = 1.8 if scale == "F" else 1, float(unit_s or 1)
    if scale != "C":
        notes.append(note("trace.converted", unit=SCALES[scale]))
    if pair.temperature.qualifiers & {"elsewhere", "not_measured"}:
        notes.append(note("trace.named_otherwise", column=pair.temperature.column.label))

    found = []
    starts = _restarts(counts)
    for start, end in pairwise([*starts, len(kept)]):
        # Elapsed times stay as the analyst knows them; times of day count from the first reading.
        first, last = sorted((counts[start], counts[end - 1]))
        origin = first if not unit_s or first > 3 * (last - first) else 0.0
        readings = [
            (round((t - origin) * seconds / 60, 8), round((c - zero) / per_degree, 8))
            for t, c in zip(counts[start:end], values[start:end], strict=True)
        ]
        span = range(kept[start] if start else 0, kept[end - 1] + 1 if end < len(kept) else len(table))
        lacking = sorted(set(span) - set(kept[start:end]))
        # Beside a longer run, a shorter one's columns simply end.
        blank = [i for i in lacking if i not in faults and any(each.column.texts[i] for each in cells)]
        own = [note("trace.blank_rows", count=len(blank))] if blank else []
        if faulty := [i for i in lacking if i in faults]:
            texts = dict.fromkeys((times if i in times.faults else degrees).column.texts[i][:20] for i in faulty)
            rows = listed(degrees.column.place(i)[1] for i in faulty)
            own.append(note("trace.no_reading", rows=rows, texts=", ".join(list(filter(None, texts))[:3]) or "—"))
        numbers = [degrees.column.place(i)[1] for i in kept[start:end]]
        found.append(Series(readings, numbers, unit_s, scale, notes + own, len(blank)))
    return found


def listed(rows: Iterable[int]) -> str:
    """
    >>> listed([3, 4, 5, 9])
    '3–5, 9'
    """
    spans: list[list[int]] = []
    for row in sorted(rows):
        if spans and row <= spans[-1][1] + 1:
            spans[-1][1] = row
        else:
            spans.append([row, row])
    texts = [str(first) if first == last else f"{first}–{last}" for first, last in spans[:_MOST_NAMED]]
    return ", ".join(texts) + ("…" if spans[_MOST_NAMED:] else "")


def _floats(channel: Channel, subject: Subject, plausible: tuple[float, float]) -> Cells[float]:
    found = channel.read_as(subject)
    column = found.column.unrounded()
    column = column.without_units() if any(found.beside) else column
    cells = column.numbers(plausible)
    values = [None if value is None else float(value) for value in cells.values]
    usual = max(set(found.beside) - {""}, key=list(found.beside).count, default="")
    for i, value in enumerate(values):
        # A multimeter writes 9.9E+37 for an open circuit. A row in another unit is no reading of this series either.
        if value is not None and (
            (subject is TEMPERATURE and abs(value) >= _OVERLOAD) or (usual and found.beside[i] not in ("", usual))
        ):
            values[i] = None
            cells.faults[i] = column.fault(i, Refusal("", "input.not_a_number", text=channel.column.texts[i][:40]))
    return Cells(channel.column, values, cells.faults)


def _restarts(counts: Sequence[float]) -> list[int]:
    """Where runs that stand one below the other begin: the time goes back to near its start, and stays there."""
    starts = [0]
    for i in range(_FEWEST_IN_A_RUN, len(counts) - _FEWEST_IN_A_RUN + 1):
        if counts[i] < counts[i - 1] and i - starts[-1] >= _FEWEST_IN_A_RUN:
            before, after = counts[i - _FEWEST_IN_A_RUN : i], counts[i : i + _FEWEST_IN_A_RUN]
            is_back = counts[i] - counts[starts[-1]] < (median(before) - counts[starts[-1]]) / 4
            if is_back and after[0] < after[-1] and median(after) < median(before) and before[0] < before[-1]:
                starts.append(i)
    return starts


def _times(pair: Pair, options: Options, notes: list[Finding]) -> tuple[Cells[float], str]:
    """The times, and the seconds in their unit; blank for clock times, which come as seconds."""
    time = pair.times[0] if pair.times else None
    if time and time.is_clock:
        return _clock_seconds(time.column), ""
    if time is None:
        column = pair.temperature.column
        # A row that marks an event takes no time. One that says NaN does.
        taken = accumulate(not (not text[-1:].isdigit() and EVENT_WORDS.recognise(text)) for text in column.texts)
        counts: Cells[float] = Cells(column, [float(count - 1) for count in taken], {})
    else:
        counts = _floats(time, TIME, (0, 1e4))
    if len(pair.times) > 1:
        return _summed(pair.times), "1"
    told = _told_unit_s(options.time_unit_s)
    if time is None or (time.is_named(COUNT) and not time.time_unit):
        if not told:
            raise Question("time_unit_s", "trace.which_interval", {seconds: f"{seconds} s" for seconds in INTERVALS_S})
        notes.append(note("trace.interval", seconds=told))
        return counts, told
    unit_s = told or (str(time.time_unit.factor) if time.time_unit else "")
    if not unit_s:
        unit_s = _likely_unit_s(time, counts.values)
        notes.append(note("match.assumed_unit", column=time.column.label, unit=TIME_UNITS[unit_s]))
    if unit_s == "60" and (minutes := _as_minutes_and_seconds(counts.values)):
        notes.append(note("trace.minutes_and_seconds", column=time.column.label))
        return replace(counts, values=minutes), unit_s
    return counts, unit_s


def _told_unit_s(answer: str) -> str:
    """A number of seconds, or a unit's own name."""
    if not answer:
        return ""
    if unit := TIME.unit_for(units.unit_of(answer)):
        return str(unit.factor)
    seconds = parse_number(answer, field="time_unit_s")
    if seconds <= 0:
        raise Refusal("time_unit_s", "bomb.not_positive", value=plain(seconds))
    return f"{seconds:f}"


def _summed(parts: Sequence[Channel]) -> Cells[float]:
    """A sheet filled in by hand gives each minute once, and leaves it blank below."""
    totals: list[float | None] = [0.0] * len(parts[0].column.texts)
    faults: dict[int, Refusal] = {}
    for part in parts:
        cells, held = _floats(part, TIME, (0, 1e4)), 0.0
        faults |= cells.faults
        for i, value in enumerate(cells.values):
            held = value if value is not None else held * (part is not parts[-1])
            totals[i] = (totals[i] or 0) + held * float((part.time_unit and part.time_unit.factor) or 1)
    return Cells(parts[0].column, [None if i in faults else total for i, total in enumerate(totals)], faults)


def _as_minutes_and_seconds(values: Sequence[float | None]) -> list[float | None]:
    """0.30, 1.00, 1.30 from a stopwatch, if they fall into even steps only when read so. Otherwise empty."""
    known = [value for value in values if value is not None][:300]
    if len(known) < 12 or any(round(value % 1, 6) >= 0.6 for value in known):
        return []

    def minutes(value: float) -> float:
        return int(value) + round(value % 1 * 100, 4) / 60

    def unevenness(times: Sequence[float]) -> float:
        return pstdev(sorted(later - earlier for earlier, later in pairwise(times))[: -len(times) // 12])

    is_so = unevenness([*map(minutes, known)]) < unevenness(known) / 10 and unevenness(known) > 0.01
    return [None if value is None else minutes(value) for value in values] if is_so else []


def _span(values: Sequence[float | None]) -> float:
    """From first to last, unmoved by one mistyped time."""
    known = sorted(value for value in values if value is not None)
    return known[-2] - known[1] if len(known) > 12 else known[-1] - known[0] if known else 0.0


def _lasts_like_a_firing(seconds: float) -> bool:
    return _LOG_LASTS_S[0] <= seconds <= _LOG_LASTS_S[1]


def _clock_seconds(column: Column) -> Cells[float]:
    """Whether 12:30 is hours or minutes, or 03/04 is in March, shows in how long the log would then last."""
    try:
        return column.seconds()
    except Question as question:
        for answer in question.examples:
            options = replace(column.context.options, **{question.field: answer})
            seconds = replace(column, context=replace(column.context, options=options)).seconds()
            if _lasts_like_a_firing(_span(seconds.values)):
                return seconds
        raise


def _likely_unit_s(time: Channel, counts: Sequence[float | None]) -> str:
    span = _span(counts)
    likely = [unit for unit in ("0.001", "1", "60", "86400") if _lasts_like_a_firing(span * float(unit))]
    if len(likely) == 1:
        return likely[0]
    texts = [text for text in time.column.texts if text]
    examples = {unit: f"{texts[0]} … {texts[-1]} {TIME_UNITS[unit]}" for unit in ("1", "60", "3600", "0.001")}
    raise Question("time_unit_s", "trace.which_time_unit", examples, column=time.column.label)


def _scale(temperature: Channel, typical: float, options: Options, notes: list[Finding]) -> str:
    if (told := units.unit_of(options.temperature_unit)[-1:].upper()) in SCALES:
        return told
    found = temperature.read_as(TEMPERATURE)
    # In `Probe 2 °F` the number is the probe's.
    if found.stated_at and found.stated_at.scale and not found.naming.stated:
        return found.stated_at.scale.upper()
    # A difference, or a log full of error codes, does not bear out its name, but it is in the unit that it states.
    if found.unit and not found.is_assumed and found.doubt in ("", "match.not_borne_out"):
        return found.unit.key.upper()
    fitting = [key.upper() for key, (low, high) in TEMPERATURE.unstated.items() if low <= typical < high]
    is_bare = not (found.naming.stated or any(found.beside)) and "°f" not in found.naming.hinted
    if fitting and is_bare and not options.temperature_unit:
        notes.append(note("match.assumed_unit", column=temperature.column.label, unit=SCALES[fitting[0]]))
        return fitting[0]
    examples = {scale: f"{plain(typical, 5)} {symbol}" for scale, symbol in SCALES.items()}
    raise Question("temperature_unit", "trace.which_temperature_unit", examples, column=temperature.column.label)
