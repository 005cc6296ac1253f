"""Several logs as one: which file and column supplies each quantity, and the record of that."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from boilers.logs import clocks, marks, merging, witnesses
from boilers.logs.channels import Channel, clock
from boilers.logs.columns import Log, LogFile, Recall
from boilers.logs.converting import is_working_volume
from boilers.logs.given import Given
from boilers.logs.needs import Needs
from boilers.logs.record import LONGEST_HEADING
from boilers.logs.subjects import LABELS, STANDS_IN_FOR
from boilers.logs.taking import Taken, Taking
from lab.methods import Json
from lab.reading.tables import Column, Question
from standards.findings import Finding, Refusal, Value, deviation, note, term

# Where the first is logged, the second is not looked for.
_MAKES_NEEDLESS = {"o2": "o2_wet", "flow": "output"}


class InLog(Exception):
    """A refusal or a question about one of the files."""

    def __init__(self, log: int, refusal: Refusal) -> None:
        super().__init__(log, refusal)
        self.log, self.refusal = log, refusal


class WhichLog(Question):
    def __init__(self, subject: str, rivals: Sequence[tuple[Log, Column]], prefer: Mapping[str, int]) -> None:
        labels = [f"{log.file.name}: {column.label}" for log, column in rivals]
        spelt = [spelt_preferences({**prefer, subject: log.index}) for log, _column in rivals]
        values: dict[str, Value] = {"quantity": term(f"boiler.log.subject.{subject}"), "columns": "; ".join(labels)}
        super().__init__("prefer", "boiler.log.which_log", dict(zip(spelt, labels, strict=True)), **values)
        self.columns = [column for _log, column in rivals]


def read_preferences(text: str, count: int) -> dict[str, int]:
    """`o2=2;flue=1`, or a log's number alone for every subject; as subjects with logs counted from 0."""
    prefer = {}
    for answer in filter(None, text.replace(",", ";").split(";")):
        subject, _sign, number = answer.strip().rpartition("=")
        if subject and subject not in LABELS:
            raise Refusal("prefer", "input.not_a_choice", text=subject[:40], choices=", ".join(LABELS))
        prefer[subject] = log_index(number, count, "prefer")
    return prefer


def spelt_preferences(prefer: Mapping[str, int]) -> str:
    return ";".join(f"{subject}={index + 1}" for subject, index in prefer.items())


def log_index(number: str, count: int, field: str) -> int:
    if number not in map(str, range(1, count + 1)):
        raise Refusal(field, "boiler.log.no_such_log", text=number[:40])
    return int(number) - 1


