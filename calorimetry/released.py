"""What `calorimetry.quantities` offered in 0.1, for programs written against it. Nothing here uses it."""

from dataclasses import dataclass

from calorimetry.quantities import FIELDS, MASSES, TEMPERATURES, numbers_of
from lab.reading.numbers import Plausible
from lab.wording import Text


@dataclass(frozen=True)
class Quantity:
    label: Text
    unit: str
    plausible: Plausible | None = None


_TYPED = {name for kind in MASSES for mode in TEMPERATURES for name in numbers_of(kind, mode)} - {"e1_j", "e4_j"}
ENTERED = {name: Quantity(f.label, f.symbol, f.plausible) for name, f in FIELDS.items() if name in _TYPED}
DERIVED = {name: Quantity(f.label, f.symbol) for name, f in FIELDS.items() if name not in _TYPED}
QUANTITIES = ENTERED | DERIVED
