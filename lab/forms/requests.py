import uuid
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from lab import heat_units
from lab.forms.base import RecordForm
from lab.forms.fields import DayField, NamesSelect, ask_if_far_off
from lab.forms.own_fields import OwnFieldsForm
from lab.forms.planning import urgent_field
from lab.methods import METHODS, Method, methods_for
from lab.models import Client, Contact, Lab, TestRequest, User
from lab.models.base import languages
from lab.services import clients, requests


def _heat_unit_field() -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("Heats also in"), choices={"": _("Only MJ/kg"), **heat_units.SYMBOLS}, required=False
    )


def _designation_field(method: Method, cited: str | None = None) -> forms.ChoiceField:
    """What a request has `cited` stays on offer for it, even if the method no longer lists that."""
    offered = dict.fromkeys([*method.designations, *([cited] if cited else [])])
    choices = [("", _("As usual for the language")), *((name, name) for name in offered)]
    label = _("Standard to cite: %(method)s") % {"method": method.title}
    return forms.ChoiceField(label=label, choices=choices, required=False, initial=cited)


class NewRequestForm(OwnFieldsForm):
    """The top of a registration page, drawn by `lab/requests/_new.html`: an old or new client, and the order."""

    submission_key = forms.UUIDField(widget=forms.HiddenInput, required=False, initial=uuid.uuid4)
    client = forms.ModelChoiceField(
        Client.objects.filter(is_active=True),
        label=_("Client"),
        required=False,
        widget=NamesSelect,
        empty_label=_("A new client…"),
    )
    client_name = forms.CharField(label=_("New client's name"), max_length=200, required=False)
    client_address = forms.CharField(label=_("Address"), max_length=400, required=False)
    contact_name = forms.CharField(label=_("Contact"), max_length=150, required=False)
    contact_email = forms.EmailField(label=_("Contact's email"), max_length=254, required=False)
    contact = forms.ModelChoiceField(Contact.objects.none(), label=_("Contact"), required=False)
    language = forms.ChoiceField(label=_("Certificate language"), choices=languages)
    reference = forms.CharField(label=_("Client's reference"), max_length=100, required=False)
    due_on = DayField(label=_("Due date"), required=False)
    is_urgent = urgent_field()  # of the items, so the page marks them once they are registered

    def __init__(self, item_kind: str, *args: Any, with_heat_unit: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        ask_if_far_off(self.fields["due_on"], ahead=True)
        self.add_own_fields(TestRequest.own_level)
        if with_heat_unit:
            self.fields["heat_unit"] = _heat_unit_field()
        self.methods = [method for method in methods_for(item_kind) if method.is_cited_by_request]
        for method in self.methods:
            self.fields[f"designation_{method.key}"] = _designation_field(method)
        chosen = str(self["client"].value() or "")
        self.chosen_client = Client.objects.filter(pk=chosen).first() if chosen.isdecimal() else None
        self.initial.setdefault("language", (self.chosen_client or Lab.current()).language)
        if self.chosen_client:
            self.fields["contact"].queryset = self.chosen_client.contacts.filter(is_active=True)  # type: ignore[attr-defined]
            self.initial.setdefault("contact", clients.usual_contact(self.chosen_client))
        self.fields["client"].widget.attrs.update(
            {"hx-get": reverse("lab:request_client_fields"), "hx-target": "#client-fields", "autofocus": True}
        )

    def designation_fields(self) -> list[forms.BoundField]:
        return [self[f"designation_{method.key}"] for method in self.methods]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not data.get("client") and not data.get("client_name") and "client_name" not in self.errors:
            self.add_error("client_name", _("Pick a client, or give the name of a new one."))
        return data

    def save(self, user: User) -> TestRequest:
        """Call it in the transaction that registers the items. A resent form raises `AlreadyRegistered`."""
        data = self.cleaned_data
        requests.check_unregistered(data["submission_key"])
        client, contact = data["client"], data["contact"]
        if client is None:
            given = (
                data[name] for name in ("client_name", "language", "client_address", "contact_name", "contact_email")
            )
            client, contact = clients.add_with_contact(user, *given)
        designations = {m.key: chosen for m in self.methods if (chosen := data[f"designation_{m.key}"])}
        values = {name: data[name] for name in ("language", "reference", "due_on")}
        values |= {"client": client, "contact": contact, "designations": designations}
        values["heat_unit"] = data.get("heat_unit", "")
        values["own_fields"] = self.own_values()
        return requests.open_request(user, values, data["submission_key"])


class RequestForm(OwnFieldsForm, RecordForm):
    class Meta(RecordForm.Meta):
        model = TestRequest
        fields = ["client", "contact", "reference", "due_on", "language", "heat_unit"]
        widgets = {"client": NamesSelect}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        ask_if_far_off(self.fields["due_on"], ahead=True)
        self.add_own_fields(TestRequest.own_level, self.instance.own_fields, after="reference")
        self.fields["contact"].queryset = self.instance.client.contacts.all()  # type: ignore[attr-defined]
        keys = set(self.instance.items.values_list("tests__method_key", flat=True))
        ordered = [method for key, method in METHODS.items() if key in keys]
        self.methods = [method for method in ordered if method.is_cited_by_request]
        self.fields["heat_unit"] = _heat_unit_field()
        if ordered and not any(given.symbol == "MJ/kg" for method in ordered for given in method.gives):
            del self.fields["heat_unit"]
        for method in self.methods:
            cited = self.instance.designations.get(method.key)
            self.fields[f"designation_{method.key}"] = _designation_field(method, cited)

    def values(self) -> dict[str, Any]:
        data = self.cleaned_data
        chosen = {m.key: data[f"designation_{m.key}"] or m.designation_for(data["language"]) for m in self.methods}
        designations = self.instance.designations | chosen
        return {**super().values(), "designations": designations, "own_fields": self.own_values()}
