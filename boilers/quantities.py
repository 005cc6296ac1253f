"""The quantities that a set of readings can hold, under their names in the calculators' input."""

import math
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from lab import aliases, quantities
from lab.quantities import CELSIUS, FAHRENHEIT, KELVIN, Range, Unit
from lab.wording import Text

_POUND_KG = Decimal("0.45359237")
_US_GALLON_L = Decimal("3.785411784")
_IMPERIAL_GALLON_L = Decimal("4.54609")
CUBIC_FOOT_M3 = Decimal("0.028316846592")
_PSI_KPA = Decimal("6.894757293")
_BTU_H_KW = Decimal("0.00029307107")
PER_HOUR = {"h": Decimal(1), "min": Decimal(60), "s": Decimal(3600), "d": Decimal(1) / 24}


def normal_m3(temperature_c: Decimal, absolute_kpa: Decimal = Decimal("101.325")) -> Decimal:
    """What one m³ of an ideal gas in this state takes up at 0 °C and 101.325 kPa."""
    return Decimal("273.15") / (Decimal("273.15") + temperature_c) * absolute_kpa / Decimal("101.325")


def _rates(key: str, amount: str, factor: Decimal | int | None = 1, times: str = "h min s d") -> list[Unit]:
    return [
        Unit(f"{key}_{time}", f"{amount}/{time}", None if factor is None else factor * PER_HOUR[time])
        for time in times.split()
    ]


_STANDARD_FT3 = CUBIC_FOOT_M3 * normal_m3(FAHRENHEIT.to_first(Decimal(60)), Decimal("14.696") * _PSI_KPA)
_PERCENT = Unit("pct", "%")
_MASS_FLOWS = (
    *_rates("kg", "kg"),
    *_rates("t", "t", 1000, "h d"),
    *_rates("lb", "lb", _POUND_KG, "h min s"),
    *_rates("klb", "klb", 1000 * _POUND_KG, "h"),
    *_rates("g", "g", Decimal("0.001"), "s"),
)
_LIQUID_FLOWS = (
    *_rates("l", "L"),
    *_rates("m3", "m³", 1000, "h d"),
    *_rates("usgal", "US gal", _US_GALLON_L, "h min"),
    *_rates("impgal", "imp gal", _IMPERIAL_GALLON_L, "h min"),
)
# Standard volumes are at 15 °C and 101.325 kPa, or at 60 °F and 14.696 psia. A working volume has no fixed factor.
_GAS_FLOWS = (
    *_rates("m3n", "Nm³"),
    *_rates("km3n", "kNm³", 1000, "h d"),
    *_rates("m3s", "Sm³", normal_m3(Decimal(15))),
    *_rates("km3s", "kSm³", 1000 * normal_m3(Decimal(15)), "h d"),
    *_rates("scf", "scf", _STANDARD_FT3),
    *_rates("hscf", "hscf", 100 * _STANDARD_FT3, "h"),
    *_rates("kscf", "kscf", 1000 * _STANDARD_FT3, "h d"),
    *_rates("mmscf", "MMscf", 1_000_000 * _STANDARD_FT3, "h d"),
    *_rates("m3", "m³", None),
    *_rates("ft3", "ft³", None, "h min"),
    *_rates("ccf", "CCF", None, "h"),
    *_rates("mcf", "MCF", None, "h"),
)
_POWERS = (
    Unit("kw", "kW"),
    Unit("mw", "MW", Decimal(1000)),
    *_rates("kcal", "kcal", Decimal("0.001163"), "h"),
    *_rates("mcal", "Mcal", Decimal("1.163"), "h"),
    *_rates("gcal", "Gcal", 1163, "h"),
    *_rates("mj", "MJ", Decimal(1) / Decimal("3.6"), "h"),
    *_rates("gj", "GJ", 1000 / Decimal("3.6"), "h"),
    *_rates("btu", "Btu", _BTU_H_KW, "h"),
    *_rates("kbtu", "kBtu", 1000 * _BTU_H_KW, "h"),
    *_rates("mmbtu", "MMBtu", 1_000_000 * _BTU_H_KW, "h"),
)
PRESSURES = (
    Unit("bar", "bar"),
    Unit("kpa", "kPa", Decimal("0.01")),
    Unit("mpa", "MPa", Decimal(10)),
    Unit("psi", "psi", _PSI_KPA / 100),
    Unit("kgf_cm2", "kgf/cm²", Decimal("0.980665")),
    Unit("atm", "atm", Decimal("1.01325")),
)
_CO_UNITS = (
    Unit("ppm", "ppm"),
    Unit("pct", "%", Decimal(10_000)),
    Unit("mg_m3n", "mg/Nm³", 1 / Decimal("1.2505")),  # its normal density, from annex A
    Unit("mg_m3", "mg/m³", 1 / Decimal("1.2505")),  # analysers state it for the normal state, and seldom say so
)
_FLOW: Range = (0, math.inf)
# A quantity's own usual range spans all boilers, and tells a log's columns apart. These narrower ones catch slips.
_USUAL: dict[str, dict[str, Range]] = {
    "flue": {"shell": (50, 350), "thermal-oil": (100, 450)},
    "air": {"shell": (-40, 60), "thermal-oil": (-40, 300)},
    "fuel": dict.fromkeys(("shell", "thermal-oil"), (-30, 160)),
    "inlet": {"waste-heat": (150, 1200)},
    "outlet": {"waste-heat": (50, 350), "thermal-oil": (100, 450)},
    "feedwater": {"shell": (4, 150), "waste-heat": (4, 160)},
    "steam": {"shell": (90, 350), "waste-heat": (90, 550)},
    "flow": {"shell": (30, 180), "waste-heat": (30, 180), "thermal-oil": (100, 400)},
    "return": {"shell": (10, 150), "waste-heat": (10, 150), "thermal-oil": (80, 380)},
    "pressure": {"shell": (0, 40), "waste-heat": (0, 60), "thermal-oil": (0, 25)},
    "o2": dict.fromkeys(("shell", "thermal-oil"), (0, 17)),
}


