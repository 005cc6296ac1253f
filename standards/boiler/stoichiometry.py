"""What one kilogram of fuel needs and yields when it burns with no excess air (annex A)."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from standards.boiler.constants import LATENT_HEAT_KJ_KG


class Ratios(NamedTuple):
    """Per kg of fuel. They balance: μ_Ao + 1 − ash = μ_Go + μ_H2OF."""

    dry_air_kg_kg: float  # μ_Ao
    dry_gas_kg_kg: float  # μ_Go
    dry_gas_m3n_kg: float  # V_Go
    co2_kg_kg: float  # μ_CO2o
    water_kg_kg: float  # μ_H2OF


class Gas(NamedTuple):
    density_kg_m3n: float
    gross_mj_kg: float
    net_mj_kg: float
    ratios: Ratios


# A.2-3 to A.2-7. The oxygen terms are negative, as the O2 row of table A.2-2 and the mass balance require.
ELEMENTS = {
    "C": Ratios(11.5122, 12.5122, 8.8930, 3.6699, 0),
    "H": Ratios(34.2974, 26.3604, 20.9724, 0.0173, 8.9370),
    "S": Ratios(4.3129, 5.3129, 3.3190, 0.0022, 0),
    "O": Ratios(-4.3212, -3.3212, -2.6424, -0.0022, 0),
    "N": Ratios(0, 1, 0.7997, 0, 0),
    "water": Ratios(0, 0, 0, 0, 1),
    "ash": Ratios(0, 0, 0, 0, 0),
}

# Tables A.2-1 and A.2-2.
GASES = {
    "CH4": Gas(0.7175, 55.499, 50.013, Ratios(17.23826, 15.99234, 11.92859, 2.75201, 2.24592)),
    "C2H6": Gas(1.3550, 51.876, 47.486, Ratios(16.09464, 15.29728, 11.32231, 2.93534, 1.79736)),
    "C3H8": Gas(2.0110, 50.346, 46.354, Ratios(15.67859, 15.04442, 11.10174, 3.00203, 1.63417)),
    "C4H10": Gas(2.7083, 49.500, 45.715, Ratios(15.46334, 14.91360, 10.98763, 3.03654, 1.54975)),
    "N2": Gas(1.2504, 0, 0, Ratios(0, 1, 0.79972, 0, 0)),
    "CO2": Gas(1.9770, 0, 0, Ratios(0, 1, 0.50582, 1, 0)),
    "C2H4": Gas(1.2611, 50.284, 47.147, Ratios(14.78668, 14.50234, 10.62890, 3.14501, 1.28434)),
    "C3H6": Gas(1.9129, 48.918, 45.781, Ratios(14.78668, 14.50234, 10.62890, 3.14501, 1.28434)),
    "H2": Gas(0.08988, 141.800, 119.971, Ratios(34.29736, 26.36036, 20.97240, 0.01731, 8.93700)),
    "CO": Gas(1.2505, 10.103, 10.103, Ratios(2.46825, 3.46825, 2.30404, 1.57244, 0)),
    "H2S": Gas(1.5355, 16.500, 15.209, Ratios(6.08668, 6.55801, 4.36332, 0.00307, 0.52868)),
    "O2": Gas(1.4290, 0, 0, Ratios(-4.32120, -3.32120, -2.64236, -0.00218, 0)),
}
HIGHER_HYDROCARBONS = "CmHn"
GASES[HIGHER_HYDROCARBONS] = GASES["C3H6"]
# Not in the tables. The noble gases pass through. Vapour burns nothing, and a gross value counts its latent heat.
GASES["He"] = Gas(0.17848, 0, 0, Ratios(0, 1, 1 / 0.17848, 0, 0))
GASES["Ar"] = Gas(1.7839, 0, 0, Ratios(0, 1, 1 / 1.7839, 0, 0))
GASES["H2O"] = Gas(0.80375, LATENT_HEAT_KJ_KG / 1000, 0, ELEMENTS["water"])
# Boie's formula: the net heat that each part of an ultimate analysis brings, in MJ/kg.
_BOIE_MJ_KG = {"C": 34.8, "H": 93.9, "S": 10.5, "N": 6.3, "O": -10.8, "water": -2.44, "ash": 0}

# A.3: the constants a and the slopes b. The signs of the constants are those that balance the masses.
CORRELATIONS = {
    ("oil", "net"): (
        Ratios(0.43973, 3.44402, 1.76435, 2.50314, -2.00428),
        Ratios(0.32426, 0.25041, 0.20060, 0.01510, 0.07384),
    ),
    ("oil", "gross"): (
        Ratios(1.78457, 4.48259, 2.59630, 2.56579, -1.69803),
        Ratios(0.27471, 0.21215, 0.16994, 0.01280, 0.06256),
    ),
    ("gas", "net"): (
        Ratios(-0.06303, 1.01490, 0.64972, 0.55157, -0.07793),
        Ratios(0.34516, 0.29979, 0.22553, 0.04482, 0.04537),
    ),
    ("gas", "gross"): (
        Ratios(-0.00389, 1.06627, 0.68836, 0.55925, -0.07016),
        Ratios(0.31073, 0.26988, 0.20304, 0.04035, 0.04084),
    ),
}


def from_elements(mass_fractions: Mapping[str, float]) -> Ratios:
    """From an ultimate analysis as fired (A.2): each ratio is Σ γ_i · the coefficient of element i.

    >>> round(from_elements({"C": 0.86, "H": 0.14}).dry_air_kg_kg, 3)
    14.702
    """
    return _sum((share, ELEMENTS[name]) for name, share in mass_fractions.items())


def net_heat_of_elements(mass_fractions: Mapping[str, float]) -> float:
    """The net calorific value in MJ/kg by Boie's formula: good for checking a stated one, not for replacing it.

    >>> round(net_heat_of_elements({"C": 0.865, "H": 0.135}), 1)
    42.8
    """
    return sum(share * _BOIE_MJ_KG[name] for name, share in mass_fractions.items())


def gas_mass_fractions(volume_fractions: Mapping[str, float]) -> tuple[float, dict[str, float]]:
    """The normal density ρ_n = Σ y·ρ in kg/m³, and the mass fractions x = y·ρ/ρ_n (A.2)."""
    masses = {name: share * GASES[name].density_kg_m3n for name, share in volume_fractions.items()}
    density = sum(masses.values())
    return density, {name: mass / density for name, mass in masses.items()}


def from_gases(volume_fractions: Mapping[str, float]) -> Gas:
    """From a gas analysis (A.2): every property of the components, mixed by mass fraction.

    >>> gas = from_gases({"CH4": 0.9, "N2": 0.1})
    >>> round(gas.density_kg_m3n, 4), round(gas.net_mj_kg, 2)
    (0.7708, 41.9)
    """
    density, by_mass = gas_mass_fractions(volume_fractions)
    parts = [(share, GASES[name]) for name, share in by_mass.items()]
    return Gas(
        density,
        sum(share * gas.gross_mj_kg for share, gas in parts),
        sum(share * gas.net_mj_kg for share, gas in parts),
        _sum((share, gas.ratios) for share, gas in parts),
    )


def from_calorific_value(kind: str, basis: str, heat_mj_kg: float) -> Ratios:
    """For oil and natural gas with no analysis (A.3): each ratio is a + b·H, with H in MJ/kg.

    >>> round(from_calorific_value("oil", "net", 42.7).dry_air_kg_kg, 3)
    14.286
    """
    constants, slopes = CORRELATIONS[kind, basis]
    return _sum([(1, constants), (heat_mj_kg, slopes)])


def _sum(parts: Iterable[tuple[float, Ratios]]) -> Ratios:
    weighted = [[weight * value for value in ratios] for weight, ratios in parts]
    return Ratios(*(sum(column) for column in zip(*weighted, strict=True)))