class Reading:
    """Filled step by step by `read`, so that a page can show how far it came before a question."""

    def __init__(
        self, files: Sequence[LogFile], needs: Needs, given: Given, prefer: str = "", recall: Recall | None = None
    ) -> None:
        self.files, self.needs, self.given, self.recall = files, needs, given, recall
        self.prefer = read_preferences(prefer, len(files))
        self.logs: list[Log] = []
        self.clocks: list[list[clocks.Clock]] = []
        self.channels: dict[str, Channel] = {}

    def read(self) -> Taking:
        for index, file in enumerate(self.files):
            with _about(index):
                self.logs.append(Log(index, file, self.needs, self.recall))
        for log in self.logs:
            with _about(log.index):
                self.clocks.append(log.clocks())
        starts = [file.starts_at for file in self.files]
        self.clocks = clocks.settled(self.clocks, starts, self.needs.day, self.needs.zone)
        for subject in self.needs.subjects:
            if not any(subject == lesser and better in self.channels for better, lesser in _MAKES_NEEDLESS.items()):
                self._find(subject)
        if "flow" in self.needs.subjects and not {"flow", "output"} & {*self.channels, *self.given.channels}:
            for log in self.logs:
                with _about(log.index):
                    log.ask_about_foreign_flow()
        if is_working_volume(self.channels.get("flow") or self.given.channels.get("flow")):
            # Here what the tester gives goes first: a logged gas pressure is often the burner's, not the meter's.
            for subject in ("meter_pressure", "fuel_temperature"):
                if subject not in self.channels and subject not in self.given.channels:
                    self._find(subject)
        seen = [
            one
            for log in self.logs
            for one in witnesses.found_in(log.index, log.table, self.clocks[log.index], self.channels)
        ]
        return Taking(self.channels, self.given, self.needs, seen, self._several_boilers() + self._other_fuels())

    def _other_fuels(self) -> list[Finding]:
        """Only a note: a dual-fuel burner's oil often circulates while it is on gas."""
        columns = (column for log in self.logs for column in log.other_fuels())
        return [note("boiler.log.other_fuel", column=column.label) for column in columns][:1]

    def _several_boilers(self) -> list[Finding]:
        places = [place for channel in self.channels.values() for place in channel.places]
        names = marks.boilers_named([place.heading for place in places])
        for index in dict.fromkeys(place.log for place in places):
            names = names or marks.boilers_listed(self.logs[index].table)
        return [deviation("boiler.log.several_boilers", names=", ".join(names[:5]))] if names else []

    @property
    def boundary(self) -> str:
        """The side of an economiser on which the flue gas was read, by the name of its column."""
        return next((self.channels[key].boundary for key in ("flue", "outlet") if key in self.channels), "")

    def _find(self, subject: str) -> None:
        keys = [subject, *(key for key, stood_for in STANDS_IN_FOR.items() if stood_for == subject)]
        told = [key for key in keys for log in self.logs if any(one.is_answered for one in log.candidates(key))]
        if subject in self.given.channels:
            keys = keys[:1]
        key = next((key for key in (*told, *keys) if any(log.names(key) for log in self.logs)), None)
        if key is None:
            return
        logs = [log for log in self.logs if log.names(key)]
        preferred = self.prefer.get(subject, self.prefer.get(""))
        logs = [log for log in logs if log.index == preferred] or logs
        found = []
        for log in logs:
            with _about(log.index):
                if match := log.find(key, self.needs.boundary or self.boundary):
                    found.append((log, match, log.channel(match, self.clocks[log.index])))
        channel = merging.stacked([channel for _log, _match, channel in found])
        if channel is None:
            chosen = [each for each in found if each[1].is_answered]
            sided = [each for each in found if each[2].boundary and each[2].boundary == self.needs.boundary]
            if len(best := chosen or (sided if subject != "feedwater" else [])) != 1:
                raise WhichLog(subject, [(log, match.column) for log, match, _channel in found], self.prefer)
            channel = best[0][2]
        self.channels[subject] = channel

    def records(self, taken: Taken) -> list[Json]:
        """One for each file that supplied something. The first is that of the sets' rows, and holds what was found."""
        first, last = taken.rows[0], taken.rows[-1]
        used = dict.fromkeys([first.log, *(place.log for source in taken.sources for place in source.places)])
        records = [self._record(index, taken, constants=index == first.log) for index in used]
        counts = {"every_s": taken.every_s, "left_out": len(taken.left_out), "unsteady_rows": taken.unsteady_rows}
        records[0] |= {name: count for name, count in counts.items() if count}
        if taken.findings:
            records[0]["findings"] = [finding.as_json() for finding in taken.findings]
        if first.at and last.at:
            dated = any(each.kind == "dated" for index in used for each in self.clocks[index])
            when = {"first": clock(first.at), "last": clock(last.at)} | (
                {"day": f"{first.at:%Y-%m-%d}"} if dated else {}
            )
            records = [record | when for record in records]
        return records

    def _record(self, index: int, taken: Taken, *, constants: bool) -> Json:
        file, shape = self.files[index], self.logs[index].table.shape
        sources = [
            _source(
                "time",
                each.column.place(0)[0] if shape != "rows" else each.column.letter,
                each.column.title,
                each.unit,
                each.steps,
            )
            for each in self.clocks[index][:1]
        ]
        for channel in taken.sources:
            for place in (place for place in channel.places if place.log == index):
                sources.append(
                    _source(channel.subject, place.in_file, place.heading, channel.unit.symbol, channel.steps)
                )
            if constants and channel.constant is not None:
                source = _source(channel.subject, "", "", channel.unit.symbol, channel.steps)
                sources.append(source | {"value": f"{channel.constant:f}"})
        return {"name": file.name[:200], "sha256": hashlib.sha256(file.content).hexdigest(), "sources": sources}


def _source(subject: str, letter: str, heading: str, unit: str, steps: Sequence[Finding]) -> Json:
    texts = {"column": letter, "heading": heading[:LONGEST_HEADING].strip(), "unit": unit}
    stated = {name: text for name, text in texts.items() if text}
    return {"subject": subject, **stated, "steps": [step.as_json() for step in steps]}


@contextmanager
def _about(log: int) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise InLog(log, refusal) from None
