from io import BytesIO

import pytest
from pypdf import PdfReader

from fuels.models import Sample
from fuels.services import custody
from lab.errors import Refused
from lab.services import items
from tests.fuels.pages import send, text_of
from tests.steps import new_sample, pages_of, submitted


def test_storage_and_disposal_are_recorded_with_their_history(analyst, customer, as_user):
    browser, sample = as_user(analyst), new_sample(analyst, customer)
    page = browser.get(f"/samples/custody/?q={sample.number}")
    send(browser, page, storage_place="Cabinet 7")
    assert sample.number in text_of(browser.get("/samples/?q=cabinet&custody=held"))
    assert "still has an open test" in text_of(send(browser, page, custody="disposed"))
    submitted(analyst, sample)
    send(browser, page, custody="returned", custody_note="To the driver")
    assert sample.number not in text_of(browser.get("/samples/?custody=held"))
    shown = text_of(browser.get(sample.get_absolute_url()))
    assert all(part in shown for part in ("Returned to the client", "To the driver", "Cabinet 7"))


def test_several_samples_leave_together_or_not_at_all(analyst, customer):
    tested, untested = new_sample(analyst, customer), new_sample(analyst, customer)
    submitted(analyst, tested)
    with pytest.raises(Refused):
        custody.release(analyst, [tested, untested], "disposed")
    assert not Sample.objects.exclude(custody="").exists()


def test_a_rejected_sample_keeps_its_reason_and_cannot_be_tested(analyst, customer, as_user):
    browser, sample = as_user(analyst), new_sample(analyst, customer)
    page = browser.get(f"/samples/{sample.pk}/reject/")
    assert "Give a reason" in text_of(send(browser, page, reason=" "))
    assert "The seal was broken" in text_of(send(browser, page, reason="The seal was broken"))
    assert (Sample.objects.get().status, sample.tests.get().state) == ("rejected", "cancelled")
    with pytest.raises(Refused, match="rejected on receipt"):
        items.add_test(analyst, sample, "heat-estimate")


def test_a_tested_sample_cannot_be_rejected(analyst, customer):
    sample = new_sample(analyst, customer)
    submitted(analyst, sample)
    with pytest.raises(Refused, match="has been tested"):
        custody.reject(analyst, sample, "Too late")


@pytest.mark.parametrize(("query", "pages", "width_mm"), [("roll", 2, 57), ("A4", 1, 210), ("A4&skip=23", 2, 210)])
def test_labels_fill_their_paper_and_their_number_opens_the_sample(analyst, customer, as_user, query, pages, width_mm):
    browser = as_user(analyst)
    first, second = (new_sample(analyst, customer, description="<b>Tank</b>") for _ in range(2))
    pdf = browser.get(f"/samples/labels/?stock={query}").content
    texts = pages_of(pdf)
    assert (len(texts), round(PdfReader(BytesIO(pdf)).pages[0].mediabox.width / 72 * 25.4)) == (pages, width_mm)
    assert first.number in texts[0] and second.number in texts[-1] and "<b>Tank</b>" in texts[0]
    assert browser.get("/search/", {"q": second.number}).url == second.get_absolute_url()
