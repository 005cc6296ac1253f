"""The sets of readings of a fired boiler, each checked for what cannot be (6.5, 7)."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from standards.boiler.checks import positive, within
from standards.boiler.combustion import AIR_CO2_PCT, AIR_O2_PCT
from standards.boiler.constants import HOTTEST_GAS_C
from standards.findings import Refusal
from standards.rounding import plain, report


@dataclass(frozen=True)
class Reading:
    """One set. O2 and CO2 are by volume of the dry flue gas."""

    flue_c: float
    air_c: float
    o2_pct: float | None = None
    co2_pct: float | None = None
    fuel_kg_h: float | None = None
    output_kw: float | None = None
    fuel_c: float | None = None
    label: str = ""  # how findings name it; by its position otherwise
    co_ppm: float | None = None

    @property
    def metered(self) -> bool:
        return self.fuel_kg_h is not None or self.output_kw is not None


def check(reading: Reading, co2_max_pct: float | None, field: str, *, metered: bool = True) -> None:
    """Refuse a set that no burning boiler gives. `co2_max_pct` is None while the fuel is not yet known."""
    within(reading.air_c, -60, 600, f"{field}.air_c", "°C")
    if reading.flue_c < reading.air_c:
        raise Refusal(
            f"{field}.flue_c", "boiler.flue_colder_than_air", flue=plain(reading.flue_c), air=plain(reading.air_c)
        )
    within(reading.flue_c, 0, HOTTEST_GAS_C, f"{field}.flue_c", "°C")
    if reading.o2_pct is None and reading.co2_pct is None:
        raise Refusal(f"{field}.o2_pct", "boiler.needs_o2_or_co2")
    if reading.o2_pct is not None:
        if reading.o2_pct >= AIR_O2_PCT:
            raise Refusal(f"{field}.o2_pct", "boiler.o2_of_air", value=plain(reading.o2_pct))
        within(reading.o2_pct, 0, AIR_O2_PCT, f"{field}.o2_pct", "%")
    if reading.co2_pct is not None:
        value = plain(reading.co2_pct)
        if reading.co2_pct <= AIR_CO2_PCT:
            raise Refusal(f"{field}.co2_pct", "boiler.co2_of_air", value=value)
        if co2_max_pct is not None and reading.co2_pct > co2_max_pct:
            raise Refusal(f"{field}.co2_pct", "boiler.co2_above_max", value=value, most=report(co2_max_pct, "0.01"))
    if metered and not reading.metered:
        raise Refusal(f"{field}.fuel_kg_h", "boiler.needs_fuel_or_output")
    for name, flow in (("fuel_kg_h", reading.fuel_kg_h), ("output_kw", reading.output_kw)):
        if flow is not None:
            positive(flow, f"{field}.{name}")
    if reading.fuel_c is not None:
        within(reading.fuel_c, -60, 400, f"{field}.fuel_c", "°C")


def either(readings: Sequence[Reading], first: str, second: str) -> tuple[str, list[float]]:
    """The first of two quantities that every set holds, with its values. A run cannot switch between the two."""
    for name in (first, second):
        values = [getattr(reading, name) for reading in readings]
        if None not in values:
            return name, values
    lacking = next(i for i, reading in enumerate(readings) if getattr(reading, first) is None)
    raise Refusal(f"readings[{lacking}].{first}", "boiler.not_in_every_set")


def mean_of(readings: Sequence[Reading], name: str) -> float | None:
    """The arithmetic mean over the sets that hold this quantity."""
    values = [value for reading in readings if (value := getattr(reading, name)) is not None]
    return fmean(values) if values else None
