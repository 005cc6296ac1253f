from typing import Any

from django.utils.translation import gettext as _

from lab.forms.base import RecordForm
from lab.models import Instrument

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


class InstrumentForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Instrument
        fields = [
            "kind",
            "name",
            "serial_number",
            "maker",
            "calibration_certificate",
            "calibrated_on",
            "due_on",
            *_LIMITS_FOR_KINDS,
            "is_active",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, kinds in _LIMITS_FOR_KINDS.items():
            field = self.fields[name]
            field.label = _("Error limit (±): %(quantity)s") % {"quantity": field.label}
            if getattr(self.instance, name) is None:
                field.widget.attrs["data-show-when"] = f"{self.add_prefix('kind')}={','.join([*kinds, Kind.OTHER])}"
