import pytest
from aiosmtpd.smtp import AuthResult
from django.core.exceptions import PermissionDenied
from django.core.mail import EmailMessage
from django.urls import reverse
from django.utils import timezone

from certificates import services as certificates
from certificates.delivery import ATTEMPTS, sending, services
from certificates.models import EMAIL_JOB, Delivery
from fuels.services.samples import change_sample, register_sample
from lab import jobs
from lab.errors import Refused
from lab.models import Client, Job, Lab
from lab.services import clients, requests, review
from tests import steps


def work(rounds=3):
    """Run the jobs, and those that they queue, without waiting out the pauses between attempts."""
    for _round in range(rounds):
        Job.objects.update(due_at=timezone.now())
        jobs.run_due()


def text_of(message):
    return message.get_body(["plain"]).get_content()


def attachments(message):
    return {part.get_filename(): part.get_content() for part in message.iter_attachments()}


def amend(analyst, supervisor, certificate):
    sample = change_sample(analyst, certificate.item.specific, {"description": "Tank 6"})
    return certificates.issue(supervisor, sample, steps.PASSWORD, "The label was misread.")


def test_each_contact_gets_the_signed_bytes_in_their_language(smtp, as_user, analyst, certificate, new_contact):
    contacts = [new_contact(f"{code or 'usual'}@example.org", language=code) for code in ("", "es", "fa")]
    browser = as_user(analyst)
    browser.post(reverse("certificates:email", args=[certificate.pk]), {"contacts": [c.pk for c in contacts]})
    assert "Sending…" in browser.get(certificate.get_absolute_url()).text
    work()
    assert smtp.recipients == ["usual@example.org", "es@example.org", "fa@example.org"]
    for message, word in zip(smtp.messages, ("Certificate", "Certificado", "گواهی"), strict=True):
        assert message["Subject"] == f"{word} {certificate.number} · Test Laboratory"
        assert attachments(message) == {certificate.file_name: steps.pdf_of(certificate)}
        assert f"https://lab.example.org/verify/{certificate.code}/" in text_of(message)
        assert "Tank 9" in text_of(message)
    assert 'dir="rtl"' in smtp.messages[2].get_body(["html"]).get_content()
    panel = browser.get(reverse("certificates:deliveries", args=[certificate.pk])).text
    assert (panel.count(">Sent<"), "hx-get" in panel) == (3, False)


def test_it_is_retried_until_the_server_is_back_and_then_sent_once(start_smtp, as_user, analyst, certificate, contact):
    (delivery,) = services.email_certificate(analyst, certificate, [contact])
    work(1)
    page = as_user(analyst).get(certificate.get_absolute_url()).text
    assert "trying again" in page
    assert "ConnectionRefusedError" in page
    smtp = start_smtp()
    smtp.replies.append("451 Greylisted")
    work()
    sending.send(str(delivery.pk))
    assert len(smtp.messages) == 1
    assert Job.objects.get(kind=EMAIL_JOB).attempts == 3


def test_after_its_last_attempt_it_shows_as_failed_and_can_be_retried(
    start_smtp, as_user, supervisor, certificate, contact
):
    services.email_certificate(supervisor, certificate, [contact])
    work(ATTEMPTS)
    assert "Could not be sent" in as_user(supervisor).get(certificate.get_absolute_url()).text
    smtp = start_smtp()
    jobs.retry(supervisor, Job.objects.get(kind=EMAIL_JOB))
    work()
    assert len(smtp.messages) == 1


def test_an_address_that_the_server_refuses_is_not_retried_and_holds_up_no_other(
    smtp, as_user, analyst, certificate, new_contact
):
    smtp.replies.append("550 No such <b>mailbox</b>")
    services.email_certificate(analyst, certificate, [new_contact("gone@example.org"), new_contact("here@example.org")])
    work()
    assert smtp.recipients == ["here@example.org"]
    assert "550 No such &lt;b&gt;mailbox" in as_user(analyst).get(certificate.get_absolute_url()).text


@pytest.mark.filterwarnings("ignore:Requiring AUTH")
def test_it_logs_in_to_a_server_that_asks(start_smtp, settings, analyst, certificate, contact):
    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=given.password == b"right", handled=False)

    smtp = start_smtp(authenticator=check, auth_required=True, auth_require_tls=False)
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "lab", "wrong"
    services.email_certificate(analyst, certificate, [contact])
    work(1)
    assert "SMTPAuthenticationError" in Job.objects.get(kind=EMAIL_JOB).error
    settings.EMAIL_HOST_PASSWORD = "right"
    work(1)
    assert len(smtp.messages) == 1


def test_withdrawal_is_told_once_to_those_who_had_it(smtp, analyst, supervisor, certificate, contact, new_contact):
    new_contact("never-had-it@example.org")
    for _again in range(2):
        services.email_certificate(analyst, certificate, [contact])
    work()
    clients.save_contact(analyst, contact, {"is_active": False})
    review.withdraw(supervisor, certificate.item.tests.get(), "Wrong density.")
    work()
    assert smtp.recipients == [contact.email] * 3
    notice = smtp.messages[2]
    assert "is withdrawn" in notice["Subject"]
    assert "Wrong density." in text_of(notice)
    assert attachments(notice) == {}


