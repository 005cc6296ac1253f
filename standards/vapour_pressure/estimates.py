"""Published correlations that stand in for the standard's figures. None of them is part of the standard.

Their coefficients were read in open-source implementations (pychemqt, DWSIM), not in the publications.
"""

from dataclasses import dataclass
from math import exp, log

from standards.vapour_pressure.curve import Curve
from standards.vapour_pressure.units import ATMOSPHERE_PSIA, RANKINE_AT_0_F

IBP_RANGE_F = (50, 509)  # 10 to 265 °C
AVERAGE_BOILING_RANGE_F = (80, 650)


def efv0_f(ibp_f: float, specific_gravity: float) -> float:
    """The equilibrium flash temperature at 0 % (Riazi and Daubert, 1986), for an IBP of 10 to 265 °C.

    In kelvin, EFV0 = 2.9747 · IBP^0.8466 · SG^0.4209.

    >>> round(efv0_f(275, 0.82507), 1)
    341.8
    """
    ibp_k = (ibp_f + RANKINE_AT_0_F) / 1.8
    return 2.9747 * ibp_k**0.8466 * specific_gravity**0.4209 * 1.8 - RANKINE_AT_0_F


def critical_f(vabp_f: float, specific_gravity: float) -> float:
    """The true critical temperature (API 4D1.1): Tc = 186.16 + 1.6667·D − 0.7127e-3·D², with D = SG·(VABP + 100).

    >>> round(critical_f(431, 0.82507))
    780
    """
    d = specific_gravity * (vabp_f + 100)
    return 186.16 + 1.6667 * d - 0.7127e-3 * d**2


@dataclass(frozen=True)
class CriticalPoint:
    critical_f: float
    critical_psia: float
    mabp_f: float
    meabp_f: float
    pseudo_critical_f: float
    pseudo_critical_psia: float
    acentric_factor: float


def critical_point(curve: Curve, specific_gravity: float) -> CriticalPoint | None:
    """The true critical point, for average boiling points of 80 to 650 °F; None where the equations break down.

    Pc = Ppc·[1 + (5.808 + 4.93·ω)·(Tc / Tpc − 1)] in °R and psia (API 4B2.1), with Tpc at the molal and Ppc at the
    mean average boiling point (API 2B1.1). API 4B2.1 is meant for mixtures of known composition; applying it to a
    fraction is Joulebook's own step.
    """
    vabp_f, slope = curve.vabp_f, curve.slope_10_90
    if vabp_f <= 32:
        return None
    mabp_f = vabp_f - exp(-0.56379 - 0.007981 * (vabp_f - 32) ** 0.6667 + 3.04729 * slope**0.333)
    meabp_f = vabp_f - exp(-0.94402 - 0.00865 * (vabp_f - 32) ** 0.6667 + 2.99791 * slope**0.333)
    mabp_r, meabp_r = mabp_f + RANKINE_AT_0_F, meabp_f + RANKINE_AT_0_F
    if min(mabp_r, meabp_r) <= 0:
        return None
    reduced = meabp_r / _pseudo_critical_r(meabp_r, specific_gravity)
    if reduced >= 0.99:  # the acentric factor has a pole at 1
        return None
    tc_f = critical_f(vabp_f, specific_gravity)
    tpc_r, ppc_psia = _pseudo_critical_r(mabp_r, specific_gravity), _pseudo_critical_psia(meabp_r, specific_gravity)
    omega = _acentric_factor(reduced, ppc_psia)
    pc_psia = ppc_psia * (1 + (5.808 + 4.93 * omega) * ((tc_f + RANKINE_AT_0_F) / tpc_r - 1))
    if pc_psia <= ATMOSPHERE_PSIA:
        return None
    return CriticalPoint(tc_f, pc_psia, mabp_f, meabp_f, tpc_r - RANKINE_AT_0_F, ppc_psia, omega)


def _pseudo_critical_r(t_r: float, sg: float) -> float:
    """Riazi and Daubert, 1987."""
    return 10.6443 * t_r**0.81067 * sg**0.53691 * exp(-5.1747e-4 * t_r - 0.54444 * sg + 3.5995e-4 * t_r * sg)


def _pseudo_critical_psia(t_r: float, sg: float) -> float:
    """Riazi and Daubert, 1987."""
    return 6.162e6 * t_r**-0.4844 * sg**4.0846 * exp(-4.725e-3 * t_r - 4.8014 * sg + 3.1939e-3 * t_r * sg)


def _acentric_factor(r: float, critical_psia: float) -> float:
    """Lee and Kesler, from the reduced boiling point."""
    simple = 5.92714 - 6.09648 / r - 1.28862 * log(r) + 0.169347 * r**6
    correction = 15.2518 - 15.6875 / r - 13.4721 * log(r) + 0.43577 * r**6
    return (-log(critical_psia / ATMOSPHERE_PSIA) - simple) / correction
