"""The numbers of a sample that can be limited, charted and exported: what its methods give, and what they take."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache

from fuels import properties
from fuels.methods import is_listed, listed_properties
from lab import aliases
from lab import quantities as described
from lab.methods import METHODS, Method, Reported, methods_for
from lab.models import Test
from lab.reading.numbers import Measured, Plausible
from lab.wording import Text


@dataclass(frozen=True)
class InUnit:
    """A declared quantity in one of its units. Limits are stored under its `key`."""

    of: described.Quantity
    own_unit: described.Unit
    method_keys: tuple[str, ...] = ()  # of the methods that give it; none for a property
    own_tests: tuple[str, ...] = ()  # of a property, the methods that determine it

    @property
    def givers(self) -> tuple[str, ...]:
        return self.method_keys or self.own_tests

    @cached_property
    def key(self) -> str:
        return self.of.field(self.own_unit)

    @property
    def label(self) -> Text:
        return self.of.label

    @property
    def unit(self) -> str:
        return self.own_unit.symbol

    @property
    def kind(self) -> str:
        return self.of.kind

    @property
    def options(self) -> Mapping[str, Text]:
        return self.of.options

    @property
    def plausible(self) -> Plausible:
        return self.of.plausible(self.own_unit)

    @property
    def title(self) -> str:
        return f"{self.label} (\u2066{self.unit}\u2069)" if self.unit else str(self.label)


@dataclass(frozen=True)
class Measure:
    """A result by one method, or a property. The lab states an uncertainty for each."""

    quantity: InUnit
    method_key: str = ""

    @property
    def key(self) -> str:
        return f"{self.method_key}.{self.quantity.key}" if self.method_key else self.quantity.key

    @property
    def title(self) -> str:
        test = str(METHODS[self.method_key].title) if self.method_key else ""
        return self.quantity.title if test in ("", str(self.quantity.label)) else f"{test} · {self.quantity.title}"

    @property
    def has_own_reproducibility(self) -> bool:
        return bool(self.method_key) and METHODS[self.method_key].states_reproducibility(self.quantity.key)


@dataclass(frozen=True)
class Reading:
    """A measure's value on one test. `value` is None where the test has no number for it in that unit."""

    label: str
    value: Measured | None
    figure_key: str = ""
    reproducibility: Decimal | None = None
    above: Decimal | None = None  # of a result reported as more than this


def listed_kinds() -> list[properties.Kind]:
    taken = {kind for method in methods_for("sample") for kind in listed_properties(method)}
    return [kind for kind in properties.KINDS.values() if kind in taken]


def quantities() -> dict[str, InUnit]:
    """A result in its first unit, as each unit is rounded apart; a property in any."""
    return _quantities(tuple(methods_for("sample"))).copy()


@lru_cache(maxsize=2)
def _quantities(methods: tuple[Method, ...]) -> dict[str, InUnit]:
    """A changed catalogue has new methods, so this cannot be stale."""
    found: dict[str, InUnit] = {}
    for method in methods:
        for quantity in (each for each in method.gives if not _is_listed_property(each)):
            others = found[quantity.name].method_keys if quantity.name in found else ()
            found[quantity.name] = InUnit(quantity, quantity.units[0], (*others, method.key))
    given = [(method.key, quantity) for method in methods for quantity in method.gives]
    for kind in listed_kinds():
        own = tuple(key for key, quantity in given if quantity.key == kind.key)
        found |= {field: InUnit(kind, unit, (), own) for field, unit in kind.fields().items() if field not in found}
    return found


def _is_listed_property(quantity: described.Quantity) -> bool:
    """Its own test gives it, and it stays one measure with the values that other tests take."""
    return quantity.key in properties.KINDS and is_listed(properties.KINDS[quantity.key])


def measures() -> dict[str, Measure]:
    known = quantities().values()
    results = [Measure(q, method.key) for method in methods_for("sample") for q in known if method.key in q.method_keys]
    return {measure.key: measure for measure in (*results, *(Measure(q) for q in known if not q.method_keys))}


def usual_key() -> str:
    """Of the measure that a chart shows unasked."""
    return next(f"{method.key}.{method.leading.name}" for method in methods_for("sample") if method.leading)


def measure_on(method_key: str, quantity: InUnit) -> Measure | None:
    """How a test by this method gives the quantity, if it does."""
    if method_key in quantity.method_keys:
        return Measure(quantity, method_key)
    is_taken = any(quantity.key in kind.fields() for kind in listed_properties(METHODS[method_key]))
    return Measure(quantity) if is_taken else None


def readings(test: Test, quantity: InUnit) -> list[Reading]:
    """From the test as it is stored: results as reported, and properties as they were used."""
    return readings_among(test.reported, test.method, quantity)


def readings_among(reported: Iterable[Reported], method: Method, quantity: InUnit) -> list[Reading]:
    """From what a test by this method reports."""
    key = quantity.key
    if method.key in quantity.method_keys:
        return [
            Reading(
                str(method.label_of(quantity.of, each.at)),
                _measured(each),
                f"{key}.{each.position}" if each.at else key,
                Decimal(each.reproducibility) if each.reproducibility else None,
                Decimal(each.text) if each.qualifier == ">" else None,
            )
            for each in reported
            if each.quantity == key
        ]
    if (kind := properties.kind_of(key)) is None:
        return []
    units = {kind.field(unit): unit for unit in kind.units}
    used = ((_measured(each), units[each.quantity]) for each in reported if each.quantity in units)
    return [
        Reading(str(kind.label), value and in_unit(properties.Stated(kind, value, unit), key)) for value, unit in used
    ]


def in_unit(stated: properties.Stated, field: str) -> Measured | None:
    return stated.in_unit(stated.kind.fields()[field])


def _measured(reported: Reported) -> Measured | None:
    """`Measured` knows no lower bound, and one must not pass for a plain number."""
    if reported.value is None or reported.qualifier == ">":
        return None
    return Measured(Decimal(reported.text), reported.qualifier == "<")


aliases.keep(__name__, "fuels.released", "limit_rows", "Quantity", "RESULTS", "LIMITABLE_PROPERTIES")
