import pytest
from aiosmtpd.smtp import AuthResult

from certificates.delivery import services
from certificates.models import EMAIL_JOB, Delivery
from lab.models import Job
from tests.certificates.delivery.test_delivery import work


def test_each_refusal_is_laid_at_the_right_door(smtp, analyst, certificate, new_contact):
    replies = [
        ("RCPT", "530 5.7.0 Authentication required", "set-up"),
        ("RCPT", "554 Transaction failed", "set-up"),
        ("RCPT", "550 5.7.1 Unable to relay", "set-up"),
        ("RCPT", "550 relay not permitted", "set-up"),
        ("RCPT", "553 5.1.8 Sender address rejected", "set-up"),
        ("RCPT", "554 5.1.1 No such user", "final"),
        ("RCPT", "552 5.2.2 Mailbox full", "final"),
        ("MAIL", "552 5.3.4 Message too large", "final"),
        ("MAIL", "553 5.7.1 Sender not allowed", "final"),
        ("MAIL", "530 5.7.0 Must issue STARTTLS", "set-up"),
        ("MAIL", "451 Try later", "later"),
    ]
    for i, (step, reply, fault) in enumerate(replies):
        (delivery,) = services.email_certificate(analyst, certificate, [new_contact(f"desk{i}@example.org")])
        smtp.replies, smtp.reply_to_sender = ([reply], "") if step == "RCPT" else ([], reply)
        work(1)
        job, delivery = Job.objects.get(kind=EMAIL_JOB, key=delivery.pk), Delivery.objects.get(pk=delivery.pk)
        if fault == "final":
            assert (job.state, delivery.outcome, delivery.server_reply) == ("done", Delivery.Outcome.REFUSED, reply)
            continue
        assert (job.state, delivery.outcome, "Check its login" in job.error) == ("waiting", "", fault == "set-up")
        smtp.reply_to_sender = ""
        work(1)
        assert smtp.recipients[-1] == f"desk{i}@example.org"


@pytest.mark.parametrize("without", ["PLAIN", "LOGIN"])
def test_a_password_may_have_any_letters(start_smtp, settings, analyst, certificate, contact, without):
    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=(given.login, given.password) == (b"lab", "contraseña رمز".encode()), handled=False)

    smtp = start_smtp(authenticator=check, auth_require_tls=False, auth_exclude_mechanism=[without])
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "lab", "contraseña"
    services.email_certificate(analyst, certificate, [contact])
    work(1)
    assert "535" in Job.objects.get(kind=EMAIL_JOB).error
    settings.EMAIL_HOST_PASSWORD = "contraseña رمز"
    work(1)
    assert smtp.recipients == [contact.email]
