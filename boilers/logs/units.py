"""Kept for programs written against 0.1.0. The units are those of `boilers.quantities`."""

from dataclasses import dataclass
from decimal import Decimal

from boilers.quantities import READINGS
from lab.reading import units
from lab.reading.matching import headings
from lab.reading.numbers import Plausible
from standards.rounding import plain

_BASES = {"gauge": {"gauge", "g", "man"}, "absolute": {"absolute", "a", "abs"}}


@dataclass(frozen=True)
class Unit:
    """The value in the set's own unit is (logged + offset) · factor."""

    name: str
    spelling: str
    factor: Decimal = Decimal(1)
    offset: Decimal = Decimal(0)

    def convert(self, logged: Decimal) -> str:
        if self.factor == 1 and not self.offset:
            return f"{logged:f}"
        return plain((logged + self.offset) * self.factor, 5)

    def plausible(self, own: Plausible) -> Plausible:
        low, high = (end / float(self.factor) - float(self.offset) for end in own)
        return low, high


# Without the units that rest on a reference state, as this has nowhere to record one.
UNITS = {
    quantity.symbol: [
        Unit(unit.symbol, units.unit_of(unit.symbol), unit.factor, unit.offset)
        for unit in quantity.units
        if unit.factor and not any(part in unit.key for part in ("m3s", "scf", "mg_"))
    ]
    for quantity in READINGS.values()
}


def unit_in(header: str, own: str) -> Unit | None:
    """The unit that a header names; the set's own if it names none; None if it names one that cannot be converted."""
    heading = headings.read(header)
    stated = [*heading.units, *filter(None, map(units.doubtful, sorted(heading.bracketed - {"g"})))]
    spelt = {spelling for unit in stated for spelling in units.readings_of(unit)}
    return next((unit for unit in UNITS[own] if unit.spelling in spelt), None if heading.units else UNITS[own][0])


def pressure_basis_in(header: str) -> str | None:
    """`gauge` or `absolute`, if the header says which."""
    return next((basis for basis, words in _BASES.items() if words & set(headings.read(header).words)), None)
