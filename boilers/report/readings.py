"""A rate's sets of readings, and how steady they are."""

from decimal import Decimal
from statistics import mean

from django.utils.translation import gettext as _

from boilers import assessment
from boilers.calculators import steadiness
from boilers.calculators.common import steady_state_values
from boilers.calculators.reporting import with_reported
from boilers.entries import counted
from boilers.logs import record
from boilers.quantities import READINGS
from boilers.report import plots
from boilers.report.parts import heading
from lab.methods import Json
from lab.reading.inputs import Inputs
from standards.boiler import conditions
from standards.rounding import report

# The standard's own bands (6.2.2). They are always drawn, and the others only where a set lies outside.
_STANDARD = ("flue_c", "inlet_c", "outlet_c", "o2_pct")
# A logger writes more digits than any instrument has. A reading prints with at most these.
_MOST_DECIMALS, _MOST_DIGITS = 2, 5


def unit_of(inputs: Json, name: str) -> str:
    if name == "pressure_bar":
        return "bar (abs)" if inputs.get("pressure_basis") == "absolute" else "bar (g)"
    return READINGS[name].symbol


def steady_state(rate: Json, values: Json | None, inputs: Json | None = None) -> Json | None:
    """From the result; or, while something else is still missing for one, from the sets alone."""
    if values:
        return values["steady_state"] | {"reported": values["reported"]["steady_state"]}
    sets = [{name: float(one[name]) for name in READINGS if name in one} for one in counted(rate)]
    whole = [name for name in _STANDARD if sets and all(name in one for one in sets)]
    bands = {name: conditions.band([one[name] for one in sets], conditions.half_width(name, 0) or 0) for name in whole}
    if len(bands) < 2:
        return None
    widths = steadiness.read_bands(Inputs(inputs or {}), solid_fuel=assessment.burns_solid(inputs or {}))
    bands |= conditions.plant_bands(sets, widths)
    return with_reported(steady_state_values(conditions.SteadyState(len(sets), bands)))


def table(inputs: Json, rate: Json, steady: Json | None) -> Json:
    sets, counting = rate.get("readings", []), counted(rate)
    names = [name for name in READINGS if any(name in one for one in sets)]
    outside = {
        (counting[i]["number"], _read_as(name, counting[i]))
        for name, band in (steady or {}).get("bands", {}).items()
        for i in band["outside"]
    }
    rows = [
        {
            "number": number,
            "key": one.get("key", ""),
            "time": one.get("time", ""),
            "excluded": one.get("excluded", ""),
            "cells": [{"value": _rounded(one.get(name, "")), "outside": (number, name) in outside} for name in names],
            "traverse": [
                heading(READINGS[name].label, READINGS[name].symbol) | {"points": "; ".join(map(_rounded, points))}
                for name, points in one.get("traverse", {}).items()
            ],
        }
        for number, one in enumerate(sets, start=1)
    ]
    return {
        "head": [heading(READINGS[name].label, unit_of(inputs, name)) for name in names],
        "rows": rows,
        "means": [_mean(counting, name) for name in names],
        "has_outside": bool(outside),
        "logs": record.shown(rate.get("logs", [])),
    }


def steady_state_details(rate: Json, steady: Json, inputs: Json | None = None) -> Json:
    sets, agreed = counted(rate), (inputs or {}).get("bands", {})
    if not steady["steady"]:
        tone, text = "not-met", _("Not steady")
    elif steady["enough_sets"]:
        tone, text = "met", _("Steady")
    else:
        counts = {"count": steady["sets"], "needed": conditions.FEWEST_SETS}
        tone, text = "so-far", _("Steady so far: %(count)s of %(needed)s sets") % counts
    rows, charts = [], []
    for name in (name for name in (*_STANDARD, *conditions.BAND_OF) if name in steady["bands"]):
        band, unit, label = steady["bands"][name], READINGS[name].symbol, str(READINGS[name].label)
        if name == "o2_pct" and any(_read_as(name, one) == "co2_pct" for one in sets):
            label = _("O₂ implied by the CO₂")
        if name in _STANDARD:
            source = "6.2.2"
        else:
            source = _("The parties") if conditions.BAND_OF[name] in agreed else _("This laboratory")
        shown = {"label": label, "unit": unit, "holds": not band["outside"], "source": source}
        rows.append(shown | steady["reported"]["bands"][name])
        if name in _STANDARD or band["outside"]:
            charts.append(plots.within_band(label, unit, sets, band))
    return {"tone": tone, "text": text, "rows": rows, "charts": charts}


def _read_as(band: str, one: Json) -> str:
    """The column of this set that a band was worked from."""
    others = ("o2_wet_pct", "co2_pct") if band == "o2_pct" else ("fuel_l_h", "fuel_m3n_h", "gas_m3n_h")
    return next((name for name in (band, *others) if name in one), band)


def _rounded(text: str) -> str:
    whole, _point, decimals = text.lstrip("-").partition(".")
    most = max(0, min(_MOST_DECIMALS, _MOST_DIGITS - len(whole)))
    return report(Decimal(text), Decimal(1).scaleb(-most)) if len(decimals) > most else text


def _mean(sets: list[Json], name: str) -> str:
    values = [Decimal(one[name]) for one in sets if name in one]
    if not values:
        return ""
    return report(mean(values), "1") if name == "co_ppm" else _rounded(f"{mean(values):.12f}")
