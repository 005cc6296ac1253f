"""Who is emailed what. Each email is a `Delivery` row with a job, written in the caller's transaction.

An email with several certificates has a row for each, and the first is the `carrier` of the rest.
"""

import math
from collections.abc import Collection, Iterable
from typing import Any

from django.db import transaction
from django.db.models import F, Q, QuerySet, Sum
from django.db.models.functions import Length
from django.utils.translation import gettext as _

from certificates import bundles
from certificates.delivery import server
from certificates.models import EMAIL_JOB, Certificate, Delivery, SignedPdf, Subscription
from lab import history, jobs
from lab.access import require
from lab.errors import Refused
from lab.models import Client, Contact, Job, Lab, Role, TestRequest, User
from lab.services import records

# Encoded for mail this is just under 20 MB, which the common providers take.
MOST_MB_ATTACHED = 14


def why_no_email(lab: Lab) -> str | None:
    if not server.in_force().host:
        return _("No mail server is set up, so nothing is emailed. Download the PDF and send it yourself.")
    if not sender(lab):
        return _("Emails need a sender. An administrator can give the laboratory's email address in Lab settings.")
    return None


def sender(lab: Lab) -> str:
    return server.sender(lab)


def reachable(client_id: int) -> QuerySet[Contact]:
    return Contact.objects.filter(client=client_id, is_active=True).exclude(email="").select_related("client")


def client_id_of(certificate: Certificate) -> int | None:
    """The client that it names, even if its request has since been moved to another."""
    return certificate.snapshot.get("client_id")


@transaction.atomic
def email_certificate(
    user: User, certificate: Certificate, contacts: Collection[Contact], seen_count: int | None = None
) -> list[Delivery]:
    """Send a certificate, or if it no longer stands a notice of that. `seen_count` is how many emails were shown."""
    certificate = records.locked(certificate)
    contacts = checked_recipients(user, client_id_of(certificate), contacts)
    if seen_count not in (None, certificate.deliveries.count()):
        raise Refused(_("An email was requested after you opened this page. Check the list before sending another."))
    stands = certificate.status == Certificate.Status.VALID
    kind = Delivery.Kind.CERTIFICATE if stands else Delivery.Kind.NOTICE
    return [_queue(user, certificate, kind, contact) for contact in contacts]


@transaction.atomic
def email_request(
    user: User, request: TestRequest, contacts: Collection[Contact], *, together: bool = False, again: bool = False
) -> list[Delivery]:
    """Send each valid certificate of a request, and its summary, to those of `contacts` to whom it has not gone yet.

    `together` gives each contact one email with them all. `again` includes what they have had.
    """
    contacts = checked_recipients(user, request.client_id, contacts)
    # A summary last, as it is when a certificate's end outdates it.
    list(
        valid_certificates(request)
        .select_for_update(no_key=True)
        .order_by(F("item_id").asc(nulls_last=True))
        .values_list("pk")
    )
    certificates, queued = list(valid_certificates(request)), []
    for contact in {contact.email.casefold(): contact for contact in contacts}.values():
        due = [each for each in certificates if again or contact.email.casefold() not in _served(each)]
        if together and len(due) > 1 and (size_mb := attached_mb(due)) > MOST_MB_ATTACHED:
            message = _(
                "These PDFs come to %(size)s MB, and one email carries up to %(most)s MB. Send each in an email of "
                "its own, or download the ZIP and hand it over in another way."
            )
            raise Refused(message % {"size": math.ceil(size_mb), "most": MOST_MB_ATTACHED})
        carrier = None
        for certificate in due:
            queued.append(_queue(user, certificate, Delivery.Kind.CERTIFICATE, contact, carrier=carrier))
            carrier = carrier or (queued[-1] if together else None)
    return queued


def attached_mb(certificates: Iterable[Certificate]) -> float:
    """Of those that are signed by now."""
    pdfs = SignedPdf.objects.filter(pk__in=[each.pk for each in certificates])
    return (pdfs.aggregate(size_bytes=Sum(Length("content")))["size_bytes"] or 0) / 1e6


def valid_certificates(request: TestRequest) -> QuerySet[Certificate]:
    return bundles.standing(request).filter(client=request.client_id).defer("snapshot")


