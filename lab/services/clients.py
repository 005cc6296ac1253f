from django.db import transaction
from django.utils.translation import gettext as _

from lab.access import require
from lab.errors import Refused
from lab.models import Client, Contact, Item, Role, User
from lab.search import WORDS_FOLLOW, search_text
from lab.services import items, records


@transaction.atomic
def save_client(user: User, client: Client, values: records.Values, version: int | None = None) -> Client:
    require(user, Role.ANALYST)
    name, address = (values.get(field, getattr(client, field)) for field in ("name", "address"))
    if (
        Client.objects.filter(search_text__startswith=search_text(name, address) + WORDS_FOLLOW)
        .exclude(pk=client.pk)
        .exists()
    ):
        raise Refused(_("There is already a client with this name and address."), "name")
    stored = Client.objects.filter(pk=client.pk).values("name", "version").first()
    client = records.save(user, client, values, version)
    if stored and stored["version"] != client.version:
        items.details_changed(Item.objects.filter(request__client=client), reindex=stored["name"] != client.name)
    return client


@transaction.atomic
def save_contact(user: User, contact: Contact, values: records.Values, version: int | None = None) -> Contact:
    require(user, Role.ANALYST)
    contact = records.save(user, contact, values, version)
    items.details_changed(Item.objects.filter(request__contact=contact), reindex=False)
    return contact


@transaction.atomic
def add_with_contact(
    user: User, name: str, language: str, address: str = "", contact_name: str = "", contact_email: str = ""
) -> tuple[Client, Contact | None]:
    """A new client as a registration gives it, with a refusal beside that form's field."""
    try:
        client = save_client(user, Client(), {"name": name, "address": address, "language": language})
    except Refused as refused:
        raise Refused(refused.message, "client_name") from None
    if not (contact_name or contact_email):
        return client, None
    values = {"name": contact_name or contact_email[:150], "email": contact_email}
    return client, save_contact(user, Contact(client=client), values)


def usual_contact(client: Client) -> Contact | None:
    """The contact on the client's last request, or else its first."""
    last = client.requests.filter(contact__is_active=True).select_related("contact").order_by("-pk").first()
    return last.contact if last else client.contacts.filter(is_active=True).first()
