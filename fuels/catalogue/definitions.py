"""An edition of a catalogue test, read from the plain JSON in which it is stored, exported and copied into tests.

docs/catalogue.md lists the fields. `fuels.catalogue.checking` has passed whatever arrives here.
"""

import re
import unicodedata
from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property

from django.utils.functional import lazy

from fuels.kinds import KINDS, Kind
from lab.methods import Json
from lab.quantities import Quantity, Range, Unit
from lab.wording import Text, in_language

NUMBER, RATING, CHOICE, TEXT = "number", "rating", "choice", "text"
# The name under which a test of one result is entered.
VALUE = "value"

_named = lazy(in_language, str)
_UNIT_WORDS = (("% m/m", "pct"), ("% v/v", "vol pct"), ("%", " pct "), ("μ", "u"))


def unit_key(symbol: str) -> str:
    """What ends the name of a field in this unit: `mm2_s` for mm²/s."""
    text = unicodedata.normalize("NFKD", symbol).casefold()
    for written, word in _UNIT_WORDS:
        text = text.replace(written, word)
    return "_".join(re.findall("[a-z0-9]+", text))


class Result:
    """One result of a test. One whose key is a property's is held by the sample, and serves its other tests too."""

    def __init__(self, data: Json, test_names: Mapping[str, str]) -> None:
        self.key: str = data["key"]
        self.names: Mapping[str, str] = data.get("names") or test_names
        self.label: Text = _named(self.names)
        self.kind: str = data.get("kind", NUMBER)
        self.symbol: str = data.get("unit", "")
        self.formula: str = data.get("formula", "")
        self.repeatability: str = data.get("repeatability", "")
        self.reproducibility: str = data.get("reproducibility", "")
        self.detection_limit = Decimal(data["detection_limit"]) if "detection_limit" in data else None
        self.not_below: str = data.get("not_below", "")
        self.is_optional: bool = data.get("optional", False)
        self.property: Kind | None = KINDS.get(self.key)
        self.data = data

    @cached_property
    def unit(self) -> Unit:
        if self.property:
            return next(unit for unit in self.property.units if unit.symbol == self.symbol)
        return Unit(unit_key(self.symbol), self.symbol)

    @cached_property
    def quantity(self) -> Quantity:
        """In its own unit alone."""
        options = self.data.get("options", ())
        return Quantity(
            self.key,
            self.label,
            (Unit(self.unit.key, self.symbol),),
            self._range("possible") or (float("-inf"), float("inf")),
            self._range("usual"),
            step=self.data.get("step", ""),
            figures=self.data.get("figures", 0),
            kind=self.kind,
            options={each["value"]: _named({"en": each["value"], **each.get("names", {})}) for each in options},
        )

    @cached_property
    def given(self) -> Quantity:
        """A property's result stays in the unit in which it was typed, where that has a step of its own."""
        if not (kind := self.property):
            return self.quantity
        units = kind.units[:1] if kind.on_curve else kind.units
        return Quantity(
            self.key, self.label, units, kind.possible, kind.usual, kind.usual_by_product, self.quantity.step
        )

    def step_in(self, unit: Unit) -> str:
        return self.data.get("other_steps", {}).get(unit.key, "")

    def _range(self, name: str) -> Range | None:
        low, high = (self.data.get(f"{name}_{end}") for end in ("from", "to"))
        return (float(low or "-inf"), float(high or "inf")) if low or high else None


class Edition:
    def __init__(self, data: Json) -> None:
        self.data = data
        self.number: int = data.get("number", 0)
        self.title: Text = _named(data["names"])
        self.designations: tuple[str, ...] = tuple(data["designations"])
        self.is_accredited: bool = data.get("accredited", False)
        self.subcontractor: str | None = data.get("subcontractor", "") if data.get("subcontracted") else None
        self.results = [Result(each, data["names"]) for each in data["results"]]
        self.entered = [result for result in self.results if not result.formula]
        self.property_names = tuple(result.key for result in self.results if result.property)
        # What its formulas take from elsewhere, by name: its `field`, its `names`, and whether it is `signed`.
        self.takes: Mapping[str, Json] = data.get("takes", {})

    @property
    def written(self) -> Json:
        """What a supervisor wrote, without what storing it added."""
        return {name: value for name, value in self.data.items() if name not in ("number", "takes", "earliest")}

    def entry_name(self, result: Result) -> str:
        return VALUE if self.entered == [result] else result.key
