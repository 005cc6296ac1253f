"""Water and steam by IAPWS-IF97, and the moisture of air.

Out of range, seuif97 returns numbers such as −2100, and exactly at saturation it returns the liquid. Every call to
it is in this module, behind a check of the state.
"""

import math
from dataclasses import dataclass

import seuif97

from standards.boiler.checks import within
from standards.boiler.constants import NORMAL_PRESSURE_KPA, SECONDS_PER_HOUR
from standards.findings import Refusal
from standards.rounding import plain, report

WATER_TO_AIR_MOLAR_MASS = 0.622
TRIPLE_POINT_KPA = 0.612
PRESSURE_RANGE_BAR = (0.1, 160)  # absolute; far beyond any shell boiler, and short of IF97's near-critical region
# A saturation temperature copied from a steam table is rounded, and may fall this far below the true one.
SATURATION_ROUNDING_K = 0.1
# A thermometer and a gauge together may read saturated steam this far off.
SATURATION_READING_K = 3.0
DRYNESS_PCT = (50, 100)
OIL_KJ_KG_K = (1, 4)


@dataclass(frozen=True)
class Steam:
    pressure_bar_abs: float
    feedwater_c: float
    temperature_c: float | None = None  # None for saturated steam
    dryness_pct: float = 100


@dataclass(frozen=True)
class SteamFlow:
    superheated: bool
    pressure_bar_abs: float
    saturation_c: float
    temperature_c: float
    dryness_pct: float
    feedwater_c: float
    steam_kj_kg: float
    feedwater_kj_kg: float
    flow_kg_h: float


@dataclass(frozen=True)
class HotWater:
    flow_c: float
    return_c: float
    pressure_bar_abs: float | None = None


@dataclass(frozen=True)
class WaterFlow:
    pressure_bar_abs: float
    flow_c: float
    return_c: float
    flow_kj_kg: float
    return_kj_kg: float
    flow_kg_h: float


def saturation_c(pressure_kpa: float) -> float:
    """The boiling point, from the triple point to 16 MPa.

    >>> round(saturation_c(1000), 2)
    179.89
    """
    if not TRIPLE_POINT_KPA <= pressure_kpa <= 100 * PRESSURE_RANGE_BAR[1]:
        raise ValueError(f"no saturation temperature at {pressure_kpa} kPa")
    return seuif97.px2t(pressure_kpa / 1000, 0)


def saturation_kpa(temperature_c: float) -> float:
    """The vapour pressure over liquid water, −60 to 350 °C. IF97 starts at 0 °C; below, Magnus's formula serves.

    >>> round(saturation_kpa(25), 3), round(saturation_kpa(-10), 3)
    (3.17, 0.287)
    """
    if not -60 <= temperature_c <= 350:
        raise ValueError(f"no vapour pressure at {temperature_c} °C")
    if temperature_c < 0:
        return 0.6112 * math.exp(17.62 * temperature_c / (243.12 + temperature_c))
    return 1000 * seuif97.tx2p(temperature_c, 0)


def dew_point_c(water_mole_fraction: float, pressure_kpa: float) -> float | None:
    """Where the gas's water starts to condense; None for a gas too dry to do so above 0 °C."""
    partial_kpa = water_mole_fraction * pressure_kpa
    return saturation_c(partial_kpa) if partial_kpa >= TRIPLE_POINT_KPA else None


def air_moisture_kg_kg(relative_humidity_pct: float, temperature_c: float, barometric_kpa: float) -> float:
    """x = 0.622·p_v / (p − p_v), in kg of water per kg of dry air, with p_v = φ·p_sat(t), for −60 to 70 °C.

    >>> round(air_moisture_kg_kg(50, 25, 101.325), 5)
    0.00988
    """
    within(relative_humidity_pct, 0, 100, "relative_humidity_pct", "%")
    if not -60 <= temperature_c <= 70:
        raise Refusal("ambient_c", "boiler.humidity_temperature", temperature=plain(temperature_c, 4))
    vapour_kpa = relative_humidity_pct / 100 * saturation_kpa(temperature_c)
    return WATER_TO_AIR_MOLAR_MASS * vapour_kpa / (checked_barometric_kpa(barometric_kpa) - vapour_kpa)


def checked_barometric_kpa(barometric_kpa: float) -> float:
    return within(barometric_kpa, 50, 110, "barometric_kpa", "kPa")