def _temperature(key: str, label: Text, possible: Range, usual: Range) -> quantities.Quantity:
    return quantities.Quantity(key, label, (CELSIUS, FAHRENHEIT, KELVIN), possible, usual, _USUAL.get(key, {}), "0.1")


READINGS = quantities.described(
    _temperature("flue", _("Flue gas"), (0, 1200), (50, 550)),
    _temperature("air", _("Combustion air"), (-60, 600), (-40, 300)),
    quantities.Quantity("o2", _("O₂, dry"), (_PERCENT,), (0, 25), (0, 17), _USUAL["o2"], "0.01"),
    quantities.Quantity("o2_wet", _("O₂, wet"), (_PERCENT,), (0, 25), (0, 17), step="0.01"),
    quantities.Quantity("co2", _("CO₂, dry"), (_PERCENT,), (0, 40), (2, 25), step="0.01"),
    quantities.Quantity("co", "CO", _CO_UNITS, (0, 200_000), step="1"),
    quantities.Quantity("fuel", _("Fuel flow"), _MASS_FLOWS, _FLOW, (2, 50_000), step="0.01"),
    quantities.Quantity("fuel", _("Fuel flow"), _LIQUID_FLOWS, _FLOW, (2, 50_000), step="0.01"),
    quantities.Quantity("fuel", _("Fuel flow"), _GAS_FLOWS, _FLOW, (2, 50_000), step="0.01"),
    quantities.Quantity("output", _("Measured output"), _POWERS, _FLOW, (20, 200_000), step="0.1"),
    _temperature("fuel", _("Fuel temperature"), (-60, 400), (-30, 180)),
    _temperature("inlet", _("Gas inlet"), (0, 1200), (100, 1200)),
    _temperature("outlet", _("Gas outlet"), (0, 1200), (50, 700)),
    quantities.Quantity("gas", _("Gas flow"), _MASS_FLOWS, _FLOW, (200, 2_000_000), step="1"),
    quantities.Quantity("gas", _("Gas flow"), _GAS_FLOWS, _FLOW, (200, 2_000_000), step="1"),
    quantities.Quantity("pressure", _("Boiler pressure"), PRESSURES, (-1, 1000), (0, 100), _USUAL["pressure"], "0.01"),
    _temperature("feedwater", _("Feedwater"), (0, 374), (4, 250)),
    _temperature("steam", _("Superheated steam"), (0, 800), (90, 550)),
    _temperature("flow", _("Flow temperature"), (0, 450), (30, 400)),
    _temperature("return", _("Return temperature"), (0, 450), (10, 380)),
)


aliases.keep(__name__, "boilers.released", "Quantity", "QUANTITIES")
