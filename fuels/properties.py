"""The properties that a sample can have, their units, and how they are written in a method's inputs.

In inputs, a value goes under its name and unit (`sulfur_mg_kg`), beside `sulfur_method`, `sulfur_source` and
`sulfur_source_name`. Each point of the distillation curve is a property of its own; see `fuels.distillation`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from lab import wording
from lab.reading.inputs import Inputs
from lab.reading.numbers import Measured, Plausible
from lab.wording import Text
from standards.findings import Refusal
from standards.vapour_pressure.curve import POINTS

MAX_METHOD_CHARACTERS, MAX_SOURCE_NAME_CHARACTERS = 100, 150


class Source(models.TextChoices):
    LAB = "lab", _("This laboratory")
    CUSTOMER = "customer", _("The customer")
    OTHER_LAB = "other-lab", _("Another laboratory")


@dataclass(frozen=True)
class Unit:
    key: str
    symbol: str
    # To the property's first unit; None where that takes more than a factor.
    factor: Decimal | None
    plausible: Plausible
    # A value outside these bounds is refused whatever the method.
    possible: tuple[float, float]


@dataclass(frozen=True)
class Kind:
    name: str
    label: Text
    units: tuple[Unit, ...]
    methods: tuple[str, ...]
    has_detection_limit: bool = False
    # The points of the distillation curve are typed together, with one unit, method and source.
    on_curve: bool = False

    def unit(self, key: str) -> Unit:
        return next(unit for unit in self.units if unit.key == key)

    def fields(self) -> dict[str, Unit]:
        return {self.field(unit): unit for unit in self.units}

    def field(self, unit: Unit) -> str:
        return f"{self.name}_{unit.key}" if unit.key else self.name


@dataclass(frozen=True)
class Stated:
    """One property of a sample as somebody stated it."""

    kind: Kind
    measured: Measured
    unit: Unit
    method: str = ""
    source: str = ""
    source_name: str = ""

    @property
    def field(self) -> str:
        return self.kind.field(self.unit)

    @property
    def source_text(self) -> str:
        return " · ".join(filter(None, [str(Source(self.source).label) if self.source else "", self.source_name]))

    @property
    def converted(self) -> Decimal:
        """In the property's first unit. For one below its detection limit, that limit."""
        if self.unit.factor is None:
            raise ValueError(f"{self.field} has no fixed factor")
        return self.measured.value * self.unit.factor

    def as_inputs(self) -> dict[str, str]:
        about = {"method": self.method, "source": self.source, "source_name": self.source_name}
        return {self.field: str(self.measured), **{f"{self.kind.name}_{k}": text for k, text in about.items() if text}}

    def check(self) -> None:
        value, (low, high) = self.measured.value, self.unit.possible
        owner = "distillation" if self.kind.on_curve else self.kind.name
        for part, most in (("method", MAX_METHOD_CHARACTERS), ("source_name", MAX_SOURCE_NAME_CHARACTERS)):
            if len(getattr(self, part)) > most:
                raise Refusal(f"{owner}_{part}", "property.too_long", most=most)
        if self.measured.below_limit and not (self.kind.has_detection_limit and value > 0):
            raise Refusal(self.field, "property.no_such_limit", value=str(self.measured))
        if value < 0 <= low:
            raise Refusal(self.field, "property.negative")
        if not low <= value <= high:
            meant = [u.symbol for u in self.kind.units if u.plausible[0] <= value <= u.plausible[1]]
            values = {"value": f"{value:f} {self.unit.symbol}", "low": f"{low:.10g}", "high": f"{high:.10g}"}
            if meant:
                raise Refusal(self.field, "property.other_unit", value=values["value"], unit=meant[0])
            raise Refusal(self.field, "property.impossible", **values)


KINDS: dict[str, Kind] = {}


def register(kind: Kind) -> None:
    KINDS[kind.name] = kind
    name, label = kind.name, kind.label
    wording.register(
        {
            f"field.{name}": label,
            **{f"field.{field}": _joined(label, f"\u2066{unit.symbol}\u2069") for field, unit in kind.fields().items()},
            f"field.{name}_method": _joined(label, _("Method")),
            f"field.{name}_source": _joined(label, _("Source")),
            f"field.{name}_source_name": _joined(label, _("Source")),
            **{f"choice.{name}_source.{source.value}": source.label for source in Source},
        }
    )