def steam_flow(output_kw: float, steam: Steam) -> SteamFlow:
    """ṁ = useful output / (h_steam − h_feedwater), with the feedwater at the boiler's pressure.

    >>> round(steam_flow(1000, Steam(pressure_bar_abs=10, feedwater_c=105)).flow_kg_h)
    1541
    """
    bar = within(steam.pressure_bar_abs, *PRESSURE_RANGE_BAR, "steam.pressure_bar", "bar (abs)")
    mpa, boiling_c = bar / 10, saturation_c(100 * bar)
    state = {"saturation": report(boiling_c, "0.1"), "pressure": plain(bar, 5)}
    within(steam.dryness_pct, *DRYNESS_PCT, "steam.dryness_pct", "%")
    steam_c = boiling_c if steam.temperature_c is None else steam.temperature_c
    if steam_c < boiling_c - SATURATION_READING_K:
        raise Refusal("steam.temperature_c", "boiler.steam_is_water", temperature=plain(steam_c, 5), **state)
    within(steam_c, 0, 800, "steam.temperature_c", "°C")
    if steam.feedwater_c >= boiling_c:
        raise Refusal("steam.feedwater_c", "boiler.water_is_steam", temperature=plain(steam.feedwater_c, 5), **state)
    within(steam.feedwater_c, 0, 350, "steam.feedwater_c", "°C")
    superheated = steam_c > boiling_c + (SATURATION_ROUNDING_K if steam.dryness_pct == 100 else SATURATION_READING_K)
    if superheated and steam.dryness_pct < 100:
        raise Refusal("steam.dryness_pct", "boiler.superheated_and_wet")
    steam_kj_kg = seuif97.pt2h(mpa, steam_c) if superheated else seuif97.px2h(mpa, steam.dryness_pct / 100)
    feed_kj_kg = seuif97.pt2h(mpa, steam.feedwater_c)
    return SteamFlow(
        superheated=superheated,
        pressure_bar_abs=bar,
        saturation_c=boiling_c,
        temperature_c=steam_c if superheated else boiling_c,
        dryness_pct=steam.dryness_pct,
        feedwater_c=steam.feedwater_c,
        steam_kj_kg=steam_kj_kg,
        feedwater_kj_kg=feed_kj_kg,
        flow_kg_h=SECONDS_PER_HOUR * output_kw / (steam_kj_kg - feed_kj_kg),
    )


def water_flow(output_kw: float, water: HotWater) -> WaterFlow:
    """ṁ = useful output / (h_flow − h_return). With no pressure given, one just high enough to keep the water liquid.

    >>> round(water_flow(1000, HotWater(flow_c=90, return_c=70)).flow_kg_h, -1)
    42900.0
    """
    within(water.flow_c, 0, 300, "hot_water.flow_c", "°C")
    within(water.return_c, 0, 300, "hot_water.return_c", "°C")
    check_heated(water.flow_c, water.return_c, "hot_water.flow_c")
    bar = water.pressure_bar_abs
    if bar is None:
        bar = max(NORMAL_PRESSURE_KPA, saturation_kpa(water.flow_c + 1)) / 100
    boiling_c = saturation_c(100 * within(bar, *PRESSURE_RANGE_BAR, "hot_water.pressure_bar", "bar (abs)"))
    if water.flow_c >= boiling_c:
        state = {"saturation": report(boiling_c, "0.1"), "pressure": plain(bar, 5)}
        raise Refusal("hot_water.flow_c", "boiler.water_is_steam", temperature=plain(water.flow_c, 5), **state)
    flow_kj_kg, return_kj_kg = (seuif97.pt2h(bar / 10, t) for t in (water.flow_c, water.return_c))
    flow_kg_h = SECONDS_PER_HOUR * output_kw / (flow_kj_kg - return_kj_kg)
    return WaterFlow(bar, water.flow_c, water.return_c, flow_kj_kg, return_kj_kg, flow_kg_h)


def oil_flow_kg_h(output_kw: float, flow_c: float, return_c: float, specific_heat_kj_kg_k: float) -> float:
    """ṁ = useful output / (c̄_p·(t_flow − t_return)) for a thermal oil, with the mean specific heat of its data sheet.

    >>> round(oil_flow_kg_h(1000, 280, 250, 2.5))
    48000
    """
    check_heated(flow_c, return_c, "thermal_oil.flow_c")
    return SECONDS_PER_HOUR * output_kw / (specific_heat_kj_kg_k * (flow_c - return_c))


def check_heated(flow_c: float, return_c: float, field: str) -> None:
    if flow_c - return_c < 0.01:
        raise Refusal(field, "boiler.flow_not_hotter", flow=plain(flow_c, 5), back=plain(return_c, 5))
