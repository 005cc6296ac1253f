from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from calorimetry import quantities
from calorimetry.forms import choices, uploads
from calorimetry.quantities import FIELDS
from lab.forms.base import VersionedForm, password_field
from lab.forms.fields import DayField, NumberField, as_validation_error, ask_if_far_off
from lab.forms.instruments import LONGEST_INTERVAL
from lab.models import StoredFile
from lab.reading.tables.limits import check_size

_W_UNITS = {"energy_equivalent_j_c": "J/°C", "energy_equivalent_cal_c": "cal/°C"}


def _number(name: str, *, required: bool = True) -> NumberField:
    field = FIELDS[name]
    return NumberField(label=field.label, unit=field.symbol, plausible=field.plausible, required=required)


class OriginForm(VersionedForm):
    """The lab's earlier record. Its copy is stored at once, so that a refused form does not lose it."""

    record = forms.CharField(
        label=_("The record behind it"), max_length=200, help_text=_("Such as a logbook and page, or a report number.")
    )
    copy = forms.FileField(label=_("Copy of the record"), required=False, help_text=_("Optional: a scan or a file."))
    kept = forms.CharField(widget=forms.HiddenInput, required=False)

    def clean_copy(self) -> None:
        if upload := self.cleaned_data["copy"]:
            with as_validation_error():
                check_size(upload.size)
            file = uploads.keep(upload.name[-200:], upload.read())
            self.data = self.data.copy()  # type: ignore[attr-defined]
            self.data["kept"] = uploads.token_of(file)

    def kept_file(self) -> StoredFile | None:
        return uploads.file_of(str(self.data.get("kept", "")))


class ExistingWForm(OriginForm):
    w = NumberField(label=_("Energy equivalent"), plausible=(500, 50_000))
    w_unit = forms.ChoiceField(label=_("Unit"), choices=_W_UNITS)
    determined_on = DayField(label=_("Date of its last run"))
    ask_if_far_off(determined_on, LONGEST_INTERVAL)
    run_count = NumberField(label=_("Number of runs"), plausible=(1, 100), initial="6")
    rsd_pct = NumberField(label=_("Relative standard deviation"), unit="%", plausible=(0, 10))
    oxygen = forms.ChoiceField(label=_("Pressure is read as"), choices=choices.OXYGEN)
    pressure = NumberField(label=_("Oxygen pressure"), plausible=(1, 600))
    rise_c = _number("rise_c")
    mean_c = _number("mean_c")
    bucket_water_g = _number("bucket_water_g", required=False)
    acknowledged = forms.BooleanField(label=_("I acknowledge these deviations"), required=False)
    language = forms.ChoiceField(label=_("Language of the record"), choices=settings.LANGUAGES)
    password = password_field()

    def stated(self) -> dict[str, Any]:
        typed = self.cleaned_data
        named = {name: typed[name] for name in ("determined_on", "run_count", "rsd_pct", "rise_c", "mean_c")}
        in_their_units = {typed["w_unit"]: typed["w"], choices.OXYGEN_FIELDS[typed["oxygen"]]: typed["pressure"]}
        return named | in_their_units | {"bucket_water_g": typed["bucket_water_g"]}

    def field_for(self, name: str | None) -> str | None:
        return super().field_for("w" if name in _W_UNITS else "pressure" if name in quantities.OXYGEN else name)
