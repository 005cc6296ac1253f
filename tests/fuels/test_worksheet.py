import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fuels.models import Property
from lab.models import Test
from lab.services import entry
from tests.fuels.pages import fields_of, send, text_of
from tests.steps import DIESEL, new_sample, submitted

WORKSHEET = "/samples/worksheet/"


@pytest.fixture
def samples(analyst, customer):
    return [new_sample(analyst, customer) for _ in range(3)]


def row(sample, values):
    return {
        f"{name}-{sample.pk}": text
        for name, text in zip(("density", "sulfur", "water", "ash"), values.split(), strict=False)
    }


def test_ticked_rows_with_a_result_are_submitted_together(samples, analyst, as_user):
    browser = as_user(analyst)
    typed = row(samples[0], "0.8453 ۰/۰۵ 0,05 0.01") | row(samples[1], "0.7950 0.1") | row(samples[2], "0.7950 0.1 0 0")
    ticked = [samples[0].pk, samples[1].pk]
    page = send(browser, browser.get(WORKSHEET), typed, density_unit="g_cm3", ticked=ticked, submit="")
    assert "stay open: 1" in text_of(page)
    outcomes = [(test.state, test.results.get("reported", {}).get("net_mj_kg")) for test in Test.objects.all()]
    assert outcomes == [("submitted", "42.78"), ("open", None), ("open", "43.35")]
    assert Test.objects.first().inputs["density_method"] == "ASTM D4052"


def test_one_bad_cell_saves_nothing_and_keeps_what_was_typed(samples, analyst, as_user):
    browser = as_user(analyst)
    page = send(browser, browser.get(WORKSHEET), row(samples[0], "845.3") | row(samples[1], "8x5"))
    assert "“8x5” is not a number" in text_of(page)
    assert (fields_of(page)[f"density-{samples[0].pk}"], Property.objects.count()) == (["845.3"], 0)


def test_a_colleagues_change_is_pointed_out_and_not_undone(samples, analyst, supervisor, as_user):
    browser, sample = as_user(analyst), samples[0]
    entry.enter(analyst, sample.tests.get(), DIESEL)
    page = browser.get(WORKSHEET)
    entry.enter(supervisor, sample.tests.get(), {"sulfur_pct": "0.20"})
    page = send(browser, page, row(sample, "850.0"))
    assert "changed after you opened" in text_of(page)
    send(browser, page)
    inputs = sample.tests.get().inputs
    assert (inputs["density_kg_m3"], inputs["sulfur_pct"]) == ("850.0", "0.20")


def test_a_row_that_was_submitted_meanwhile_is_not_changed(samples, analyst, as_user):
    browser = as_user(analyst)
    page = browser.get(WORKSHEET)
    submitted(analyst, samples[0])
    assert "no longer open" in text_of(send(browser, page, row(samples[0], "900")))
    assert samples[0].tests.get().inputs["density_kg_m3"] == "845.3"


def test_a_stored_value_keeps_its_unit_and_the_test_its_duplicate(samples, analyst, as_user):
    browser, sample = as_user(analyst), samples[0]
    entry.enter(analyst, sample.tests.get(), DIESEL | {"duplicate": DIESEL})
    send(browser, browser.get(WORKSHEET), row(sample, "845.4"), density_unit="g_cm3")
    inputs = sample.tests.get().inputs
    assert (inputs["density_kg_m3"], inputs["duplicate"]) == ("845.4", DIESEL)


def test_queries_do_not_grow_with_the_rows(samples, analyst, customer, as_user):
    def count(browser):
        with CaptureQueriesContext(connection) as queries:
            browser.get(WORKSHEET)
        return len(queries)

    few = count(as_user(analyst))
    for _ in range(5):
        new_sample(analyst, customer)
    assert count(as_user(analyst)) == few
