"""Proficiency scores, after ISO 13528. Uncertainties are standard ones."""

import math

# From best to worst.
SIGNALS = ACCEPTABLE, WARNING, ACTION = ("acceptable", "warning", "action")
# A score that is 2 in decimals must not be 2.0000000000000004.
_PLACES = 9


def scores(difference: float, sigma: float, own: float | None, assigned: float | None) -> dict[str, float]:
    """Those that the given uncertainties allow."""
    found = {"z": difference / sigma}
    if assigned is not None:
        found["z_prime"] = difference / math.hypot(sigma, assigned)
        if own is not None:
            found["zeta"] = difference / math.hypot(own, assigned)
            found["en"] = found["zeta"] / 2
    return found


def leading(sigma: float, assigned: float | None) -> str:
    """Which of z and z′ counts."""
    return "z" if assigned is None or round(assigned / sigma, _PLACES) < 0.3 else "z_prime"


def signal(name: str, score: float) -> str:
    size = round(abs(score), _PLACES)
    if name == "en":
        return ACCEPTABLE if size <= 1 else ACTION
    return ACCEPTABLE if size <= 2 else WARNING if size < 3 else ACTION
