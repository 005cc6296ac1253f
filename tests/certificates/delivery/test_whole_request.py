import pytest

from certificates import services as certificates
from certificates.delivery import services
from certificates.models import EMAIL_JOB, Certificate, Delivery
from certificates.summaries import services as summaries
from fuels.services.samples import register_sample
from lab import history, jobs
from lab.models import Job
from tests import steps
from tests.certificates.delivery.test_delivery import attachments, text_of, work


@pytest.fixture
def order(certificate):
    return certificate.item.request


@pytest.fixture
def second(analyst, supervisor, certificate, order):
    values = {"product": certificate.item.specific.product, "description": "Tank 10"}
    return steps.certified(analyst, supervisor, register_sample(analyst, order, values, ["heat-estimate"]))


def test_one_email_carries_it_all(smtp, as_user, analyst, supervisor, order, certificate, second, new_contact):
    summary = summaries.sign(supervisor, order, steps.PASSWORD)
    contact = new_contact("calidad@example.org", language="es")
    browser, url = as_user(analyst), f"{order.get_absolute_url()}email/"
    browser.post(url, {"contacts": [contact.pk]})
    assert "Sending…" in browser.get(second.get_absolute_url()).text
    work()
    (message,) = smtp.messages
    assert attachments(message) == {each.file_name: steps.pdf_of(each) for each in (summary, certificate, second)}
    assert f"Certificados de la solicitud de ensayo {order.number}" in message["Subject"]
    assert all(said in text_of(message) for said in ("Tank 10", second.printed_code, "Resumen de resultados"))
    assert all(history.of(each).filter(action="email_sent").count() == 1 for each in (summary, certificate, second))

    assert "already gone" in browser.post(url, {"contacts": [contact.pk]}).text
    for _click in range(2):
        browser.post(url, {"contacts": [contact.pk], "again": "on"})
    work()
    assert [len(attachments(each)) for each in smtp.messages] == [3, 3]

    certificates.withdraw(supervisor, second, "Wrong tank")
    work()
    subjects = " ".join(each["Subject"] for each in smtp.messages[2:])
    assert len(smtp.messages) == 4 and f"{summary.number} está desactualizado" in subjects and second.number in subjects


def test_a_retry_leaves_out_what_was_withdrawn_meanwhile(
    smtp, analyst, supervisor, order, certificate, second, contact
):
    services.email_request(analyst, order, [contact], together=True)
    smtp.replies.append("451 Later")
    jobs.run_due()
    assert smtp.messages == [] and set(Delivery.objects.values_list("outcome", flat=True)) == {""}
    certificates.withdraw(supervisor, certificate, "Wrong tank")  # the one whose job it is
    Job.objects.filter(kind=EMAIL_JOB).update(due_at=certificate.issued_at)
    work()
    (message,) = smtp.messages
    assert list(attachments(message)) == [second.file_name] and certificate.number not in text_of(message)
    assert list(Delivery.objects.values_list("outcome", flat=True)) == ["dropped", "sent"]


def test_a_refusal_shows_on_each_certificate(smtp, analyst, order, second, contact):
    smtp.replies.append("552 5.2.3 Message too large")
    services.email_request(analyst, order, [contact], together=True)
    work()
    assert [(each.outcome, each.server_reply) for each in Delivery.objects.all()] == [
        ("refused", "552 5.2.3 Message too large")
    ] * 2


def test_too_large_for_one_email(smtp, as_user, analyst, order, second, contact, new_contact, monkeypatch):
    monkeypatch.setattr(services, "MOST_MB_ATTACHED", 0.001)
    # Nothing is signed yet, so only the job can know the size.
    services.email_request(analyst, order, [contact], together=True)
    work()
    names = [[each.file_name] for each in Certificate.objects.order_by("pk")]
    assert [list(attachments(each)) for each in smtp.messages] == names

    url, chosen = f"{order.get_absolute_url()}email/", {"contacts": [new_contact("other@example.org").pk]}
    assert "one email carries up to" in as_user(analyst).post(url, chosen).text
    as_user(analyst).post(url, chosen | {"apart": "on"})
    work()
    assert [list(attachments(each)) for each in smtp.messages] == names * 2
