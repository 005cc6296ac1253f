from collections.abc import Callable
from typing import Any

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from certificates.delivery import panels, services
from certificates.delivery.forms import ContactsForm, RequestContactsForm, usual_recipients
from certificates.models import SUMMARY_SUBJECT, Certificate
from lab.access import LabRequest, role
from lab.errors import Refused
from lab.models import Client, Role, TestRequest
from lab.views.pages import form_page, posted


@role(Role.VIEWER)
def deliveries(request: LabRequest, pk: int) -> HttpResponse:
    """The certificate's panel, which asks again while an email is on its way."""
    return render(request, "certificates/delivery/_panel.html", panels.of_certificate(request, _of_a_client(pk)))


@role(Role.ANALYST)
def email_certificate(request: LabRequest, pk: int) -> HttpResponse:
    certificate = _of_a_client(pk)
    order, stands = certificate.request, certificate.status == Certificate.Status.VALID
    assert order is not None
    client = certificate.client or order.client
    return contacts_page(
        request,
        client,
        {
            "contacts": usual_recipients(order) if client == order.client else [],
            "seen_count": certificate.deliveries.count(),
        },
        lambda data: services.email_certificate(request.user, certificate, data["contacts"], data["seen_count"]),
        title=_("Email certificate %(number)s") % {"number": certificate.number},
        intro=_("Each gets the PDF with a message in their language, and is told if it is superseded or withdrawn.")
        if stands
        else _("This certificate no longer stands. They get a notice of that, and no PDF."),
        back=certificate.get_absolute_url(),
    )


@role(Role.ANALYST)
def email_request(request: LabRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(TestRequest, pk=pk)

    def send(data: dict[str, Any]) -> None:
        if not services.email_request(
            request.user, order, data["contacts"], together=not data["apart"], again=data["again"]
        ):
            raise Refused(_("Every valid certificate of this request has already gone to them."))

    return contacts_page(
        request,
        order.client,
        {"contacts": usual_recipients(order)},
        send,
        title=_("Email the certificates of %(number)s") % {"number": order.number},
        intro=_("Each contact gets one email, with the signed PDFs of this request that they have not had yet."),
        form_class=RequestContactsForm,
        once="again" in request.POST,  # nothing else would stop a double click
        back=order.get_absolute_url(),
    )


@role(Role.ANALYST)
def automatic_email(request: LabRequest, pk: int) -> HttpResponse:
    client = get_object_or_404(Client, pk=pk)
    return contacts_page(
        request,
        client,
        {"contacts": list(services.subscribers(client.pk))},
        lambda data: services.set_automatic(request.user, client, data["contacts"]),
        title=_("Emailed automatically"),
        intro=_("These contacts get each of this client's certificates as soon as it is issued."),
        back=client.get_absolute_url(),
        button=_("Save"),
        done=_("Saved."),
    )


def _of_a_client(pk: int) -> Certificate:
    for_clients = Q(item__isnull=False) | Q(subject__startswith=SUMMARY_SUBJECT)
    return get_object_or_404(Certificate.objects.defer("snapshot"), for_clients, pk=pk)


def contacts_page(
    request: LabRequest,
    client: Client,
    initial: dict[str, Any],
    act: Callable[[dict[str, Any]], Any],
    form_class: type[ContactsForm] = ContactsForm,
    **options: Any,
) -> HttpResponse:
    options = {
        "button": _("Send"),
        "done": _("Queued for sending. Each certificate's page shows the outcome."),
        **options,
    }
    return form_page(
        request,
        form_class(client.pk, posted(request), initial=initial),
        lambda form: act(form.cleaned_data),
        template="certificates/delivery/contacts.html",
        client=client,
        obstacle=services.why_no_email(request.lab),
        **options,
    )
