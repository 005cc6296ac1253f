"""Results that rest on a test whose control has failed."""

from decimal import Decimal

import pytest
from django.urls import reverse

from lab.errors import Refused
from lab.models import Test
from lab.services import entry, review
from quality.models import Chart, Material
from quality.services import controls, investigations
from tests.fuels.catalogue.conftest import bench as bench
from tests.fuels.catalogue.conftest import define as define
from tests.fuels.pages import text_of
from tests.quality.conftest import ago
from tests.steps import DIESEL, PASSWORD, approved, new_sample, submitted


@pytest.fixture
def sulfur_fails(analyst, supervisor):
    """The last good control was five days ago."""
    material = controls.save_material(supervisor, Material(), {"name": "Certified sulfur", "lot": "S"})
    values = {
        "method_key": "sulfur",
        "quantity": "sulfur_mg_kg",
        "certified_value": Decimal(10),
        "tolerance": Decimal(1),
    }
    chart = controls.save_chart(supervisor, Chart(material=material), values)
    controls.record(analyst, chart, Decimal(10), ago(5))
    return lambda: controls.record(analyst, chart, Decimal(14)).investigation


def held():
    return {test: hold.code for test in Test.objects.all() for hold in test.holds}


def test_a_property_typed_into_an_estimate_is_held_if_the_lab_measured_it(sulfur_fails, analyst, supervisor, customer):
    ours = submitted(analyst, new_sample(analyst, customer))
    submitted(analyst, new_sample(analyst, customer), sulfur_source="customer")
    earlier = new_sample(analyst, customer, received_at=ago(9)).tests.get()
    entry.submit(analyst, entry.enter(analyst, earlier, DIESEL, tested_at=ago(6)))
    found = sulfur_fails()
    assert (investigations.in_doubt(found), held()) == ([ours], {ours: "quality.held_by_input"})
    with pytest.raises(Refused, match="held by investigation"):
        review.approve(supervisor, [review.Approval(ours, ours.version)], PASSWORD)


def test_a_calculation_goes_by_the_time_of_its_source(sulfur_fails, bench, define, analyst, as_user):
    define("doubled", {"step": "0.01", "formula": "2 * sulfur"})
    define("again", {"step": "0.01", "formula": "2 * doubled"})
    samples = {days: bench("again", "doubled", "sulfur", received_at=ago(9)) for days in (6, 4)}
    for days, sample in samples.items():
        entry.enter(analyst, sample.test("sulfur"), {"sulfur_mg_kg": "8"}, tested_at=ago(days))
        sample.submit("doubled"), sample.submit("again")
    found = sulfur_fails()
    assert set(investigations.in_doubt(found)) == set(samples[4].sample.tests.all())
    assert set(held()) == {samples[4].test("doubled"), samples[4].test("again")}
    page = text_of(as_user(analyst).get(found.get_absolute_url()))
    assert all(each in page for each in ("8.0 mg/kg", "Doubled", "Again"))


def test_a_value_from_the_customer_is_not_in_doubt(sulfur_fails, bench):
    sample = bench("sulfur")
    sample.enter("sulfur", sulfur_mg_kg="8", sulfur_source="customer")
    sample.submit("sulfur")
    assert investigations.in_doubt(sulfur_fails()) == []


def test_an_approved_result_in_doubt_is_not_certified_in_silence(sulfur_fails, bench, supervisor):
    signed, waiting = samples = [bench("sulfur", "density", "flash-point") for _each in range(2)]
    for sample in samples:
        for key, data in (
            ("sulfur", {"sulfur_mg_kg": "8"}),
            ("density", {"value": "840"}),
            ("flash-point", {"value": "61"}),
        ):
            sample.enter(key, **data)
            sample.submit(key)
    approved(supervisor, signed.test("sulfur"))
    sulfur_fails()
    last = signed.test("flash-point")
    assert held() == {last: "quality.held_by_sample", waiting.test("sulfur"): "quality.held"}
    with pytest.raises(Refused, match="held by investigation"):
        review.approve(supervisor, [review.Approval(t, t.version) for t in (signed.test("density"), last)], PASSWORD)
    # One acknowledgement is enough for a sample, in one batch or in several.
    approved(supervisor, *waiting.sample.tests.all())
    approved(supervisor, last)
    assert held() == {}


def test_the_page_for_a_partial_certificate_warns(sulfur_fails, bench, supervisor, as_user):
    sample, browser = bench("sulfur", "density"), as_user(supervisor)
    sample.enter("sulfur", sulfur_mg_kg="8")
    approved(supervisor, sample.submit("sulfur"))
    address = reverse("certificates:issue", args=[sample.sample.pk])
    assert "in doubt" not in browser.get(address).text
    assert f"Investigation {sulfur_fails().number} puts an approved result" in text_of(browser.get(address))


@pytest.mark.parametrize("exclude", [False, True])
def test_review_says_that_no_control_has_passed_since_a_failure(control, flash_point, supervisor, as_user, exclude):
    flash_point()
    browser, said = as_user(supervisor), "No control has passed"
    investigations.close(supervisor, control("65", 2).investigation, "Leak", "Sealed", exclude=exclude)
    assert said in browser.get("/review/").text
    control("62", 1)
    assert said not in browser.get("/review/").text
