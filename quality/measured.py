"""The results that can be controlled: the numbers that a sample's methods declare."""

from dataclasses import dataclass

from fuels import measures
from lab.methods import METHODS, methods_for
from lab.quantities import Quantity, Unit


@dataclass(frozen=True)
class Measured:
    method_key: str
    field: str

    @property
    def key(self) -> str:
        return f"{self.method_key}.{self.field}"

    @property
    def quantity(self) -> Quantity:
        own = (each for each in METHODS[self.method_key].gives if self.field in each.fields())
        # The catalogue may have dropped it since.
        return next(own, None) or Quantity(self.field, self.field, (Unit("", ""),))

    @property
    def unit(self) -> Unit:
        return self.quantity.fields()[self.field]

    @property
    def title(self) -> str:
        test, result = str(METHODS[self.method_key].title), str(self.quantity.label)
        name = test if result in test else result if test in result else f"{test} · {result}"
        return f"{name} (\u2066{self.unit.symbol}\u2069)" if self.unit.symbol else name

    @property
    def measure_key(self) -> str | None:
        """Under which the lab states its uncertainty."""
        known = measures.measures()
        return next((key for key in (self.key, self.field) if key in known), None)


def offered() -> dict[str, Measured]:
    """A method that only calculates from other results has nothing of its own to control."""
    known = measures.measures()
    found = (
        Measured(method.key, field)
        for method in methods_for("sample")
        if method.is_offered and (method.records_instrument or not method.follows_item)
        for quantity in method.gives
        if quantity.kind == "number"
        for field in quantity.fields()
        if field == quantity.name or field in known
    )
    return {each.key: each for each in found}
