"""A boiler, and putting it on test."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from boilers.models import Boiler, BoilerTest
from boilers.output_units import RATING_UNITS
from lab.forms.base import LabForm, RecordForm
from lab.forms.fields import NumberField
from lab.models import Client


class NewBoilerForm(RecordForm):
    """For a page that has settled the client by itself."""

    condensing = forms.BooleanField(label=_("It is a condensing boiler"), required=False)

    class Meta(RecordForm.Meta):
        model = Boiler
        fields = ["name", "site", "kind", "rated_output_kw", "rated_output_unit", "maker", "serial_number"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        """The rating is typed and shown in the unit chosen beside it."""
        super().__init__(*args, **kwargs)
        unit = self.data.get(self.add_prefix("rated_output_unit"), "")
        plausible = RATING_UNITS.get(unit, RATING_UNITS["kw"]).span((50, 200_000))
        self.fields["rated_output_kw"] = NumberField(
            label=_("Rated output"), plausible=plausible, help_text=_("Useful heat, as the nameplate gives it.")
        )
        self.fields["rated_output_unit"].required = False
        if self.instance.pk:
            self.initial["rated_output_kw"] = Decimal(self.instance.rated_output)

    def values(self) -> dict[str, Any]:
        values = super().values() | {"condensing": self.cleaned_data["condensing"]}
        values["rated_output"] = values.pop("rated_output_kw")
        return values | {"rated_output_unit": values["rated_output_unit"] or "kw"}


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
