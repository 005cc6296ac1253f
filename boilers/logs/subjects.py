"""What a log's column can be, and the units in which each can be logged."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Literal

from django.utils.translation import gettext_lazy as _

from boilers.quantities import CUBIC_FOOT_M3, PER_HOUR, PRESSURES, READINGS
from lab.quantities import Unit
from lab.wording import Text

# Each subject that is one quantity of a set, with its name there. A `flow` is one of several, by its unit.
SET_NAMES = {
    **{key: f"{key}_c" for key in ("flue", "air", "inlet", "outlet")},
    **{key: f"{key}_pct" for key in ("o2", "o2_wet", "co2")},
    "co": "co_ppm",
    "output": "output_kw",
    "fuel_temperature": "fuel_c",
    "pressure": "pressure_bar",
    **{key: f"{key}_c" for key in ("feedwater", "steam", "return")},
    "supply": "flow_c",
}
# Each of these serves for another subject where no log has that.
STANDS_IN_FOR = {"ambient": "air", "flue_net": "flue", "meter": "flow"}
LABELS: dict[str, Text] = {
    **{subject: READINGS[name].label for subject, name in SET_NAMES.items()},
    "flow": _("Flow or meter"),
    "meter": _("Flow or meter"),
    "ambient": _("Ambient air, as the combustion air"),
    "flue_net": _("Flue gas, above the air’s temperature"),
    "meter_pressure": _("Gas pressure at the meter"),
}
_CUBIC_FEET = {"ft3": 1, "ccf": 100, "mcf": 1000}
_FLOWS = {
    "gas": ("fuel_m3n_h", "fuel_kg_h"),
    "oil": ("fuel_kg_h", "fuel_l_h"),
    "solid": ("fuel_kg_h",),
    "waste": ("gas_kg_h", "gas_m3n_h"),
}


@dataclass(frozen=True)
class FlowUnit(Unit):
    """Its factor leads to `quantity`: from a flow, from an hour's rise of a total, or from an hour's amounts."""

    quantity: str = ""
    counts: Literal["rate", "total", "interval"] = "rate"
    volume: Literal["", "normal", "standard", "imperial", "working"] = ""  # of a gas; working stays at m³/h


@dataclass(frozen=True)
class PressureUnit(Unit):
    basis: str = ""  # gauge or absolute, where the log says


@cache
def units_of(subject: str, fuel: str) -> tuple[Unit, ...]:
    """`fuel` is gas, oil, solid, or waste for a waste-heat boiler's gas: a m³ of oil is no m³ of gas."""
    if subject == "flow":
        rates = [_flow_unit(name, unit) for name in _FLOWS[fuel] for unit in READINGS[name].units]
        hourly = [unit for unit in rates if unit.key.endswith("_h")]
        return (*rates, *map(_as_total, hourly), *map(_as_interval, hourly))
    if subject == "pressure":
        return _with_bases(*PRESSURES)
    if subject == "meter_pressure":
        low = (
            Unit("mbar", "mbar", Decimal("0.001")),
            Unit("mmh2o", "mmH₂O", Decimal("0.0000980665")),
            Unit("inh2o", "inH₂O", Decimal("0.00249089")),
        )
        return _with_bases(*PRESSURES, *low)
    return READINGS[SET_NAMES[subject]].units


def name_in_set(subject: str, unit: Unit) -> str:
    return unit.quantity if isinstance(unit, FlowUnit) else SET_NAMES.get(subject, subject)


def _flow_unit(quantity: str, unit: Unit) -> FlowUnit:
    amount, _sep, time = unit.key.rpartition("_")
    if unit.factor is None:
        factor = PER_HOUR[time] * (CUBIC_FOOT_M3 * _CUBIC_FEET[amount] if amount in _CUBIC_FEET else 1)
        return FlowUnit(unit.key, unit.symbol, factor, quantity=quantity, volume="working")
    if not quantity.endswith("m3n_h"):
        return FlowUnit(unit.key, unit.symbol, unit.factor, quantity=quantity)
    if amount.endswith("m3n"):
        return FlowUnit(unit.key, unit.symbol, unit.factor, quantity=quantity, volume="normal")
    metric = amount.endswith("m3s")
    return FlowUnit(unit.key, unit.symbol, unit.factor, quantity=quantity, volume="standard" if metric else "imperial")


def _as_total(unit: FlowUnit) -> FlowUnit:
    return FlowUnit(unit.key[:-2], unit.symbol[:-2], unit.factor, unit.offset, unit.quantity, "total", unit.volume)


def _as_interval(unit: FlowUnit) -> FlowUnit:
    key, symbol = f"{unit.key[:-2]}_row", f"{unit.symbol[:-2]}/Δt"
    return FlowUnit(key, symbol, unit.factor, unit.offset, unit.quantity, "interval", unit.volume)


def _with_bases(*units: Unit) -> tuple[Unit, ...]:
    bases = (("", "", ""), ("_g", " (g)", "gauge"), ("_a", " (abs)", "absolute"))
    return tuple(
        PressureUnit(unit.key + key, unit.symbol + symbol, unit.factor, basis=basis)
        for unit in units
        for key, symbol, basis in bases
    )
