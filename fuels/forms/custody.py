from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fuels.models import Sample
from fuels.services import custody
from lab.alphabet import sort_key
from lab.forms.base import LabForm
from lab.forms.fields import DayField, SuggestingInput
from lab.models import User

_STORED = "stored"
_WHEN_LEAVING = {"data-show-when": f"custody={','.join(Sample.Custody.values)}"}


class CustodyForm(LabForm):
    samples = forms.ModelMultipleChoiceField(
        Sample.objects.all(), error_messages={"required": _("Tick at least one sample.")}
    )
    custody = forms.ChoiceField(
        label=_("What happened"), choices=[(_STORED, _("Put in storage")), *Sample.Custody.choices]
    )
    storage_place = forms.CharField(label=_("Storage place"), max_length=100, required=False)
    left_on = DayField(label=_("Date"), required=False, initial=timezone.localdate)
    custody_note = forms.CharField(
        label=_("How, or to whom"), max_length=200, required=False, widget=forms.TextInput(_WHEN_LEAVING)
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        recent = Sample.objects.order_by("-pk").values_list("storage_place", flat=True)[:500]
        attrs = {"dir": "auto", "maxlength": 100, "autofocus": True, "data-show-when": f"custody={_STORED}"}
        self.fields["storage_place"].widget = SuggestingInput(sorted(set(recent) - {""}, key=sort_key), attrs)
        self.fields["left_on"].widget.attrs |= _WHEN_LEAVING

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in super().main_fields() if field.name != "samples"]

    def ticked(self) -> list[int]:
        return [int(pk) for pk in self["samples"].value() or () if pk.isdecimal() and len(pk) < 19]

    def save(self, user: User) -> None:
        data = self.cleaned_data
        if data["custody"] == _STORED:
            custody.store(user, data["samples"], data["storage_place"])
        else:
            custody.release(user, data["samples"], data["custody"], data["left_on"], data["custody_note"])
