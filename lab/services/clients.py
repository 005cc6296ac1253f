from django.db import transaction
from django.utils.translation import gettext as _

from lab.access import require
from lab.errors import Refused
from lab.models import Client, Contact, Item, Role, User
from lab.search import search_text
from lab.services import items, records


@transaction.atomic
def save_client(user: User, client: Client, values: records.Values, version: int | None = None) -> Client:
    require(user, Role.ANALYST)
    name, address = (values.get(field, getattr(client, field)) for field in ("name", "address"))
    if Client.objects.filter(search_text=search_text(name, address)).exclude(pk=client.pk).exists():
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


def usual_contact(client: Client) -> Contact | None:
    """The contact on the client's last request, or else its first."""
    last = client.requests.filter(contact__is_active=True).select_related("contact").order_by("-pk").first()
    return last.contact if last else client.contacts.filter(is_active=True).first()
