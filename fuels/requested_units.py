"""A sample's heats in the unit that its request asks for. They stand beside MJ/kg, in which limits are judged."""

from dataclasses import replace

from certificates import snapshots
from lab import heat_units
from lab.access import LabRequest
from lab.methods import Figure, Json
from lab.models import Test
from standards.rounding import report


def figures(test: Test) -> list[Figure]:
    heats = [figure for figure in test.figures if figure.key.endswith("_mj_kg") and figure.key in test.results]
    if not heats or not (unit := test.item.request.heat_unit):
        return []
    return [
        replace(
            figure,
            key=figure.key.removesuffix("mj_kg") + unit,
            value=report(heat_units.converted(test.results[figure.key], unit), heat_units.STEP),
            unit=heat_units.SYMBOLS[unit],
        )
        for figure in heats
    ]


def for_certificate(test: Test) -> Json | None:
    if not (found := figures(test)):
        return None
    summary = " · ".join(f"{figure.value} {figure.unit}" for figure in found)
    return {"template": "fuels/requested_units.html", "summary": summary, "figures": snapshots.figures(found)}


def panel(request: LabRequest, test: Test) -> Json | None:
    return {"addition": {"figures": found}} if (found := figures(test)) else None
