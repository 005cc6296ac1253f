"""Stores planned rows in batches.

It writes the very records and history that registering, entering and submitting them one by one would, with a few
queries for hundreds of samples; a test holds the two ways together.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter

from django.db import connection
from django.db.models import AutoField, CharField, ForeignKey, IntegerField, Model, TextField
from django.utils import timezone

from fuels import properties
from fuels.imports.planning import ESTIMATE, Row
from fuels.models import Property, Sample
from lab import VERSION, days, history
from lab.methods import METHODS
from lab.models import Event, Item, Lab, Test, TestRequest, User
from lab.services import calculation, numbering, records

BATCH_ROWS = 500
_PLAIN_FIELDS = (CharField, TextField, IntegerField, ForeignKey)


@dataclass(frozen=True)
class Writer:
    user: User
    origin: str  # the file's name, for the history
    submit: bool

    def write(self, rows: Sequence[tuple[TestRequest, Row]]) -> None:
        """In the caller's transaction, and the lab's time zone."""
        calendar = Lab.current().calendar
        by_year = defaultdict(list)
        for _request, row in rows:
            by_year[days.year_of(row.details["received_at"], calendar)].append(row)
        numbers: dict[int, str] = {}
        for _year, its_rows in sorted(by_year.items()):
            taken = numbering.next_numbers(Sample.number_prefix, len(its_rows), its_rows[0].details["received_at"])
            numbers.update(zip((row.number for row in its_rows), taken, strict=True))
        for start in range(0, len(rows), BATCH_ROWS):
            batch = rows[start : start + BATCH_ROWS]
            self._write_batch([(self._sample(request, row, numbers[row.number]), row) for request, row in batch])

    def _write_batch(self, batch: list[tuple[Sample, Row]]) -> None:
        _insert_samples([sample for sample, _row in batch])
        stated = (
            Property(sample_id=sample.pk, name=name, entered_by_id=self.user.pk, **Property.values_of(value))
            for sample, row in batch
            for name, value in row.stated.items()
        )
        _insert_rows(Property, stated)
        tests = [[self._test(sample, row, key) for key in row.method_keys] for sample, row in batch]
        Test.objects.bulk_create(test for own in tests for test in own)
        # Other methods read records of their own, so only they can say what their inputs are.
        for test in (test for own in tests for test in own if test.method_key != ESTIMATE):
            calculation.refresh(test)
            test.save()
        pairs = zip(batch, tests, strict=True)
        _insert_rows(Event, (event for (sample, row), own in pairs for event in self._events(sample, row, own)))

    def _sample(self, request: TestRequest, row: Row, number: str) -> Sample:
        assert row.product
        sample = Sample(request=request, product=row.product, kind="sample", number=number, **row.details)
        if self._submits(row) and row.method_keys == [ESTIMATE]:
            sample.status = Item.Status.SUBMITTED
        sample.index()
        return sample

    def _submits(self, row: Row) -> bool:
        return self.submit and row.outcome is not None

    def _test(self, sample: Sample, row: Row, method_key: str) -> Test:
        test = Test(item=sample, method_key=method_key, software_version=VERSION)
        if method_key != ESTIMATE:
            return test
        test.entry, test.inputs, test.tested_on = row.entry, row.inputs, row.tested_on
        if _is_entered(row):
            test.editor_ids = [self.user.pk]
        if row.outcome:
            test.results, test.findings = row.outcome.values, [finding.as_json() for finding in row.outcome.findings]
        if self._submits(row):
            test.state, test.submitted_by, test.submitted_at = Test.State.SUBMITTED, self.user, timezone.now()
            test.tested_on = test.tested_on or timezone.localdate()
        return test

    def _events(self, sample: Sample, row: Row, tests: list[Test]) -> list[Event]:
        user, estimate = self.user, next((test for test in tests if test.method_key == ESTIMATE), None)
        registered = history.difference({}, records.described(sample))
        events = [history.event(user, "registered", sample, registered, reason=f"{self.origin} #{row.number}".strip())]
        events += [history.event(user, "test_added", test) for test in tests]
        used = getattr(METHODS[ESTIMATE], "property_names", ()) if estimate else ()
        if others := properties.as_inputs(stated for name, stated in row.stated.items() if name not in used):
            events.append(history.event(user, "changed", sample, history.difference({}, others)))
        if estimate and _is_entered(row):
            before = {"product_class": row.inputs["product_class"]}
            after = calculation.described(estimate) | {"tested_on": row.tested_on}
            events.append(history.event(user, "entered", estimate, history.difference(before, after)))
        if estimate and self._submits(row):
            dated = history.difference({"tested_on": row.tested_on}, {"tested_on": estimate.tested_on})
            events.append(history.event(user, "submitted", estimate, dated))
        return events


def _is_entered(row: Row) -> bool:
    return len(row.inputs) > 1 or row.tested_on is not None


def _insert_samples(samples: list[Sample]) -> None:
    """`bulk_create` does not take a model with a parent table, so each table is filled in turn."""
    shared = [field.attname for field in Item._meta.concrete_fields]
    parents = Item.objects.bulk_create(Item(**{name: getattr(s, name) for name in shared}) for s in samples)
    for sample, parent in zip(samples, parents, strict=True):
        sample.pk = sample.id = parent.pk
        sample._state.adding, sample._state.db = False, parent._state.db
    _insert_rows(Sample, samples)


def _insert_rows(model: type[Model], rows: Iterable[Model]) -> None:
    """Into the model's own table, for rows whose ids are not needed: one statement, prepared once."""
    fields = [f for f in model._meta.concrete_fields if f.model is model and not isinstance(f, AutoField)]
    columns = ", ".join(connection.ops.quote_name(str(field.column)) for field in fields)
    table, places = connection.ops.quote_name(model._meta.db_table), ", ".join(["%s"] * len(fields))
    values_of = attrgetter(*(field.attname for field in fields))
    # Text and whole numbers go to the database as they are.
    special = [(at, field) for at, field in enumerate(fields) if not isinstance(field, _PLAIN_FIELDS)]
    with connection.cursor() as cursor:
        prepared = [list(values_of(row)) for row in rows]
        for values in prepared:
            for at, field in special:
                values[at] = field.get_db_prep_save(values[at], cursor.db)
        cursor.executemany(f"INSERT INTO {table} ({columns}) VALUES ({places})", prepared)
