"""Flash points and distillation temperatures that were read at the lab's own barometric pressure.

They are corrected as they are entered, so that whatever takes them gets the corrected value. The entry keeps under
`barometric` the pressure, the `readings`, and the corrected values that the sample then `held`.
"""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from fuels.catalogue.bounds import Bounded
from fuels.catalogue.definitions import Edition, Result
from fuels.properties import Stated
from lab.methods import Json
from lab.quantities import CELSIUS, Quantity, Unit, described
from lab.reading.inputs import Inputs
from standards.calculated import barometric
from standards.findings import Finding, Refusal
from standards.rounding import report

_MISTAKEN = (Unit("hpa", "hPa", Decimal("0.1")), Unit("mmhg", "mmHg", Decimal("0.133322")))
PRESSURE = Quantity(
    "barometric", _("Barometric pressure"), (Unit("kpa", "kPa"),), (50, 112), (60, 108), mistaken=_MISTAKEN
)
FIELD = PRESSURE.name
described(PRESSURE)
_FLASH_POINT = "flash_point"


def corrected_in(edition: Edition) -> list[Result]:
    return [
        result
        for result in edition.entered
        if (result.property and result.property.on_curve)
        or (result.key in (_FLASH_POINT, "distillation_95", "distillation_end") and result.symbol == CELSIUS.symbol)
    ]


def read(edition: Edition, inputs: Inputs) -> Decimal | None:
    if not corrected_in(edition) or not inputs.has(FIELD):
        return None
    PRESSURE.check(kpa := inputs.decimal(FIELD))
    return kpa


def correct(edition: Edition, kpa: Decimal, values: dict[str, str], stated: dict[str, Stated | None]) -> dict[str, str]:
    """Corrects one determination in place, and returns its readings by result."""
    readings = {}
    for result in corrected_in(edition):
        if each := stated.get(result.key):
            if each.measured.below_limit:
                raise Refusal(FIELD, "catalogue.bound_uncorrected")
            readings[result.key] = str(each.measured)
            value = _corrected(result, each.measured.value, each.unit, kpa)
            stated[result.key] = replace(each, measured=replace(each.measured, value=value))
        elif text := values.get(result.key):
            if (number := Bounded.stored(text)).sign:
                raise Refusal(FIELD, "catalogue.bound_uncorrected")
            readings[result.key] = text
            values[result.key] = f"{_corrected(result, number.value, CELSIUS, kpa):f}"
    return readings


def _corrected(result: Result, reading: Decimal, unit: Unit, kpa: Decimal) -> Decimal:
    if result.key == _FLASH_POINT:
        return reading + (barometric.flash_point_c(reading, kpa) - reading).normalize()  # with no idle zeros
    value = unit.from_first(barometric.distillation_c(unit.to_first(reading), kpa))
    # Other tests take and print these as they are held.
    return Decimal(report(value, (unit.key == CELSIUS.key and result.quantity.step) or "0.01"))


def held(stated: Iterable[Stated | None]) -> list[str]:
    """If these change, the readings no longer lead to the result, and showing them would correct it twice."""
    return sorted(f"{each.field} {each.measured}" for each in stated if each and each.kind.on_curve)


def findings(inputs: Json) -> list[Finding]:
    if (record := inputs.get("barometric")) is None:
        return []
    kpa = Decimal(record[FIELD])
    if _FLASH_POINT in record["readings"]:
        return barometric.check_flash_point_pressure(kpa)
    return PRESSURE.judge(kpa)


def working(result: Result, record: Json) -> str:
    """Blank for a result that was not corrected."""
    readings = [
        side[result.key] for side in (record.get("readings", {}), record.get("again", {})) if result.key in side
    ]
    if not readings:
        return ""
    equation = "t + 0.25 (101.3 − p)" if result.key == _FLASH_POINT else "t + 0.0009 (101.3 − p)(273 + t)"
    return f"t = {', '.join(readings)}; p = {record[FIELD]} kPa\n{equation}\n"
