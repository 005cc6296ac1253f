"""A request's certified results side by side. A summary is a `Certificate` whose subject is the request."""


def register() -> None:
    from django.utils.translation import gettext_lazy as _

    from certificates import differences, signals
    from certificates.models import SUMMARY_SUBJECT
    from certificates.summaries import content, services
    from lab import wording

    signals.certificate_ended.connect(services.on_ended)
    differences.SUBJECTS[SUMMARY_SUBJECT] = content.SUBJECT
    wording.register({"history.outdated": _("Outdated")})