def test_amendment_sends_a_notice_and_the_new_revision(smtp, analyst, supervisor, certificate, contact):
    services.email_certificate(analyst, certificate, [contact])
    work()
    revision = amend(analyst, supervisor, certificate)
    work()
    _first, notice, second = smtp.messages
    assert f"superseded by {revision.number}" in text_of(notice)
    assert attachments(second) == {revision.file_name: steps.pdf_of(revision)}
    assert f"replaces {certificate.number}" in text_of(second)


def test_a_revision_for_another_client_does_not_reach_the_first(smtp, analyst, supervisor, certificate, contact):
    services.email_certificate(analyst, certificate, [contact])
    work()
    other = clients.save_client(analyst, Client(), {"name": "Other Refinery"})
    requests.change_request(analyst, certificate.item.request, {"client": other})
    certificates.issue(supervisor, certificate.item, steps.PASSWORD, "It belongs to Other Refinery.")
    work()
    _first, notice = smtp.messages
    assert "Other Refinery" not in text_of(notice)


def test_one_withdrawn_before_it_left_is_not_sent(smtp, analyst, supervisor, certificate, contact):
    services.email_certificate(analyst, certificate, [contact])
    certificates.withdraw(supervisor, certificate, "Issued in error.")
    work()
    assert (smtp.messages, Delivery.objects.get().outcome) == ([], "dropped")


def test_one_withdrawn_as_it_left_is_followed_by_a_notice(smtp, monkeypatch, analyst, supervisor, certificate, contact):
    def send_and_withdraw(message):
        monkeypatch.undo()
        message.send()
        certificates.withdraw(supervisor, certificate, "Issued in error.")

    monkeypatch.setattr(EmailMessage, "send", send_and_withdraw)
    services.email_certificate(analyst, certificate, [contact])
    work()
    assert ["withdrawn" in message["Subject"] for message in smtp.messages] == [False, True]


def test_subscribers_get_each_certificate_unasked(smtp, as_user, analyst, supervisor, customer, contact):
    url = reverse("certificates:automatic_email", args=[customer.pk])
    for chosen in ([contact.pk], []):
        as_user(analyst).post(url, {"contacts": chosen})
        steps.certified(analyst, supervisor, steps.new_sample(analyst, customer))
        work()
        assert smtp.recipients == [contact.email]
    assert "Emailed automatically" in as_user(analyst).get(customer.get_absolute_url()).text


def test_a_whole_request_goes_to_those_who_lack_it(smtp, as_user, analyst, supervisor, certificate, contact):
    order, browser = certificate.item.request, as_user(analyst)
    second = register_sample(analyst, order, {"product": certificate.item.specific.product}, ["heat-estimate"])
    second = steps.certified(analyst, supervisor, second)
    services.email_certificate(analyst, certificate, [contact])
    url = reverse("certificates:email_request", args=[order.pk])
    assert browser.post(url, {"contacts": [contact.pk]}).status_code == 302
    assert "already gone" in browser.post(url, {"contacts": [contact.pk]}).text
    work()
    assert [name for m in smtp.messages for name in attachments(m)] == [certificate.file_name, second.file_name]
    assert "2 of 2" in browser.get(order.get_absolute_url()).text


def test_a_double_click_sends_once(smtp, as_user, analyst, certificate, contact):
    url = reverse("certificates:email", args=[certificate.pk])
    shown = as_user(analyst).get(url)
    assert 'name="seen_count" value="0"' in shown.text
    for _click in range(2):
        as_user(analyst).post(url, shown.context["form"].initial)
    assert Delivery.objects.count() == 1


def test_without_a_mail_server_the_page_says_so(settings, as_user, analyst, certificate, contact):
    settings.EMAIL_HOST = ""
    browser = as_user(analyst)
    assert "No mail server" in browser.get(certificate.get_absolute_url()).text
    sent = browser.post(reverse("certificates:email", args=[certificate.pk]), {"contacts": [contact.pk]})
    assert ("No mail server" in sent.text, Delivery.objects.count()) == (True, 0)


def test_only_an_analyst_sends_and_only_to_this_clients_contacts(
    smtp, analyst, viewer, certificate, contact, new_contact
):
    stranger = new_contact("x@example.org", clients.save_client(analyst, Client(), {"name": "Other Refinery"}))
    for contacts in ([], [stranger], [new_contact("")]):
        with pytest.raises(Refused):
            services.email_certificate(analyst, certificate, contacts)
    with pytest.raises(PermissionDenied):
        services.email_certificate(viewer, certificate, [contact])


def test_typed_text_stays_text_in_headers_and_body(smtp, analyst, certificate, new_contact):
    Lab.objects.update(name='آزمایشگاه "سوخت", Ltd <x@example.org>\nBcc: y@example.org')
    services.email_certificate(analyst, certificate, [new_contact("a@example.org", name="<b>R&D</b>")])
    work()
    (message,) = smtp.messages
    assert (smtp.recipients, message["Bcc"]) == (["a@example.org"], None)
    assert [address.addr_spec for address in message["From"].addresses] == ["lab@example.org"]
    assert "Dear <b>R&D</b>," in text_of(message)
    assert "&lt;b&gt;R&amp;D" in message.get_body(["html"]).get_content()


def test_a_certificate_goes_only_to_the_client_that_it_names(smtp, analyst, certificate, new_contact):
    other = clients.save_client(analyst, Client(), {"name": "Another Client"})
    request = requests.change_request(analyst, certificate.item.request, {"client": other})
    theirs = [new_contact("other@example.org", other)]
    assert services.email_request(analyst, request, theirs) == []
    with pytest.raises(Refused, match="Only this client"):
        services.email_certificate(analyst, certificate, theirs)
