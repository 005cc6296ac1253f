"""Ten years of finished samples: copies of a few real ones, each with its own numbers, dates, client and words."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import Model
from django.utils import timezone

from bench.work import SAMPLES_PER_REQUEST, Bench
from certificates.models import Certificate, SignedPdf
from fuels.models import Property, Sample
from lab import jobs
from lab.models import Event, FigureRow, Item, Test, TestRequest
from lab.search import indexed

SEEDS = 20
YEARS = 10
# Clear of the seeds' own ids. A copy has one id for its item, test and certificate.
FIRST_ID = 1000
_PLAN = {
    **dict.fromkeys(("id", "seed", "seed_request", "seed_test", "seed_certificate", "request", "client"), "bigint"),
    **dict.fromkeys(("serial", "description", "words"), "text"),
    "at": "timestamp with time zone",
}


@dataclass(frozen=True)
class Archive:
    bench: Bench
    seeds: list[Sample]
    size: int

    def fill(self, start: int, stop: int) -> None:
        """Add the samples from `start` to `stop`, of `size` from oldest to newest."""
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(f"CREATE TEMPORARY TABLE plan ({', '.join(f'{n} {kind}' for n, kind in _PLAN.items())})")
            rows = [self._planned(position) for position in range(start, stop)]
            cursor.executemany(f"INSERT INTO plan VALUES ({', '.join(['%s'] * len(_PLAN))})", rows)
            for statement in _copies():
                cursor.execute(statement)
            cursor.execute("DROP TABLE plan")
            for statement in connection.ops.sequence_reset_sql(no_style(), [TestRequest, Item, Test, Certificate]):
                cursor.execute(statement)
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("VACUUM ANALYZE")  # as autovacuum would have over the years

    def description(self, position: int) -> str:
        return f"Tank {position % 40}, batch B{position * 7919 % 1_000_000:06}"

    def _planned(self, position: int) -> tuple[Any, ...]:
        seed, request = self.seeds[position % SEEDS], position // SAMPLES_PER_REQUEST
        client = self.bench.clients[request * 31 % len(self.bench.clients)]
        at = timezone.now() - timedelta(days=2 + 365 * YEARS * (1 - position / self.size))
        # Years that the current counters never reach.
        serial = f"-{at.year - 100}-{position:05}"
        words = indexed(f"S{serial}", self.description(position), f"R{serial}", client.name, *seed.product.names())
        seed_ids = (seed.pk, seed.request_id, seed.tests.all()[0].pk, seed.certificates.all()[0].pk)
        return (
            FIRST_ID + position,
            *seed_ids,
            FIRST_ID + request,
            client.pk,
            serial,
            self.description(position),
            words,
            connection.ops.adapt_datetimefield_value(at),
        )


def start(bench: Bench, size: int) -> Archive:
    bench.approve(bench.submitted(SEEDS))
    jobs.run_due()
    seeds = Sample.objects.select_related("product").prefetch_related("tests", "certificates")
    return Archive(bench, list(seeds), size)


def _copies() -> list[str]:
    def copy(model: type[Model], join: str, **changed: str) -> str:
        # An id that is not given is left to the database.
        fields = [f for f in model._meta.local_concrete_fields if f.column in changed or not f.primary_key]
        columns = [str(field.column) for field in fields]
        values = ", ".join(changed.get(column, f'seed."{column}"') for column in columns)
        table, names = model._meta.db_table, ", ".join(f'"{column}"' for column in columns)
        source = f"plan JOIN {table} seed ON {join} ORDER BY plan.id, seed.{model._meta.pk.column}"
        return f"INSERT INTO {table} ({names}) SELECT {values} FROM {source}"

    own, at = "plan.id", "plan.at"
    first_of_request = f"seed.id = plan.seed_request AND plan.id % {SAMPLES_PER_REQUEST} = 0"
    item = {"number": "'S' || plan.serial", "description": "plan.description", "search_text": "plan.words"}
    certificate = {"number": "'C' || plan.serial", "subject": "'lab.item:' || plan.id", "code": "'CODE' || plan.id"}
    certificate["client_id"] = "plan.client"
    return [
        copy(
            TestRequest,
            first_of_request,
            id="plan.request",
            number="'R' || plan.serial",
            client_id="plan.client",
            created_at=at,
        ),
        copy(Item, "seed.id = plan.seed", id=own, request_id="plan.request", created_at=at, **item),
        copy(Sample, "seed.item_ptr_id = plan.seed", item_ptr_id=own, received_at=at),
        copy(Property, "seed.sample_id = plan.seed", sample_id=own),
        copy(Test, "seed.item_id = plan.seed", id=own, item_id=own, submitted_at=at, approved_at=at),
        copy(FigureRow, "seed.test_id = plan.seed_test", test_id=own),
        copy(Event, "seed.item_id = plan.seed", item_id=own, record_id=own, at=at),
        copy(Certificate, "seed.id = plan.seed_certificate", id=own, item_id=own, issued_at=at, **certificate),
        # Without the bytes, which no measured page reads and which would fill gigabytes.
        copy(
            SignedPdf,
            "seed.certificate_id = plan.seed_certificate",
            certificate_id=own,
            content="substr(seed.content, 1, 8)",
        ),
    ]
