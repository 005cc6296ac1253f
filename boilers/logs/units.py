"""The units in which loggers write, and their conversion to those of a set of readings."""

import re
from dataclasses import dataclass
from decimal import Decimal

from lab.reading.numbers import Plausible
from lab.reading.text import fold
from standards.rounding import plain


@dataclass(frozen=True)
class Unit:
    """The value in the set's own unit is (logged + offset) · factor."""

    name: str
    spelling: str  # a pattern for it in a folded header
    factor: Decimal = Decimal(1)
    offset: Decimal = Decimal(0)

    def convert(self, logged: Decimal) -> str:
        """A value that needs no conversion keeps the digits that were logged."""
        if self.factor == 1 and not self.offset:
            return f"{logged:f}"
        return plain((logged + self.offset) * self.factor, 5)

    def plausible(self, own: Plausible) -> Plausible:
        low, high = (end / float(self.factor) - float(self.offset) for end in own)
        return low, high


def _per(amount: str, spelling: str) -> list[Unit]:
    times = (("h", "h|hr|hora", 1), ("min", "min", 60), ("s", "s|sec", 3600))
    return [Unit(f"{amount}/{time}", f"(?:{spelling})[/ _](?:{words})", Decimal(n)) for time, words, n in times]


# By the set's own unit, which comes first.
UNITS = {
    "°C": [
        Unit("°C", "[°o]?c|degc|celsius"),
        Unit("°F", "[°o]?f|degf|fahrenheit", Decimal(5) / 9, Decimal(-32)),
        Unit("K", r"(?<=[(\[/])k|kelvin", offset=Decimal("-273.15")),
    ],
    "%": [Unit("%", "%|pct")],
    "ppm": [Unit("ppm", "ppmv?"), Unit("%", "%|pct", Decimal(10_000))],
    "kg/h": [
        *_per("kg", "kg"),
        Unit("t/h", "t[/ _]hr?|tph", Decimal(1000)),
        Unit("lb/h", "lb/hr?", Decimal("0.45359237")),
    ],
    "L/h": [*_per("L", "l|lt|lit"), Unit("m³/h", "m3/hr?", Decimal(1000))],
    "Nm³/h": _per("Nm³", "nm3|m3n"),
    "kW": [Unit("kW", "kw"), Unit("MW", "mw", Decimal(1000)), Unit("kcal/h", "kcal/hr?", Decimal("0.001163"))],
    "bar": [
        Unit("bar", "bar[ga]?"),
        Unit("kPa", "kpa[ga]?", Decimal("0.01")),
        Unit("MPa", "mpa[ga]?", Decimal(10)),
        Unit("psi", "psi[ga]?", Decimal("0.06894757")),
        Unit("kgf/cm²", "kgf?/cm2", Decimal("0.980665")),
    ],
}
# Units that a header may name besides those above, such as a working volume of gas. None is taken for the set's own.
_FOREIGN = (
    "(?:[sn]?m3n?|kg|t|ton|lb|l|lt|lit|gal|s?ft3|[kmg]cal|[kmg]j|m{0,2}btu)[/ _](?:h|hr|hora|min|s|sec|d|day|dia)"
    "|mg/n?m3|g[pl][hm]|lp[hm]|tph|s?cf[hm]|[sn]?cmh|mbar|atm|pa"
)


def unit_in(header: str, own: str) -> Unit | None:
    """The unit that a header names; the set's own if it names none; None if it names one that cannot be converted."""
    text = fold(header)
    named = [unit for unit in UNITS[own] if _names(text, unit.spelling)]
    if named:
        # The set's own unit last: in `Flue T/C (°F)`, the C is a thermocouple's.
        return named[-1]
    return None if _names(text, _FOREIGN) else UNITS[own][0]


def pressure_basis_in(header: str) -> str | None:
    """`gauge` or `absolute`, if the header says which."""
    text = fold(header)
    endings = {"gauge": r"g|gauge|man", "absolute": r"a|abs"}
    stem = r"(?:bar|[km]pa|psi|kgf?/cm2)[ _(]*"
    return next((basis for basis, ending in endings.items() if _names(text, f"{stem}(?:{ending})")), None)


def _names(text: str, spelling: str) -> bool:
    return re.search(f"(?<![a-z])(?:{spelling})(?![a-z0-9])", text) is not None
