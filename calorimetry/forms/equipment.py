from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from calorimetry.models import Calibration, Calorimeter, ReferenceLot, TapeRoll
from calorimetry.services.calibrations import PARTS
from lab.alphabet import sort_key
from lab.forms.base import LabForm, ReasonForm, RecordForm, password_field
from lab.forms.fields import SuggestingInput, form_field
from lab.models import Instrument

_OF_THE_INSTRUMENT = ("name", "serial_number", "maker", "due_on")


class SeriesForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Calibration
        fields = ["bomb", "bomb_volume_l", "bucket"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        earlier = Calibration.objects.filter(calorimeter=self.instance.calorimeter_id)
        for name in ("bomb", "bucket"):
            self.fields[name].widget = SuggestingInput(
                sorted({getattr(c, name) for c in earlier}, key=sort_key), {"dir": "auto"}
            )


class CalorimeterForm(SeriesForm):
    """A calorimeter with its first bomb and bucket. One that is not in the register yet is entered there too."""

    mode = forms.ChoiceField(
        label=_("Type"),
        choices=Calorimeter.Mode,
        help_text=_("Isoperibol: from a trace. Adiabatic: from two readings. Automatic: it gives the corrected rise."),
    )

    def __init__(self, instrument: Instrument, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.instrument = instrument
        self.asked = () if instrument.pk else _OF_THE_INSTRUMENT
        for name in self.asked:
            field: Any = form_field(Instrument._meta.get_field(name))  # type: ignore[arg-type]
            field.widget.attrs.setdefault("dir", "auto")
            self.fields[name] = field
        self.order_fields([*self.asked, "mode"])

    def filled_instrument(self) -> Instrument:
        for name in self.asked:
            setattr(self.instrument, name, self.cleaned_data[name])
        return self.instrument


class FileUnitsForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Calorimeter
        fields = ["file_fuse_unit", "file_acid_unit"]


class LotForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = ReferenceLot
        fields = ["substance", "name", "certified_j_g", "basis", "certificate", "expires_on", "is_active"]


class RollForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = TapeRoll
        fields = ["name", "is_active"]


class PartChangeForm(ReasonForm):
    part = forms.ChoiceField(label=_("What was changed"), choices=PARTS, widget=forms.RadioSelect)
    field_order = ["part", "reason"]


class SigningForm(LabForm):
    """Approves a series, or with a reason signs its record again."""

    version = forms.IntegerField(widget=forms.HiddenInput, min_value=1)
    acknowledged = forms.BooleanField(label=_("I acknowledge the deviations of these runs"), required=False)
    reason = ReasonForm.base_fields["reason"]
    language = forms.ChoiceField(label=_("Language of the record"), choices=settings.LANGUAGES)
    password = password_field()

    def __init__(self, *args: Any, is_revision: bool, has_deviations: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not is_revision:
            del self.fields["reason"]
        if is_revision or not has_deviations:
            del self.fields["acknowledged"]
