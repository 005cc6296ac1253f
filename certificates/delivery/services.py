"""Who is emailed what. Each email is a `Delivery` row with a job of its own, written in the caller's transaction."""

from collections.abc import Collection, Iterable
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from certificates.delivery import server
from certificates.models import EMAIL_JOB, Certificate, Delivery, Subscription
from lab import history, jobs
from lab.access import require
from lab.errors import Refused
from lab.models import Client, Contact, Job, Lab, Role, TestRequest, User
from lab.services import records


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
def email_request(user: User, request: TestRequest, contacts: Collection[Contact]) -> list[Delivery]:
    """Send each valid certificate of a request to those of `contacts` to whom it has not gone yet."""
    contacts = checked_recipients(user, request.client_id, contacts)
    queued = []
    for certificate in valid_certificates(request).select_for_update(no_key=True, of=["self"]):
        queued += _queue_once(user, certificate, contacts)
    return queued


def valid_certificates(request: TestRequest) -> QuerySet[Certificate]:
    valid = Certificate.objects.filter(item__request=request, status=Certificate.Status.VALID)
    return valid.filter(client=request.client_id).defer("snapshot").order_by("pk")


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
    keys = [str(delivery.pk) for delivery in deliveries if not delivery.outcome]
    return {int(job.key): job for job in Job.objects.filter(kind=EMAIL_JOB, key__in=keys)}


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


def _queue_once(user: User | None, certificate: Certificate, contacts: Iterable[Contact]) -> list[Delivery]:
    tried = list(
        certificate.deliveries.filter(kind=Delivery.Kind.CERTIFICATE).exclude(outcome=Delivery.Outcome.REFUSED)
    )
    failed = {pk for pk, job in jobs_of(tried).items() if job.state == Job.State.FAILED}
    served = {delivery.email.casefold() for delivery in tried if delivery.pk not in failed}
    due = {contact.email.casefold(): contact for contact in contacts if contact.email.casefold() not in served}
    return [_queue(user, certificate, Delivery.Kind.CERTIFICATE, contact) for contact in due.values()]


def _queue(user: User | None, certificate: Certificate, kind: str, contact: Contact, email: str = "") -> Delivery:
    delivery = certificate.deliveries.create(
        kind=kind,
        contact=contact,
        email=email or contact.email,
        language=contact.language or contact.client.language,
        requested_by=user,
    )
    if user:
        history.log(user, "email_requested", certificate, {"recipient": [None, delivery.email]})
    jobs.enqueue(EMAIL_JOB, delivery.pk)
    return delivery
