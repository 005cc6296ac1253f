"""A run's file while its form is being filled in. It is stored at once, so that a refused form does not lose it."""

import hashlib
from collections.abc import Mapping
from dataclasses import fields
from decimal import Decimal
from typing import Any

from django.core import signing
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone

from calorimetry.models import Calorimeter, Run
from calorimetry.reading import traces
from calorimetry.reading.parr import ParrRun, read_parr
from calorimetry.reading.vocabulary import TEMPERATURE, TIME, VOCABULARY
from lab.models import ColumnAnswers, StoredFile
from lab.reading.matching import Answers
from lab.reading.tables import Options, Question, read_table
from lab.reading.tables.limits import check_size
from lab.services import layouts
from standards.findings import Refusal
from standards.rounding import round_to

PASTED = "readings.txt"
PASTED_TYPE = "text/plain; charset=utf-8"
ANSWER_PREFIX = "read_"
ANSWER_NAMES = tuple(option.name for option in fields(Options))
_SIGNER = signing.Signer(salt="calorimetry.run-file")


def keep(name: str, content: bytes, content_type: str = "application/octet-stream") -> StoredFile:
    same = StoredFile.objects.filter(sha256=hashlib.sha256(content).hexdigest(), name=name, content_type=content_type)
    return same.first() or StoredFile.keep(name, content, content_type)


def accept(upload: UploadedFile, mode: str) -> StoredFile:
    """Store a file that can be read, perhaps after a question; raise the `Refusal` of any other."""
    check_size(upload.size or 0)
    name, content = (upload.name or "")[-200:], upload.read()
    if mode == Calorimeter.Mode.AUTOMATIC:
        read_parr(content, name, timezone.get_current_timezone())
    else:
        try:
            trace_of(content, {})
        except Question:
            return keep(name, content)
    return keep(name, content)


def token_of(file: StoredFile | None) -> str:
    """Signed, so that a form can only name a file that was uploaded for a run."""
    return _SIGNER.sign(str(file.pk)) if file else ""


def file_of(token: str) -> StoredFile | None:
    try:
        return StoredFile.objects.filter(pk=_SIGNER.unsign(token)).first() if token else None
    except signing.BadSignature:
        return None


def answers_in(data: Mapping[str, Any]) -> dict[str, str]:
    given = {name: str(data.get(ANSWER_PREFIX + name) or "") for name in ANSWER_NAMES}
    return {name: answer.replace("\0", "")[:100] for name, answer in given.items() if answer}


def trace_of(source: bytes | str, answers: Mapping[str, str]) -> traces.Trace:
    return traces.read_trace(source, answers)


def remember_units(trace: traces.Trace, answers: Mapping[str, str]) -> None:
    """For the next file with the same headers. Which run or channel is meant is never carried over."""
    told = {}
    if trace.time_column and "time_unit_s" in answers and trace.time_unit_s in traces.TIME_UNITS:
        told[trace.time_column.letter] = f"{TIME.key}:{traces.TIME_UNITS[trace.time_unit_s]}"
    if "temperature_unit" in answers:
        told[trace.temperature_column.letter] = f"{TEMPERATURE.key}:{trace.temperature_unit.lower()}"
    if told and sum(column.kind in ("number", "clock", "moment") for column in trace.table.columns) <= 2:
        layouts.remember(VOCABULARY, trace.table, Answers.parse(answers.get("column", "")).and_also(told))


def recalled_answers(file: StoredFile) -> dict[str, str]:
    """As the form's fields."""
    if not ColumnAnswers.objects.filter(vocabulary=VOCABULARY.name).exists():
        return {}
    try:
        recalled = layouts.recall(VOCABULARY, read_table(bytes(file.content), recognise=VOCABULARY.recognise))
    except Refusal:
        return {}
    return {ANSWER_PREFIX + "column": str(recalled)} if recalled.given else {}


def parr_of(file: StoredFile) -> ParrRun:
    return read_parr(bytes(file.content), file.name, timezone.get_current_timezone())


def values_from(parr: ParrRun, kind: str, calorimeter: Calorimeter) -> dict[str, Any]:
    """What a run file fills in. Fuse and acid only where the calorimeter's settings say what they are."""
    mass = {Run.Kind.BENZOIC.value: "benzoic_g", Run.Kind.TAPE.value: "tape_g"}.get(kind, "sample_g")
    values: dict[str, Any] = {
        "fired_at": parr.fired_at,
        "masses": "direct",
        mass: parr.sample_g,
        "rise_c": parr.rise_c,
        "final_c": parr.final_c,
        "instrument_j_c": _rounded(parr.energy_equivalent_j_c, "0.1"),
        "instrument_mj_kg": _rounded(parr.gross_mj_kg, "0.0001"),
    }
    if calorimeter.file_acid_unit == Calorimeter.AcidUnit.MILLILITRES:
        values |= {"acid": "titrant", "titrant_ml": parr.acid}
    elif unit := calorimeter.file_acid_unit:
        values |= {"acid": f"e1_{unit}", f"e1_{unit}": parr.acid}
    if (unit := calorimeter.file_fuse_unit) in (Calorimeter.FuseUnit.CALORIES, Calorimeter.FuseUnit.JOULES):
        values |= {"wire": f"e4_{unit}", f"e4_{unit}": parr.fuse}
    elif calorimeter.file_fuse_unit == Calorimeter.FuseUnit.GRAMS:
        values["fuse_g"] = parr.fuse
    elif calorimeter.file_fuse_unit and parr.fuse is not None:
        values["wire_mm"] = parr.fuse * (10 if calorimeter.file_fuse_unit == Calorimeter.FuseUnit.CENTIMETRES else 1)
    return values


def _rounded(value: Decimal | None, step: str) -> Decimal | None:
    return None if value is None else round_to(value, step)
