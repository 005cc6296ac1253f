"""From a sheet's row to a sample with its result, or to the faults that stand in the way."""

from collections.abc import Mapping
from datetime import date, datetime, time
from functools import lru_cache, partial
from typing import cast

from django.utils import timezone
from django.utils.translation import gettext as _

from fuels import sheets
from fuels.imports import known, names
from fuels.imports.choices import DAY_OF_TEST, NEW_CLIENT, Choices
from fuels.imports.known import Said, name_key
from fuels.imports.results import ResultColumns, order_own_tests
from fuels.imports.rows import ESTIMATE, Plan, Row
from fuels.methods import SampleMethod
from fuels.models import Product, Sample
from fuels.properties import KINDS, Stated
from fuels.services.batch import check_dates
from fuels.sheets import TARGETS, SheetRow
from fuels.sheets.targets import DUPLICATE, ESTIMATE_NEEDS
from lab import days, far_off
from lab.calculators import Outcome
from lab.errors import Refused
from lab.methods import METHODS
from lab.models import Client
from lab.reading.numbers import Measured
from lab.reading.tables import Column, Table
from lab.reading.tables.cells import Stored, column_letter
from lab.services.batch import check_day
from lab.wording import MESSAGES, word
from standards.findings import Refusal, note

_FIELDS = {"sample": "description"} | {name: name for name in known.DETAILS}


