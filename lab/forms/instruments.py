from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext as _

from lab.forms.base import RecordForm
from lab.forms.fields import DocumentField, ask_if_far_off
from lab.models import Instrument, InstrumentCalibration, OutOfService, StoredFile

Kind = Instrument.Kind
_LIMITS_FOR_KINDS = {
    "error_c": (Kind.CALORIMETER, Kind.THERMOMETER, Kind.GAS_ANALYSER),
    "error_g": (Kind.BALANCE,),
    "error_kpa": (Kind.PRESSURE_GAUGE,),
    "error_o2_points": (Kind.GAS_ANALYSER,),
    "error_co2_points": (Kind.GAS_ANALYSER,),
    "error_co_pct_of_range": (Kind.GAS_ANALYSER,),
    "error_pct_of_reading": (Kind.FLOW_METER, Kind.BALANCE, Kind.PRESSURE_GAUGE),
}
_OF_A_CALIBRATION = ("calibration_certificate", "calibrated_on", "due_on")
# Few calibrations hold for longer.
LONGEST_INTERVAL = timedelta(days=6 * 365)


class _CalibratedForm(RecordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in _LIMITS_FOR_KINDS:
            self.fields[name].label = _("Error limit (±): %(quantity)s") % {"quantity": self.fields[name].label}
        ask_if_far_off(self.fields["calibrated_on"], LONGEST_INTERVAL)
        if self["calibrated_on"].data:  # without one, a distant due date is how labs say “never”
            ask_if_far_off(self.fields["due_on"], LONGEST_INTERVAL, ahead=True)
        self.fields["upload"] = DocumentField(label=_("Certificate file"), required=False)
        names = [name for name in self.fields if name != "upload"]
        self.order_fields([*names[: names.index("due_on") + 1], "upload"])

    def values(self) -> dict[str, Any]:
        upload = self.cleaned_data["upload"]
        return super().values() | ({"file": StoredFile.keep(*upload)} if upload else {})


class _OfAnInstrument(RecordForm):
    """An entry of its history. A stored one is corrected with a reason, or struck out."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["reason"] = forms.CharField(label=_("Reason"), max_length=1000, required=False)
        else:
            del self.fields["is_struck_out"]

    def clean(self) -> dict[str, Any]:
        super().clean()
        data = self.cleaned_data
        replaced = (name for name in self.changed_data if name == "is_struck_out" or self.initial.get(name))
        if self.instance.pk and not data.get("reason") and set(replaced) - {"version"}:
            self.add_error("reason", _("Give a reason."))
        return data

    def values(self) -> dict[str, Any]:
        return super().values() | {"reason": self.cleaned_data.get("reason", "")}


class InstrumentForm(_CalibratedForm):
    class Meta(RecordForm.Meta):
        model = Instrument
        fields = ["kind", "name", "serial_number", "maker", *_OF_A_CALIBRATION, *_LIMITS_FOR_KINDS, "is_active"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["calibrated_on"].help_text = _("A later date is kept as a new calibration.")
        for name, kinds in _LIMITS_FOR_KINDS.items():
            if getattr(self.instance, name) is None:
                shown = f"{self.add_prefix('kind')}={','.join([*kinds, Kind.OTHER])}"
                self.fields[name].widget.attrs["data-show-when"] = shown


class CalibrationForm(_OfAnInstrument, _CalibratedForm):
    class Meta(RecordForm.Meta):
        model = InstrumentCalibration
        fields = [*_OF_A_CALIBRATION, *_LIMITS_FOR_KINDS, "is_struck_out"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        instrument = self.instance.instrument
        if self.instance.pk is None:
            self.fields["calibrated_on"].required = True
            self.initial.update({name: getattr(instrument, name) for name in _LIMITS_FOR_KINDS})
        for name, kinds in _LIMITS_FOR_KINDS.items():
            if self.initial[name] is None and instrument.kind not in (*kinds, Kind.OTHER):
                del self.fields[name]


class SpellForm(_OfAnInstrument):
    class Meta(RecordForm.Meta):
        model = OutOfService
        fields = ["starts_at", "ends_at", "cause", "is_struck_out"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["starts_at"].help_text = _("If it may have read wrongly before then, give that earlier time.")
        self.fields["ends_at"].help_text = _("Blank while it is out of service.")
        self._stored = {name: self.initial.get(name) for name in ("starts_at", "ends_at")}
        for name, moment in self._stored.items():
            ask_if_far_off(self.fields[name])
            self.initial[name] = moment and moment.replace(second=0, microsecond=0)
        self.initial["starts_at"] = self.initial["starts_at"] or timezone.now()

    def values(self) -> dict[str, Any]:
        # The fields show no seconds; leaving one alone must not count as a change.
        untouched = {name: at for name, at in self._stored.items() if at and name not in self.changed_data}
        return super().values() | untouched
