from typing import Any

from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema

from lab.filters import ListFilter
from lab.models import Client, Contact
from lab.services import clients
from labsite.api.gate import ApiRequest
from labsite.api.paging import Page, documented, page
from labsite.api.reading import Payload, Version, values_for, within

router = Router(tags=["clients"])


class ContactOut(Schema):
    id: int
    version: int
    client_id: int
    name: str
    email: str
    phone: str
    language: str
    is_active: bool


class ClientOut(Schema):
    id: int
    version: int
    name: str
    address: str
    language: str
    is_active: bool
    contacts: list[ContactOut]


class ContactDetails(Payload):
    email: str | None = None
    phone: str | None = None
    language: str | None = Field(None, description="`en`, `es` or `fa`, if it differs from the client's.")


class NewContact(ContactDetails):
    name: str


class ContactChange(ContactDetails):
    name: str | None = None
    is_active: bool | None = None
    version: Version = None


class ClientDetails(Payload):
    address: str | None = None
    language: str | None = Field(None, description="Of its certificates: `en`, `es` or `fa`. At first, the lab's.")


class NewClient(ClientDetails):
    name: str
    contacts: list[NewContact] = Field([], max_length=50)


class ClientChange(ClientDetails):
    name: str | None = None
    is_active: bool | None = None
    version: Version = None


@router.get("/clients", response=Page[ClientOut], openapi_extra=documented(ListFilter))
def list_clients(request: ApiRequest) -> Any:
    return page(request, Client.objects.prefetch_related("contacts"), ListFilter)


@router.post("/clients", response={201: ClientOut})
def create_client(request: ApiRequest, body: NewClient) -> Client:
    client = clients.save_client(request.auth, Client(language=request.lab.language), values_for(Client, body))
    for i, contact in enumerate(body.contacts):
        with within(f"contacts[{i}]"):
            clients.save_contact(request.auth, Contact(client=client), values_for(Contact, contact))
    return client


@router.get("/clients/{int:id}", response=ClientOut)
def get_client(request: ApiRequest, id: int) -> Client:
    return get_object_or_404(Client, pk=id)


@router.patch("/clients/{int:id}", response=ClientOut)
def change_client(request: ApiRequest, id: int, body: ClientChange) -> Client:
    return clients.save_client(request.auth, get_client(request, id), values_for(Client, body), body.version)


@router.post("/clients/{int:id}/contacts", response={201: ContactOut})
def create_contact(request: ApiRequest, id: int, body: NewContact) -> Contact:
    return clients.save_contact(request.auth, Contact(client=get_client(request, id)), values_for(Contact, body))


@router.patch("/contacts/{int:id}", response=ContactOut)
def change_contact(request: ApiRequest, id: int, body: ContactChange) -> Contact:
    contact = get_object_or_404(Contact, pk=id)
    return clients.save_contact(request.auth, contact, values_for(Contact, body), body.version)
