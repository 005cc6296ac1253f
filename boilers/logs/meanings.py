"""What a matched column's heading and values say besides its subject."""

import re
from dataclasses import replace
from decimal import Decimal

from boilers.logs import totals, words
from boilers.logs.subjects import FlowUnit, PressureUnit
from lab.quantities import FAHRENHEIT, Unit
from lab.reading.matching import Match
from lab.reading.text import fold

BEFORE, AFTER = "before-economiser", "after-economiser"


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
    return not {word for heading in found.naming.headings for word in heading.words}.isdisjoint(fold(listed).split("|"))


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


def reference_c(found: Match) -> Decimal | None:
    at = found.stated_at
    if not (isinstance(found.unit, FlowUnit) and found.unit.volume) or at is None or at.temperature is None:
        return None
    celsius = FAHRENHEIT.to_first(at.temperature) if at.scale == "f" or at.temperature > 31 else at.temperature
    return celsius if 0 <= celsius <= 30 else None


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
