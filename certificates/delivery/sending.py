"""The job that hands one email to the mail server."""

from collections.abc import Callable

from django.core.mail import EmailMessage
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from certificates import storing
from certificates.delivery import services, smtp
from certificates.delivery.letters import letter
from certificates.models import Certificate, Delivery
from lab import history
from lab.errors import Refused
from lab.models import Lab
from lab.services import records


def send(key: str) -> None:
    """Raises where a later attempt may succeed.

    A crash between the server's acceptance and our record of it sends the email again, under the same Message-ID.
    """
    delivery = Delivery.objects.select_related("certificate", "contact").get(pk=key)
    if delivery.outcome:
        return
    if delivery.kind == Delivery.Kind.CERTIFICATE:
        if delivery.certificate.status != Certificate.Status.VALID:
            _settle(delivery, Delivery.Outcome.DROPPED)
            return
        storing.render_and_store(str(delivery.certificate_id))  # its own job may not have run yet
    lab = Lab.current()
    refusal = hand_over(lab, lambda: letter(delivery, lab))
    _settle(delivery, Delivery.Outcome.REFUSED if refusal else Delivery.Outcome.SENT, refusal)


def hand_over(lab: Lab, write: Callable[[], EmailMessage]) -> str:
    """Returns the mail server's final refusal, or nothing if it took the email. Raises where a retry may succeed."""
    if reason := services.why_no_email(lab):
        raise Refused(reason)
    try:
        write().send()
    except smtp.REFUSALS as error:
        reply = smtp.Reply.of(error)
        if reply.is_temporary:
            raise
        if reply.blames_set_up:
            advice = _("The mail server will not send for this lab. Check its login and sender address: %(reply)s")
            raise Refused(advice % {"reply": reply}) from error
        return str(reply)
    return ""


@transaction.atomic
def _settle(delivery: Delivery, outcome: str, server_reply: str = "") -> None:
    delivery.certificate = certificate = records.locked(delivery.certificate)
    delivery.outcome, delivery.settled_at, delivery.server_reply = outcome, timezone.now(), server_reply[:500]
    delivery.save()
    if outcome != Delivery.Outcome.DROPPED:
        changes = {"recipient": [None, delivery.email]}
        history.log(None, f"email_{outcome}", certificate, changes, reason=delivery.server_reply)
    # It may have been withdrawn while the mail server was taking it.
    overtaken = delivery.kind == Delivery.Kind.CERTIFICATE and certificate.status != Certificate.Status.VALID
    if overtaken and outcome == Delivery.Outcome.SENT:
        services.notify(delivery)