def read(inputs: Inputs, name: str) -> Stated | None:
    """The property `name` from a method's inputs, in whichever unit it is there; None if it is not."""
    kind = KINDS[name]
    field = inputs.one_of(*kind.fields())
    method, source_name = inputs.text(f"{name}_method"), inputs.text(f"{name}_source_name")
    source = inputs.choice(f"{name}_source", Source.values) if inputs.has(f"{name}_source") else ""
    if not inputs.has(field):
        return None
    return Stated(kind, inputs.measured(field), kind.fields()[field], method, source, source_name)


def need(inputs: Inputs, name: str) -> Stated:
    stated = read(inputs, name)
    if stated is None:
        raise Refusal(inputs.field(inputs.one_of(*KINDS[name].fields())), "input.missing")
    return stated


def as_inputs(properties: Iterable[Stated]) -> dict[str, str]:
    return {field: text for stated in properties for field, text in stated.as_inputs().items()}


def kind_of(field: str) -> Kind | None:
    """The property to which an input field belongs."""
    for kind in KINDS.values():
        if field in kind.fields() or field in (f"{kind.name}_{k}" for k in ("method", "source", "source_name")):
            return kind
    return None


def row(stated: Stated) -> Mapping[str, Any]:
    """For a table of inputs, on a page or a certificate."""
    return {
        "label": str(stated.kind.label),
        "value": str(stated.measured),
        "unit": stated.unit.symbol,
        "method": stated.method,
        "source": stated.source_text,
        "is_external": stated.source in (Source.CUSTOMER, Source.OTHER_LAB),
    }


def _joined(first: Text, second: Text) -> Text:
    return format_lazy("{} · {}", first, second)


def _designations(**numbers: str) -> tuple[str, ...]:
    return tuple(f"{body} {number}" for body, listed in numbers.items() for number in listed.split())


def _mass_pct(plausible: Plausible) -> Unit:
    return Unit("pct", "% m/m", Decimal(1), plausible, (0, 100))


_MG_KG = Unit("mg_kg", "mg/kg", Decimal("0.0001"), (0, 100_000), (0, 1_000_000))
_DEGREES = (Unit("c", "°C", Decimal(1), (0, 420), (-50, 500)), Unit("f", "°F", None, (32, 790), (-58, 932)))
DISTILLATION_METHODS = _designations(ASTM="D86", INSO="6261")

wording.register(
    {
        "property.too_long": _("This can have at most %(most)s characters."),
        "property.negative": _("This cannot be negative."),
        "property.no_such_limit": _("%(value)s cannot be a detection limit here. Give the measured value."),
        "property.other_unit": _("%(value)s is not possible. Did you mean %(unit)s?"),
        "property.impossible": _("%(value)s is not possible: it must lie between %(low)s and %(high)s."),
    }
)
for _kind in (
    Kind(
        "density",
        _("Density at 15 °C"),
        (
            Unit("kg_m3", "kg/m³", Decimal(1), (600, 1100), (400, 1500)),
            Unit("g_cm3", "g/cm³", Decimal(1000), (0.6, 1.1), (0.4, 1.5)),
        ),
        _designations(ASTM="D4052 D1298 D1480 D1481", INSO="10662 197", COVENIN="3401 1143"),
    ),
    Kind(
        "sulfur",
        _("Sulfur"),
        (_mass_pct((0, 10)), _MG_KG),
        _designations(ASTM="D4294 D129 D1266 D1552 D2622 D5453", COVENIN="1826 1676 870 1133"),
        has_detection_limit=True,
    ),
    Kind(
        "water",
        _("Water"),
        (_mass_pct((0, 50)), _MG_KG, Unit("vol_pct", "% V/V", None, (0, 50), (0, 100))),
        _designations(ASTM="D1796 D95 D1744", INSO="1211", COVENIN="2706 427 1009"),
        has_detection_limit=True,
    ),
    Kind(
        "ash",
        _("Ash"),
        (_mass_pct((0, 10)),),
        _designations(ASTM="D482", INSO="2940", COVENIN="2900"),
        has_detection_limit=True,
    ),
    Kind(
        "hydrogen",
        _("Hydrogen"),
        (Unit("pct", "% m/m", Decimal(1), (5, 20), (0, 26)),),
        _designations(ASTM="D3701 D1018 D7171"),
    ),
    Kind(
        "api_gravity",
        _("API gravity"),
        (Unit("", "°API", Decimal(1), (0, 100), (-10, 120)),),
        _designations(ASTM="D287 D1298 D4052"),
    ),
    *(
        Kind(
            f"distillation_{point}",
            _("Initial boiling point") if point == "ibp" else _joined(_("Distillation"), f"\u2066{point} %\u2069"),
            _DEGREES,
            DISTILLATION_METHODS,
            on_curve=True,
        )
        for point in POINTS
    ),
):
    register(_kind)
