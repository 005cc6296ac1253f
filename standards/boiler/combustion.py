"""Air and flue gas per kg of fuel, from the O2 or CO2 in the dry flue gas (A.1)."""

from dataclasses import dataclass

from standards.boiler.constants import NORMAL_MOLAR_VOLUME_M3_KMOL
from standards.boiler.fuel import Fuel
from standards.boiler.stoichiometry import GASES
from standards.findings import Refusal

AIR_O2_PCT = 20.938
AIR_CO2_PCT = 0.033
AIR_CO2_KG_KG = 0.000505
AIR_KG_M3N = 1.2930
CO2_KG_M3N = 1.9770
VAPOUR_KG_M3N = 18.015 / NORMAL_MOLAR_VOLUME_M3_KMOL
SO2_M3N_PER_KG_SULFUR = 0.683
VOLATILE_ASH_PCT = 5.0


@dataclass(frozen=True)
class Combustion:
    excess_ratio: float  # k: excess air over stoichiometric dry flue gas, by volume
    air_factor: float  # n
    dry_air_kg_kg: float  # μ_Ad
    air_kg_kg: float  # μ_A
    flue_gas_kg_kg: float  # μ_G
    co2_kg_kg: float  # μ_CO2
    water_kg_kg: float  # μ_H2O
    air_water_kg_kg: float  # μ_Ad·x
    water_mass_fraction: float
    co2_mass_fraction: float
    water_mole_fraction: float


def co2_max_pct(fuel: Fuel, *, orsat: bool = False) -> float:
    """ŷ = μ_CO2o / (1.9770·V_Go), the dry CO2 with no excess air. A chemical analyser reads the fuel's SO2 with it."""
    m3n_kg = fuel.ratios.co2_kg_kg / CO2_KG_M3N
    if orsat:
        if fuel.sulfur is None:
            raise Refusal("fuel.sulfur_pct", "boiler.orsat_needs_sulfur")
        m3n_kg += SO2_M3N_PER_KG_SULFUR * fuel.sulfur
    return 100 * m3n_kg / fuel.ratios.dry_gas_m3n_kg


def excess_from_o2(o2_pct: float) -> float:
    """k = y_O2 / (0.20938 − y_O2), for dry O2 below 20.938 %.

    >>> round(excess_from_o2(3), 4)
    0.1672
    """
    return o2_pct / (AIR_O2_PCT - o2_pct)


def excess_from_co2(co2_pct: float, max_pct: float) -> float:
    """k = (ŷ − y_CO2) / (y_CO2 − 0.00033), for dry CO2 above 0.033 % and up to ŷ.

    >>> round(excess_from_co2(13, 15.4), 4)
    0.1851
    """
    return (max_pct - co2_pct) / (co2_pct - AIR_CO2_PCT)


def dry_o2_pct(wet_o2_pct: float, fuel: Fuel, moisture_kg_kg: float) -> float:
    """The O2 of the dry gas, from that of the wet gas as a probe in the flue reads it. Air gives 20.938 %.

    The O2, the dry gas and the vapour are each linear in k, so their ratio gives k directly.

    >>> from standards.boiler.fuel import FuelData, Kind, describe
    >>> methane, _ = describe(FuelData(Kind.GAS, volume_pct={"CH4": 100}))
    >>> round(dry_o2_pct(3, methane, 0), 2)
    3.58
    """
    ratios = fuel.ratios
    vapour_m3n = (ratios.water_kg_kg + ratios.dry_air_kg_kg * moisture_kg_kg) / VAPOUR_KG_M3N
    room_pct = AIR_O2_PCT - wet_o2_pct * (1 + AIR_KG_M3N * moisture_kg_kg / VAPOUR_KG_M3N)
    if room_pct <= 0:
        return AIR_O2_PCT
    return o2_pct_at(wet_o2_pct * (1 + vapour_m3n / ratios.dry_gas_m3n_kg) / room_pct)


def co_heat_kj_kg(co_ppm: float, fuel: Fuel, excess_ratio: float) -> float:
    """The heat that the CO of the dry flue gas would still give, for each kg of fuel."""
    co_m3n = co_ppm / 1e6 * fuel.ratios.dry_gas_m3n_kg * (1 + excess_ratio)
    return 1000 * co_m3n * GASES["CO"].density_kg_m3n * GASES["CO"].net_mj_kg


def o2_pct_at(excess_ratio: float) -> float:
    return AIR_O2_PCT * excess_ratio / (1 + excess_ratio)


def co2_pct_at(excess_ratio: float, max_pct: float) -> float:
    return (max_pct + AIR_CO2_PCT * excess_ratio) / (1 + excess_ratio)


def burn(fuel: Fuel, excess_ratio: float, moisture_kg_kg: float, volatile_ash_pct: float) -> Combustion:
    """μ_Ad = μ_Ao + 1.2930·V_Go·k;  μ_A = μ_Ad·(1 + x);  μ_G = μ_A + 1 − ash·(1 − v), all in kg per kg of fuel.

    >>> from standards.boiler.fuel import FuelData, Kind, describe
    >>> methane, _ = describe(FuelData(Kind.GAS, volume_pct={"CH4": 100}))
    >>> round(burn(methane, excess_from_o2(3), 0.005, VOLATILE_ASH_PCT).air_factor, 2)
    1.15
    """
    ratios = fuel.ratios
    excess_air = AIR_KG_M3N * ratios.dry_gas_m3n_kg * excess_ratio
    dry_air = ratios.dry_air_kg_kg + excess_air
    air_water = dry_air * moisture_kg_kg
    co2 = ratios.co2_kg_kg + AIR_CO2_KG_KG * excess_air
    water = ratios.water_kg_kg + air_water
    flue_gas = dry_air + air_water + 1 - fuel.ash * (1 - volatile_ash_pct / 100)
    vapour_m3n = water / VAPOUR_KG_M3N
    return Combustion(
        excess_ratio=excess_ratio,
        air_factor=dry_air / ratios.dry_air_kg_kg,
        dry_air_kg_kg=dry_air,
        air_kg_kg=dry_air + air_water,
        flue_gas_kg_kg=flue_gas,
        co2_kg_kg=co2,
        water_kg_kg=water,
        air_water_kg_kg=air_water,
        water_mass_fraction=water / flue_gas,
        co2_mass_fraction=co2 / flue_gas,
        water_mole_fraction=vapour_m3n / (vapour_m3n + ratios.dry_gas_m3n_kg * (1 + excess_ratio)),
    )
