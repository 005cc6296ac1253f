import json
import re
import shlex
import sys
from argparse import ArgumentParser
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from lab import wording
from lab.calculators import CALCULATORS, Calculator, Log, LogOption, labels_of, refusal_json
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
        "calculate.no_logs": _("This method takes no logs beside its file."),
        "calculate.which_log": _("Start “%(text)s” with the number of the log that it is about, such as 1:%(text)s."),
    }
)
# Among several logs, an answer that starts with `2:` is about the second.
_FOR_ONE_LOG = re.compile(r"([1-9][0-9]?):(.*)", re.DOTALL)


class _Choices(list[str]):
    def __contains__(self, value: object) -> bool:
        one = _FOR_ONE_LOG.fullmatch(str(value))
        return super().__contains__(one[2] if one else value)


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
                choices = _Choices(CHOICES[option.name]) if option.name in CHOICES else None
                tables.add_argument(_flag(option.name), action="append", choices=choices)
        tables.add_argument(
            "--column", action="append", metavar="C=NAME[:UNIT]", help="what a column holds; repeatable"
        )
        logs = parser.add_argument_group("a boiler's logs, beside its set-up")
        logs.add_argument("--readings", action="append", metavar="LOG", help="a path; repeatable")
        for own in _log_options():
            logs.add_argument(_flag(own.name), action="append", metavar=own.metavar, help=own.help)

    def handle(self, *args: Any, **options: Any) -> None:
        calculator = CALCULATORS[options["method"]]
        with translation.override(options["language"]):
            try:
                if options["readings"] or any(options[own.name] for own in _log_options()):
                    output = _with_logs(calculator, options)
                else:
                    output = answer(calculator, read(options["file"]), _table_options(options))
            except Refusal as refusal:
                output = _asked(refusal) if isinstance(refusal, Question) else refusal_json(refusal)
        self.stdout.write(json.dumps(output, ensure_ascii=False, indent=2))
        if any("error" in entry for entry in (output if isinstance(output, list) else [output])):
            sys.exit(1)


def _flag(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def _log_options() -> list[LogOption]:
    return list(dict.fromkeys(own for each in CALCULATORS.values() if each.logs for own in each.logs.options))


def _listed(value: Any) -> list[str]:
    """`call_command` may pass one value where the command line gives a list."""
    return [str(each) for each in value] if isinstance(value, list | tuple) else [str(value)] if value else []


def _table_options(options: Mapping[str, Any], log: int = 1, logs: int = 0) -> Options:
    answers: dict[str, str] = {}
    for name in (option.name for option in fields(Options)):
        own: list[str] = []
        for text in _listed(options[name]):
            one = _FOR_ONE_LOG.fullmatch(text) if logs else None
            if int(one[1]) > logs if one else name == "column" and logs > 1:
                raise Refusal(name, "calculate.which_log", text=(one[2] if one else text)[:40])
            own += [text] if one is None else [one[2]] if int(one[1]) == log else []
        answers[name] = ";".join(own if name == "column" else own[-1:])
    return Options.from_mapping(answers)


def _with_logs(calculator: Calculator, options: Mapping[str, Any]) -> dict[str, Any]:
    if calculator.logs is None:
        raise Refusal("readings", "calculate.no_logs")
    paths = _listed(options["readings"])
    setup = _entries(calculator, _checked(read(options["file"])), Options())
    logs = [Log(Path(path).name, read(path), _table_options(options, i, len(paths))) for i, path in enumerate(paths, 1)]
    own = {option.name: _listed(options[option.name]) for option in calculator.logs.options}
    return labels_of(setup) | calculator.logs.calculate(calculator, setup, logs, own).as_json()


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


def _checked(content: bytes) -> bytes:
    if len(content) > MAX_BYTES:
        raise Refusal("file", "calculate.too_large")
    if not content.strip():
        raise Refusal("file", "calculate.empty")
    return content


def answer(calculator: Calculator, content: bytes, options: Options) -> Any:
    data = _entries(calculator, _checked(content), options)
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
