"""What a rate keeps of each log: the file, and for each quantity its column, its unit and every conversion."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from boilers.logs.subjects import LABELS
from boilers.logs.wording import FINDINGS, STEPS
from lab import days
from lab.methods import Json
from lab.reading.inputs import Inputs
from lab.wording import MESSAGES, word
from standards.findings import Finding, Level, Refusal, deviation, note

LONGEST_HEADING = 400
_MOST = 40
_CODES = [f"boiler.log.{code}" for code in FINDINGS | STEPS]
_SOURCE_TEXTS = {"column": 8, "heading": LONGEST_HEADING, "unit": 30, "value": 60}


def read_findings(inputs: Inputs, name: str) -> list[Json]:
    """For an entry. The API can send these too, so each must be one of ours and must make a sentence."""
    findings = []
    for row in _rows(inputs, name):
        values = row.raw("values") or {}
        finding = Finding(Level(row.choice("level", list(Level))), row.choice("code", _CODES), values)
        try:
            is_sound = all(map(_is_value, values.values())) and bool(word(finding))
        except (AttributeError, KeyError):
            is_sound = False
        if not is_sound:
            raise Refusal(row.field("values"), "input.not_an_object")
        findings.append(finding.as_json())
    return findings


def read_sources(inputs: Inputs, name: str) -> list[Json]:
    return [
        {
            "subject": row.choice("subject", ["time", *LABELS]),
            **{key: row.text(key).replace("\0", "")[:most] for key, most in _SOURCE_TEXTS.items() if row.has(key)},
            "steps": read_findings(row, "steps"),
        }
        for row in _rows(inputs, name)
    ]


def read_day(inputs: Inputs, name: str) -> str:
    try:
        return date.fromisoformat(inputs.text(name)).isoformat()
    except ValueError:
        raise Refusal(inputs.field(name), "input.not_a_date", text=inputs.text(name)[:40]) from None


def findings_of(logs: Sequence[Json], tested_on: str | None) -> list[Finding]:
    """What was found while they were read, and how their day stands to the test's, which may have changed since."""
    findings = [Finding.from_json(one) for log in logs for one in log.get("findings", [])]
    for day in dict.fromkeys(log["day"] for log in logs if "day" in log):
        if tested_on and day != tested_on:
            # A test of several rates often runs into a second day.
            is_next = abs((date.fromisoformat(day) - date.fromisoformat(tested_on)).days) == 1
            findings.append((note if is_next else deviation)("boiler.log.other_day", logged=day, tested=tested_on))
    return [finding for i, finding in enumerate(findings) if finding not in findings[:i]]


def shown(logs: Sequence[Json]) -> list[Json]:
    """For pages and the report, in the active language. A log taken in by 0.1.0 has no rows."""
    return [
        {
            "name": log["name"],
            "sha256": log.get("sha256", ""),
            "day": days.print_day(date.fromisoformat(log["day"])) if "day" in log else "",
            "window": f"{log['first']}–{log['last']}" if {"first", "last"} <= log.keys() else "",
            "every_s": log.get("every_s"),
            "left_out": log.get("left_out"),
            "rows": [shown_source(source) for source in log.get("sources", [])],
        }
        for log in logs
    ]


def shown_source(source: Json) -> Json:
    steps = [word(Finding.from_json(step)) for step in source["steps"]]
    return {
        "quantity": str(LABELS.get(source["subject"]) or pgettext("of day", "Time")),
        "column": source.get("column", ""),
        "heading": source.get("heading", "") if "column" in source else _("Given once"),
        "unit": " ".join(source[key] for key in ("value", "unit") if key in source),
        "steps": " ".join(steps),
    }


def _rows(inputs: Inputs, name: str) -> list[Inputs]:
    if not inputs.raw(name):
        return []
    if len(inputs.values(name)) > _MOST:
        raise Refusal(inputs.field(name), "boiler.too_many", most=_MOST)
    return inputs.rows(name)


def _is_value(value: Any) -> bool:
    if isinstance(value, dict):
        return list(value) == ["term"] and isinstance(value["term"], str) and value["term"] in MESSAGES
    return isinstance(value, int) or (isinstance(value, str) and len(value) <= 1000 and "\0" not in value)
