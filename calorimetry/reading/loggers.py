"""Loggers' own formats, written again as plain tables. Every line keeps its number, so that messages can name it."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise, zip_longest

from lab.reading.tables import Options, decoding, workbook
from lab.reading.tables.limits import check_size
from standards.findings import Finding, Refusal, note
from standards.rounding import plain

_LABVIEW_END = "***End_of_Header***"


@dataclass(frozen=True)
class Source:
    """One table of a file, and how to read it."""

    content: bytes | str
    options: Options
    name: str = ""
    notes: list[Finding] = field(default_factory=list)


def sources_of(content: bytes | str, options: Options) -> list[Source]:
    check_size(len(content))
    if isinstance(content, str) or not workbook.is_workbook(content):
        start = content[:200] if isinstance(content, str) else content[:400].replace(b"\0", b"").decode("latin-1")
        if found := re.search(r"LabVIEW Measurement|Vernier Format", start):
            text = content if isinstance(content, str) else decoding.decode(content, options.encoding)[0]
            lines = re.split(r"\r*\n|\r", text)
            return [_labview(lines, options)] if found[0].startswith("Lab") else _vernier(lines, options)
    return [Source(content, options)]


def _separator(lines: list[str]) -> str:
    """A copy from a spreadsheet has its own, whatever the header says."""
    return next((mark for mark in "\t;," if sum(mark in line for line in lines[:60]) > len(lines[:60]) / 2), "\t")


def _cells(line: str, separator: str) -> list[str]:
    if separator == "," and '"' in line:
        return [cell.strip('" ') for cell in re.split(r',(?=(?:[^"]*"[^"]*")*[^"]*$)', line[:20_000])]
    return [cell.strip('" ') for cell in line.split(separator)]


def _as_table(rows: list[list[str]], options: Options) -> tuple[str, Options]:
    text = "\n".join("\t".join(cell.replace('"', "'") for cell in cells) for cells in rows)
    return text, replace(options, delimiter="tab", encoding="")


def _vernier(lines: list[str], options: Options) -> list[Source]:
    """Logger Pro's text: for each data set a title, its name, then names, short names and units, and the values."""
    separator = _separator(lines)
    starts = [i for i, line in enumerate(lines) if "Vernier Format" in line[:30]]
    sources = []
    for start, end in list(pairwise([*starts, len(lines)]))[:100]:
        rows = [_cells(line, separator) for line in lines[start:end]]
        if len(rows) < 8:
            continue
        names = [f"{name} ({unit})" if unit else name for name, unit in zip_longest(rows[3], rows[5], fillvalue="")]
        blank: list[list[str]] = [[]]
        table = [*blank * (start + 3), names, *blank * 2, *rows[6:]]
        sources.append(Source(*_as_table(table, options), name=" ".join(filter(None, rows[2]))[:60]))
    return sources or [Source("\n".join(lines), options)]


@dataclass
class _Segment:
    settings: dict[str, list[str]]  # each with one value for each column after the first
    rows: list[list[str]] = field(default_factory=list)

    def setting(self, name: str, column: int = 1) -> str:
        values = self.settings.get(name, [])
        return values[column - 1] if len(values) >= column else ""

    @property
    def started(self) -> datetime | None:
        day, clock = self.setting("Date").replace("/", "-"), self.setting("Time")[:15].replace(",", ".")
        with suppress(ValueError):
            return datetime.fromisoformat(f"{day}T{clock}").replace(tzinfo=None)
        return None


def _labview(lines: list[str], options: Options) -> Source:
    """A .lvm file: a header, then segments, each with settings of its own, the columns' names and the values."""
    separator = _separator(lines)
    rows = [_cells(line, separator) for line in lines]
    segments: list[_Segment] = []
    settings: dict[str, list[str]] = {}
    is_special = False
    for row in rows:
        key = row[0]
        if key.startswith("***") and "Special" in key:
            is_special = "Start" in key
        elif key == "X_Value" and not segments:
            segments.append(_Segment(settings))
            settings = {}
            row[:] = _labview_names(row, segments[0])
            continue
        elif segments and not is_special and any(row) and not (key[:1].isalpha() and key != "NaN") and key[:1] != "*":
            if settings:
                segments.append(_Segment(segments[-1].settings | settings))
                settings = {}
            segments[-1].rows.append(row)
            continue
        elif key and key not in (_LABVIEW_END, "X_Value") and not is_special:
            settings[key] = row[1:]
        row.clear()
    if not any(segment.rows for segment in segments):
        raise Refusal("file", "table.empty")
    notes = _give_times([segment for segment in segments if segment.rows], options)
    text, options = _as_table(rows, options)
    return Source(text, replace(options, time_unit_s="") if notes else options, notes=notes)


def _labview_names(row: list[str], segment: _Segment) -> list[str]:
    names = []
    for column, name in enumerate(row):
        unit = "s" if name == "X_Value" else segment.setting("Y_Unit_Label", column)
        names.append(f"{name} ({unit})" if unit and name != "Comment" else name)
    return names


def _give_times(segments: list[_Segment], options: Options) -> list[Finding]:
    """Fill in times that the file leaves to its settings, and let each segment's go on from the one before."""
    first, notes = segments[0], []
    last_s: float | None = None
    for segment in segments:
        step_s = _number(segment.setting("Delta_X"))
        if any(row[0] for row in segment.rows):
            times = [_number(row[0]) for row in segment.rows]
        else:
            step_s = _number(options.time_unit_s) or step_s
            if not step_s or step_s < 0:
                continue
            times = [(_number(segment.setting("X0")) or 0) + i * step_s for i in range(len(segment.rows))]
            notes = [note("trace.interval", seconds=plain(step_s))]
        shift_s = 0.0
        if last_s is not None and times[0] is not None and times[0] <= last_s:
            stamped_s = (segment.started - first.started).total_seconds() if segment.started and first.started else 0
            shift_s = stamped_s if stamped_s + times[0] > last_s else last_s + (step_s or 0) - times[0]
        for row, time in zip(segment.rows, times, strict=True):
            if time is not None:
                last_s = time + shift_s
                if shift_s or not row[0]:
                    # Four decimals cannot be taken for thousands. The mark is that of the row's own numbers.
                    row[0] = f"{last_s:.4f}".replace(".", "," if "," in "".join(row[:2]) else ".")
    return notes


def _number(text: str) -> float | None:
    with suppress(ValueError):
        value = float(text.replace(",", "."))
        return value if abs(value) < 1e12 else None
    return None
