"""How long a firing keeps its calorimeter busy, so that two cannot overlap."""

from dataclasses import dataclass

_INITIAL_MIN, _FINAL_MIN = 6, 9  # the least that the method asks for (9.8.1)
_TYPED_TO_MIN = 1  # firing times are typed to the minute


@dataclass(frozen=True)
class Span:
    """Minutes before and after the firing."""

    before_min: float
    after_min: float


# Without a trace: our own figures for the least that such a calorimeter can need.
SHORTEST = {"automatic": Span(1, 4), "adiabatic": Span(2, 6), "isoperibol": Span(3, 12)}


def of_trace(start_min: float, fired_min: float, final_from_min: float, end_min: float) -> Span:
    """A logger that was left running does not keep the calorimeter busy.

    >>> of_trace(0, 20, 32, 90)
    Span(before_min=6, after_min=20)
    """
    last_min = min(end_min, final_from_min + _FINAL_MIN)
    return Span(min(fired_min - start_min, _INITIAL_MIN), last_min - fired_min - _TYPED_TO_MIN)


def least_gap_min(one: Span, other: Span, other_later_by_min: float) -> float:
    """How far apart the two firings must be.

    >>> least_gap_min(Span(6, 20), Span(3, 12), 10), least_gap_min(Span(6, 20), Span(3, 12), -10)
    (23, 18)
    """
    earlier, later = (one, other) if other_later_by_min >= 0 else (other, one)
    return earlier.after_min + later.before_min
