"""Sampling, receipt, test and disposal keep their order, and a far-off year is asked about."""

from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from fuels.models import Product, Sample
from fuels.services import custody
from fuels.services.samples import change_sample
from lab import days, far_off
from lab.errors import Refused
from lab.services import entry, items, review
from labsite.operations.verifying import verify
from tests.boilers import steps as boilers
from tests.calorimetry import steps as bomb
from tests.calorimetry.steps import ago, codes
from tests.fuels.pages import send, text_of
from tests.labsite.api.conftest import Api
from tests.steps import approved, new_sample, submitted

HEADER = "Sample,Product,Received,Density (kg/m3),Sulfur (%),Water (%),Ash (%)"
FLASH = {"value": "61.5"}


@pytest.fixture
def long_ago():
    return date(timezone.localdate().year - 10, 5, 4)


@pytest.fixture
def register(analyst, customer, as_user):
    browser = as_user(analyst)
    usual = {"client": customer.pk, "samples-0-product": Product.objects.get(name="Diesel").pk}

    def post(page=None, **sample):
        typed = {f"samples-0-{name}": value for name, value in ({"tests": "heat-estimate"} | sample).items()}
        return send(browser, page or browser.get("/samples/new/"), usual | typed)

    return post


@pytest.mark.parametrize(
    ("typed", "today", "calendar", "is_far"),
    [
        (date(2025, 12, 20), date(2026, 1, 5), "gregorian", False),
        (date(2025, 1, 5), date(2026, 1, 5), "gregorian", True),
        (date(2026, 1, 5), date(2026, 12, 20), "gregorian", False),
        (date(2026, 1, 5), date(2026, 12, 20), "jalali", True),  # 1404 and 1405
    ],
)
def test_a_year_is_far_off_in_the_labs_own_calendar(typed, today, calendar, is_far):
    with days.local_to("UTC", calendar):
        assert far_off.is_far_back(typed, today) == is_far


@pytest.mark.parametrize("name", ["received_at", "sampled_on"])
def test_the_page_asks_before_a_far_off_year_fixes_a_number(register, long_ago, name):
    asked = register(**{name: long_ago})
    assert "Correct the year" in asked.text
    # The tick holds for the date that was asked about, and no other.
    assert "Correct the year" in register(asked, **{name: "2006-05-04", f"{name}_is_right": long_ago}).text
    assert not Sample.objects.exists()
    register(asked, **{f"{name}_is_right": long_ago})
    assert days.local_day(getattr(Sample.objects.get(), name)) == long_ago


def test_editing_asks_only_about_a_date_that_is_new(analyst, customer, as_user):
    sample, browser = new_sample(analyst, customer, received_at=ago(4000)), as_user(analyst)
    assert "lies 4000 days before" in text_of(send(browser, browser.get(sample.edit_url), description="Tank 5"))
    assert "Correct the year" in send(browser, browser.get(sample.edit_url), received_at=ago(5000).date()).text
    assert Sample.objects.values_list("description", "received_at").get() == ("Tank 5", ago(4000))


def test_an_import_asks_too(analyst, customer, as_user, long_ago):
    rows = "".join(
        f"{name},Diesel,{day},845.3,0.05,0.05,0.01\n" for name, day in (("A", long_ago), ("B", ago(3).date()))
    )
    upload = SimpleUploadedFile("a.csv", f"{HEADER}\n{rows}".encode())
    browser = as_user(analyst)
    page = send(browser, browser.post("/imports/", {"file": upload}, follow=True), client=customer.pk)
    page = send(browser, page)
    assert "Rows with a date in a far-off year: 1." in text_of(page)
    assert not Sample.objects.exists()
    send(browser, send(browser, page, years_are_right="on"))
    assert Sample.objects.get(description="A").number == f"S-{long_ago.year}-00001"


def test_the_api_takes_a_far_off_year_with_a_note(analyst, customer, long_ago):
    api, sample = Api(analyst), new_sample(analyst, customer)
    assert api.get(f"samples/{sample.pk}")["findings"] == []
    body = {"request_id": sample.request_id, "product_id": sample.product_id, "received_at": f"{long_ago} 09:00"}
    (finding,) = api.post("samples", body, 201)["findings"]
    assert (finding["level"], finding["code"]) == ("note", "dates.far_off_receipt")