class Checker:
    def __init__(
        self, table: Table, mapping: sheets.Mapping, choices: Choices, results: ResultColumns | None = None
    ) -> None:
        """`mapping` is without the columns of `results`."""
        self.results = results
        self.choices, self.is_turned = choices, table.shape == "columns"
        self.columns = {mapping[column.letter]: column for column in table.columns if mapping.get(column.letter)}
        self.positions = {key: table.columns.index(column) for key, column in self.columns.items()}
        self.places = {number: index for index, number in enumerate(table.row_numbers)}
        self.methods = (sheets.methods_named(table, mapping) if self.columns else {}) | {
            k: v for k, v in choices.methods.items() if v
        }
        self.plan = Plan([], {}, {})
        self.now = timezone.now()
        self.today = timezone.localdate(self.now)
        self.midnight = _start_of(self.today)
        self.products = {product.pk: product for product in Product.objects.filter(is_active=True)}
        self.product_names = names.products_by_name(list(self.products.values()))
        self.clients = Client.objects.filter(is_active=True).in_bulk() if "client" in self.columns else {}
        self.client_names = names.clients_by_name(self.clients.values())
        self.new_clients: dict[str, Client] = {}
        self.own_client = choices.client or (known.NO_CLIENT if choices.new_client.get("name") else known.ANY_CLIENT)
        self.key_of = lru_cache(maxsize=None)(names.key_of)
        self.has_values = any(TARGETS[key].quantity in ESTIMATE_NEEDS for key in self.columns)
        # A table of other results, with a density among them, is not one of heat estimates with columns missing.
        self.is_analysis = results is not None and not {TARGETS[k].quantity for k in self.columns} >= set(
            ESTIMATE_NEEDS
        )

    def said(self, given: SheetRow, table: Table, own: Mapping[str, str] | None = None) -> Said:
        """What the row says, to know it by. A cell with a fault counts by its text. `own` are the lab's fields."""
        index, cells = self.places[given.number], {}
        for key in ("sample", *given.faults):
            if key in self.columns:
                cells[key] = table.columns[self.positions[key]].texts[index]
        values = {key: text[:200] for key, text in cells.items() if text}
        values |= {key: known.as_text(value) for key, value in given.values.items()}
        if (clock := values.pop("sampled_time", "")) and "sampled_on" in values:
            values["sampled_on"] += f" {clock}"  # the same tank at another hour is another sample
        values |= self.results.said(given.number) if self.results else {}
        values |= own or {}
        for prefix, observed in given.observed.items():
            values[prefix + observed.field] = str(observed.temperature)
        if product := self._product_named(values.pop("product", "")):
            values["product"] = str(product.pk)
        client_id = self.own_client
        if name := values.pop("client", ""):
            client = self._client_named(name)
            client_id = client.pk if client and client.pk else known.NO_CLIENT
        written = cells.get("sample")
        digits = (name_key(written.exact),) if isinstance(written, Stored) else ()
        return Said(given.number, (name_key(values.get("sample", "")), *digits), client_id, values)

    def add(self, given: SheetRow) -> Row:
        row = Row(given.number, faults=list(dict.fromkeys(map(word, given.faults.values()))), notes=list(given.notes))
        self.plan.rows.append(row)
        for key, fault in given.faults.items():
            if column := self._column(key):
                row.faulty_columns.add(column.letter)
                if fault.code == "table.input.not_detected":
                    self.plan.needs_limits.setdefault(column.letter, str(fault.values["text"]))
        self._details(row, given)
        self._dates(row, given)
        self._product(row, str(given.values.get("product", "")))
        if name := str(given.values.get("client", "")):
            self._client(row, name)
        self._properties(row, given)
        if self.results and row.product:
            self.results.add(row, self.plan.outcomes, partial(self._fault, row))
            if self.is_analysis and not self.choices.tests and not row.faults:
                order_own_tests(row, self.plan.outcomes)
        if row.product and not row.method_keys:
            self._fault(row, "product", _("This product has no usual test. Choose the tests above."))
        if ESTIMATE in row.method_keys and row.product and not row.faults:
            self._estimate(row, row.product)
        return row

    def _column(self, key: str) -> Column | None:
        """A property is found in whichever unit the table has it."""
        if self.results and key in self.results.found:
            return self.results.found[key].column
        if key == "sampled_time" and key not in self.columns:
            return self.columns.get("sampled_on")
        if key in self.columns or key not in TARGETS or not TARGETS[key].quantity:
            return self.columns.get(key)
        alike = (TARGETS[key].quantity, TARGETS[key].duplicate)
        return next((c for k, c in self.columns.items() if (TARGETS[k].quantity, TARGETS[k].duplicate) == alike), None)

    def _fault(self, row: Row, key: str, message: object) -> None:
        """`key` is the target at fault."""
        if column := self._column(key):
            row.faulty_columns.add(column.letter)
            letter, number = column.place(self.places[row.number])
            label = f"{letter} ({column.title[:200]})" if column.name else letter
            place = _("Row %(row)s, column %(column)s:") % {"row": number, "column": label}
        else:
            place = _("Row %(row)s:") % {"row": row.number}
            if self.is_turned:
                place = f"{_('Column')} {column_letter(row.number - 1)}:"
            place += f" {TARGETS[key].name}:" if key in TARGETS else ""
        row.faults.append(f"{place} {message}")

    def _details(self, row: Row, given: SheetRow) -> None:
        for key, name in _FIELDS.items():
            if (value := given.values.get(key)) is not None:
                row.details[name] = value
                if isinstance(value, str) and len(value) > (most := _max_length(name)):
                    self._fault(row, key, _("This is longer than %(most)s characters.") % {"most": most})

    def _dates(self, row: Row, given: SheetRow) -> None:
        row.tested_on = cast(date | None, given.values.get("tested_on"))
        received = cast(datetime | None, given.values.get("received_at"))
        if received is None and row.tested_on and row.tested_on < self.today:
            received = None if "received_at" in given.faults else self._receipt(row, row.tested_on)
            if received is None:
                return
        row.details["received_at"] = received = self.now if received in (None, self.midnight) else received
        try:
            check_dates(received, row.details.get("sampled_on"), row.details.get("sampled_time"))
            check_day(row.tested_on, days.local_day(received), self.today)
        except Refused as refused:
            self._fault(row, refused.field or "", refused.message)
        else:
            self._years(row, received)

    def _years(self, row: Row, received: datetime) -> None:
        """The year of receipt goes into the sample's number for good."""
        for doubt in far_off.notes("dates.far_off_receipt", received, self.today):
            self.plan.far_off_rows += 1
            if self.choices.doubts_years:
                self._fault(row, "received_at", word(doubt))
            else:
                row.notes.append(doubt)
        row.notes += far_off.notes("dates.far_off_sampling", row.details.get("sampled_on"), received)

    def _receipt(self, row: Row, tested_on: date) -> datetime | None:
        """It cannot have been received today, as a row without a date of receipt otherwise is."""
        self.plan.needs_receipt, answer = True, self.choices.received_on
        if not answer:
            self._fault(row, "received_at", _("Give the date of receipt above."))
            return None
        row.notes.append(note("import.received_when_tested" if answer == DAY_OF_TEST else "import.received_on"))
        return _start_of(tested_on if answer == DAY_OF_TEST else date.fromisoformat(answer))

    def _product_named(self, name: str) -> Product | None:
        key = self.key_of(name)
        chosen = self.choices.products.get(key) if key else self.choices.product
        return self.product_names.get(key) or self.products.get(chosen or 0)

    def _product(self, row: Row, name: str) -> None:
        key, row.product = self.key_of(name), self._product_named(name)
        if key and key not in self.product_names:
            self.plan.unknown_products.setdefault(key, name)
            row.notes += [note("import.named", text=name[:60], name=str(row.product))] if row.product else []
        if row.product is None:
            unknown = _("Choose above which product “%(name)s” is.") % {"name": name[:60]}
            self._fault(row, "product", unknown if key else _("Choose the product above."))
            return
        row.method_keys = [key for key in self.choices.tests or row.product.usual_tests if key in METHODS]

    def _client_named(self, name: str) -> Client | None:
        key = self.key_of(name)
        if key in self.client_names:
            return self.client_names[key]
        self.plan.unknown_clients.setdefault(key, name)
        chosen = self.choices.clients.get(key)
        if chosen == NEW_CLIENT and len(name) <= 200:
            return self.new_clients.setdefault(key, Client(name=name))
        return self.clients.get(chosen)

    def _client(self, row: Row, name: str) -> None:
        row.client = self._client_named(name)
        if row.client is None:
            self._fault(row, "client", _("Choose above which client “%(name)s” is.") % {"name": name[:60]})
        elif row.client.pk and self.key_of(name) not in self.client_names:
            row.notes.append(note("import.named", text=name[:60], name=row.client.name))

    def _properties(self, row: Row, given: SheetRow) -> None:
        choices, product_class = self.choices, row.product.product_class if row.product else ""
        seen: dict[tuple[str, bool], str] = {}
        for key, value in given.values.items():
            if not isinstance(value, Measured):
                continue
            target, own = TARGETS[key], key.removeprefix(DUPLICATE)
            kind = KINDS[target.quantity]
            about = (self.methods.get(kind.name, ""), choices.source, choices.source_name)
            observed = given.observed.get(key.removesuffix(own)) if kind.name == "density" else None
            stated = Stated(kind, value, kind.input_fields()[own], *about, observed, product_class)
            try:
                stated.check()
                if (other := seen.setdefault((kind.name, target.duplicate), key)) != key:
                    one, two = (column.label if (column := self._column(each)) else each for each in (other, key))
                    raise Refusal(key, "input.given_twice", one=one, other=two)
            except Refusal as refusal:
                self._fault(
                    row, refusal.field if refusal.field in self.columns and not target.duplicate else key, word(refusal)
                )
            if target.duplicate:
                second = {own: str(value), **(observed.as_inputs() if observed else {})}
                row.entry.setdefault("duplicate", {}).update(second)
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
        elif self.choices.submit and self.has_values and not self.is_analysis:
            advice = _("To fill it in later, untick “Submit the results for review”.")
            self._fault(row, outcome.field, f"{MESSAGES['input.missing']} {advice}")


def _start_of(day: date) -> datetime:
    return datetime.combine(day, time(), timezone.get_current_timezone())


@lru_cache
def _max_length(name: str) -> int:
    return getattr(Sample._meta.get_field(name), "max_length", 0)
