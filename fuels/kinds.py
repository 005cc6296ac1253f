"""The properties that a sample can have, as quantities: their units, their ranges and their usual methods."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db import models
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from lab import quantities, wording
from lab.quantities import ANY, CELSIUS, FAHRENHEIT, Quantity, Range, described
from lab.wording import Text
from standards import density
from standards.products import ProductClass as Class
from standards.vapour_pressure.curve import POINTS

ORIGIN_PARTS = ("method", "source", "source_name")


class Source(models.TextChoices):
    LAB = "lab", _("This laboratory")
    CUSTOMER = "customer", _("The customer")
    OTHER_LAB = "other-lab", _("Another laboratory")


@dataclass(frozen=True)
class Unit(quantities.Unit):
    """A property's unit, which knows its property's ranges in itself."""

    offset: Decimal = field(default=Decimal(0), kw_only=True)
    plausible: Range = ANY
    possible: Range = ANY


class Kind(Quantity):
    """A quantity that is stated with its method and source. `scales` are quantities from which it is converted."""

    units: tuple[Unit, ...]

    def __init__(
        self,
        name: str,
        label: Text,
        units: Iterable[quantities.Unit],
        methods: tuple[str, ...],
        has_detection_limit: bool = False,
        on_curve: bool = False,
        scales: Iterable[Quantity] = (),
        **ranges: Any,
    ) -> None:
        units = tuple(units)
        ranges.setdefault("possible", getattr(units[0], "possible", ANY))
        super().__init__(name, label, _ranged(Quantity(name, label, units, **ranges)), **ranges)
        self.methods, self.has_detection_limit = methods, has_detection_limit
        # The points of the distillation curve are typed together, with one unit, method and source.
        self.on_curve = on_curve
        self.input_units = (*self.units, *(unit for scale in scales for unit in _ranged(scale)))
        self._scales = {unit.key: scale for scale in scales for unit in scale.units}

    @property
    def name(self) -> str:
        """A property goes by its key, whatever its unit."""
        return self.key

    @cached_property
    def about_fields(self) -> tuple[str, ...]:
        """Those that come only with a value."""
        return (*(f"{self.key}_{part}" for part in ORIGIN_PARTS), *(OBSERVED_FIELDS if self._scales else ()))

    def fields(self) -> dict[str, Unit]:  # type: ignore[override]
        return {self.field(unit): unit for unit in self.units}

    def input_fields(self) -> dict[str, Unit]:
        """All under which it can be given. `fields` has those in which it is limited and exported."""
        return {self.field(unit): unit for unit in self.input_units}

    def unit(self, key: str) -> Unit:
        return next(unit for unit in self.input_units if unit.key == key)

    def quantity_in(self, unit: quantities.Unit) -> Quantity:
        return self._scales.get(unit.key, self)


KINDS: dict[str, Kind] = {}


def register(kind: Kind) -> None:
    KINDS[kind.name] = kind
    described(kind)
    name, label = kind.name, kind.label
    wording.register(
        {
            f"field.{name}": label,
            **{f"field.{key}": _with_unit(label, unit) for key, unit in kind.fields().items()},
            f"field.{name}_method": _joined(label, _("Method")),
            f"field.{name}_source": _joined(label, _("Source")),
            f"field.{name}_source_name": _joined(label, _("Source")),
            **{f"choice.{name}_source.{source.value}": source.label for source in Source},
        }
    )


def _ranged(quantity: Quantity) -> tuple[Unit, ...]:
    return tuple(
        Unit(u.key, u.symbol, u.factor, quantity.plausible(u), u.span(quantity.possible), offset=u.offset)
        for u in quantity.units
    )


def _joined(first: Text, second: Text) -> Text:
    return format_lazy("{} · {}", first, second)


def _with_unit(label: Text, unit: quantities.Unit) -> Text:
    return _joined(label, f"\u2066{unit.symbol}\u2069")


def _designations(**numbers: str) -> tuple[str, ...]:
    return tuple(f"{body} {number}" for body, listed in numbers.items() for number in listed.split())


_PCT, _MG_KG = Unit("pct", "% m/m"), Unit("mg_kg", "mg/kg", Decimal("0.0001"))
_DENSITY_UNITS = (Unit("kg_m3", "kg/m³"), Unit("g_cm3", "g/cm³", Decimal(1000)))
_LIGHT = (Class.GASOLINE, Class.KEROSENE, Class.TURBINE_FUEL, Class.DIESEL)
_API: dict[str, Any] = {"possible": (-10, 120), "usual": (0, 100)}
# In °C, at each of `POINTS`. Turbine fuels include the wide cuts.
_CURVES = {
    Class.GASOLINE: ((15, 100), (25, 125), (35, 150), (50, 160), (60, 185), (80, 220)),
    Class.KEROSENE: ((100, 220), (130, 240), (145, 255), (155, 270), (160, 290), (170, 320)),
    Class.TURBINE_FUEL: ((40, 220), (60, 240), (85, 255), (105, 270), (125, 290), (150, 320)),
    Class.DIESEL: ((110, 280), (150, 310), (170, 330), (180, 345), (190, 370), (210, 400)),
    Class.LIGHT_FUEL_OIL: ((120, 330), (160, 360), (180, 380), (200, 400), (210, 420), (230, 420)),
}

DISTILLATION_METHODS = _designations(ASTM="D86", INSO="6261")
HYDROMETER_METHODS = _designations(ASTM="D1298 D287", ISO="3675", INSO="197", COVENIN="1143")
DENSITY_TEMPERATURE = Quantity(
    "density_temperature",
    _("Temperature of the density reading"),
    (CELSIUS, FAHRENHEIT),
    possible=density.TEMPERATURE_RANGE_C,
    usual=(0, 100),
    usual_by_product=dict.fromkeys(_LIGHT, (0, 50)),
)
OBSERVED_FIELDS = (*DENSITY_TEMPERATURE.fields(), "density_hydrometer")

# The usual ranges are wider than any specification: they catch slips, not fuels that fail their limits.
for _kind in (
    Kind(
        "density",
        _("Density at 15 °C"),
        _DENSITY_UNITS,
        _designations(ASTM="D4052 D1298 D1480 D1481", INSO="10662 197", COVENIN="3401 1143"),
        scales=(
            Quantity("density", _("API gravity"), (Unit("api", "°API", None),), **_API),
            Quantity("density", _("Relative density"), (Unit("relative", "60/60 °F", None),), (0.4, 1.5), (0.6, 1.1)),
        ),
        possible=(400, 1500),
        usual=(600, 1100),
        usual_by_product={
            Class.GASOLINE: (620, 850),
            Class.KEROSENE: (750, 860),
            Class.TURBINE_FUEL: (740, 880),
            Class.DIESEL: (780, 920),
            Class.LIGHT_FUEL_OIL: (800, 980),
            Class.HEAVY_FUEL_OIL: (860, 1070),
            Class.WASTE_OIL: (800, 1020),
            Class.CRUDE_OIL: (700, 1040),
            Class.LUBRICANT: (800, 1000),
        },
    ),
    Kind(
        "sulfur",
        _("Sulfur"),
        (_PCT, _MG_KG),
        _designations(ASTM="D4294 D129 D1266 D1552 D2622 D5453", COVENIN="1826 1676 870 1133"),
        has_detection_limit=True,
        possible=(0, 100),
        usual=(0, 6),
        usual_by_product={
            # Under 0.1 mg/kg, a fuel's sulfur is stated as below a detection limit, and that is not judged.
            Class.GASOLINE: (0.00001, 0.5),
            Class.KEROSENE: (0.00001, 0.6),
            Class.TURBINE_FUEL: (0.00001, 0.6),
            Class.DIESEL: (0.00001, 2),
            Class.LIGHT_FUEL_OIL: (0.00001, 4.5),
            # No residue is as clean as a road diesel: less is a percentage that was typed as mg/kg.
            Class.HEAVY_FUEL_OIL: (0.001, 6),
            Class.WASTE_OIL: (0, 4),
        },
    ),
    Kind(
        "water",
        _("Water"),
        (_PCT, _MG_KG, Unit("vol_pct", "% V/V", None)),
        _designations(ASTM="D1796 D95 D1744", INSO="1211", COVENIN="2706 427 1009"),
        has_detection_limit=True,
        possible=(0, 100),
        # Even a dry fuel holds some mg/kg: less than one is a percentage that was typed as mg/kg.
        usual=(0.0001, 20),
        usual_by_product={
            **dict.fromkeys(_LIGHT, (0.0001, 1)),
            Class.LIGHT_FUEL_OIL: (0.0001, 3),
            Class.HEAVY_FUEL_OIL: (0.001, 10),
            Class.WASTE_OIL: (0.001, 35),
            Class.NON_PETROLEUM: (0.0001, 35),
            Class.PURE_HYDROCARBON: (0, 20),
        },
    ),
    Kind(
        "ash",
        _("Ash"),
        (_PCT,),
        _designations(ASTM="D482", INSO="2940", COVENIN="2900"),
        has_detection_limit=True,
        possible=(0, 100),
        usual=(0, 3),
        usual_by_product={
            **dict.fromkeys(_LIGHT, (0, 0.1)),
            Class.LIGHT_FUEL_OIL: (0, 0.3),
            Class.HEAVY_FUEL_OIL: (0, 0.5),
            Class.WASTE_OIL: (0, 5),
        },
    ),
    Kind(
        "hydrogen",
        _("Hydrogen"),
        (_PCT,),
        _designations(ASTM="D3701 D1018 D7171"),
        possible=(0, 26),
        usual=(5, 18.5),
        usual_by_product={
            Class.GASOLINE: (10, 17),
            Class.KEROSENE: (12, 16),
            Class.TURBINE_FUEL: (12, 16),
            Class.DIESEL: (10, 15.5),
            Class.LIGHT_FUEL_OIL: (9.5, 15),
            Class.HEAVY_FUEL_OIL: (7.5, 14),
        },
    ),
    Kind("api_gravity", _("API gravity"), (Unit("", "°API"),), _designations(ASTM="D287 D1298 D4052"), **_API),
    *(
        Kind(
            f"distillation_{point}",
            _("Initial boiling point") if point == "ibp" else _joined(_("Distillation"), f"\u2066{point} %\u2069"),
            (CELSIUS, FAHRENHEIT),
            DISTILLATION_METHODS,
            on_curve=True,
            possible=(-50, 500),
            usual=(15, 420),
            usual_by_product={name: curve[i] for name, curve in _CURVES.items()},
        )
        for i, point in enumerate(POINTS)
    ),
):
    register(_kind)

DENSITY = KINDS["density"]
described(DENSITY_TEMPERATURE)
wording.register(
    {
        # In the history these stand beside a temperature as often as not.
        **{f"field.{name}": _with_unit(_("Density"), unit) for name, unit in DENSITY.input_fields().items()},
        **{
            f"field.{name}": _with_unit(DENSITY_TEMPERATURE.label, unit)
            for name, unit in DENSITY_TEMPERATURE.fields().items()
        },
        "field.density_hydrometer": _("Glass hydrometer"),
    }
)
