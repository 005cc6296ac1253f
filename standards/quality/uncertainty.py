"""Uncertainty from a lab's own data, after Nordtest TR 537. All terms are absolute, or all relative."""

import math
from collections.abc import Sequence
from statistics import fmean

LEAST_ROUNDS = 6
COVERAGE_FACTOR = 2


def bias_from_material(bias: float, sd: float, count: int, reference_uncertainty: float) -> float:
    return math.hypot(bias, sd / math.sqrt(count), reference_uncertainty)


def bias_from_rounds(biases: Sequence[float], reference_uncertainties: Sequence[float]) -> float:
    return math.sqrt(fmean(bias**2 for bias in biases) + fmean(reference_uncertainties) ** 2)


def of_consensus(robust_sd: float, laboratories: int) -> float:
    """The standard uncertainty of an assigned value that is the participants' robust mean."""
    return 1.25 * robust_sd / math.sqrt(laboratories)


def expanded(within_lab_sd: float, bias_uncertainty: float) -> float:
    return COVERAGE_FACTOR * math.hypot(within_lab_sd, bias_uncertainty)
