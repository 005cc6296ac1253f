"""What a lab's earlier record must state of an existing W. It is held to the limits of a first series."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from calorimetry import slips
from calorimetry.inputs import read_oxygen_mpa, read_rejection
from calorimetry.models import Calibration
from calorimetry.quantities import FIELDS, OXYGEN
from lab.errors import Refused
from lab.heat_units import JOULES_PER_CALORIE
from lab.methods import Json
from lab.reading.inputs import Inputs
from standards.bomb import conditions, corrections, series
from standards.findings import Finding, Level, Refusal
from standards.rounding import plain

_W, _W_IN_CALORIES = "energy_equivalent_j_c", "energy_equivalent_cal_c"


def read(given: Mapping[str, Any], calibration: Calibration) -> Json:
    """For `Calibration.stated`, with W in J/°C and the oxygen absolute in MPa.

    `given` has `energy_equivalent_j_c` or `energy_equivalent_cal_c`, `determined_on`, `run_count`, `rsd_pct`, the
    oxygen in any unit, `rise_c`, `mean_c`, and if it is known `bucket_water_g`.
    """
    inputs = Inputs(given)
    typed = inputs.one_of(_W, _W_IN_CALORIES)
    numbers = {name: inputs.decimal(name) for name in (typed, "rsd_pct", "rise_c", "mean_c")}
    numbers |= {"bucket_water_g": inputs.decimal("bucket_water_g")} if inputs.has("bucket_water_g") else {}
    corrections.require_positive(**{name: float(value) for name, value in numbers.items()})
    FIELDS["mean_c"].quantity.check(numbers["mean_c"])
    if typed == _W_IN_CALORIES:
        numbers[_W] = numbers[typed] * JOULES_PER_CALORIE
    if rejected := read_rejection(inputs):
        raise rejected
    if (oxygen_mpa := read_oxygen_mpa(inputs)) is None:
        raise Refusal(OXYGEN[0], "input.missing")
    if inputs.decimal("run_count") < series.RUNS:
        raise Refused(_("The method asks for at least six runs."), "run_count")
    if numbers["rsd_pct"] > Decimal(str(series.RSD_LIMIT_PCT)):
        raise Refused(_("The method allows at most 0.1 %, so this W cannot be used. Fire a new series."), "rsd_pct")
    stated = {name: f"{value:f}" for name, value in numbers.items()} | {"oxygen_mpa": plain(oxygen_mpa, 5)}
    day = _day(given.get("determined_on"), calibration)
    return stated | {"determined_on": day.isoformat(), "run_count": inputs.text("run_count")}


def findings(stated: Json) -> list[Finding]:
    inputs = Inputs(stated)
    water_g = inputs.optional_number("bucket_water_g")
    own = conditions.Conditions(inputs.number("oxygen_mpa"), bucket_water_g=water_g)
    blank = [conditions.blank("bucket_water_g")] if water_g is None else []
    slipped = slips.of_equivalent(inputs.number(_W), water_g, _W)
    slipped += slips.of_fields(inputs, ("oxygen_mpa", "rise_c", "mean_c", "bucket_water_g"))
    return slipped + conditions.findings(own) + blank


def deviations(stated: Json) -> list[Finding]:
    return [finding for finding in findings(stated) if finding.level is Level.DEVIATION]


def _day(day: date | None, calibration: Calibration) -> date:
    if day is None:
        raise Refusal("determined_on", "input.missing")
    if day > timezone.localdate():
        raise Refused(_("This date lies in the future."), "determined_on")
    if calibration.starts_at and day < timezone.localdate(calibration.starts_at):
        raise Refused(_("A part was changed after that date, so that W no longer holds."), "determined_on")
    return day
