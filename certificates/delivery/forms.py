from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from certificates.delivery import services
from lab.forms.base import LabForm
from lab.models import Contact, TestRequest
from lab.reading.text import without_marks


class ContactsField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, contact: Contact) -> str:
        language = dict(settings.LANGUAGES)[contact.language or contact.client.language]
        return " · ".join(f"\u2068{without_marks(part)}\u2069" for part in (contact.name, contact.email, language))


class ContactsForm(LabForm):
    seen_count = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, client_id: int, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["contacts"] = ContactsField(services.reachable(client_id), label=_("Contacts"), required=False)


class RequestContactsForm(ContactsForm):
    apart = forms.BooleanField(label=_("Send each certificate in an email of its own"), required=False)
    again = forms.BooleanField(label=_("Also send those that they have already had"), required=False)


def usual_recipients(request: TestRequest) -> list[int]:
    """The request's own contact and the client's subscribers; failing those, an only contact."""
    ids = list(services.reachable(request.client_id).values_list("pk", flat=True))
    wanted = {request.contact_id, *services.subscribers(request.client_id).values_list("pk", flat=True)}
    return ids if len(ids) == 1 else [pk for pk in ids if pk in wanted]
