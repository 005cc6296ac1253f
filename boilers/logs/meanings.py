"""What a matched column's heading and values say besides its subject."""

import re
from dataclasses import replace
from decimal import Decimal

from boilers.logs import totals, words
from boilers.logs.spelling import StatedPressure, stated_pressure
from boilers.logs.subjects import FlowUnit, PressureUnit
from lab.quantities import FAHRENHEIT, Unit
from lab.reading.matching import Match, headings
from lab.reading.text import fold
from standards.boiler.constants import NORMAL_PRESSURE_KPA
from standards.rounding import as_decimal

BEFORE, AFTER = "before-economiser", "after-economiser"
_ROUNDING_KPA = Decimal("0.05")  # 1013 mbar and 14.7 psia are the normal pressure


def side_of(found: Match) -> str:
    """Which side of an economiser its heading names, if it names one."""
    if not has(found, words.ECONOMISER):
        return ""
    # In "outlet temperature before the economiser" the outlet is the boiler's.
    for before, after in ((words.BEFORE, words.AFTER), (words.INLET, words.OUTLET)):
        if has(found, before) != has(found, after):
            return BEFORE if has(found, before) else AFTER
    return ""


def first_unit(found: Match) -> Unit:
    return found.subject.units[0]


def flow_unit(flow: Match, *, first: bool = False) -> FlowUnit:
    unit = first_unit(flow) if first else flow.unit
    assert isinstance(unit, FlowUnit)
    return unit


def with_state(flow: Match) -> Match:
    """In "Gas flow, normal (m³/h)" the word belongs to the unit."""
    amount, join, rest = flow_unit(flow).key.partition("_")
    if amount == "m3" and flow_unit(flow).volume and not flow.is_answered and not any(flow.beside):
        for listed, key in ((words.NORMAL, "m3n"), (words.STANDARD, "m3s")):
            if has(flow, listed):
                return replace(flow, unit=next(unit for unit in flow.subject.units if unit.key == key + join + rest))
    return flow


def has(found: Match, listed: str) -> bool:
    text = " ".join(word for heading in found.naming.headings for word in heading.words)
    return any(f" {phrase} " in f" {text} " for phrase in fold(listed).split("|"))


def rises(found: Match) -> bool:
    values = found.column.outline
    # Some historians write the newest row first.
    return any(totals.rises([Decimal(value) for value in each]) for each in (values, values[::-1]))


def with_basis(found: Match) -> Unit:
    unit = found.unit or first_unit(found)
    said = found.qualifiers & {"gauge", "absolute"}
    if not said and (letter := re.search(r"\(([ga])\)", found.column.title.lower())):
        said = frozenset({"gauge" if letter[1] == "g" else "absolute"})
    if not isinstance(unit, PressureUnit) or unit.basis or len(said) != 1:
        return unit
    return next(each for each in found.subject.units if each.key == f"{unit.key}_{min(said)[0]}")


def reference(found: Match, remark: str) -> tuple[Decimal | None, StatedPressure | None]:
    """The temperature in °C and the pressure of a gas volume: by its heading, or a standard one's by `remark`."""
    if not (isinstance(found.unit, FlowUnit) and found.unit.volume):
        return None, None
    text, at = found.column.title, found.stated_at
    if remark and found.unit.volume in ("standard", "imperial") and headings.read(text).temperature is None:
        text, at = remark, headings.read(remark)
    pressure = stated_pressure(text)
    if pressure and pressure.basis != "gauge" and abs(pressure.kpa - as_decimal(NORMAL_PRESSURE_KPA)) < _ROUNDING_KPA:
        pressure = None
    if pressure and found.unit.volume != "working" and not (pressure.basis != "gauge" and 95 <= pressure.kpa <= 105):
        pressure = None  # that of the line: the volume is corrected already
    if at is None or at.temperature is None:
        return None, pressure
    celsius = FAHRENHEIT.to_first(at.temperature) if at.scale == "f" or at.temperature > 31 else at.temperature
    return celsius if 0 <= celsius <= 30 else None, pressure


def names_no_gas(found: Match) -> bool:
    """An economiser's inlet or outlet, which may be the water's."""
    return has(found, words.ECONOMISER) and not has(found, f"{words.FLUE}|{words.GAS}|{words.BEFORE}|{words.AFTER}")


def in_unit(value: Decimal, own: Unit, unit: Unit) -> Decimal | None:
    """A cell that states another unit than the rest of its column."""
    if isinstance(own, FlowUnit) and isinstance(unit, FlowUnit):
        alike = (own.quantity, own.counts, own.volume == "working") == (
            unit.quantity,
            unit.counts,
            unit.volume == "working",
        )
        if not alike:
            return None
    return Decimal(f"{unit.from_first(own.to_first(value)):.6g}") + 0
