"""From channels to the sets of a firing rate. The page and `calculate` both go through `Taking`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from statistics import mean, median

from boilers.entries import MOST_SETS
from boilers.logs import merging, rinses, steadiest, witnesses
from boilers.logs.channels import Channel, Needed, Row, clock, named
from boilers.logs.converting import Conversion, conversion, is_working_volume
from boilers.logs.given import Given
from boilers.logs.needs import Needs
from boilers.logs.subjects import LABELS, FlowUnit, name_in_set
from boilers.logs.totals import Meter
from boilers.quantities import READINGS
from lab.reading.tables.values import roughly
from standards.findings import Finding, Refusal, deviation, note, term
from standards.rounding import as_decimal, plain

DAY = timedelta(days=1)
INTERVALS_S = (10, 30, 60, 120, 300, 600, 900, 1800)
# Thinning starts out at the first interval that leaves no more sets than this.
COMFORTABLE_SETS = 60
WINDOW_OPTIONS = "--start, --end"
_BRIEF = timedelta(minutes=5)
_LONG_BREAK = timedelta(hours=12)
_MUCH_CO_PPM = 400  # its heat is over 0.1 points with any fuel
# The standard wants these read in every set, and judges steadiness by them.
_READ_IN_EVERY_SET = ("flue", "o2", "o2_wet", "co2", "inlet", "outlet")
_THINNED_BANDS = ("flue_c", "inlet_c", "outlet_c", "o2_pct", "o2_wet_pct")


@dataclass(frozen=True)
class Window:
    start: datetime | time | None = None
    end: datetime | time | None = None
    every_s: int | None = None  # 0 keeps every row; None thins a log that is too dense


@dataclass(frozen=True)
class Taken:
    rows: list[Row]
    sources: list[Channel]  # each with all its steps
    findings: list[Finding]
    left_out: list[Refusal]  # one for each row inside the window that is not a complete set
    every_s: int = 0
    unsteady_rows: int = 0  # of a log that was thinned: the sets that remain could hide them

    @property
    def sets(self) -> list[dict[str, str]]:
        layout = "%H:%M:%S" if any(row.at and row.at.second for row in self.rows) else "%H:%M"
        return [{**({"time": row.at.strftime(layout)} if row.at else {}), **row.values} for row in self.rows]


class Taking:
    """Raises `Needed` for what only the tester can tell."""

    def __init__(
        self,
        logged: Mapping[str, Channel],
        given: Given,
        needs: Needs,
        seen: Sequence[Channel] = (),
        about_logs: Sequence[Finding] = (),
    ) -> None:
        self.needs, self.given, self.witnesses, self.about_logs = needs, given, seen, about_logs
        self.channels = _used(logged, given, needs)
        self.required = _required(self.channels, needs)
        self.lead = next((logged[name] for name in merging.LEADING if name in logged and name in self.channels), None)
        if self.lead is None:
            raise Needed("", "boiler.log.nothing_known", "--column")
        self._check_overlap(self.lead)
        self.conversions: dict[str, Conversion] = {
            subject: conversion(self.channels[subject], self.channels, needs, given)
            for subject in needs.subjects
            if subject in self.channels
        }
        flow = self.channels.get("flow")
        if flow and flow.is_scaled and not given.flow_factor:
            raise Needed("flow_factor", "boiler.log.needs_factor", "--given flow_factor=…", column=flow.label)
        self.counts = flow.unit.counts if flow and isinstance(flow.unit, FlowUnit) else "rate"
        self.meter = Meter(flow) if flow and flow.points and self.counts == "total" else None
        placed = {name: one for name, one in self.channels.items() if name != "flow" or self.counts != "total"}
        if flow and self.counts == "interval":
            placed["flow"] = _per_hour(flow)
        self.rows, self.steps = merging.rows_of(self.lead, placed, self.required)
        if "co2" not in self.required:
            _pass_over_dead_co2(self.rows)

    @cached_property
    def span(self) -> tuple[datetime, datetime] | None:
        times = [row.at for row in self.rows if row.at]
        return (times[0], times[-1]) if times else None

    def written(self, at: datetime) -> str:
        """As a window's end is typed: with its date, if the log is longer than a day."""
        return f"{at:%Y-%m-%d} {clock(at)}" if self.span and self.span[1] - self.span[0] >= DAY else clock(at)

    def take(self, window: Window) -> Taken:
        inside = self._inside(window)
        complete = [row for row in inside if row.fault is None]
        faults = [row.fault for row in inside if row.fault]
        if not complete:
            raise faults[0] if faults else Needed("start", "boiler.log.empty_window", WINDOW_OPTIONS)
        self._count_flow(complete)
        if off := rinses.burner_off(inside):
            raise Needed("start", "boiler.log.burner_off", WINDOW_OPTIONS, rows=named(off, inside))
        in_air = rinses.rinsed(complete)
        kept = _without(complete, in_air)
        every_s = _interval_s(kept) if window.every_s is None else window.every_s
        rows = _thinned(kept, every_s)
        if len(rows) > MOST_SETS:
            raise Needed("every_s", "boiler.log.too_many_sets", f"{WINDOW_OPTIONS}, --every", most=MOST_SETS)
        counted = self._count_flow(rows, over=complete if self.given.meter else rows)
        self._convert(kept)
        findings = [note("boiler.log.rinsed", rows=named(in_air, inside))] if in_air else []
        logs_flow = "flow" in self.channels and self.channels["flow"].points
        if not logs_flow and (cooled := rinses.cooled(in_air, kept, self.conversions["flue"]) if in_air else []):
            findings.append(deviation("boiler.log.may_have_stopped", rows=named(cooled, inside)))
        if faults:
            findings.append(note("boiler.log.incomplete", rows=named([row for row in inside if row.fault], inside)))
        findings += [*_unread(rows), *self._co_over_range(rows), *self._about_sources(), *_brief(rows), *_broken(rows)]
        findings += [*self.about_logs, *witnesses.findings(self.witnesses, rows, self.needs.half_width)]
        thinned = len(rows) < len(kept)
        unsteady = steadiest.outside_bands(kept, self.needs.half_width, _THINNED_BANDS) if thinned else 0
        sources = [self._source(subject, rows, counted) for subject in self.channels]
        return Taken(rows, sources, findings, faults, every_s if thinned else 0, unsteady)

    def is_steady(self, taken: Taken) -> bool:
        return not (taken.unsteady_rows or steadiest.outside_bands(taken.rows, self.needs.half_width))

    def steadiest(self) -> tuple[datetime, datetime] | None:
        complete = [replace(row, logged=dict(row.logged)) for row in self.rows if row.fault is None and row.at]
        if len(complete) < 2:
            return None
        self._count_flow(complete)
        off = rinses.burner_off(complete)
        kept = _without(complete, _without(rinses.rinsed(complete), off))
        self._convert(kept)
        return steadiest.steadiest(kept, off, self.needs.half_width)

    def _check_overlap(self, lead: Channel) -> None:
        logs, own = {place.log for place in lead.places}, merging.span(lead)
        for channel in self.channels.values():
            if channel.points and not logs & {place.log for place in channel.places}:
                if not (own and (other := merging.span(channel))):
                    raise Needed("time", "boiler.log.merge_needs_times", "--column")
                if other[0] > own[1] + _BRIEF or other[1] < own[0] - _BRIEF:
                    spans = [" – ".join(f"{at:%Y-%m-%d} {clock(at)}" for at in each) for each in (own, other)]
                    option = f"--starts-at {channel.places[0].log + 1}=…"
                    raise Needed("starts_at", "boiler.log.no_overlap", option, one=spans[0], other=spans[1])

    def _inside(self, window: Window) -> list[Row]:
        if not self.span:
            if window.start or window.end or window.every_s:
                raise Needed("time", "boiler.log.window_needs_times", "--column")
            return self.rows
        first, last = ends_of(window.start, window.end, self.span)
        return [row for row in self.rows if row.at is None or first <= row.at <= last]

    def _count_flow(self, rows: Sequence[Row], over: Sequence[Row] = ()) -> list[Finding]:
        """Gives the rows their flow, where that comes from what a meter counted."""
        times = [row.at for row in over or rows if row.at]
        if self.meter:
            flows, steps = self.meter.flows(times)
        elif self.counts == "total" and (read := self.given.meter):
            minutes = read.minutes or (Decimal((times[-1] - times[0]).total_seconds()) / 60 if times else 0)
            if not minutes:
                raise Needed("meter_minutes", "boiler.log.meter_needs_minutes", "--given meter_minutes=…")
            flows = [Decimal(plain((read.end - read.start) * 60 / minutes, 6))] * len(rows)
            values = {"start": f"{read.start:f}", "end": f"{read.end:f}", "minutes": plain(minutes, 6)}
            steps = [note("boiler.log.from_meter_readings", **values)]
        else:
            return []
        for row, flow in zip(rows, flows, strict=True):
            row.logged["flow"] = flow
        return steps

    def _convert(self, rows: Sequence[Row]) -> None:
        for row in rows:
            row.values = {
                how.name: how.value(subject, row.logged)
                for subject, how in self.conversions.items()
                if subject in row.logged
            }

    def _source(self, subject: str, rows: Sequence[Row], counted: Sequence[Finding]) -> Channel:
        channel, how = self.channels[subject], self.conversions.get(subject)
        steps = [*channel.steps, *self.steps.get(subject, ())]
        if subject == "flow":
            steps += [note("boiler.log.from_intervals")] if self.counts == "interval" else counted
        if how is None:
            steps.append(note("boiler.log.for_the_meter", mean=plain(mean(row.logged[subject] for row in rows), 5)))
        return replace(channel, points=(), steps=(*steps, *(how.steps if how else ())))

    def _co_over_range(self, rows: Sequence[Row]) -> list[Finding]:
        """A cell such as >4000 is no number, but is no small one either."""
        texts = ((row, str(row.passed_over["co"].values.get("text", ""))) for row in rows if "co" in row.passed_over)
        over = [
            (row, text)
            for row, text in texts
            if text.startswith(">")
            and self.channels["co"].unit.to_first(as_decimal(roughly(text) or 0)) >= _MUCH_CO_PPM
        ]
        if not over:
            return []
        return [deviation("boiler.log.co_over_range", text=over[0][1], rows=named([row for row, _text in over], rows))]

    def _about_sources(self) -> list[Finding]:
        findings = []
        for subject, channel in self.channels.items():
            quantity = term(f"boiler.log.subject.{subject}")
            if channel.constant is not None and subject in _READ_IN_EVERY_SET:
                findings.append(deviation("boiler.log.not_read_in_sets", quantity=quantity))
            elif channel.constant is not None and subject in ("flow", "output"):
                findings.append(note("boiler.log.flow_given_once"))
            elif channel.constant is None and subject in self.given.channels:
                findings.append(note("boiler.log.constant_not_used", quantity=quantity, column=channel.label))
            if subject == "flue" and channel.boundary and self.needs.boundary not in ("", channel.boundary):
                findings.append(deviation("boiler.log.other_boundary", column=channel.label))
        return findings


