"""Emailing certificates to a client's contacts, and telling them when one no longer stands."""

from django.utils.translation import gettext_lazy as _

# With the jobs' growing pauses, these span about two hours.
ATTEMPTS = 7


def register() -> None:
    from certificates import signals
    from certificates.delivery import panels, sending, services
    from certificates.models import EMAIL_JOB
    from lab import jobs, wording

    jobs.register(EMAIL_JOB, _("Sending an email"), sending.send, attempts=ATTEMPTS)
    signals.certificate_signed.connect(services.on_signed)
    signals.certificate_ended.connect(services.on_ended)
    panels.register()
    wording.register(
        {
            "history.email_requested": _("Email requested"),
            "history.email_sent": _("Email sent"),
            "history.email_refused": _("Email refused by the mail server"),
            "field.recipient": _("Recipient"),
            "field.automatic_email": _("Emailed automatically"),
        }
    )