@transaction.atomic
def set_automatic(user: User, client: Client, contacts: Collection[Contact]) -> None:
    """From now on, these and no other contacts get each of the client's certificates as it is issued."""
    require(user, Role.ANALYST)
    client = records.locked(client)
    before, chosen = list(subscribers(client.pk)), _of_client(client.pk, contacts)
    Subscription.objects.filter(contact__client=client).update(is_active=False)
    for contact in chosen:
        Subscription.objects.update_or_create(contact=contact, defaults={"is_active": True})
    if before != chosen:
        history.log(
            user, "changed", client, {"automatic_email": [[c.email for c in some] for some in (before, chosen)]}
        )


def subscribers(client_id: int) -> QuerySet[Contact]:
    return reachable(client_id).filter(subscription__is_active=True)


def on_signed(certificate: Certificate, **_kwargs: Any) -> None:
    """A new PDF goes to the client's subscribers, and to those who were to have an earlier revision."""
    client_id = client_id_of(certificate)
    if client_id is None or certificate.status != Certificate.Status.VALID or why_no_email(Lab.current()):
        return
    earlier = Delivery.objects.filter(certificate__subject=certificate.subject, kind=Delivery.Kind.CERTIFICATE)
    earlier = earlier.exclude(certificate=certificate).exclude(outcome=Delivery.Outcome.REFUSED)
    wanted = Q(subscription__is_active=True) | Q(pk__in=earlier.values("contact"))
    _queue_once(None, certificate, reachable(client_id).filter(wanted))


def on_ended(certificate: Certificate, **_kwargs: Any) -> None:
    for sent in certificate.deliveries.filter(kind=Delivery.Kind.CERTIFICATE, outcome=Delivery.Outcome.SENT):
        notify(sent)


def notify(sent: Delivery) -> None:
    """Tell one who was sent a certificate that it no longer stands, even if they have since ceased to be a contact."""
    contact = sent.contact
    email = contact.email if contact.is_active and contact.email else sent.email
    if not sent.certificate.deliveries.filter(kind=Delivery.Kind.NOTICE, email__iexact=email).exists():
        _queue(None, sent.certificate, Delivery.Kind.NOTICE, contact, email)


def jobs_of(deliveries: Iterable[Delivery]) -> dict[int, Job]:
    """The jobs of those that are not settled, by the delivery's id."""
    keys = {delivery.pk: str(delivery.carrier_id or delivery.pk) for delivery in deliveries if not delivery.outcome}
    found = {job.key: job for job in Job.objects.filter(kind=EMAIL_JOB, key__in=keys.values())}
    return {pk: found[key] for pk, key in keys.items() if key in found}


def checked_recipients(user: User, client_id: int | None, contacts: Collection[Contact]) -> list[Contact]:
    require(user, Role.ANALYST)
    if reason := why_no_email(Lab.current()):
        raise Refused(reason)
    if not contacts:
        raise Refused(_("Choose at least one contact."), "contacts")
    return _of_client(client_id, contacts)


def _of_client(client_id: int | None, contacts: Collection[Contact]) -> list[Contact]:
    ids = {contact.pk for contact in contacts}
    current = list(reachable(client_id).filter(pk__in=ids)) if client_id else []
    if len(current) != len(ids):
        raise Refused(_("Only this client's present contacts with an email address can be chosen."), "contacts")
    return current


def _served(certificate: Certificate) -> set[str]:
    """The addresses to which it has gone, or is on its way."""
    tried = list(
        certificate.deliveries.filter(kind=Delivery.Kind.CERTIFICATE).exclude(outcome=Delivery.Outcome.REFUSED)
    )
    failed = {pk for pk, job in jobs_of(tried).items() if job.state == Job.State.FAILED}
    return {delivery.email.casefold() for delivery in tried if delivery.pk not in failed}


def _queue_once(user: User | None, certificate: Certificate, contacts: Iterable[Contact]) -> list[Delivery]:
    served = _served(certificate)
    due = {contact.email.casefold(): contact for contact in contacts if contact.email.casefold() not in served}
    return [_queue(user, certificate, Delivery.Kind.CERTIFICATE, contact) for contact in due.values()]


def _queue(
    user: User | None,
    certificate: Certificate,
    kind: str,
    contact: Contact,
    email: str = "",
    carrier: Delivery | None = None,
) -> Delivery:
    delivery = certificate.deliveries.create(
        kind=kind,
        contact=contact,
        email=email or contact.email,
        language=contact.language or contact.client.language,
        requested_by=user,
        carrier=carrier,
    )
    if user:
        history.log(user, "email_requested", certificate, {"recipient": [None, delivery.email]})
    if carrier is None:
        jobs.enqueue(EMAIL_JOB, delivery.pk)
    return delivery
