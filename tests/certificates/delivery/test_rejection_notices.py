import pytest
from django.core.exceptions import PermissionDenied

from fuels.models import Notice
from fuels.services import custody, rejections
from lab import jobs
from lab.errors import Refused
from lab.services import entry
from labsite.operations.verifying import verify
from tests.steps import DIESEL, approved, new_sample, pages_of


@pytest.fixture
def rejected(analyst, customer):
    sample = new_sample(analyst, customer, "heat-estimate", "flash-point", description="Tank 9")
    entry.enter(analyst, sample.tests.get(method_key="heat-estimate"), DIESEL, remarks="Hazy")
    entry.cancel(analyst, sample.tests.get(method_key="flash-point"), "Not wanted")
    return custody.reject(analyst, sample, "The can <leaked>.")


def test_a_supervisor_takes_a_rejection_back(rejected, analyst, supervisor, as_user):
    with pytest.raises(PermissionDenied):
        rejections.take_back(analyst, rejected, "Wrong can")
    browser, address = as_user(supervisor), f"/samples/{rejected.pk}/take-back/"
    assert address in browser.get(rejected.get_absolute_url()).text
    assert browser.post(address, {"version": rejected.version, "reason": "Wrong can"}).status_code == 302
    assert "is not rejected" in browser.post(address, {"version": rejected.version, "reason": "Wrong can"}).text
    rejected.refresh_from_db()
    assert (rejected.status, rejected.rejection_reason) == ("open", "")
    assert list(rejected.tests.values_list("state", "remarks")) == [("open", "Hazy"), ("cancelled", "")]
    approved(supervisor, entry.submit(analyst, rejected.tests.first()))
    assert rejected.certificates.count() == 1
    assert verify().faults == []


def test_a_sample_that_is_gone_stays_rejected(rejected, analyst, supervisor):
    custody.release(analyst, [rejected], "returned")
    with pytest.raises(Refused, match="has left the laboratory"):
        rejections.take_back(supervisor, rejected, "Wrong can")


def test_the_notice_prints(rejected, viewer, as_user):
    (text,) = pages_of(as_user(viewer).get(f"/samples/{rejected.pk}/notice/").content)
    for part in ("Notice of rejection", rejected.number, "Test Refinery", "Tank 9", "The can <leaked>.", "The Analyst"):
        assert part in text


def test_who_was_emailed_the_rejection_hears_that_it_is_taken_back(
    rejected, analyst, supervisor, smtp, new_contact, as_user
):
    contact, browser = new_contact("calidad@example.org", language="es"), as_user(analyst)
    for _click in range(2):
        browser.post(f"/samples/{rejected.pk}/notice/email/", {"contacts": [contact.pk]})
    jobs.run_due()
    rejections.take_back(supervisor, rejected, "Otra lata")
    jobs.run_due()
    assert smtp.recipients == ["calidad@example.org"] * 2
    first, second = (message.get_body(["plain"]).get_content() for message in smtp.messages)
    assert f"se rechazó la muestra {rejected.number}" in first
    assert "The can <leaked>." in first
    assert "se revocó el rechazo" in second
    assert "calidad@example.org" in browser.get(rejected.get_absolute_url()).text


def test_a_notice_that_is_overtaken_is_not_sent(rejected, analyst, supervisor, smtp, contact):
    rejections.email_notice(analyst, rejected, [contact])
    rejections.take_back(supervisor, rejected, "Wrong can")
    jobs.run_due()
    assert (smtp.messages, Notice.objects.get().outcome) == ([], "dropped")
