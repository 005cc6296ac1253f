"""The calorimeter's energy equivalent from one firing of benzoic acid (8.1), and the heat of sealing tape (8.2)."""

from collections.abc import Sequence
from statistics import fmean

from standards.bomb.corrections import Corrections, require_not_negative, require_positive
from standards.findings import Refusal

ATMOSPHERE_MPA = 0.101
VACUUM_FACTOR = 1.00076
# A lot's certified heat goes with the balance reading in air (26 454 J/g) or with mass in vacuum (26 434 J/g).
MASS_BASES = {"air": 1.0, "vacuum": VACUUM_FACTOR}
BOMB_VOLUME_L = (0.30, 0.40)
BENZOIC_J_G = (26_300, 26_600)  # no certificate lies outside this; a value in cal/g would
ISOOCTANE_J_G = (47_500, 48_100)
TAPE_RUNS = 3
# Our own screens for a slip: the heat of any tape, and the range of a roll's runs as a part of their mean.
TAPE_J_G = (10_000, 50_000)
TAPE_RANGE = 0.05


def bomb_factor(
    oxygen_mpa: float, benzoic_g: float, bomb_volume_l: float, bomb_water_g: float, final_c: float
) -> float:
    """F = 1 + 1e-6·[197·(P − 3.04) + 42·(m/V − 3) + 30·(Mw/V − 3) − 45·(t − 25)], with P absolute.

    It carries the certified heat from the standard bomb conditions to those of this firing.

    >>> round(bomb_factor(3.04, 1.05, 0.35, 1.05, 27.0), 6)
    0.99991
    """
    require_positive(oxygen_mpa=oxygen_mpa, benzoic_g=benzoic_g, bomb_volume_l=bomb_volume_l)
    require_not_negative(bomb_water_g=bomb_water_g)
    return 1 + 1e-6 * (
        197 * (oxygen_mpa - 3.04)
        + 42 * (benzoic_g / bomb_volume_l - 3)
        + 30 * (bomb_water_g / bomb_volume_l - 3)
        - 45 * (final_c - 25)
    )


def energy_equivalent_j_c(
    benzoic_g: float, benzoic_j_g: float, factor: float, corrections: Corrections, rise_c: float
) -> float:
    """W = (Qb·F·m + e1 + e4) / Δt, in J/°C.

    The printed equation has no e4, which is right for platinum wire only: fuel runs subtract it, so it belongs here.

    >>> energy_equivalent_j_c(1.0, 26454, 1.0, Corrections(e1_j=40, e4_j=56), 2.5)
    10620.0
    """
    require_positive(benzoic_g=benzoic_g, benzoic_j_g=benzoic_j_g)
    return (benzoic_j_g * factor * benzoic_g + corrections.total_j) / rise_c


def released_j(rise_c: float, energy_equivalent_j_c: float, corrections: Corrections, field: str) -> float:
    """Δt·W less the corrections: what the weighed substance itself gave. `field` is blamed if nothing is left."""
    require_positive(energy_equivalent_j_c=energy_equivalent_j_c)
    released = rise_c * energy_equivalent_j_c - corrections.total_j
    if released <= 0:
        raise Refusal(field, "bomb.corrections_exceed_heat")
    return released


def tape_heat_j_g(tape_g: float, rise_c: float, energy_equivalent_j_c: float, corrections: Corrections) -> float:
    """(Δt·W − e1 − e4) / m, in J/g, for about 1.2 g of tape.

    >>> tape_heat_j_g(1.25, 3.0, 10000, Corrections(e1_j=50))
    23960.0
    """
    require_positive(tape_g=tape_g)
    return released_j(rise_c, energy_equivalent_j_c, corrections, "energy_equivalent_j_c") / tape_g


def roll_heat_j_g(runs_j_g: Sequence[float]) -> float | None:
    """A roll's value is the mean of at least three runs; with fewer it has none.

    >>> roll_heat_j_g([25000, 25100]), roll_heat_j_g([25000, 25100, 25200])
    (None, 25100.0)
    """
    return fmean(runs_j_g) if len(runs_j_g) >= TAPE_RUNS else None
