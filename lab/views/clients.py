from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from lab.access import LabRequest, role
from lab.filters import ListFilter
from lab.forms.clients import ClientForm, ContactForm
from lab.models import Client, Contact, Item, Role
from lab.services.clients import save_client, save_contact
from lab.views.pages import page_of, record_page


@role(Role.VIEWER)
def client_list(request: LabRequest) -> HttpResponse:
    filters = ListFilter(request.GET, Client.objects.prefetch_related("contacts"))
    return render(
        request, "lab/clients/list.html", {"filters": filters, "page": page_of(request, filters.best_first())}
    )


@role(Role.VIEWER)
def client_detail(request: LabRequest, pk: int) -> HttpResponse:
    client = get_object_or_404(Client, pk=pk)
    items = Item.objects.filter(request__client=client).select_related(*Item.with_kinds()).order_by("-pk")
    return render(request, "lab/clients/detail.html", {"client": client, "page": page_of(request, items, 20)})


@role(Role.ANALYST)
def client_edit(request: LabRequest, pk: int | None = None) -> HttpResponse:
    client = get_object_or_404(Client, pk=pk) if pk else Client(language=request.lab.language)
    title = _("Edit client") if pk else _("Add a client")
    back = client.get_absolute_url() if pk else reverse("lab:clients")
    return record_page(request, ClientForm, client, save_client, title=title, back=back)


@role(Role.ANALYST)
def contact_add(request: LabRequest, pk: int) -> HttpResponse:
    contact = Contact(client=get_object_or_404(Client, pk=pk))
    back = contact.get_absolute_url()
    return record_page(request, ContactForm, contact, save_contact, title=_("Add a contact"), back=back)


@role(Role.ANALYST)
def contact_edit(request: LabRequest, pk: int) -> HttpResponse:
    contact = get_object_or_404(Contact, pk=pk)
    back = contact.get_absolute_url()
    return record_page(request, ContactForm, contact, save_contact, title=_("Edit contact"), back=back)
