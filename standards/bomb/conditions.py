"""The conditions of a firing, against the method's limits and against those of the calibration (9.6, 9.7, 9.10)."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median_high, median_low

from standards.bomb.corrections import require_positive
from standards.findings import Finding, Refusal, deviation, note, term
from standards.rounding import plain, report

DO_NOT_FIRE_ABOVE_MPA = 4.0
OXYGEN_MPA = (2.5, 3.55)
ROOM_C = (23, 26)
BUCKET_WATER_G = (2000, 2100)
# What the analyst reads and writes down; the rise and the mean temperature follow from the run.
RECORDED = ("oxygen_mpa", "bucket_water_g", "room_c")

# How far a firing may lie from the calibration, and the step in which the two are shown. The method gives the
# limits for the rise and mean temperature; the other two are our reading of its "the same".
_SAME_WITHIN = {
    "oxygen_mpa": (0.1, "0.001", "bomb.oxygen_differs"),
    "rise_c": (0.3, "0.001", "bomb.rise_differs"),
    "mean_c": (0.5, "0.001", "bomb.mean_temperature_differs"),
    "bucket_water_g": (0.5, "0.01", "bomb.bucket_water_differs"),
}


@dataclass(frozen=True)
class Conditions:
    """Of one firing, or the means of a calibration's six. What is not known raises no finding. Oxygen is absolute."""

    oxygen_mpa: float | None = None
    rise_c: float | None = None
    mean_c: float | None = None
    bucket_water_g: float | None = None
    room_c: float | None = None


def rejection(oxygen_mpa: float | None, *, soot: bool) -> Refusal | None:
    """Why a firing must never count, if there is a reason.

    >>> rejection(4.2, soot=False).code, rejection(4.0, soot=False)
    ('bomb.do_not_fire', None)
    """
    if oxygen_mpa is not None and round(oxygen_mpa, 9) > DO_NOT_FIRE_ABOVE_MPA:
        return Refusal("oxygen_mpa", "bomb.do_not_fire", oxygen=plain(oxygen_mpa))
    return Refusal("soot", "bomb.soot") if soot else None


def findings(firing: Conditions, calibration: Conditions | None = None) -> list[Finding]:
    """
    >>> [f.code for f in findings(Conditions(oxygen_mpa=3.2, room_c=27), Conditions(oxygen_mpa=3.0))]
    ['bomb.room', 'bomb.oxygen_differs']
    """
    found = []
    if firing.oxygen_mpa is not None:
        require_positive(oxygen_mpa=firing.oxygen_mpa)
        if not _within(firing.oxygen_mpa, OXYGEN_MPA):
            found.append(deviation("bomb.oxygen", oxygen=plain(firing.oxygen_mpa)))
    if firing.room_c is not None and not _within(firing.room_c, ROOM_C):
        found.append(deviation("bomb.room", room=plain(firing.room_c)))
    if firing.bucket_water_g is not None:
        require_positive(bucket_water_g=firing.bucket_water_g)
        if not _within(firing.bucket_water_g, BUCKET_WATER_G):
            found.append(note("bomb.bucket_water", water=plain(firing.bucket_water_g)))
    for name, (limit, step, code) in _SAME_WITHIN.items():
        own, usual = getattr(firing, name), getattr(calibration, name, None)
        if own is not None and usual is not None and not _within(own - usual, (-limit, limit)):
            found.append(deviation(code, value=report(own, step), calibration=report(usual, step)))
    return found


def not_recorded(firing: Conditions, calibration: Conditions | None = None) -> list[Finding]:
    """For where every condition was asked for: each check that a blank leaves undone.

    >>> [f.code for f in not_recorded(Conditions(3.0, bucket_water_g=2000), Conditions(3.0))]
    ['bomb.calibration_lacks', 'bomb.not_recorded']
    """
    found = []
    for name in RECORDED:
        if getattr(firing, name) is None:
            found.append(blank(name))
        elif calibration and name in _SAME_WITHIN and getattr(calibration, name) is None:
            found.append(note("bomb.calibration_lacks", condition=term(f"condition.{name}")))
    return found


def within_series(firing: Conditions, others: Sequence[Conditions]) -> list[Finding]:
    """A run of a first series against the median of the others, so that one stray run does not taint the rest.

    >>> within_series(Conditions(rise_c=3.0), [Conditions(rise_c=3.1), Conditions(rise_c=1.6)])
    []
    >>> within_series(Conditions(rise_c=1.6), [Conditions(rise_c=3.0), Conditions(rise_c=3.1)])[0].values
    {'value': '1.600', 'others': '3.000'}
    """
    found = []
    for name, (limit, step, code) in _SAME_WITHIN.items():
        own, known = getattr(firing, name), [value for other in others if (value := getattr(other, name)) is not None]
        if not known:
            continue
        if own is None:
            found.append(blank(name))
            continue
        # Of an even number, any value between the middle two is a median.
        usual = min(max(own, median_low(known)), median_high(known))
        if not _within(own - usual, (-limit, limit)):
            found.append(deviation(f"{code}_in_series", value=report(own, step), others=report(usual, step)))
    return found


def blank(name: str) -> Finding:
    return deviation("bomb.not_recorded", condition=term(f"condition.{name}"))


def _within(value: float, limits: tuple[float, float]) -> bool:
    # Rounded, so that 3.1 − 3.0 is not over 0.1.
    return limits[0] <= round(value, 9) <= limits[1]
