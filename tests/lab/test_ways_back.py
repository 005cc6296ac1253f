"""Recalling a test, correcting a typo after issue, and a form that is sent twice."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from boilers.models import Boiler
from calorimetry.models import Calorimeter, TapeRoll
from fuels.models import SampleImport
from lab.errors import Refused, Stale
from lab.models import Contact, Instrument, SentForm, Test
from lab.services import entry, review
from labsite.operations.verifying import verify
from tests.labsite.api.conftest import Api
from tests.steps import DIESEL, PASSWORD, approved, entry_form, new_sample, submitted


def test_an_analyst_recalls_a_test_until_it_is_approved(analyst, supervisor, customer, as_user):
    sample, browser = new_sample(analyst, customer), as_user(analyst)
    seen = submitted(analyst, sample)
    assert f"/tests/{seen.pk}/recall/" in browser.get(sample.get_absolute_url()).text
    for _click in range(2):
        assert browser.post(f"/tests/{seen.pk}/recall/").url == f"/tests/{seen.pk}/entry/"
    sample.refresh_from_db()
    assert (sample.status, sample.events.filter(action="recalled").count()) == ("open", 1)
    submitted(analyst, sample, sulfur_pct="0.50")
    with pytest.raises(Stale):
        review.approve(supervisor, [review.Approval(seen, seen.version)], PASSWORD)
    assert Api(analyst).post(f"tests/{seen.pk}/recall")["state"] == "open"
    approved(supervisor, entry.submit(analyst, seen))
    with pytest.raises(Refused, match="is approved"):
        entry.recall(analyst, seen)
    assert verify().faults == []


@pytest.fixture
def mistyped(analyst, supervisor, customer):
    sample = new_sample(analyst, customer, received_at=timezone.now() - timedelta(days=9))
    methods = {name: text for name, text in entry_form(sample.tests.get()).items() if name.endswith("_method")}
    typed = DIESEL | methods | {"density_kg_m3": "854.3"}
    test = entry.enter(
        analyst, sample.tests.get(), typed, tested_on=timezone.localdate() - timedelta(8), remarks="Hazy"
    )
    return approved(supervisor, entry.submit(analyst, test))


def test_correcting_a_typo_keeps_the_date_and_the_remarks(mistyped, analyst, supervisor, as_user):
    as_user(supervisor).post(f"/tests/{mistyped.pk}/withdraw/", {"version": mistyped.version, "reason": "Typo"})
    retest, browser = Test.objects.get(retest_of=mistyped), as_user(analyst)
    shown = browser.get(f"/tests/{retest.pk}/entry/").context["form"].initial
    kept = {name: shown[name] for name in ("tested_on", "remarks")}
    assert kept == {"tested_on": timezone.localdate() - timedelta(8), "remarks": "Hazy"}
    browser.post(f"/tests/{retest.pk}/entry/", entry_form(retest, submit="1", **kept))
    approved(supervisor, retest)
    changes = retest.item.certificates.get(revision=2).snapshot["issue"]["changes"]
    assert [(line["old"], line["new"]) for line in changes][2:] == [("854.3", "845.3")]
    assert [line["label"] for line in changes][:2] == ["Gross heat of combustion", "Net heat of combustion"]
    assert verify().faults == []


def test_a_test_that_is_done_again_starts_without_them(mistyped, supervisor, as_user):
    form = {"version": mistyped.version, "reason": "Doubted", "anew": "on"}
    as_user(supervisor).post(f"/tests/{mistyped.pk}/withdraw/", form)
    assert Test.objects.values_list("tested_on", "remarks").get(retest_of=mistyped) == (None, "")


def test_a_form_sent_twice_makes_one_record(supervisor, customer, as_user):
    browser = as_user(supervisor)
    boiler = {
        "client": customer.pk,
        "site": "Yard",
        "kind": "steam",
        "rated_output_kw": "5200",
        "rated_output_unit": "kw",
    }
    calorimeter = {"serial_number": "2", "mode": "automatic", "bomb": "1", "bomb_volume_l": "0.35", "bucket": "1"}
    for model, address, form in [
        (Instrument, "/instruments/new/", {"kind": "balance", "serial_number": "1"}),
        (Contact, f"/clients/{customer.pk}/contacts/new/", {}),
        (Boiler, "/boilers/new/", boiler),
        (Calorimeter, "/calorimetry/calorimeters/new/", calorimeter),
        (TapeRoll, "/calorimetry/rolls/new/", {}),
    ]:
        before = model.objects.count()
        first = browser.post(address, form | {"name": "One"})
        assert first.status_code == 302, first.context["form"].errors
        second = browser.post(address, form | {"name": "One"})
        assert second.status_code == 200 or second.url == first.url
        assert model.objects.count() == before + 1, address
        browser.post(address, form | {"name": "Two"})
        assert model.objects.count() == before + 2, address
    assert verify().faults == []


def test_later_only_the_same_page_counts_as_sent_twice(supervisor, as_user):
    browser, form = as_user(supervisor), {"kind": "balance", "serial_number": "1", "name": "Balance"}
    browser.post("/instruments/new/", form | {"csrfmiddlewaretoken": "first"})
    SentForm.objects.update(sent_at=timezone.now() - timedelta(days=1))
    again = browser.post("/instruments/new/", form | {"csrfmiddlewaretoken": "first"}, follow=True)
    assert ("already saved" in again.text, Instrument.objects.count()) == (True, 1)
    browser.post("/instruments/new/", form | {"csrfmiddlewaretoken": "second"})
    assert Instrument.objects.count() == 2


def test_an_upload_sent_twice_is_one_import(analyst, as_user):
    browser = as_user(analyst)
    for _click in range(2):
        file = SimpleUploadedFile("a.csv", b"Sample,Density\nTank 1,845.3\n")
        browser.post("/imports/", {"file": file, "csrfmiddlewaretoken": "page"})
    assert SampleImport.objects.count() == 1
