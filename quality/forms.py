from base64 import b64decode, b64encode
from typing import Any
from uuid import uuid4

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from lab.forms.base import LabForm, RecordForm, VersionedForm, password_field
from lab.forms.fields import DayField, MomentField, NumberField
from lab.models import Instrument
from quality import measured
from quality.models import Chart, Material, Round

MOST_BYTES = 1_000_000


class MaterialForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Material
        fields = ("name", "lot", "expires_on", "is_active")


class _OfResultForm(RecordForm):
    """The result and the instrument are chosen once."""

    quantity = forms.ChoiceField(label=_("Result"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            del self.fields["quantity"], self.fields["instrument"]
            return
        self._offered = measured.offered()
        fields: Any = self.fields
        fields["quantity"].choices = [("", _("Choose…")), *((key, each.title) for key, each in self._offered.items())]
        fields["instrument"].queryset = Instrument.objects.filter(is_active=True)
        self.order_fields(["quantity", "instrument"])

    def values(self) -> dict[str, Any]:
        if "quantity" not in self.fields:
            return super().values()
        chosen = self._offered[self.cleaned_data["quantity"]]
        return super().values() | {"method_key": chosen.method_key, "quantity": chosen.field}


class ChartForm(_OfResultForm):
    folded = (
        *("ewma_weight", "side_run", "trend_run", "least_results", "least_distinct", "normality_limit"),
        "least_rounds",
    )

    class Meta(RecordForm.Meta):
        model = Chart
        fields = (
            *("instrument", "every_days", "certified_value", "certified_uncertainty", "tolerance", "rules"),
            *("ewma_weight", "side_run", "trend_run", "least_results", "least_distinct", "normality_limit"),
            *("least_rounds", "is_active"),
        )


class RoundForm(_OfResultForm):
    class Meta(RecordForm.Meta):
        model = Round
        fields = (
            *("instrument", "provider", "name", "tested_on", "result", "result_expanded", "assigned", "sigma"),
            *("assigned_expanded", "robust_sd", "laboratories"),
        )


class PointForm(LabForm):
    """A control's one line. Several may stand on a page."""

    tested_at = MomentField(label=_("Time of test"), required=False)
    key = forms.UUIDField(widget=forms.HiddenInput, required=False, initial=uuid4)

    def __init__(self, chart: Chart, data: Any = None) -> None:
        super().__init__(data, auto_id=f"control-{chart.pk}-%s")
        about = chart.measured
        self.chart = chart
        self.fields["value"] = NumberField(
            label=_("Control result"), unit=about.unit.symbol, plausible=about.quantity.plausible(about.unit)
        )


class DaysForm(LabForm):
    first_day = DayField(label=_("First day"), required=False)
    last_day = DayField(label=_("Last day"), required=False)


class SheetForm(LabForm):
    """The file travels with the page while its questions are answered, so that nothing is stored until the end."""

    file = forms.FileField(
        label=_("File"), required=False, help_text=_("CSV or XLSX, with a date and a result in each row.")
    )
    pasted = forms.CharField(label=_("Or paste the cells"), required=False, strip=False, widget=forms.Textarea)
    held = forms.CharField(required=False, widget=forms.HiddenInput)
    name = forms.CharField(required=False, widget=forms.HiddenInput)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if upload := given.get("file"):
            name, content = upload.name, upload.read(MOST_BYTES + 1)
        elif given.get("pasted", "").strip():
            name, content = "pasted.txt", given["pasted"].encode("utf-8-sig")
        else:
            try:
                name, content = given.get("name", ""), b64decode(given.get("held", ""))
            except ValueError:
                name, content = "", b""
        if not content and not self.errors:
            self.add_error("file", _("Choose a file, or paste the cells."))
        if len(content) > MOST_BYTES:
            self.add_error("file", _("A sheet of control results may have up to 1 MB."))
        return given | {"name": name, "content": content, "held": b64encode(content).decode()}


class ClosingForm(VersionedForm):
    cause = forms.CharField(label=_("Cause"), max_length=2000, widget=forms.Textarea)
    action = forms.CharField(
        label=_("Action taken"),
        max_length=2000,
        widget=forms.Textarea,
        help_text=_("Say also what was decided about the clients' results."),
    )
    exclude = forms.BooleanField(
        label=_("Exclude its control results for this cause"),
        required=False,
        help_text=_("They stay on the chart, and no longer count in the EWMA or the uncertainty."),
    )


class ReportForm(LabForm):
    first_day = DayField(label=_("First day"))
    last_day = DayField(label=_("Last day"))
    language = forms.ChoiceField(label=_("Language"), choices=settings.LANGUAGES)
    password = password_field()
