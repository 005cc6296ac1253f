"""A test's stored entry as the values of the entry form's fields. The API may have given them in other units."""

from decimal import Decimal
from typing import Any

from lab.methods import Json
from lab.reading.inputs import number_from
from standards.findings import Refusal
from standards.rounding import plain
from standards.vapour_pressure.units import KPA_PER_PSI, Degrees

_OTHER = {"c": "f", "f": "c", "kpa": "psia", "psia": "kpa"}


def section(data: Json, name: str) -> Json:
    return data[name] if isinstance(data.get(name), dict) else {}


def unit_used(data: Json, stems: tuple[str, ...], units: tuple[str, str], default: str) -> str:
    return next((unit for stem in stems for unit in units if data.get(f"{stem}_{unit}") is not None), default)


def number(value: Any) -> Decimal | str | None:
    """What is no number comes back as it was given, for the analyst to correct."""
    try:
        return None if value in (None, "") else number_from(value, "")
    except Refusal:
        return str(value)


def values(data: Json, stem: str, unit: str, *, span: bool = False) -> list[Any]:
    """The one value or several of `stem`, in `unit`. A `span` is a difference of temperatures."""
    given_unit = unit_used(data, (stem,), (unit, _OTHER[unit]), unit)
    given = data.get(f"{stem}_{given_unit}")
    return [converted(each, given_unit, unit, span=span) for each in (given if isinstance(given, list) else [given])]


def converted(value: Any, given_unit: str, unit: str, *, span: bool = False) -> Decimal | str | None:
    given = number(value)
    if given_unit == unit or not isinstance(given, Decimal):
        return given
    if unit in ("kpa", "psia"):
        result = float(given) * KPA_PER_PSI if unit == "kpa" else float(given) / KPA_PER_PSI
    elif span:
        result = Degrees(unit).span_from_f(Degrees(given_unit).span_to_f(float(given)))
    else:
        result = Degrees(unit).from_f(Degrees(given_unit).to_f(float(given)))
    return Decimal(plain(result))
