from datetime import date

from fuels import receipts
from fuels.models import Sample
from fuels.services import custody
from fuels.services.samples import register_sample
from lab import days
from lab.services import requests
from tests.fuels.own_fields.test_records import registration
from tests.steps import new_sample, pages_of


def test_it_lists_what_was_handed_over(as_user, viewer, analyst, customer):
    first = new_sample(analyst, customer, description="<i>Tank 4</i>", condition="Sealed can")
    order = requests.change_request(analyst, first.request, {"due_on": date(2040, 3, 4), "reference": "PO 77"})
    second = register_sample(analyst, order, {"product": first.product}, ["flash-point"])
    third = register_sample(analyst, order, {"product": first.product}, ["pour-point"])
    custody.reject(analyst, third, "Leaking")
    browser, url = as_user(viewer), f"{order.get_absolute_url()}receipt.pdf"
    assert url in browser.get(order.get_absolute_url()).text
    (page,) = pages_of(browser.get(url).content)
    for said in (
        *("Test Laboratory", "Test Refinery", order.number, "PO 77", "2040-03-04", days.print_day(first.received_at)),
        *(first.number, "<i>Tank 4</i>", "Sealed can", second.number, "Flash point", "Rejected on receipt", "Leaking"),
        *("Handed over by", "Received for the laboratory by"),
    ):
        assert said in page
    assert "Pour point" not in page


def test_tests_that_all_have_are_named_once_in_the_requests_language(analyst, customer, lab):
    sample = new_sample(analyst, customer, "flash-point", language="es")
    register_sample(analyst, sample.request, {"product": sample.product}, ["flash-point"])
    (page,) = pages_of(receipts.pdf(sample.request, lab))
    assert "Ensayos solicitados para cada muestra" in page and page.count("inflamación") == 1


def test_a_request_without_samples_is_told_so(as_user, analyst, customer):
    order = requests.open_request(analyst, {"client": customer})
    assert "has no sample" in as_user(analyst).get(f"{order.get_absolute_url()}receipt.pdf", follow=True).text


def test_it_is_one_click_after_registering(as_user, analyst, customer):
    page = as_user(analyst).post("/samples/new/", registration(customer), follow=True)
    assert f'href="/requests/{Sample.objects.get().request_id}/receipt.pdf"' in page.text
