"""Specific heats of air and flue gas (A.4), and of waste gas (B.3). Polynomials list their lowest power first."""

from collections.abc import Mapping, Sequence

from standards.boiler.constants import ZERO_C_IN_K

# Table A.4-1, in °C.
DRY_AIR = (1.004173, 1.919210e-5, 5.883483e-7, -7.011184e-10, 3.309525e-13, -5.673876e-17)
WATER_TERM = (0.8554535, 2.036005e-4, 4.583082e-7, -2.798080e-10, 5.634413e-14)
CO2_TERM = (-0.1002311, 7.661864e-4, -9.259622e-7, 5.293496e-10, -1.093573e-13)
MOST_WATER = 0.3
MOST_CO2 = 0.25

# Table B.3-1, as true specific heats in kelvin. O2's third coefficient and N2's second correct misprints.
WASTE_GASES = {
    "N2": (1.0969, -3.9612e-4, 7.8749e-7, -2.9026e-10, -2.9647e-14),
    "O2": (0.96681, -6.5424e-4, 2.2309e-6, -2.1578e-9, 7.0413e-13),
    "CO2": (0.41025, 1.961e-3, -2.029e-6, 1.1997e-9, -3.0775e-13),
    "H2O": (1.9212, -7.9726e-4, 2.6338e-6, -2.1229e-9, 6.5776e-13),
    "Ar": (0.519,),
    "SO2": (0.41527, 7.2801e-4, -3.2149e-8, -5.4327e-10, 2.7543e-13),
}


def flue_gas_kj_kg_k(from_c: float, to_c: float, water: float, co2: float) -> float:
    """The mean of c_p = c_air + P1·x_H2O + P2·x_CO2 between two temperatures (A.4), by mass fractions of the wet gas.

    Valid from 0 to 1200 °C, for x_H2O < 0.3 and x_CO2 < 0.25. The standard's table 4.2-1 gives 1.011 for dry air:

    >>> round(flue_gas_kj_kg_k(25, 150, water=0, co2=0), 2)
    1.01
    """
    return _mean(DRY_AIR, from_c, to_c) + water * _mean(WATER_TERM, from_c, to_c) + co2 * _mean(CO2_TERM, from_c, to_c)


def waste_gas_kj_kg_k(from_c: float, to_c: float, mass_fractions: Mapping[str, float]) -> float:
    """The mean of c_p = Σ x_i·c_pi between two temperatures (B.3), up to 1200 °C.

    >>> round(waste_gas_kj_kg_k(200, 450, {"N2": 0.77, "O2": 0.23}), 2)
    1.06
    """
    from_k, to_k = from_c + ZERO_C_IN_K, to_c + ZERO_C_IN_K
    return sum(share * _mean(WASTE_GASES[name], from_k, to_k) for name, share in mass_fractions.items())


def _mean(polynomial: Sequence[float], a: float, b: float) -> float:
    """The integral from a to b over (b − a), with the division done by hand so that a = b needs no special case."""
    return sum(c * sum(a**i * b ** (n - i) for i in range(n + 1)) / (n + 1) for n, c in enumerate(polynomial))
