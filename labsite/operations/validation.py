"""The validation report: the shipped worked cases, run through this installation."""

import hashlib
import json
import platform
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from certificates import snapshots
from lab import VERSION, cases, days
from lab.calculators import CALCULATORS, Calculator
from lab.models import Lab
from lab.models.base import Fact

_MOST_VALUES_SHOWN = 12


@dataclass(frozen=True)
class Row:
    field: str
    expected: str
    obtained: str
    agrees: bool


@dataclass(frozen=True)
class Case:
    name: str
    source: str
    inputs: str
    tolerance: str
    must_be_refused: bool
    rows: list[Row]

    @property
    def agrees(self) -> bool:
        return bool(self.rows) and all(row.agrees for row in self.rows)


@dataclass(frozen=True)
class Group:
    """One calculator's cases."""

    name: str
    cases: list[Case]

    @property
    def title(self) -> str:
        return str(CALCULATORS[self.name].title or self.name)

    @property
    def agreeing(self) -> int:
        return sum(case.agrees for case in self.cases)

    @property
    def passed(self) -> bool:
        return 0 < self.agreeing == len(self.cases)


@dataclass(frozen=True)
class Run:
    at: datetime
    groups: list[Group]
    cases_sha256: str

    @property
    def passed(self) -> bool:
        return all(group.passed for group in self.groups)

    @property
    def facts(self) -> list[Fact]:
        system = f"Python {platform.python_version()}, {platform.system()} {platform.machine()}"
        return [
            Fact("version", _("Software"), f"Joulebook {VERSION}", ltr=True),
            Fact("system", _("Running on"), system, ltr=True),
            Fact("at", _("Run at"), days.print_moment(self.at), ltr=True),
            Fact("cases", _("Fingerprint of the cases"), self.cases_sha256[:32], ltr=True),
        ]


def run() -> Run:
    shipped = {name: _shipped(name) for name in CALCULATORS}
    groups = [Group(name, [_case(CALCULATORS[name], case) for case in own]) for name, own in shipped.items()]
    return Run(timezone.now(), groups, hashlib.sha256(json.dumps(shipped, sort_keys=True).encode()).hexdigest())


def as_pdf(run: Run, lab: Lab) -> bytes:
    """In the active language."""
    from certificates.rendering import BASE_URL, html_to_pdf  # slow to load

    context = {
        **snapshots.of_record(lab, _("Software validation report")),
        "issue": {"number": VERSION, "issued_on": days.print_day(run.at)},
        "rtl": translation.get_language_bidi(),
        "run": run,
    }
    assets = {f"{BASE_URL}image/{lab.logo.pk}": bytes(lab.logo.content)} if lab.logo else {}
    return html_to_pdf(render_to_string("operations/validation_pdf.html", context), assets, pdf_variant="pdf/a-3b")


def _shipped(name: str) -> list[dict[str, Any]]:
    try:
        return cases.load(name)
    except FileNotFoundError:
        return []


def _case(calculator: Calculator, case: dict[str, Any]) -> Case:
    try:
        compared = cases.compare(case, calculator.answer(case["input"]))
        rows = [Row(c.field, _shown(c.expected), _shown(c.obtained), c.agrees) for c in compared]
        if case.get("refused"):  # a case that does not say which refusal would pass on any
            unnamed = [name for name in ("field", "code") if name not in case.get("error", {})]
            rows += [Row(f"error.{name}", "—", "—", agrees=False) for name in unnamed]
    except Exception as error:  # a crash is a finding of the report
        rows = [Row("error", "—", f"{type(error).__name__}: {error}", agrees=False)]
    inputs = "; ".join(f"{path} = {_shown(value)}" for path, value in _values(case["input"]))
    tolerance = f"{100 * case.get('tolerance', cases.DEFAULT_TOLERANCE):g} %"
    return Case(case["name"], case.get("source", ""), inputs, tolerance, bool(case.get("refused")), rows)


def _values(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """By dotted path, and a list of readings column by column."""
    if value and isinstance(value, list) and all(isinstance(row, dict) for row in value):
        value = {name: [row.get(name) for row in value] for row in value for name in row}
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _values(inner, f"{path}.{name}".lstrip("."))
    else:
        yield path, value


def _shown(value: Any) -> str:
    if isinstance(value, list):
        further = f", … ({len(value)})" if len(value) > _MOST_VALUES_SHOWN else ""
        return f"[{', '.join(map(_shown, value[:_MOST_VALUES_SHOWN]))}{further}]"
    if isinstance(value, float):
        return f"{value:.10g}"
    return "—" if value is None else value if isinstance(value, str) else json.dumps(value)
