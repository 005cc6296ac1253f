"""An import as its preview page shows it: the table read as far as the user's answers allow."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from fuels import sheets
from fuels.forms.imports import DOUBTFUL, ReadingForm, name_field
from fuels.imports import edits, planning
from fuels.imports.choices import Choices
from fuels.imports.grid import PAGE_ROWS, Grid
from fuels.imports.planning import Plan
from fuels.imports.wording import ABOUT_OTHERS
from fuels.models import SampleImport
from fuels.services.imports import earlier, last_choices
from fuels.sheets import TARGETS
from lab.errors import Refused
from lab.reading.matching import Answers, ColumnQuestion
from lab.reading.tables import Question, Table
from lab.services import layouts
from lab.wording import word
from standards.findings import Finding, Level, Refusal

__all__ = ["PAGE_ROWS", "Preview"]

# These answers hold for the next table with the same headers, if that leaves the same open.
_RECALLED = ("decimal_mark", "date_order")
_DECIDING = ("options", "mapping", "products", "clients", "product", "tests", "submit")
_EDITS = ("dropped", "anew", "corrections", "received_on")


class Preview:
    """`data` is the posted page, or None on the first visit."""

    def __init__(self, draft: SampleImport, data: Mapping[str, Any] | None) -> None:
        self.table: Table | None = None
        self.plan: Plan | None = None
        self.refusal: Refusal | None = None
        self.problem = ""
        self.question: Question | None = None
        self.earlier: SampleImport | None = None
        self.doubts: dict[str, Refusal] = {}
        self.form = ReadingForm(data, Choices(**draft.choices))
        self.choices = self.form.choices()
        try:
            self._read(bytes(draft.content))
        except Question as question:
            self.question = question
        except Refusal as refusal:
            self.refusal = refusal
        except Refused as refused:
            self.problem = str(refused.message)
        self._add_questions()
        asked = str((data or {}).get("page", ""))[:6]
        self.page_number = max(int(asked), 1) if asked.isdecimal() else 1

    def _read(self, content: bytes) -> None:
        read_with = self.choices.options
        self.table = table = planning.read(content, read_with)
        form, headers = self.form, _hashed([column.title for column in table.columns]) if table.head else ""
        form.last = (headers and last_choices(headers)) or form.last
        self.choices = replace(form.choices(), headers=headers)
        answers = self._answers(table)
        # Answers about columns are handed over apart, so they alone are no reason to read it again.
        if any(name != "column" for name, _text in self.choices.options.items() ^ read_with.items()):
            self.table = table = planning.read(content, self.choices.options)
        corrections = edits.corrections_of(table, self.choices.corrections)
        typed = {f"{letter}{number}": c.new for number, cells in corrections.items() for letter, c in cells.items()}
        self.choices = replace(self.choices, corrections=typed)

        is_all_dropped = set(self.choices.dropped) >= set(table.row_numbers)
        taken = edits.edited(table, () if is_all_dropped else self.choices.dropped, corrections)
        guessed, self.doubts = planning.guessed_mapping(taken, answers)
        doubtful = {
            c.letter for doubt in self.doubts.values() if isinstance(doubt, ColumnQuestion) for c in doubt.columns
        }
        self.choices = replace(self.choices, **form.add_columns(taken, guessed, doubtful))
        if self.doubts:
            return
        self.plan = self._planned(table, content)
        if not self.plan.known:
            self.earlier = earlier(planning.digest(table))
        form.add_names(self.plan)

    def _answers(self, table: Table) -> Answers:
        """About columns: those of the page, of a draft that has come back, or of an earlier table."""
        form, options, stored = self.form, self.choices.options, self.form.stored
        if form.holds_for(table):
            answers = form.answers(table)
        elif form.posted is None and stored.mapping is not None:
            answers = Answers.parse(options["column"]) if "column" in options else Answers(stored.mapping)
        else:
            answers = layouts.recall(sheets.SAMPLES, table)
            self.choices = replace(self.choices, dropped=[], anew=[], corrections={}, is_recalled=bool(answers.given))
            self._set(keep_rows="", detection_limit=form.last.options.get("detection_limit", ""))
        self._set(column=str(answers))
        return answers

    def _planned(self, table: Table, content: bytes) -> Plan:
        try:
            return planning.plan(table, self.choices)
        except Question as question:
            answer = self.form.last.options.get(question.field, "")
            if question.field not in _RECALLED or answer not in question.examples:
                raise
            self._set(**{question.field: answer})
            self.choices = replace(self.choices, is_recalled=True)
            return self._planned(planning.read(content, self.choices.options), content)

    def _set(self, **options: str) -> None:
        chosen = {name: text for name, text in (self.choices.options | options).items() if text}
        self.choices = replace(self.choices, options=chosen)

    def _add_questions(self) -> None:
        form, choices, plan = self.form, self.choices, self.plan
        asked = self.question.field if self.question else ""
        if asked == "density_temperature" or "density_temperature" in choices.options:
            form.add_temperature()
        form.add_options(choices.options, asked)
        if plan.needs_receipt if plan else choices.received_on:
            form.add_receipt(choices.received_on)
        limits = Answers.parse(choices.options.get("detection_limit", "")).given if self.table else {}
        for column in self.table.columns if self.table else []:
            if column.letter in limits or (plan and column.letter in plan.needs_limits):
                key = (choices.mapping or {}).get(column.letter)
                form.add_limit(column, TARGETS[key].unit if key in TARGETS else "", limits.get(column.letter, ""))

    @property
    def token(self) -> str:
        """Stands for what decides the rows, so that nobody imports rows that they were not shown."""
        known = sorted(self.plan.known) if self.plan else []
        return _hashed([known, *(getattr(self.choices, name) for name in (*_DECIDING, *_EDITS))])

    @property
    def is_ready(self) -> bool:
        return self.plan is not None and not self.plan.faulty

    @property
    def needs_client(self) -> bool:
        return self.plan is None or any(row.client is None for row in self.plan.rows)

    @property
    def usual_client(self) -> int | None:
        """The one for whom the table's old rows were imported."""
        matches = self.plan.known.values() if self.plan and not self.names_clients else ()
        clients = {match.client_id for match in matches if not match.changes}
        return clients.pop() if len(clients) == 1 else None

    @property
    def names_clients(self) -> bool:
        return "client" in (self.choices.mapping or {}).values()

    @property
    def needs_product(self) -> bool:
        column = next((letter for letter, key in (self.choices.mapping or {}).items() if key == "product"), None)
        return not any(each.letter == column and all(each.texts) for each in (self.table.columns if self.table else []))

    @property
    def uses_limits(self) -> bool:
        """A limit that is remembered need not be shown where no row to import has use for it."""
        notes = (finding for row in (self.plan.rows if self.plan else []) for finding in row.notes)
        return not self.plan or bool(self.plan.needs_limits) or any(f.code == "sheet.limit_given" for f in notes)

    @cached_property
    def grid(self) -> Grid | None:
        is_laid_out = self.table and self.choices.mapping is not None
        return Grid(self.table, self.choices, self.plan, self.page_number) if self.table and is_laid_out else None

    def answers(self) -> Iterator[tuple[str, str]]:
        """Earlier answers that have no field of their own, to come back with the page."""
        asked = self.question.field if self.question else ""
        for name, text in self.choices.options.items():
            if name not in (asked, "detection_limit") and name not in self.form.fields:
                yield name, text
        lists = {name.removeprefix("column_"): key for name, key in self.form.initial.items() if name[:7] == "column_"}
        yield "shown", str(Answers({letter: key for letter, key in lists.items() if key != DOUBTFUL}))
        yield from ((f"usual_{name}", method) for name, method in self.form.usual_methods.items())
        if self.choices.is_recalled:
            yield "recalled", "1"
        if self.grid:
            yield from self.grid.state()
        else:
            yield from ((name, ",".join(map(str, getattr(self.choices, name)))) for name in ("dropped", "anew"))
            yield from ((f"cell_{name}", text) for name, text in self.choices.corrections.items())

    def columns(self) -> list[dict[str, Any]]:
        return [
            {
                "column": column,
                "field": (field := self.form[f"column_{column.letter}"]),
                "is_doubtful": field.value() == DOUBTFUL,
            }
            for column in (self.table.columns if self.table and self.grid else [])
        ]

    def name_fields(self) -> list[Any]:
        if self.plan is None:
            return []
        unknown = (("product", self.plan.unknown_products), ("client", self.plan.unknown_clients))
        names = (name_field(kind, key) for kind, keys in unknown for key in keys)
        return [self.form[name] for name in names if name in self.form.fields]

    def counts(self) -> dict[str, int]:
        rows, known = (self.plan.rows, self.plan.known) if self.plan else ([], {})
        left_out = known.keys() - {row.number for row in rows}
        return {
            "rows": len(rows),
            "faulty": sum(bool(row.faults) for row in rows),
            "results": sum(bool(row.outcome or row.results) for row in rows),
            "deviating": sum(bool(row.deviations) for row in rows),
            "known": len(known),
            "left_out": len(left_out),
            "changed": sum(bool(known[number].changes) for number in left_out),
        }

    def table_notes(self) -> list[Finding]:
        """Rows that were imported before have a place of their own."""
        if self.plan is None:
            return self.table.notes if self.table else []
        return [finding for finding in self.plan.notes if finding.code not in ABOUT_OTHERS]

    def notes(self) -> list[tuple[str, int]]:
        """Each kind of note on the results once, with the number of rows that have it."""
        alike = defaultdict(list)
        for row in self.plan.rows if self.plan else []:
            for finding in row.outcome.findings if row.outcome else []:
                if finding.level is Level.NOTE:
                    alike[finding.code].append(finding)
        return [(_first_of(findings), len(findings)) for findings in alike.values()]


def _first_of(findings: list[Finding]) -> str:
    text = word(findings[0])
    return text if all(each == findings[0] for each in findings) else f"{text} {_('Likewise with other values.')}"


def _hashed(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:20]
