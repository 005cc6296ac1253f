"""The heat account of a fired boiler at one firing rate, net and gross (8.4 to 8.7)."""

from dataclasses import dataclass

from standards.boiler.checks import within
from standards.boiler.combustion import Combustion, burn
from standards.boiler.constants import LATENT_HEAT_KJ_KG, REFERENCE_C, SECONDS_PER_HOUR
from standards.boiler.fuel import Fuel
from standards.boiler.residues import ResidueLoss
from standards.boiler.specific_heat import flue_gas_kj_kg_k
from standards.findings import Refusal

RADIATION_OIL_AND_GAS = 0.0072
RADIATION_SOLID_FUEL = 0.0144
RATED_OUTPUT_RANGE_KW = (10, 1_000_000)


@dataclass(frozen=True)
class State:
    """The mean state of a run. The fuel supplied is given, or else the useful output."""

    fuel: Fuel
    rated_output_kw: float
    flue_c: float
    air_c: float
    fuel_c: float
    excess_ratio: float
    moisture_kg_kg: float
    volatile_ash_pct: float
    residues: ResidueLoss
    fuel_kg_h: float | None
    output_kw: float | None
    radiation_factor: float = 1  # the uncertainty budget moves the assessed loss by it


@dataclass(frozen=True)
class PerKg:
    """The heats for each kg of fuel burned, which need no flow. The last two are by basis."""

    combustion: Combustion
    air_kj_kg_k: float
    flue_gas_kj_kg_k: float
    air_heat_kj_kg: float
    fuel_heat_kj_kg: float
    total_heat_kj_kg: dict[str, float]
    flue_kj_kg: dict[str, float]

    def flue_loss_pct(self, basis: str) -> float:
        return 100 * self.flue_kj_kg[basis] / self.total_heat_kj_kg[basis]


@dataclass(frozen=True)
class Account:
    """The input and the losses on one basis. Input less the losses is `efficiency_pct` of the input."""

    total_heat_kj_kg: float  # H_tot
    flue_kj_kg: float
    input_kw: float
    losses_kw: dict[str, float]

    @property
    def efficiency_pct(self) -> float:
        return 100 * (1 - sum(self.losses_kw.values()) / self.input_kw)


@dataclass(frozen=True)
class Balance:
    combustion: Combustion
    air_kj_kg_k: float
    flue_gas_kj_kg_k: float
    air_heat_kj_kg: float
    fuel_heat_kj_kg: float
    fuel_supplied_kg_h: float
    fuel_burned_kg_h: float
    radiation_kw: float
    net: Account
    gross: Account

    @property
    def output_kw(self) -> float:
        """From the net basis: the gross one charges the latent heat of the air's moisture without crediting it."""
        return self.net.efficiency_pct / 100 * self.net.input_kw


def radiation_kw(rated_output_kw: float, constant: float) -> float:
    """Q_RC = C · Q_rated^0.6, with both in MW (8.5); the same at every load.

    >>> round(radiation_kw(1000, RADIATION_OIL_AND_GAS), 1)
    7.2
    """
    return 1000 * constant * (within(rated_output_kw, *RATED_OUTPUT_RANGE_KW, "rated_output_kw", "kW") / 1000) ** 0.6


def per_kg(state: State) -> PerKg:
    """The heat brought in, and that lost with the flue gas:

    H_tot       = (H + c_F·(t_F − t_r)) / (1 − l_u) + μ_A·c̄_pA·(t_A − t_r)
    flue, net   = μ_G·c̄_pG·(t_G − t_r)
    flue, gross = flue, net + μ_H2O·L
    """
    fuel, burned = state.fuel, 1 - state.residues.unburned_ratio
    gas = burn(fuel, state.excess_ratio, state.moisture_kg_kg, state.volatile_ash_pct)
    air_cp = flue_gas_kj_kg_k(REFERENCE_C, state.air_c, gas.air_water_kg_kg / gas.air_kg_kg, 0)
    gas_cp = flue_gas_kj_kg_k(REFERENCE_C, state.flue_c, gas.water_mass_fraction, gas.co2_mass_fraction)
    air_heat = gas.air_kg_kg * air_cp * (state.air_c - REFERENCE_C)
    fuel_heat = (fuel.specific_heat_kj_kg_k or 0) * (state.fuel_c - REFERENCE_C)
    flue_heat = gas.flue_gas_kg_kg * gas_cp * (state.flue_c - REFERENCE_C)
    total = {basis: (1000 * fuel.heat_mj_kg(basis) + fuel_heat) / burned + air_heat for basis in ("net", "gross")}
    if total["net"] <= max(flue_heat, 0):
        raise Refusal("readings", "boiler.losses_exceed_input")
    flue = {"net": flue_heat, "gross": flue_heat + gas.water_kg_kg * LATENT_HEAT_KJ_KG}
    return PerKg(gas, air_cp, gas_cp, air_heat, fuel_heat, total, flue)


def balance(state: State) -> Balance:
    """η = 1 − (ṁ_F·flue + Q_RC + Q_SF) / (ṁ_F·H_tot), on each basis, with the heats of `per_kg`.

    With the output measured, ṁ_F = (output + Q_RC + Q_SF) / (H_tot − flue), net. `fired.assess` has an example.
    """
    fuel, residues, burned = state.fuel, state.residues, 1 - state.residues.unburned_ratio
    heats = per_kg(state)
    gas, flue_heat, net_heat = heats.combustion, heats.flue_kj_kg["net"], heats.total_heat_kj_kg["net"]
    constant = RADIATION_SOLID_FUEL if fuel.kind.solid else RADIATION_OIL_AND_GAS
    radiation = state.radiation_factor * radiation_kw(state.rated_output_kw, constant)

    if state.fuel_kg_h is not None:
        fuel_kg_s = state.fuel_kg_h * burned / SECONDS_PER_HOUR
    elif state.output_kw is not None:
        fuel_kg_s = (state.output_kw + radiation + residues.total_kw) / (net_heat - flue_heat)
    else:
        raise Refusal("readings", "boiler.needs_fuel_or_output")

    def account(basis: str, latent_kj_kg: float) -> Account:
        total_heat = heats.total_heat_kj_kg[basis]
        losses_kw = {
            "flue_sensible": fuel_kg_s * flue_heat,
            "fuel_water": fuel_kg_s * fuel.ratios.water_kg_kg * latent_kj_kg,
            "air_moisture": fuel_kg_s * gas.air_water_kg_kg * latent_kj_kg,
            "radiation": radiation,
            "residue_unburned": residues.unburned_kw,
            "residue_sensible": residues.sensible_kw,
        }
        return Account(total_heat, heats.flue_kj_kg[basis], fuel_kg_s * total_heat, losses_kw)

    return Balance(
        combustion=gas,
        air_kj_kg_k=heats.air_kj_kg_k,
        flue_gas_kj_kg_k=heats.flue_gas_kj_kg_k,
        air_heat_kj_kg=heats.air_heat_kj_kg,
        fuel_heat_kj_kg=heats.fuel_heat_kj_kg,
        fuel_supplied_kg_h=fuel_kg_s * SECONDS_PER_HOUR / burned,
        fuel_burned_kg_h=fuel_kg_s * SECONDS_PER_HOUR,
        radiation_kw=radiation,
        net=account("net", 0),
        gross=account("gross", LATENT_HEAT_KJ_KG),
    )
