"""Least squares on a few curves at once, for the short series that the checks of a rise work on."""

from collections.abc import Iterable, Sequence
from math import sqrt
from operator import mul

Curve = list[float]


def dot(one: Sequence[float], other: Sequence[float]) -> float:
    return sum(map(mul, one, other))


def without(values: Curve, curves: Sequence[Curve]) -> Curve:
    """What orthonormal curves leave of the values.

    >>> without([1.0, 2.0], orthonormal([[3.0, 0.0]]))
    [0.0, 2.0]
    """
    for curve in curves:
        along = dot(values, curve)
        values = [value - along * each for value, each in zip(values, curve, strict=True)]
    return values


def orthonormal(curves: Iterable[Curve], known: Sequence[Curve] = ()) -> list[Curve]:
    """`known`, which are so already, and whatever each of the curves adds to them."""
    found = list(known)
    for curve in curves:
        own = without(curve, found)
        if (length := sqrt(dot(own, own))) > 1e-6:
            found.append([value / length for value in own])
    return found
