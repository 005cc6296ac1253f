"""A long table is stored part by part, and is never left half stored in silence."""

import pytest
from django.db import connection

from fuels.imports import writing
from fuels.imports.choices import Choices
from fuels.models import Product, Sample, SampleImport
from fuels.services import imports
from fuels.services.samples import save_product
from lab import jobs
from lab.errors import Refused
from lab.models import Client, Job, TestRequest
from tests.fuels.pages import text_of
from tests.steps import new_sample

NAMES = ["Tank 1", "Tank 2", "Tank 3", "Tank 1", "Tank 5"]
TABLE = "\n".join(["Sample,Product,Density,Sulfur,Water,Ash", *(f"{n},Diesel,845.3,0.05,0.05,0.01" for n in NAMES)])


@pytest.fixture
def load(analyst, customer, settings, monkeypatch):
    settings.HAS_WORKER = True
    monkeypatch.setattr(imports, "AT_ONCE_ROWS", 2)
    monkeypatch.setattr(writing, "BATCH_ROWS", 2)

    def load(between=lambda: None, table=TABLE, **choices):
        """`between` runs once, after the first part and outside its transaction."""
        split, depth, waiting = imports._begin, len(connection.atomic_blocks), [between]

        def begin(*args, **kwargs):
            found = split(*args, **kwargs)
            assert len(connection.atomic_blocks) == depth
            if waiting:
                waiting.pop()()
            return found

        record = imports.upload(analyst, "", table.encode())
        with monkeypatch.context() as patched:
            patched.setattr(imports, "_begin", begin)
            imports.confirm(analyst, record, Choices(**(choices or {"client": customer.pk})))
            jobs.run_due()
        return SampleImport.objects.get(pk=record.pk)

    return load


def stored():
    return list(Sample.objects.order_by("number").values_list("description", flat=True))


def crash():
    raise OSError


def test_others_register_between_the_parts_and_the_numbers_have_no_gap(load, analyst, customer):
    record = load(lambda: new_sample(analyst, customer, description="Walk-in"))
    assert stored() == [*NAMES[:2], "Walk-in", *NAMES[2:]]
    assert [int(sample.number[-5:]) for sample in Sample.objects.order_by("pk")] == [1, 2, 3, 4, 5, 6]
    assert (record.state, record.row_count, record.begun, record.requests.count()) == ("done", 5, None, 1)


def test_after_a_crash_it_says_how_far_it_came_and_goes_on_from_there(load, analyst, supervisor, as_user):
    record = load(crash, new_client={"name": "New Port"})
    Job.objects.update(state=Job.State.FAILED)
    assert "stopped after 2 rows" in text_of(as_user(analyst).get(record.get_absolute_url()))
    jobs.retry(supervisor, record.job())
    jobs.run_due()
    record.refresh_from_db()
    assert (stored(), record.state, record.problem) == (NAMES, "done", "")
    assert (TestRequest.objects.count(), Client.objects.filter(name="New Port").count()) == (1, 1)
    assert list(record.rows.values_list("series", "notes").distinct()) == [(record.pk, [])]


def test_rows_that_an_unfinished_import_holds_are_not_imported_beside_it(load):
    load(crash)
    again = load()
    assert (again.state, stored()) == ("draft", NAMES[:2])
    assert "has not finished" in again.problem


def test_a_product_that_is_changed_meanwhile_is_used_as_it_then_stands(load, supervisor):
    diesel = Product.objects.get(name="Diesel")
    record = load(lambda: save_product(supervisor, diesel, {"product_class": "light-fuel-oil"}))
    assert (record.state, record.problem, stored()) == ("done", "", NAMES)
    assert {sample.tests.get().inputs["product_class"] for sample in Sample.objects.all()} == {"light-fuel-oil"}


def test_a_later_refusal_is_told_and_loading_the_table_again_adds_the_rest(load, analyst, as_user, monkeypatch):
    def refuse(*_args):
        raise Refused("No more.")

    with monkeypatch.context() as patched:
        record = load(lambda: patched.setattr(writing.Writer, "_write_batch", refuse))
    assert "Only 2 of 5 rows were imported" in (page := text_of(as_user(analyst).get(record.get_absolute_url())))
    assert "No more." in page
    assert (load().row_count, stored()) == (3, NAMES)
