"""An import as its preview page shows it: the table read as far as the user's answers allow."""

import hashlib
import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fuels.forms.imports import ReadingForm, name_field
from fuels.imports import planning
from fuels.imports.choices import Choices
from fuels.imports.planning import Plan, Row
from fuels.models import SampleImport
from fuels.properties import KINDS, Kind
from fuels.services.imports import earlier
from fuels.sheets import TARGETS
from lab.reading.tables import Question, Table
from lab.views.pages import Page
from lab.wording import Text, word
from standards.findings import Level, Refusal

PAGE_ROWS = 200


class Preview:
    """`data` is the posted page, or None on the first visit."""

    def __init__(self, draft: SampleImport, data: Mapping[str, Any] | None) -> None:
        self.table: Table | None = None
        self.plan: Plan | None = None
        self.refusal: Refusal | None = None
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
        self.form.add_options(self.choices.options, self.question.field if self.question else "")
        asked = str((data or {}).get("page", ""))[:6]
        self.page_number = max(int(asked), 1) if asked.isdecimal() else 1

    def _read(self, content: bytes) -> None:
        self.table = table = planning.read(content, self.choices.options)
        self.earlier = earlier(planning.digest(table))
        guessed, doubts = planning.guessed_mapping(table)
        self.choices = replace(self.choices, **self.form.add_columns(table, guessed))
        self.doubts = {
            letter: doubt for letter, doubt in doubts.items() if not (self.choices.mapping or {}).get(letter)
        }
        self.plan = planning.plan(table, self.choices)
        self.form.add_names(self.plan)

    @property
    def token(self) -> str:
        """Stands for what decides the rows, so that nobody imports rows that they were not shown."""
        names = ("options", "mapping", "products", "clients", "product", "tests", "submit")
        chosen = json.dumps([getattr(self.choices, name) for name in names], sort_keys=True)
        return hashlib.sha256(chosen.encode()).hexdigest()[:20]

    @property
    def is_ready(self) -> bool:
        return self.plan is not None and not self.plan.faulty

    @property
    def needs_client(self) -> bool:
        return self.plan is None or any(row.client is None for row in self.plan.rows)

    @property
    def names_clients(self) -> bool:
        return "client" in (self.choices.mapping or {}).values()

    @property
    def needs_product(self) -> bool:
        column = next((letter for letter, key in (self.choices.mapping or {}).items() if key == "product"), None)
        return not any(each.letter == column and all(each.texts) for each in (self.table.columns if self.table else []))

    @property
    def kinds(self) -> list[Kind]:
        return [kind for name, kind in KINDS.items() if name in self.choices.methods]

    @property
    def date_columns(self) -> list[tuple[str, Text]]:
        used = (self.choices.mapping or {}).values()
        return [(key, t.name) for key, t in TARGETS.items() if key in used and t.kind in ("date", "moment")]

    def answers(self) -> list[tuple[str, str]]:
        """Earlier answers that have no field of their own, to come back with the page."""
        asked = self.question.field if self.question else ""
        return [pair for pair in self.choices.options.items() if pair[0] != asked and pair[0] not in self.form.fields]

    def columns(self) -> list[dict[str, Any]]:
        return [
            {
                "column": column,
                "examples": [text[:30] for text in column.texts[:50] if text][:2],
                "field": self.form[f"column_{column.letter}"],
                "doubt": self.doubts.get(column.letter),
            }
            for column in (self.table.columns if self.table else [])
        ]

    def name_fields(self) -> list[Any]:
        if self.plan is None:
            return []
        unknown = (("product", self.plan.unknown_products), ("client", self.plan.unknown_clients))
        names = (name_field(kind, key) for kind, keys in unknown for key in keys)
        return [self.form[name] for name in names if name in self.form.fields]

    def counts(self) -> dict[str, int]:
        rows = self.plan.rows if self.plan else []
        return {
            "rows": len(rows),
            "faulty": sum(bool(row.faults) for row in rows),
            "results": sum(row.outcome is not None for row in rows),
            "deviating": sum(bool(row.outcome and row.outcome.deviations) for row in rows),
        }

    def page(self) -> Page:
        """Rows with a fault come first."""
        rows: list[Row] = sorted(self.plan.rows, key=lambda row: not row.faults) if self.plan else []
        number = min(self.page_number, (len(rows) - 1) // PAGE_ROWS + 1) or 1
        dates, kinds = [name for name, _label in self.date_columns], self.kinds
        shown = [
            (
                row,
                [row.details.get(name, row.tested_on if name == "tested_on" else None) for name in dates],
                [row.stated.get(kind.name) for kind in kinds],
            )
            for row in rows[(number - 1) * PAGE_ROWS : number * PAGE_ROWS]
        ]
        return Page(shown, number, len(rows) > number * PAGE_ROWS)

    def notes(self) -> list[tuple[str, int]]:
        """Each note once, with the number of rows that have it."""
        outcomes = (row.outcome for row in (self.plan.rows if self.plan else []) if row.outcome)
        return Counter(word(f) for outcome in outcomes for f in outcome.findings if f.level is Level.NOTE).most_common(
            10
        )