def ends_of(
    start: datetime | time | None, end: datetime | time | None, whole: tuple[datetime, datetime]
) -> tuple[datetime, datetime]:
    """A window's two ends within a log that spans `whole`."""
    first = _placed(start, whole, whole[0], "start") or whole[0]
    last = _placed(end, whole, first, "end") or whole[1]
    if last < first:
        raise Needed("end", "boiler.window_backwards", WINDOW_OPTIONS)
    return first, last


def _placed(
    given: datetime | time | None, whole: tuple[datetime, datetime], not_before: datetime, field: str
) -> datetime | None:
    """A time of day on the log's first day, or on its second where the log runs past midnight to meet it."""
    if not isinstance(given, time):
        return given and (given if given.tzinfo else given.replace(tzinfo=whole[0].tzinfo))
    if whole[1] - whole[0] >= DAY:
        raise Needed(field, "boiler.window_needs_date", WINDOW_OPTIONS)
    on_first_day = datetime.combine(whole[0].date(), given, whole[0].tzinfo)
    next_day = on_first_day + DAY
    if whole[1].date() == whole[0].date() or on_first_day >= not_before:
        return on_first_day
    return next_day if field == "end" or next_day <= whole[1] else on_first_day


def _used(logged: Mapping[str, Channel], given: Given, needs: Needs) -> dict[str, Channel]:
    """What is logged goes before what is given; dry O₂ before wet; the fuel before the output."""
    channels = {**given.channels, **logged}
    wanted = list(needs.subjects)
    if "flow" in wanted and is_working_volume(channels.get("flow")):
        wanted += [subject for subject in ("meter_pressure", "fuel_temperature") if subject not in wanted]
    lesser = {"o2_wet": "o2", "output": "flow"}
    return {s: channels[s] for s in wanted if s in channels and not (lesser.get(s) in channels and lesser[s] in wanted)}


