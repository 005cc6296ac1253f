"""`calculate METHOD SETUP --readings LOG`: the set-up's sets come from logs, read as the page reads them."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from django.utils import timezone

from boilers.logs import record
from boilers.logs.channels import Needed, in_row
from boilers.logs.clocks import parse_when
from boilers.logs.columns import LogFile
from boilers.logs.given import OTHER_FIELDS, constant_fields, read_given
from boilers.logs.needs import WATER, Needs, known_from
from boilers.logs.reading import InLog, Reading, log_index
from boilers.logs.subjects import SET_NAMES, PressureUnit
from boilers.logs.taking import Taken, Taking, Window
from lab.calculators import Calculator, Log, LogOption, LogReader, Outcome
from lab.reading.dates import parse_date
from lab.reading.inputs import Inputs
from lab.reading.tables import Question
from lab.wording import word
from standards.findings import Finding, Refusal, deviation, note

_OPTIONS = (
    LogOption("given", "NAME=VALUE", "a value for all sets, such as fuel_m3n_h=300 or meter_start=8200; repeatable"),
    LogOption("start", "TIME", "of the window: 10:30, or with its date"),
    LogOption("end", "TIME", "of the window"),
    LogOption("every", "SECONDS", "keep one set for each such interval; 0 keeps all"),
    LogOption("prefer", "[NAME=]N", "which log counts where several hold a quantity; repeatable"),
    LogOption("starts_at", "[N=]TIME", "the true time of a log's first row; repeatable"),
)
_UNREMARKABLE = ("boiler.log.reference_normal", "boiler.log.chosen", "boiler.log.wet_o2")
_NEEDED_FOR_SIDE = {"steam": {"pressure_bar", "feedwater_c"}, "hot_water": {"flow_c", "return_c"}}


def _with_logs(
    calculator: Calculator, setup: Any, logs: Sequence[Log], options: Mapping[str, Sequence[str]]
) -> Outcome:
    if not isinstance(setup, Mapping):
        raise Refusal("file", "boiler.log.one_setup")
    data = dict(setup)
    tested_on = parse_date(str(day), field="tested_on") if (day := data.pop("tested_on", None)) else None
    needs = _needs(data, fired=calculator.name == "boiler-efficiency", day=tested_on)
    files = _files(logs, options["starts_at"]) + _typed_sets(data)
    if not files:
        raise Refusal("readings", "input.missing")
    given = read_given(_constants(data, options["given"], needs), needs.fuel)
    reading = Reading(files, needs, given, ";".join(options["prefer"]))
    try:
        taking = reading.read()
        taken = _taken(taking, _window(options))
    except InLog as fault:
        raise _placed(fault, files) from None
    except Needed as needed:
        raise _with_option(needed, needed.option) from None
    try:
        outcome = calculator(_with_sets(data, reading, taken))
    except Refusal as refusal:
        raise in_row(refusal, taken.rows) from None
    records = reading.records(taken)
    findings = [*outcome.findings, *_findings(reading, taken, records, tested_on)]
    if not taking.is_steady(taken) and (steadiest := taking.steadiest()):
        start, end = (taking.written(at) for at in steadiest)
        findings.append(note("boiler.log.steadiest", start=start, end=end, option=_window_option(start, end)))
    return Outcome({**outcome.values, "readings": taken.sets, "sources": _sources(records)}, findings)


def _needs(data: Mapping[str, Any], *, fired: bool, day: date | None) -> Needs:
    medium = next((name for name in WATER if name in data), "")
    basis = Inputs(data).section(medium).text("pressure_basis").casefold() if medium and data[medium] else ""
    return replace(
        known_from(data, fired=fired),
        medium=medium,
        pressure_basis=basis if basis in ("gauge", "absolute") else "",
        day=day or timezone.localdate(),
        zone=timezone.get_current_timezone(),
    )


def _files(logs: Sequence[Log], starts: Sequence[str]) -> list[LogFile]:
    files = [LogFile(log.name, log.content, log.options) for log in logs]
    for answer in starts:
        number, _sign, text = answer.rpartition("=")
        index = log_index(number or str(len(files)), len(files), "starts_at")
        files[index] = replace(files[index], starts_at=parse_when(text, "starts_at"))
    return files


def _typed_sets(data: dict[str, Any]) -> list[LogFile]:
    """Sets that the set-up holds are one more log, and are merged by their times. One without a time is constants."""
    sets = data.get("readings")
    if not isinstance(sets, list) or (len(sets) == 1 and isinstance(sets[0], Mapping) and "time" not in sets[0]):
        return []
    rows = Inputs(data).rows("readings") if sets else []
    del data["readings"]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row.names())), delimiter=";")
    writer.writeheader()
    writer.writerows({name: row.text(name) for name in row.names()} for row in rows)
    return [LogFile("readings", text.getvalue().encode("utf-8-sig"))] if rows else []


def _constants(data: dict[str, Any], answers: Sequence[str], needs: Needs) -> Inputs:
    """Takes them out of the set-up, where they stand under `constants`, at the top, or as its one set."""
    known = (*constant_fields(needs.fuel), *OTHER_FIELDS)

    def as_known(name: str) -> str:
        """A gas flow is also written as fuel_Nm3_h or gas_sm3_h."""
        own = name.lower().replace("nm3", "m3n").replace("sm3", "m3s")
        return next((each for each in (own, own.replace("gas_", "fuel_", 1)) if each in known), name)

    names = [name for name in data if as_known(name) in known]
    constants = {name: data.pop(name) for name in names}
    for name in ("readings", "constants"):
        if section := data.pop(name, None):
            inputs = Inputs(section[0] if isinstance(section, list) else section, name)
            constants |= {field: inputs.raw(field) for field in inputs.names()}
    constants |= {name.strip(): value for name, _sign, value in (a.partition("=") for a in answers)}
    return Inputs({as_known(name): value for name, value in constants.items()})


def _window(options: Mapping[str, Sequence[str]]) -> Window:
    last = {name: values[-1] for name, values in options.items() if values}
    start, end = (parse_when(last[name], name) if name in last else None for name in ("start", "end"))
    every_s = Inputs(last).optional_number("every")
    if every_s is not None and not 0 <= every_s <= 86400:
        raise Refusal("every", "boiler.out_of_range", value=last["every"], low="0", high="86400", unit="s")
    return Window(start, end, None if every_s is None else round(every_s))


def _taken(taking: Taking, window: Window) -> Taken:
    try:
        return taking.take(window)
    except Needed as needed:
        if needed.field == "start" and (steadiest := taking.steadiest()):
            needed.option = _window_option(*(taking.written(at) for at in steadiest))
        raise


def _window_option(start: str, end: str) -> str:
    return " ".join(
        f"--{name} {text!r}" if " " in text else f"--{name} {text}" for name, text in (("start", start), ("end", end))
    )


def _with_option(refusal: Refusal, option: str) -> Refusal:
    return Refusal(refusal.field, "boiler.log.answer_with", message=word(refusal), option=option)


def _placed(fault: InLog, files: Sequence[LogFile]) -> Refusal:
    """With several logs, the message names the file, and an answer starts with that log's number."""
    refusal = fault.refusal
    if len(files) == 1:
        return refusal
    values = {"file": files[fault.log].name, "message": word(refusal)}
    if not isinstance(refusal, Question):
        return Refusal(refusal.field, "boiler.log.in_file", **values)
    examples = {f"{fault.log + 1}:{answer}": label for answer, label in refusal.examples.items()}
    return Question(refusal.field, "boiler.log.in_file", examples, **values)


