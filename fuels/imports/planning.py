"""What an import would register: each row's sample and result, or its faults. Nothing is written."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import lru_cache
from typing import Any, cast

from django.utils import timezone
from django.utils.translation import gettext as _

from fuels import sheets
from fuels.imports import names
from fuels.imports.choices import NEW_CLIENT, Choices
from fuels.methods import SampleMethod
from fuels.models import Product, Sample
from fuels.properties import KINDS, Stated
from fuels.services.batch import check_dates
from fuels.sheets import TARGETS, SheetRow
from fuels.sheets.targets import DUPLICATE, ESTIMATE_NEEDS
from lab import days
from lab.calculators import Outcome
from lab.errors import Refused
from lab.methods import METHODS, Figure, Json
from lab.models import Client
from lab.reading.numbers import Measured
from lab.reading.tables import Column, Options, Table
from lab.services.batch import check_day
from lab.services.calculation import Outcomes
from lab.wording import MESSAGES, word
from standards.findings import Refusal

ESTIMATE = "heat-estimate"
MAX_SAMPLES = 10_000
PROGRESS_ROWS = 500
_FIELDS = {"sample": "description"} | {
    name: name for name in ("sampled_on", "sampling_method", "sampling_place", "sampler", "condition", "storage_place")
}


@dataclass
class Row:
    number: int  # in the file
    details: dict[str, Any] = field(default_factory=dict)  # fields of Sample
    product: Product | None = None
    client: Client | None = None  # unsaved for a new one; None for the import's own
    stated: dict[str, Stated] = field(default_factory=dict)
    method_keys: list[str] = field(default_factory=list)
    tested_on: date | None = None
    # Of the heat estimate.
    entry: Json = field(default_factory=dict)
    inputs: Json = field(default_factory=dict)
    outcome: Outcome | None = None
    faults: list[str] = field(default_factory=list)

    @property
    def entries(self) -> dict[str, Json]:
        return {ESTIMATE: self.entry} if self.entry and ESTIMATE in self.method_keys else {}

    @property
    def figures(self) -> list[Figure]:
        return METHODS[ESTIMATE].figures(self.outcome.values) if self.outcome else []

    @property
    def titles(self) -> list[str]:
        return [str(METHODS[key].title) for key in self.method_keys]


@dataclass
class Plan:
    rows: list[Row]
    # The table's names for which the lab has no record, as written, by their folded text.
    unknown_products: dict[str, str]
    unknown_clients: dict[str, str]
    outcomes: Outcomes = field(default_factory=Outcomes)

    @property
    def faulty(self) -> list[Row]:
        return [row for row in self.rows if row.faults]


def read(content: bytes, options: dict[str, str]) -> Table:
    table = sheets.read_sheet(content, Options.from_mapping(options))
    if len(table) > MAX_SAMPLES:
        raise Refusal("file", "table.too_many_rows", rows=MAX_SAMPLES)
    return table


def digest(table: Table) -> str:
    """The same for a table that was saved again in another format, encoding or decimal mark."""

    def plain(text: str) -> str:
        text = text.replace(",", ".")
        return text.rstrip("0").rstrip(".") if "." in text else text

    def written_out(column: Column) -> list[str]:
        with suppress(Refusal):
            if column.kind == "date":
                return [str(day) for day in column.dates().optional()]
        return [plain(text) for text in column.texts]

    cells = [written_out(column) for column in table.columns]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()


def guessed_mapping(table: Table) -> tuple[sheets.Mapping, dict[str, Refusal]]:
    """A sample takes its class from its product, so a column of classes can only stand in for one of products."""
    mapping, doubts = sheets.guess(table)
    instead = "" if "product" in mapping.values() else "product"
    return {letter: instead if key == "product_class" else key for letter, key in mapping.items()}, doubts


def plan(table: Table, choices: Choices, progress: Callable[[int], object] | None = None) -> Plan:
    """In the lab's time zone and the user's language. A fault of the whole table raises a `Refusal`."""
    mapping = guessed_mapping(table)[0] if choices.mapping is None else choices.mapping
    planner = _Planner({mapping[c.letter]: c for c in table.columns if mapping.get(c.letter)}, choices)
    for done, given in enumerate(sheets.read_rows(table, mapping)):
        if progress and done % PROGRESS_ROWS == 0:
            progress(done)
        planner.add(given)
    return planner.plan


class _Planner:
    def __init__(self, columns: dict[str, Column], choices: Choices) -> None:
        self.columns, self.choices = columns, choices
        self.plan = Plan([], {}, {})
        self.now = timezone.now()
        self.today = timezone.localdate(self.now)
        self.products = {product.pk: product for product in Product.objects.filter(is_active=True)}
        self.product_names = names.products_by_name(list(self.products.values()))
        self.clients = Client.objects.filter(is_active=True).in_bulk() if "client" in columns else {}
        self.client_names = names.clients_by_name(self.clients.values())
        self.new_clients: dict[str, Client] = {}
        self.key_of = lru_cache(maxsize=None)(names.key_of)
        self.has_values = any(TARGETS[key].quantity in ESTIMATE_NEEDS for key in columns)

    def add(self, given: SheetRow) -> None:
        row = Row(given.number, faults=list(dict.fromkeys(word(fault) for fault in given.faults.values())))
        self.plan.rows.append(row)
        self._details(row, given)
        self._product(row, str(given.values.get("product", "")))
        if name := str(given.values.get("client", "")):
            self._client(row, name)
        self._properties(row, given)
        if ESTIMATE in row.method_keys and row.product and not row.faults:
            self._estimate(row, row.product)

    def _fault(self, row: Row, key: str, message: object) -> None:
        """`key` is the target at fault; a property is found in whichever unit the table has it."""
        column = self.columns.get(key)
        if column is None and key in TARGETS and TARGETS[key].quantity:
            alike = (TARGETS[key].quantity, TARGETS[key].duplicate)
            column = next(
                (c for k, c in self.columns.items() if (TARGETS[k].quantity, TARGETS[k].duplicate) == alike), None
            )
        if column:
            place = _("Row %(row)s, column %(column)s:") % {"row": row.number, "column": column.label}
        else:
            place = _("Row %(row)s:") % {"row": row.number} + (f" {TARGETS[key].name}:" if key in TARGETS else "")
        row.faults.append(f"{place} {message}")

    def _details(self, row: Row, given: SheetRow) -> None:
        for key, name in _FIELDS.items():
            if (value := given.values.get(key)) is not None:
                row.details[name] = value
                if isinstance(value, str) and len(value) > (most := _max_length(name)):
                    self._fault(row, key, _("This is longer than %(most)s characters.") % {"most": most})
        received = cast(datetime, given.values.get("received_at", self.now))
        is_just_today = received == timezone.localtime(self.now).replace(hour=0, minute=0, second=0, microsecond=0)
        row.details["received_at"] = self.now if is_just_today else received
        row.tested_on = cast(date | None, given.values.get("tested_on"))
        try:
            check_dates(row.details["received_at"], row.details.get("sampled_on"))
            check_day(row.tested_on, days.local_day(received), self.today)
        except Refused as refused:
            self._fault(row, refused.field or "", refused.message)

    def _product(self, row: Row, name: str) -> None:
        key = self.key_of(name)
        if key and key not in self.product_names:
            self.plan.unknown_products.setdefault(key, name)
        chosen = self.choices.products.get(key) if key else self.choices.product
        row.product = self.product_names.get(key) or self.products.get(chosen or 0)
        if row.product is None:
            unknown = _("Choose above which product “%(name)s” is.") % {"name": name[:60]}
            self._fault(row, "product", unknown if key else _("Choose the product above."))
            return
        row.method_keys = [key for key in self.choices.tests or row.product.usual_tests if key in METHODS]
        if not row.method_keys:
            self._fault(row, "product", _("This product has no usual test. Choose the tests above."))

    def _client(self, row: Row, name: str) -> None:
        key = self.key_of(name)
        if key in self.client_names:
            row.client = self.client_names[key]
            return
        self.plan.unknown_clients.setdefault(key, name)
        chosen = self.choices.clients.get(key)
        if chosen == NEW_CLIENT and len(name) <= 200:
            row.client = self.new_clients.setdefault(key, Client(name=name))
        elif chosen in self.clients:
            row.client = self.clients[chosen]
        else:
            self._fault(row, "client", _("Choose above which client “%(name)s” is.") % {"name": name[:60]})

    def _properties(self, row: Row, given: SheetRow) -> None:
        choices = self.choices
        seen: dict[tuple[str, bool], str] = {}
        for key, value in given.values.items():
            if not isinstance(value, Measured):
                continue
            target, own = TARGETS[key], key.removeprefix(DUPLICATE)
            kind = KINDS[target.quantity]
            about = (choices.methods.get(kind.name, ""), choices.source, choices.source_name)
            observed = given.observed.get(key.removesuffix(own)) if kind.name == "density" else None
            stated = Stated(
                kind,
                value,
                kind.input_fields()[own],
                *about,
                observed,
                row.product.product_class if row.product else "",
            )
            try:
                stated.check()
                if (other := seen.setdefault((kind.name, target.duplicate), key)) != key:
                    raise Refusal(
                        key, "input.given_twice", one=self.columns[other].label, other=self.columns[key].label
                    )
            except Refusal as refusal:
                self._fault(row, key, word(refusal))
            if target.duplicate:
                row.entry.setdefault("duplicate", {}).update(
                    {own: str(value), **(observed.as_inputs() if observed else {})}
                )
            else:
                row.stated[kind.name] = stated

    def _estimate(self, row: Row, product: Product) -> None:
        method = cast(SampleMethod, METHODS[ESTIMATE])
        row.inputs = method.inputs_from(product.product_class, row.stated, row.entry)
        outcome = self.plan.outcomes.of(method, row.inputs)
        if isinstance(outcome, Outcome):
            row.outcome = outcome
        elif outcome.code != "input.missing":
            self._fault(row, "product" if outcome.field == "product_class" else outcome.field, word(outcome))
        elif self.choices.submit and self.has_values:
            advice = _("To fill it in later, untick “Submit the results for review”.")
            self._fault(row, outcome.field, f"{MESSAGES['input.missing']} {advice}")


@lru_cache
def _max_length(name: str) -> int:
    return getattr(Sample._meta.get_field(name), "max_length", 0)
