"""The heat that did not come from the sample, in joules (10.3)."""

from dataclasses import dataclass

from standards.findings import Refusal
from standards.rounding import plain

SODIUM_HYDROXIDE_N = 0.0866
WIRE_J_MM = {"iron": 1.13, "chromel": 0.96, "platinum": 0.0}


@dataclass(frozen=True)
class Corrections:
    e1_j: float
    e2_j: float = 0.0
    e3_j: float = 0.0
    e4_j: float = 0.0

    @property
    def total_j(self) -> float:
        return self.e1_j + self.e2_j + self.e3_j + self.e4_j


def nitric_acid_j(titrant_ml: float, titrant_normality: float = SODIUM_HYDROXIDE_N) -> float:
    """e1 = 5 · mL · N / 0.0866.

    >>> nitric_acid_j(8.5)
    42.5
    """
    require_not_negative(titrant_ml=titrant_ml)
    require_positive(titrant_normality=titrant_normality)
    return 5 * titrant_ml * (titrant_normality / SODIUM_HYDROXIDE_N)


def sulfuric_acid_j(sulfur_pct: float, sample_g: float) -> float:
    """e2 = 58.6 · S · m, with sulfur in mass % and the sample in g.

    >>> sulfuric_acid_j(1.0, 0.5)
    29.3
    """
    require_percentage(sulfur_pct=sulfur_pct)
    return 58.6 * sulfur_pct * sample_g


def tape_j(tape_g: float, tape_j_g: float) -> float:
    """e3 = the tape's mass times its roll's heat of combustion."""
    require_not_negative(tape_g=tape_g)
    require_positive(tape_j_g=tape_j_g)
    return tape_g * tape_j_g


def wire_j(wire: str, wire_mm: float) -> float:
    """e4 = mm burned · 1.13 (iron), 0.96 (Chromel C) or 0 (platinum).

    >>> wire_j("chromel", 50)
    48.0
    """
    require_not_negative(wire_mm=wire_mm)
    return WIRE_J_MM[wire] * wire_mm


def fuse_j(fuse_g: float, fuse_j_g: float) -> float:
    """The part of e4 from a weighed fuse or a cotton thread: its mass times its stated heat."""
    require_not_negative(fuse_g=fuse_g)
    require_positive(fuse_j_g=fuse_j_g)
    return fuse_g * fuse_j_g


def require_positive(**values: float) -> None:
    for field, value in values.items():
        if value <= 0:
            raise Refusal(field, "bomb.not_positive", value=plain(value))


def require_not_negative(**values: float) -> None:
    for field, value in values.items():
        if value < 0:
            raise Refusal(field, "bomb.negative", value=plain(value))


def require_percentage(**values: float) -> None:
    for field, value in values.items():
        if not 0 <= value <= 100:
            raise Refusal(field, "bomb.not_a_percentage", value=plain(value))
