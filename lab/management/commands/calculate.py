import json
import shlex
import sys
from argparse import ArgumentParser
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from lab import wording
from lab.calculators import CALCULATORS, Calculator, refusal_json
from lab.reading.json_files import looks_like_json, read_json
from lab.reading.tables import MAX_BYTES, Options, Question
from lab.reading.tables.options import CHOICES
from standards.findings import Refusal

wording.register(
    {
        "calculate.answer_with": _("Answer with one of: %(options)s"),
        "calculate.empty": _("The file is empty."),
        "calculate.too_large": _("The file is over 20 MB."),
        "calculate.json_only": _("This method reads JSON, and the file does not start with { or [."),
    }
)


class Command(BaseCommand):
    help = "Calculate from a JSON file or a table, and print JSON. Needs no database. Exits with 1 on any refusal."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("method", choices=sorted(CALCULATORS))
        parser.add_argument("file", help="a path, or - for standard input")
        parser.add_argument("--language", choices=list(dict(settings.LANGUAGES)), default="en", help="of the messages")
        tables = parser.add_argument_group("where a table is ambiguous")
        for option in fields(Options):
            if option.name != "column":
                tables.add_argument(_flag(option.name), choices=CHOICES.get(option.name))
        tables.add_argument(
            "--column", action="append", metavar="C=NAME[:UNIT]", help="what a column holds; repeatable"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        options["column"] = ";".join(options["column"] or ())
        with translation.override(options["language"]):
            try:
                output = answer(CALCULATORS[options["method"]], read(options["file"]), Options.from_mapping(options))
            except Refusal as refusal:
                output = _asked(refusal) if isinstance(refusal, Question) else refusal_json(refusal)
        self.stdout.write(json.dumps(output, ensure_ascii=False, indent=2))
        if any("error" in entry for entry in (output if isinstance(output, list) else [output])):
            sys.exit(1)


def _flag(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def _asked(question: Question) -> dict[str, Any]:
    """The refusal, with the option that answers it and each answer that it offers."""
    error, flag = refusal_json(question)["error"], _flag(question.field)
    options = " | ".join(f"{flag} {shlex.quote(answer)}" for answer in question.examples)
    advice = wording.word(Refusal("", "calculate.answer_with", options=options))
    return {
        "error": error | {"message": f"{error['message']} {advice}", "option": flag, "answers": dict(question.choices)}
    }


def read(name: str) -> bytes:
    if name == "-":
        return sys.stdin.buffer.read(MAX_BYTES + 1)
    try:
        with Path(name).open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise CommandError(f"Cannot read {name}: {error.strerror}.", returncode=2) from None


def answer(calculator: Calculator, content: bytes, options: Options) -> Any:
    if len(content) > MAX_BYTES:
        raise Refusal("file", "calculate.too_large")
    if not content.strip():
        raise Refusal("file", "calculate.empty")
    data = _entries(calculator, content, options)
    if not isinstance(data, list):
        return calculator.answer(data)
    return [_with_advice(entry) if isinstance(entry, Refusal) else calculator.answer(entry) for entry in data]


def _with_advice(fault: Refusal) -> dict[str, Any]:
    refused = refusal_json(fault)
    if fault.code == "table.input.not_detected":
        option = f"--detection-limit {fault.values['letter']}=0.01"
        refused["error"]["message"] += " " + wording.word(Refusal("", "calculate.answer_with", options=option))
    return refused


def _entries(calculator: Calculator, content: bytes, options: Options) -> Any:
    if not looks_like_json(content):
        if calculator.read_table is None:
            raise Refusal("file", "calculate.json_only")
        return calculator.read_table(content, options)
    try:
        return read_json(content, options.encoding)
    except Refusal:
        # A table's title can start as JSON does: [Logger 3], // run 4.
        if calculator.read_table and b"{" not in content:
            with suppress(Refusal):
                return calculator.read_table(content, options)
        raise
