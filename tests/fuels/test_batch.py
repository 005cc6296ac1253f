import gc
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from fuels import properties
from fuels.models import Product, Property, Sample, Specification
from fuels.services import specifications
from fuels.services.batch import Entered, NewSample, RowRefused, enter_samples, register_samples
from lab.models import Counter, Event, Test
from lab.reading.inputs import Inputs
from lab.services import requests
from tests.steps import DIESEL

ESTIMATE = "heat-estimate"


def stated(**more):
    inputs = Inputs(DIESEL | more)
    return {name: value for name in properties.KINDS if (value := properties.read(inputs, name))}


@pytest.fixture
def row(analyst, customer):
    order = requests.open_request(analyst, {"client": customer})
    diesel = Product.objects.get(name="Diesel")

    def make(method_keys=(ESTIMATE,), values=(), **more):
        more = {"stated": stated(), "submit": True, **more}
        return NewSample(order, {"product": diesel, **dict(values)}, method_keys, **more)

    return make


def test_rows_come_back_as_submitted_samples_with_their_origins(analyst, row):
    samples = register_samples(analyst, [row(origin="May.xlsx #7"), row(stated={}, origin="May.xlsx #9")])
    assert [sample.status for sample in samples] == [s.status for s in Sample.objects.order_by("pk")]
    assert [sample.status for sample in samples] == ["submitted", "open"]
    assert [figure.value for figure in samples[0].tests.get().figures] == ["45.59", "42.78"]
    events = Event.objects.exclude(item=None).order_by("pk").values_list("item", "action", "reason")
    first, second = (sample.pk for sample in samples)
    assert list(events) == [
        (first, "registered", "May.xlsx #7"),
        (first, "test_added", ""),
        (first, "entered", ""),
        (first, "submitted", ""),
        (second, "registered", "May.xlsx #9"),
        (second, "test_added", ""),
    ]


def test_a_test_that_needs_more_than_properties_stays_open_and_knows_who_gave_them(analyst, row):
    [sample] = register_samples(analyst, [row([ESTIMATE, "bomb-heat"])])
    bomb = sample.tests.get(method_key="bomb-heat")
    assert (sample.status, bomb.state, bomb.editor_ids) == ("open", "open", [analyst.pk])
    assert bomb.inputs["sulfur_pct"] == DIESEL["sulfur_pct"]


@pytest.mark.parametrize(
    ("fault", "field"),
    [
        (lambda: {"method_keys": []}, "tests"),
        (lambda: {"method_keys": ["boiler-acceptance"]}, "method"),
        (lambda: {"method_keys": [ESTIMATE, ESTIMATE]}, "method"),
        (lambda: {"values": {"received_at": timezone.now() + timedelta(days=1)}}, "received_at"),
        (lambda: {"values": {"sampled_on": timezone.localdate() + timedelta(days=2)}}, "sampled_on"),
        (lambda: {"tested_on": timezone.localdate() + timedelta(days=2)}, "tested_on"),
        (lambda: {"tested_on": timezone.localdate() - timedelta(days=2)}, "tested_on"),
        (lambda: {"stated": stated(hydrogen_pct="131")}, "hydrogen_pct"),
        (lambda: {"entries": {ESTIMATE: {"duplicate": DIESEL | {"ash_pct": "-1"}}}}, "duplicate.ash_pct"),
    ],
)
def test_a_row_that_breaks_a_rule_is_named_and_nothing_is_stored(analyst, row, fault, field):
    with pytest.raises(RowRefused) as refused:
        register_samples(analyst, [row(), row(**fault())])
    assert (refused.value.position, refused.value.field) == (1, field)
    assert gc.isenabled()
    assert not (Sample.objects.exists() or Property.objects.exists() or Counter.objects.filter(prefix="S").exists())


def test_a_viewer_can_neither_register_nor_enter(viewer, analyst, row):
    [sample] = register_samples(analyst, [row(stated={})])
    with pytest.raises(PermissionDenied):
        register_samples(viewer, [row()])
    with pytest.raises(PermissionDenied):
        enter_samples(viewer, [Entered(sample, sample.version, stated=stated())])


def test_the_usual_specification_comes_in_unless_the_caller_has_agreed_one(analyst, supervisor, row):
    values = {"name": "Usual", "product": row().values["product"], "is_usual": True}
    specifications.save_specification(supervisor, Specification(), values | {"limits": {"ash_pct": {"maximum": "1"}}})
    register_samples(analyst, [row(), row()])
    assert row().request.agreements.get().specification.name == "Usual"
    other = requests.open_request(analyst, {"client": row().request.client})
    register_samples(analyst, [NewSample(other, row().values, [ESTIMATE])], agreed=True)
    assert not other.agreements.exists()


def test_many_rows_take_no_more_queries_than_one(analyst, row):
    def queries(count):
        with CaptureQueriesContext(connection) as captured:
            register_samples(analyst, [row() for _ in range(count)])
        return len(captured)

    queries(1)
    assert queries(30) == queries(1)


def test_stored_samples_are_entered_together_or_not_at_all(analyst, row):
    samples = register_samples(analyst, [row(stated={}), row(stated={})])
    rows = [Entered(s, s.version, [s.tests.get()], stated=stated(), submit=True) for s in samples]
    with pytest.raises(RowRefused) as refused:
        enter_samples(analyst, [rows[0], Entered(samples[1], samples[1].version + 1)])
    assert (refused.value.position, Property.objects.count()) == (1, 0)
    assert enter_samples(analyst, rows) == list(Test.objects.filter(state="submitted", item__status="submitted"))
    assert [test.results["reported"]["net_mj_kg"] for test in Test.objects.all()] == ["42.78", "42.78"]
