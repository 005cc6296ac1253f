"""A boiler, and putting it on test."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from boilers.models import Boiler, BoilerTest
from lab.forms.base import LabForm, RecordForm
from lab.models import Client


class NewBoilerForm(RecordForm):
    """For a page that has settled the client by itself."""

    condensing = forms.BooleanField(label=_("It is a condensing boiler"), required=False)

    class Meta(RecordForm.Meta):
        model = Boiler
        fields = ["name", "site", "kind", "rated_output_kw", "maker", "serial_number"]

    def values(self) -> dict[str, Any]:
        return super().values() | {"condensing": self.cleaned_data["condensing"]}


class BoilerForm(NewBoilerForm):
    class Meta(NewBoilerForm.Meta):
        fields = ["client", *NewBoilerForm.Meta.fields]


class BoilerTestForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = BoilerTest
        fields = ["purpose", "condition", "parties", "witnesses"]


class WhichBoilerForm(LabForm):
    """One of the chosen client's boilers. It is fetched again whenever another client is chosen."""

    boiler = forms.ModelChoiceField(
        Boiler.objects.none(), label=_("Boiler"), required=False, empty_label=_("A new boiler…")
    )

    def __init__(self, client: Client | None, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["boiler"]
        field.queryset = Boiler.objects.filter(client=client) if client else Boiler.objects.none()
        field.label_from_instance = lambda boiler: f"{boiler.name} · {boiler.site}"
