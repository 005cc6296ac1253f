"""The one description of a quantity. Forms, importers, the API, limits and exports all take it from here."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext_lazy as _

from lab import wording
from lab.wording import Text
from standards.findings import Finding, Refusal, deviation, term
from standards.rounding import as_decimal, plain, report, step_for

# The lowest and the highest value, both included.
Range = tuple[float, float]
ANY: Range = (-math.inf, math.inf)

wording.register(
    {
        "quantity.negative": _("This cannot be negative."),
        "quantity.other_unit": _("%(value)s is not possible. Did you mean %(unit)s?"),
        "quantity.impossible": _("%(value)s is not possible: it must lie between %(low)s and %(high)s."),
        "quantity.unusual": _("%(quantity)s: %(value)s is outside the usual range of %(low)s to %(high)s."),
        "quantity.unusual_unit": _(
            "%(quantity)s: %(value)s is outside the usual range of %(low)s to %(high)s. Was it read in %(unit)s?"
        ),
        "quantity.unusual_decimal": _(
            "%(quantity)s: %(value)s is outside the usual range of %(low)s to %(high)s. Was %(meant)s meant?"
        ),
    }
)


@dataclass(frozen=True)
class Unit:
    """In its quantity's first unit, a value is (value + offset) · factor."""

    key: str  # ends the names of fields, as in `sulfur_mg_kg`
    symbol: str
    factor: Decimal | None = Decimal(1)  # None where converting takes another quantity, as % V/V takes the density
    offset: Decimal = Decimal(0)

    def to_first(self, value: Decimal) -> Decimal:
        if self.factor is None:
            raise ValueError(f"{self.symbol} has no fixed factor")
        return (value + self.offset) * self.factor if self.offset else value * self.factor

    def from_first(self, value: Decimal) -> Decimal:
        if self.factor is None:
            raise ValueError(f"{self.symbol} has no fixed factor")
        return value / self.factor - self.offset if self.offset else value / self.factor

    def span(self, first: Range) -> Range:
        """A range of the first unit in this one. Without a factor the two are taken to be of a size."""
        low, high = (end / float(self.factor or 1) - float(self.offset) for end in first)
        return float(f"{low:.12g}"), float(f"{high:.12g}")


CELSIUS = Unit("c", "°C")
FAHRENHEIT = Unit("f", "°F", Decimal(5) / 9, Decimal(-32))
KELVIN = Unit("k", "K", offset=Decimal("-273.15"))


@dataclass(frozen=True, eq=False)
class Quantity:
    """Its ranges and its step are in its first unit."""

    key: str
    label: Text
    units: tuple[Unit, ...]
    possible: Range = ANY  # outside it, a value is refused
    usual: Range | None = None  # outside it, a value is a deviation
    usual_by_product: Mapping[str, Range] = field(default_factory=dict)  # by class; in place of `usual`
    step: str = ""  # to which it is reported; blank for as entered
    mistaken: tuple[Unit, ...] = ()  # units that are not offered, and that people type all the same
    figures: int = 0  # significant ones, in place of a step
    kind: str = "number"  # or `rating`, `choice` or `text`
    options: Mapping[str, Text] = field(default_factory=dict)  # stored value and label; a rating's in rising order

    @property
    def name(self) -> str:
        """Its field in its first unit, such as `sulfur_pct`."""
        return self.field(self.units[0])

    @property
    def symbol(self) -> str:
        return self.units[0].symbol

    def field(self, unit: Unit) -> str:
        return f"{self.key}_{unit.key}" if unit.key else self.key

    def fields(self) -> dict[str, Unit]:
        return self._fields.copy()

    @cached_property
    def _fields(self) -> dict[str, Unit]:
        return {self.field(unit): unit for unit in self.units}

    def unit(self, key: str) -> Unit:
        return next(unit for unit in self.units if unit.key == key)

    def plausible(self, unit: Unit | None = None) -> Range:
        """What settles whether 1,200 is a decimal: any product's usual values, or else the possible ones."""
        ranges = [self.usual or self.possible, *self.usual_by_product.values()]
        return (unit or self.units[0]).span((min(low for low, _ in ranges), max(high for _, high in ranges)))

    def reported(self, value: Decimal | float) -> str:
        step = step_for(value, self.figures) if self.figures else self.step
        return report(value, step) if step else f"{as_decimal(value):f}"

    def shown(self, text: str) -> str:
        """A reported value in the active language."""
        return str(self.options.get(text, text))

    def check(self, value: Decimal | float, unit: Unit | None = None, at: str = "") -> None:
        """Refuse an impossible value. `at` is the field, where that is not the quantity's own."""
        unit, value = unit or self.units[0], as_decimal(value)
        low, high = unit.span(self.possible)
        if low <= float(value) <= high:
            return
        at, shown = at or self.field(unit), f"{value:f} {unit.symbol}".strip()
        if value < 0 <= low:
            raise Refusal(at, "quantity.negative")
        if self.usual and (meant := self._unit_meant(value, unit, self.plausible())):
            raise Refusal(at, "quantity.other_unit", value=shown, unit=meant.symbol)
        raise Refusal(at, "quantity.impossible", value=shown, low=_end(low), high=_end(high))

    def judge(
        self, value: Decimal | float, unit: Unit | None = None, at: str = "", product_class: str | None = None
    ) -> list[Finding]:
        """As `check`; and for an unusual value, a deviation that names the field and the likely slip."""
        unit, value = unit or self.units[0], as_decimal(value)
        self.check(value, unit, at)
        usual = self.usual_by_product.get(product_class or "", self.usual or ANY)
        low, high = unit.span(usual)
        if low <= float(value) <= high:
            return []
        slip: dict[str, str] = {}
        shifted = (value.scaleb(places) for places in (-1, 1, -2, 2, -3, 3))
        if meant := self._unit_meant(value, unit, usual):
            code, slip = "quantity.unusual_unit", {"unit": meant.symbol}
        elif moved := next((each for each in shifted if low <= float(each) <= high), None):
            code, slip = "quantity.unusual_decimal", {"meant": f"{moved:f}"}
        else:
            code = "quantity.unusual"
        shown = {"value": f"{value:f} {unit.symbol}".strip(), "low": _end(low), "high": _end(high), **slip}
        return [deviation(code, field=at or self.field(unit), quantity=term(f"quantity.{self.name}"), **shown)]

    def _unit_meant(self, value: Decimal, typed: Unit, usual: Range) -> Unit | None:
        spans = ((unit, unit.span(usual)) for unit in (*self.units, *self.mistaken) if unit != typed)
        return next((unit for unit, (low, high) in spans if low <= float(value) <= high), None)


def described(*quantities: Quantity) -> dict[str, Quantity]:
    """The quantities by name, with their labels made known: stored findings name them."""
    wording.register({f"quantity.{quantity.name}": quantity.label for quantity in quantities})
    return {quantity.name: quantity for quantity in quantities}


def _end(value: float) -> str:
    return plain(value, 5) if math.isfinite(value) else "∞" if value > 0 else "−∞"
