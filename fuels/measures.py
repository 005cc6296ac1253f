"""The numbers of a sample that can be limited, charted and exported: its results and its properties."""

from dataclasses import dataclass
from decimal import Decimal

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from fuels import properties
from lab import wording
from lab.methods import METHODS, Json, Method, methods_for
from lab.models import Test
from lab.reading.inputs import Inputs
from lab.reading.numbers import Measured, Plausible
from lab.wording import Text


@dataclass(frozen=True)
class Quantity:
    key: str
    label: Text
    unit: str
    plausible: Plausible
    method_keys: tuple[str, ...] = ()  # of the methods that give it; none for a property

    @property
    def title(self) -> str:
        return f"{self.label} (\u2066{self.unit}\u2069)"


@dataclass(frozen=True)
class Measure:
    """A result by one method, or a property. The lab states an uncertainty for each."""

    quantity: Quantity
    method_key: str = ""

    @property
    def key(self) -> str:
        return f"{self.method_key}.{self.quantity.key}" if self.method_key else self.quantity.key

    @property
    def title(self) -> str:
        return f"{METHODS[self.method_key].title} · {self.quantity.title}" if self.method_key else self.quantity.title

    @property
    def has_own_reproducibility(self) -> bool:
        return bool(self.method_key) and type(METHODS[self.method_key]).reproducibility is not Method.reproducibility


@dataclass(frozen=True)
class Reading:
    """A measure's value on one test. `value` is None where the test has it only in a unit that does not convert."""

    label: str
    value: Measured | None
    figure_key: str = ""


_HEAT = ("heat-estimate", "bomb-heat")
RESULTS = (
    Quantity("gross_mj_kg", _("Gross heat of combustion"), "MJ/kg", (10, 60), _HEAT),
    Quantity("net_mj_kg", _("Net heat of combustion"), "MJ/kg", (10, 60), _HEAT),
    Quantity("pressure_kpa", _("True vapour pressure"), "kPa", (0, 10_000), ("vapour-pressure",)),
)
LIMITABLE_PROPERTIES = ("density", "sulfur", "water", "ash", "hydrogen")

wording.register({"field.pressure_kpa": format_lazy("{} · kPa", RESULTS[-1].label)})


def quantities() -> dict[str, Quantity]:
    stated = [
        Quantity(field, properties.KINDS[name].label, unit.symbol, unit.plausible)
        for name in LIMITABLE_PROPERTIES
        for field, unit in properties.KINDS[name].fields().items()
    ]
    return {quantity.key: quantity for quantity in (*RESULTS, *stated)}


def measures() -> dict[str, Measure]:
    known = quantities().values()
    results = [Measure(q, method.key) for method in methods_for("sample") for q in known if method.key in q.method_keys]
    return {measure.key: measure for measure in (*results, *(Measure(q) for q in known if not q.method_keys))}


def limit_rows(limits: dict[str, Json]) -> list[Json]:
    return [{"label": q.label, "unit": q.unit, **limits[key]} for key, q in quantities().items() if key in limits]


def measure_on(method_key: str, quantity: Quantity) -> Measure | None:
    """How a test by this method gives the quantity, if it does."""
    if method_key in quantity.method_keys:
        return Measure(quantity, method_key)
    kind = properties.kind_of(quantity.key)
    return Measure(quantity) if kind and kind.name in getattr(METHODS[method_key], "property_names", ()) else None


def readings(test: Test, quantity: Quantity) -> list[Reading]:
    """From the test as it is stored: results as reported, and properties as they were used."""
    if quantity.key == "pressure_kpa":
        # One for each temperature. Its headline figure may be in psia, but kPa is reported too.
        return [
            Reading(str(f.label), Measured(Decimal(pressure["reported"]["kpa"])), f.key.replace("psia", "kpa"))
            for f, pressure in zip(test.figures, test.results.get("pressures", []), strict=True)
        ]
    if quantity.method_keys:
        return [Reading(str(f.label), Measured(Decimal(f.value)), f.key) for f in test.figures if f.key == quantity.key]
    kind = properties.kind_of(quantity.key)
    stated = kind and properties.read(Inputs(test.inputs), kind.name)
    return [Reading(str(quantity.label), in_unit(stated, quantity.key))] if stated else []


def in_unit(stated: properties.Stated, field: str) -> Measured | None:
    """The factors between units are powers of ten, so nothing is rounded."""
    unit = stated.kind.fields()[field]
    if unit == stated.unit:
        return stated.measured
    if unit.factor is None or stated.unit.factor is None:
        return None
    places = (stated.unit.factor / unit.factor).adjusted()
    return Measured(stated.measured.value.scaleb(places), stated.measured.below_limit)
