"""The job that hands one email to the mail server."""

from collections.abc import Callable

from django.core.mail import EmailMessage
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from certificates import storing
from certificates.delivery import services, smtp
from certificates.delivery.letters import letter
from certificates.models import EMAIL_JOB, Certificate, Delivery
from lab import history, jobs
from lab.errors import Refused
from lab.models import Lab
from lab.services import records


def send(key: str) -> None:
    """Raises where a later attempt may succeed.

    A crash between the server's acceptance and our record of it sends the email again, under the same Message-ID.
    """
    unsettled = Delivery.objects.filter(Q(pk=key) | Q(carrier=key), outcome="").select_related("certificate", "contact")
    enclosing = unsettled.filter(kind=Delivery.Kind.CERTIFICATE)
    for pk in list(enclosing.filter(certificate__ended_at=None).values_list("certificate", flat=True)):
        storing.render_and_store(str(pk))  # its own job may not have run yet
    # Only now, as rendering takes time.
    for delivery in enclosing.exclude(certificate__ended_at=None):
        _settle(delivery, Delivery.Outcome.DROPPED)
    if not (deliveries := list(unsettled)):
        return
    if deliveries[1:] and services.attached_mb(each.certificate for each in deliveries) > services.MOST_MB_ATTACHED:
        _part(key)
        send(key)
        return
    lab = Lab.current()
    refusal = hand_over(lab, lambda: letter(deliveries[0], lab, deliveries[1:]))
    with transaction.atomic():
        for delivery in sorted(deliveries, key=lambda each: each.certificate.item_id is None):  # locks a summary last
            _settle(delivery, Delivery.Outcome.REFUSED if refusal else Delivery.Outcome.SENT, refusal)


@transaction.atomic
def _part(key: str) -> None:
    """PDFs that were not signed when the email was asked for have made it too large, so each goes by itself."""
    carried = Delivery.objects.filter(carrier=int(key), outcome="")
    for pk in carried.values_list("pk", flat=True):
        jobs.enqueue(EMAIL_JOB, pk)
    carried.update(carrier=None)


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