def _with_sets(data: dict[str, Any], reading: Reading, taken: Taken) -> dict[str, Any]:
    """The calculator's input. The logs also tell what the boiler makes, and on which side of an economiser."""
    sets, needs = taken.sets, reading.needs
    logged = {name for one in sets for name in one}
    medium = needs.medium or next((name for name, needed in _NEEDED_FOR_SIDE.items() if needed <= logged), "")
    if medium:
        section = dict(data.get(medium) or {})
        if unit := next((source.unit for source in taken.sources if source.subject == "pressure"), None):
            basis = unit.basis if isinstance(unit, PressureUnit) else ""
            section.setdefault("pressure_basis", basis or "gauge")
        data = data | {medium: section}
    return ({"boundary": reading.boundary} if reading.boundary else {}) | data | {"readings": sets}


def _findings(reading: Reading, taken: Taken, records: Sequence[Any], tested_on: date | None) -> list[Finding]:
    findings = record.findings_of(records, tested_on.isoformat() if tested_on else None)
    if not tested_on and "day" in records[0]:
        findings.append(note("boiler.log.day", logged=records[0]["day"]))
    if taken.unsteady_rows:
        findings.append(deviation("boiler.unsteady_log", count=taken.unsteady_rows))
    if not any(source.subject in ("flow", "output") for source in taken.sources):
        flow = "fuel_m3n_h" if reading.needs.fuel == "gas" else "fuel_kg_h"
        findings.append(note("boiler.log.no_flow", option=f"--given {flow}=…"))
    findings += [finding for log in reading.logs for finding in log.table.notes]
    # What was assumed or converted is said where a reader of the findings sees it, as well as under `sources`.
    for source in (source for one in records for source in one["sources"]):
        if any(step["code"] not in _UNREMARKABLE for step in source["steps"]):
            row = record.shown_source(source)
            text = f"{' · '.join(filter(None, (row['column'], row['heading'], row['unit'])))}. {row['steps']}"
            findings.append(note("boiler.log.source", quantity=row["quantity"], source=text))
    return findings


def _sources(records: Sequence[Any]) -> list[dict[str, str]]:
    return [
        {
            "quantity": SET_NAMES.get(source["subject"], source["subject"]),
            "file": one["name"] if "column" in source else "",
            **{name: source.get(name, "") for name in ("column", "heading", "unit")},
            "conversion": record.shown_source(source)["steps"],
        }
        for one in records
        for source in one["sources"]
    ]


READER = LogReader(_with_logs, _OPTIONS)