def _required(channels: Mapping[str, Channel], needs: Needs) -> list[str]:
    """The subjects without which a row is no set. One that nothing supplies is asked for."""
    if needs.fuel == "waste":
        required = ["inlet", "outlet", "flow"]
    else:
        analysis = next((name for name in ("o2", "o2_wet", "co2") if name in channels), "o2")
        flows = [name for name in ("flow", "output") if name in (needs.subjects if needs.flow else channels)]
        required = ["flue", "air", analysis, *flows]
    for subject in required:
        if subject not in channels:
            flow = needs.flow or "gas_kg_h"
            name = flow if subject == "flow" else name_in_set(subject, READINGS["flue_c"].units[0])
            option = f"--column LETTER={subject} | --readings | --given {name}=…"
            raise Needed(subject, "boiler.log.lacks", option, quantity=term(f"boiler.log.subject.{subject}"))
    return required + (["meter_pressure", "fuel_temperature"] if is_working_volume(channels.get("flow")) else [])


def _per_hour(channel: Channel) -> Channel:
    """Amounts, each counted since the row before."""
    times = sorted({point.at for point in channel.known if point.at})
    if len(times) < 2:
        raise Needed("time", "boiler.log.total_needs_times", "--column", column=channel.label)
    seconds = {after: (after - before).total_seconds() for before, after in pairwise(times)}
    usual = median(seconds.values())
    points = [
        point._replace(value=Decimal(plain(point.value * 3600 / Decimal(seconds.get(point.at, usual)), 6)))
        if point.value is not None and point.at
        else point
        for point in channel.points
    ]
    return replace(channel, points=points)