def test_a_boiler_test_of_a_far_off_year_has_a_note(analyst, supervisor, customer, long_ago):
    test = boilers.with_gas_case(analyst, boilers.new_test(analyst, customer), boilers.new_instruments(supervisor))
    assert codes(entry.enter(analyst, test, {}, tested_on=long_ago)) == ["dates.far_off_test"]


def test_disposal_and_receipt_keep_their_order_with_the_test(analyst, customer):
    sample = new_sample(analyst, customer, received_at=ago(20))
    submitted(analyst, sample)
    with pytest.raises(Refused, match="was tested on"):
        custody.release(analyst, [sample], "disposed", ago(5).date())
    untested = new_sample(analyst, customer, received_at=ago(20))
    entry.cancel(analyst, untested.tests.get(), "Not wanted")
    custody.release(analyst, [untested], "returned", ago(5).date())
    with pytest.raises(Refused, match="left the laboratory before"):
        change_sample(analyst, untested, {"received_at": ago(4)})


def test_a_receipt_cannot_be_moved_past_the_first_of_several_runs(analyst, supervisor, customer):
    calibration, test = bomb.approved_calibration(analyst, supervisor), bomb.bomb_test(analyst, customer)
    bomb.fuel(analyst, test, calibration, ago(8))
    bomb.fuel(analyst, test, calibration, ago(6))
    with pytest.raises(Refused, match="before the date of receipt"):
        change_sample(analyst, test.item.specific, {"received_at": ago(7)})


@pytest.mark.parametrize(("left", "tested", "is_amiss"), [(5, 0, True), (0, 0, True), (5, 6, False)])
def test_a_sample_that_is_gone_takes_no_bench_test_in_silence(
    analyst, supervisor, customer, as_user, left, tested, is_amiss
):
    sample = new_sample(analyst, customer, received_at=ago(20))
    entry.cancel(analyst, sample.tests.get(), "Not wanted")
    custody.release(analyst, [sample], "disposed", ago(left).date())
    test = items.add_test(analyst, sample, "flash-point")
    assert "left the laboratory on" in as_user(analyst).get(test.method.entry_url(test)).text
    test = approved(supervisor, entry.submit(analyst, entry.enter(analyst, test, FLASH, tested_on=ago(tested).date())))
    assert [finding.code for finding in test.deviations] == ["dates.item_gone"] * is_amiss
    assert verify().faults == []


def test_a_calculation_a_correction_and_a_sample_that_came_back_raise_nothing(analyst, supervisor, customer):
    sample = new_sample(analyst, customer, "flash-point")
    test = entry.submit(analyst, entry.enter(analyst, sample.tests.get(), FLASH))
    custody.release(analyst, [sample], "returned")
    review.send_back(supervisor, test, "A typing slip")
    assert codes(entry.submit(analyst, entry.enter(analyst, test, {"value": "62.5"}))) == []
    items.add_test(analyst, sample, "heat-estimate")
    assert "dates.item_gone" not in codes(submitted(analyst, sample))
    later = entry.enter(analyst, items.add_test(analyst, sample, "cloud-point"), {"value": "-5"})
    assert codes(later) == ["dates.item_gone"]
    custody.store(analyst, [sample], "Shelf 2")
    assert codes(entry.submit(analyst, later)) == []


def test_a_corrected_date_of_disposal_takes_its_deviation_away(analyst, customer):
    today = timezone.localdate()
    sample = new_sample(analyst, customer, "cfpp", received_at=timezone.now() - timedelta(days=10))
    entry.cancel(analyst, sample.tests.get(), "Not asked for")
    custody.release(analyst, [sample], "disposed", today - timedelta(days=5))
    test = items.add_test(analyst, sample, "flash-point")
    test = entry.submit(analyst, entry.enter(analyst, test, {"value": "60"}, tested_on=today - timedelta(days=2)))
    assert [finding["code"] for finding in test.findings] == ["dates.item_gone"]
    custody.release(analyst, [sample], "disposed", today - timedelta(days=1))
    test.refresh_from_db()
    assert (test.state, test.findings, test.changed_basis) == ("open", [], "cause.leaving_changed")
