"""Ten years of finished work: copies of a few real requests, each with its own numbers, dates, client and words.

All that hangs from a request by a foreign key is copied, column by column as the models have them.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.models import Field, Max, Model
from django.utils import timezone

from bench.analyses import MIX
from bench.work import SAMPLES_PER_REQUEST, Bench, tests_of
from certificates.models import Certificate, SignedPdf
from fuels.models import Sample
from lab import jobs
from lab.models import Counter, Event, Item, Test, TestRequest

SEEDS = len(MIX) * SAMPLES_PER_REQUEST
YEARS = 10
# A copy's serial numbers are its ids plus this, and so have five digits or more.
_SERIAL = 10_000
_COPIES_AT_ONCE = 50


def description(item_id: int) -> str:
    return f"Tank {item_id % 40}, batch B{item_id * 7919 % 1_000_000:06}"


class Archive:
    """The seeds are copy 0. In copy n, a row's id is its seed's plus n times the highest among its table's seeds."""

    def __init__(self, bench: Bench, size: int) -> None:
        self.bench, self.copies = bench, size // SEEDS
        bench.approve(tests_of(bench.mixed(SEEDS, submit=True)))
        while jobs.run_due():
            pass
        if SignedPdf.objects.count() != SEEDS:
            raise RuntimeError("Not every seed has its certificate.")
        self.seeds = list(Sample.objects.select_related("request__client", "product").order_by("pk"))
        self.spans = {model: model._base_manager.aggregate(top=Max("pk"))["top"] for model in _copied()}
        self.spans = {model: span for model, span in self.spans.items() if span}

    def fill(self, copies: range) -> None:
        """Add these of the copies, which are numbered from the oldest."""
        for start in range(0, len(copies), _COPIES_AT_ONCE):
            own = copies[start : start + _COPIES_AT_ONCE]
            with transaction.atomic(), connection.cursor() as cursor:
                columns = "n bigint PRIMARY KEY, at timestamp with time zone, day date, year text"
                _table(cursor, "copied", columns, [self._dated(n) for n in own])
                columns = "id bigint PRIMARY KEY, description text, words text"
                _table(cursor, "worded", columns, [row for n in own for row in self._worded(n)])
                for model in self.spans:
                    cursor.execute(self._statement(model))
                cursor.execute("DROP TABLE copied")
                cursor.execute("DROP TABLE worded")
        Counter.objects.filter(last__lt=_SERIAL).update(last=_SERIAL + self.copies * SEEDS)
        with connection.cursor() as cursor:
            for statement in connection.ops.sequence_reset_sql(no_style(), list(self.spans)):
                cursor.execute(statement)
            if connection.vendor == "postgresql":
                cursor.execute("VACUUM ANALYZE")  # as autovacuum would have over the years

    def _moment(self, n: int) -> datetime:
        return timezone.now() - timedelta(days=2 + 365 * YEARS * (1 - n / self.copies))

    def _dated(self, n: int) -> tuple[Any, ...]:
        at, adapt = self._moment(n), connection.ops
        return n, adapt.adapt_datetimefield_value(at), adapt.adapt_datefield_value(at.date()), str(at.year)

    def _worded(self, n: int) -> Iterator[tuple[int, str, str]]:
        year, clients = self._moment(n).year, self.bench.clients
        for seed in self.seeds:
            pk, request_id = seed.pk + n * self.spans[Item], seed.request_id + n * self.spans[TestRequest]
            seed.number, seed.description = f"{seed.number[0]}-{year}-{_SERIAL + pk}", description(pk)
            seed.request.number = f"{seed.request.number[0]}-{year}-{_SERIAL + request_id}"
            seed.request.client = clients[request_id * 31 % len(clients)]
            seed.index()
            yield pk, seed.description, seed.search_text

    def _statement(self, model: type[Model]) -> str:
        fields, key = model._meta.local_concrete_fields, f'seed."{model._meta.pk.column}"'
        own = self._own_values(model)
        values = ", ".join(own.get(field.name) or self._value(field) for field in fields)
        names, table = ", ".join(f'"{field.column}"' for field in fields), model._meta.db_table
        seeds = f"{key} <= {self.spans[model]}"
        if model is Event:
            seeds += f" AND (seed.item_id IS NOT NULL OR seed.model = '{TestRequest._meta.label_lower}')"
        source = f"copied CROSS JOIN {table} seed WHERE {seeds} ORDER BY copied.n, {key}"
        return f"INSERT INTO {table} ({names}) SELECT {values} FROM {source}"

    def _value(self, field: Field) -> str:
        column = f'seed."{field.column}"'
        target: Any = field.related_model or (field.model if field.primary_key else None)
        if target in self.spans:
            return self._id(column, target)
        if isinstance(field, models.DateField):
            when = "at" if isinstance(field, models.DateTimeField) else "day"
            return f"CASE WHEN {column} IS NOT NULL THEN copied.{when} END"
        return "NULL" if field.unique and field.null else column

    def _id(self, column: str, model: type[Model]) -> str:
        return f"({column} + copied.n * {self.spans[model]})"

    def _own_values(self, model: type[Model]) -> dict[str, str]:
        def number(seed: str, pk: str) -> str:
            return f"substr({seed}, 1, 2) || copied.year || '-' || ({_SERIAL} + {pk})"

        def client(request_id: str) -> str:
            return f"{self.bench.clients[0].pk} + {self._id(request_id, TestRequest)} * 31 % {len(self.bench.clients)}"

        pk = self._id("seed.id", model)
        if model is TestRequest:
            return {"number": number("seed.number", pk), "client": client("seed.id")}
        if model is Item:
            said = {"description": "description", "search_text": "words"}
            said = {name: f"(SELECT {column} FROM worded WHERE id = {pk})" for name, column in said.items()}
            return {"number": number("seed.number", pk), **said}
        if model is Certificate:
            return {
                "number": number("seed.number", pk),
                "subject": f"'lab.item:' || {self._id('seed.item_id', Item)}",
                "code": f"'CODE' || {pk}",
                "client": client("(SELECT request_id FROM lab_item WHERE id = seed.item_id)"),
            }
        if model is Event:
            spans = " ".join(f"WHEN '{each._meta.label_lower}' THEN {span}" for each, span in self.spans.items())
            record_id = f"(seed.record_id + copied.n * CASE seed.model {spans} ELSE 0 END)"
            is_test = f"seed.model = '{Test._meta.label_lower}'"
            label = f"CASE WHEN {is_test} THEN seed.label ELSE {number('seed.label', record_id)} END"
            words = f"CASE WHEN {is_test} THEN seed.search_text ELSE lower({number('seed.label', record_id)}) END"
            return {"record_id": record_id, "label": label, "search_text": words}
        return {}


def _copied() -> list[type[Model]]:
    found: list[type[Model]] = [TestRequest]
    for known in found:
        for model in apps.get_models(include_auto_created=True):
            if model not in found and any(field.related_model is known for field in model._meta.local_concrete_fields):
                found.append(model)
    return found


def _table(cursor: Any, name: str, columns: str, rows: Sequence[Sequence[Any]]) -> None:
    cursor.execute(f"CREATE TEMPORARY TABLE {name} ({columns})")
    cursor.executemany(f"INSERT INTO {name} VALUES ({', '.join(['%s'] * len(rows[0]))})", rows)
