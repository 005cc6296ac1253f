"""The exports of the lab's own lists."""

from operator import attrgetter

from django.db.models import Count, Q
from django.utils.translation import gettext as _

from lab.exports.listings import Columns, Listing, day_cell, own_columns, register
from lab.filters import InstrumentFilter, ItemFilter, ListFilter, RequestFilter
from lab.models import Client, Instrument, Item, TestRequest


def register_all() -> None:
    clients = Client.objects.prefetch_related("contacts")
    requests = TestRequest.objects.select_related("client", "contact").annotate(count=Count("items")).order_by("-pk")
    requests = requests.annotate(urgent_count=Count("items", filter=Q(items__is_urgent=True)))
    register("clients", Listing("lab:clients", ListFilter, clients.all, _clients))
    register("requests", Listing("lab:requests", RequestFilter, requests.all, _requests))
    register("instruments", Listing("lab:instruments", InstrumentFilter, Instrument.objects.all, _instruments))
    register(
        "search",
        Listing(
            "lab:search", ItemFilter, lambda: Item.objects.select_related(*Item.with_kinds()).order_by("-pk"), _items
        ),
    )


def _clients() -> Columns:
    def contacts(client: Client) -> str:
        active = (contact for contact in client.contacts.all() if contact.is_active)
        return "; ".join(", ".join(filter(None, [each.name, each.email, each.phone])) for each in active)

    return [
        (_("Name"), lambda client: client.name),
        (_("Address"), lambda client: client.address),
        (_("Certificate language"), lambda client: client.get_language_display()),
        (_("Contacts"), contacts),
        (_("Offer for new requests"), lambda client: _("Yes") if client.is_active else _("No")),
    ]


def _requests() -> Columns:
    return [
        (_("Test request"), lambda order: order.number),
        (_("Client"), lambda order: order.client.name),
        (_("Contact"), lambda order: order.contact and order.contact.name),
        (_("Client's reference"), lambda order: order.reference),
        (_("Registered"), lambda order: day_cell(order.created_at)),
        (_("Due date"), lambda order: day_cell(order.due_on)),
        (_("Certificate language"), lambda order: order.get_language_display()),
        (_("Number of items"), lambda order: order.count),
        (_("Urgent"), lambda order: _("Yes") if order.urgent_count else None),
        *own_columns(TestRequest.own_level, attrgetter("own_fields")),
    ]


def _items() -> Columns:
    return [
        (_("Number"), lambda item: item.number),
        (_("Kind"), lambda item: item.kind_name),
        (_("Description"), lambda item: item.specific.summary),
        (_("Client"), lambda item: item.request.client.name),
        (_("Test request"), lambda item: item.request.number),
        (_("Registered"), lambda item: day_cell(item.created_at)),
        (_("Due date"), lambda item: day_cell(item.request.due_on)),
        (_("Status"), lambda item: item.get_status_display()),
        (_("Urgent"), lambda item: _("Yes") if item.is_urgent else None),
    ]


def _instruments() -> Columns:
    return [
        (_("Name"), lambda instrument: instrument.name),
        (_("Kind"), lambda instrument: instrument.get_kind_display()),
        (_("Serial number"), lambda instrument: instrument.serial_number),
        (_("Maker and model"), lambda instrument: instrument.maker),
        (_("Calibration certificate"), lambda instrument: instrument.calibration_certificate),
        (_("Calibrated on"), lambda instrument: day_cell(instrument.calibrated_on)),
        (_("Calibration due"), lambda instrument: day_cell(instrument.due_on)),
        *((f"± {f.verbose_name} ({f.unit})", attrgetter(f.name)) for f in Instrument.limit_fields()),
        (_("In service"), lambda instrument: _("Yes") if instrument.is_active else _("No")),
    ]
