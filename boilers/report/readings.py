"""A rate's sets of readings, and how steady they are."""

from decimal import Decimal
from statistics import mean

from django.utils.translation import gettext as _

from boilers.calculators.common import steady_state_values
from boilers.calculators.reporting import with_reported
from boilers.entries import counted
from boilers.quantities import QUANTITIES
from boilers.report import plots
from boilers.report.parts import heading
from lab.methods import Json
from standards.boiler import conditions
from standards.rounding import report

_HALF_WIDTHS = {
    **dict.fromkeys(("flue_c", "inlet_c", "outlet_c"), conditions.TEMPERATURE_BAND_K),
    "o2_pct": conditions.O2_BAND_POINTS,
}


def unit_of(inputs: Json, name: str) -> str:
    if name == "pressure_bar":
        return "bar (abs)" if inputs.get("pressure_basis") == "absolute" else "bar (g)"
    return QUANTITIES[name].unit


def steady_state(rate: Json, values: Json | None) -> Json | None:
    """From the result; or, while something else is still missing for one, from the sets alone."""
    if values:
        return values["steady_state"] | {"reported": values["reported"]["steady_state"]}
    sets = counted(rate)
    whole = [name for name in _HALF_WIDTHS if sets and all(name in one for one in sets)]
    bands = {name: conditions.band([float(one[name]) for one in sets], _HALF_WIDTHS[name]) for name in whole}
    if len(bands) < 2:
        return None
    return with_reported(steady_state_values(conditions.SteadyState(len(sets), bands)))


def table(inputs: Json, rate: Json, steady: Json | None) -> Json:
    sets, counting = rate.get("readings", []), counted(rate)
    names = [name for name in QUANTITIES if any(name in one for one in sets)]
    outside = {
        (counting[i]["number"], name if name in names else "co2_pct")
        for name, band in (steady or {}).get("bands", {}).items()
        for i in band["outside"]
    }
    rows = [
        {
            "number": number,
            "key": one.get("key", ""),
            "time": one.get("time", ""),
            "excluded": one.get("excluded", ""),
            "cells": [{"value": one.get(name, ""), "outside": (number, name) in outside} for name in names],
        }
        for number, one in enumerate(sets, start=1)
    ]
    return {
        "head": [heading(QUANTITIES[name].label, unit_of(inputs, name)) for name in names],
        "rows": rows,
        "means": [_mean(counting, name) for name in names],
        "has_outside": bool(outside),
        "logs": rate.get("logs", []),
    }


def steady_state_details(rate: Json, steady: Json) -> Json:
    sets = counted(rate)
    if not steady["steady"]:
        tone, text = "not-met", _("Not steady")
    elif steady["enough_sets"]:
        tone, text = "met", _("Steady")
    else:
        counts = {"count": steady["sets"], "needed": conditions.FEWEST_SETS}
        tone, text = "so-far", _("Steady so far: %(count)s of %(needed)s sets") % counts
    rows, charts = [], []
    for name in (name for name in _HALF_WIDTHS if name in steady["bands"]):
        quantity, band = QUANTITIES[name], steady["bands"][name]
        label = str(quantity.label) if all(name in one for one in sets) else _("O₂ implied by the CO₂")
        rows.append(
            {"label": label, "unit": quantity.unit, "holds": not band["outside"], **steady["reported"]["bands"][name]}
        )
        charts.append(plots.within_band(label, quantity.unit, sets, band))
    return {"tone": tone, "text": text, "rows": rows, "charts": charts}


def _mean(sets: list[Json], name: str) -> str:
    values = [Decimal(one[name]) for one in sets if name in one]
    return report(float(mean(values)), "1" if name == "co_ppm" else "0.01") if values else ""
