"""A sample's distillation curve. Each point is stored as a property; a method's inputs hold them together.

{"distillation_c": {"ibp": "135", "10": "174", …}, "distillation_method": "ASTM D86", "distillation_source": "lab"}
"""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.utils.translation import pgettext

from fuels import properties
from fuels.properties import KINDS, Kind, Source, Stated
from lab.reading.inputs import Inputs
from lab.reading.numbers import Measured
from standards.findings import Refusal
from standards.vapour_pressure.curve import POINTS

NAME = "distillation"
NAMES = tuple(f"{NAME}_{point}" for point in POINTS)
CURVE_FIELDS = (f"{NAME}_f", f"{NAME}_c")
FIELDS = (*CURVE_FIELDS, f"{NAME}_method", f"{NAME}_source", f"{NAME}_source_name")

Known = Mapping[str, Stated | None]


def point_of(kind: Kind) -> str:
    return kind.name.removeprefix(f"{NAME}_")


def heading(kind: Kind) -> str:
    return pgettext("initial boiling point", "IBP") if point_of(kind) == "ibp" else f"\u2066{point_of(kind)} %\u2069"


def initial_boiling_c(known: Known) -> Decimal | None:
    stated = known.get(NAMES[0])
    return stated.converted if stated else None


def in_one_unit(known: Known) -> dict[str, Stated]:
    """The points that are known. Should their units differ, all are in °F, to which °C converts exactly."""
    points = {name: stated for name in NAMES if (stated := known.get(name))}
    if len({stated.unit.key for stated in points.values()}) < 2:
        return points
    return points | {
        name: replace(
            stated, measured=Measured(stated.measured.value * Decimal("1.8") + 32), unit=stated.kind.unit("f")
        )
        for name, stated in points.items()
        if stated.unit.key == "c"
    }


def summary(known: Known) -> Stated | None:
    """The point whose unit, method and source speak for the curve: one from outside the lab, if there is any."""
    return min(in_one_unit(known).values(), key=lambda stated: stated.source == Source.LAB, default=None)


def as_inputs(known: Known) -> dict[str, Any]:
    about = summary(known)
    if about is None:
        return {}
    points = {point_of(stated.kind): str(stated.measured) for stated in in_one_unit(known).values()}
    origin = zip(FIELDS[2:], (about.method, about.source, about.source_name), strict=True)
    return {f"{NAME}_{about.unit.key}": points, **{field: text for field, text in origin if text}}


def read_origin(inputs: Inputs) -> tuple[str, str, str]:
    """The curve's method, source and source's name."""
    return properties.read_origin(inputs, NAME)


def read(inputs: Inputs) -> dict[str, Stated | None]:
    """Every point by its property's name, checked; None for one that is not given."""
    field = inputs.one_of(*CURVE_FIELDS)
    points = inputs.section(field) if inputs.has(field) else Inputs({})
    found: dict[str, Stated | None] = dict.fromkeys(NAMES)
    for name, point in zip(NAMES, POINTS, strict=True):
        if points.has(point):
            stated = Stated(KINDS[name], points.measured(point), KINDS[name].unit(field[-1]), *read_origin(inputs))
            try:
                stated.check()
            except Refusal as refusal:
                raise refusal.at(points.field(point) if refusal.field == stated.field else refusal.field) from None
            found[name] = stated
    return found