def _without(rows: Sequence[Row], others: Sequence[Row]) -> list[Row]:
    gone = {id(row) for row in others}
    return [row for row in rows if id(row) not in gone]


def _interval_s(rows: Sequence[Row]) -> int:
    first, last = rows[0].at, rows[-1].at
    if len(rows) <= MOST_SETS or not (first and last):
        return 0
    return next((s for s in INTERVALS_S if (last - first).total_seconds() / s <= COMFORTABLE_SETS), INTERVALS_S[-1])


def _thinned(rows: list[Row], every_s: int) -> list[Row]:
    if not (every_s and (origin := rows[0].at)):
        return rows
    slots: dict[int, Row] = {}
    for row in rows:
        slots.setdefault(((row.at or origin) - origin) // timedelta(seconds=every_s), row)
    return list(slots.values())


def _unread(rows: Sequence[Row]) -> list[Finding]:
    findings = []
    for subject in LABELS:
        if held := [row for row in rows if subject in row.passed_over]:
            texts = dict.fromkeys(str(row.passed_over[subject].values.get("text", "?")) for row in held)
            values = {"rows": named(held, rows), "texts": ", ".join(list(texts)[:5])}
            findings.append(note("boiler.log.no_number", quantity=term(f"boiler.log.subject.{subject}"), **values))
    return findings


def _pass_over_dead_co2(rows: Sequence[Row]) -> None:
    """An analyser writes 0 for a CO2 that it could not work out. Beside an O2, the set can do without it."""
    for row in rows:
        if row.logged.get("co2") == 0:
            del row.logged["co2"]
            row.passed_over["co2"] = Refusal("", "input.not_a_number", text="0")


def _broken(rows: Sequence[Row]) -> list[Finding]:
    for before, after in pairwise(row.at for row in rows if row.at):
        if after - before >= _LONG_BREAK:
            start, end = (f"{at:%Y-%m-%d} {clock(at)}" for at in (before, after))
            return [deviation("boiler.log.long_break", start=start, end=end)]
    return []


def _brief(rows: Sequence[Row]) -> list[Finding]:
    first, last = rows[0].at, rows[-1].at
    if len(rows) < 2 or not (first and last) or last - first >= _BRIEF:
        return []
    return [note("boiler.log.brief", count=len(rows), seconds=round((last - first).total_seconds()))]
