"""Readings inside their bands, efficiency against load, and efficiency over the years."""

from collections.abc import Sequence
from datetime import date, time
from itertools import pairwise

from django.utils.translation import gettext as _

from boilers.report.contract import efficiency_label
from boilers.report.summary import efficiencies
from lab import aliases, charts, days
from lab.charts.describe import Colour, Dash, Symbol
from lab.methods import Json
from standards.rounding import plain

MOST_SYMBOLS = 40
_DAY_MIN = 24 * 60
_STYLES: dict[str, tuple[Colour, Dash, Symbol]] = {
    "net": ("blue", "solid", "circle"),
    "gross": ("orange", "dashed", "square"),
    "efficiency": ("blue", "solid", "circle"),
}


def within_band(label: str, unit: str, sets: list[Json], band: Json) -> charts.Description:
    minutes = _minutes(sets)
    along = minutes or [one["number"] for one in sets]
    every = list(zip(along, band["values"], strict=True))
    pairs = [pair for pair in every if pair[1] is not None]
    mean, half = band["mean"] if band.get("median") is None else band["median"], band["half_width"]
    reach = 1.25 * max(half, band["largest_departure"])
    layers = [
        charts.band(y=(mean - half, mean + half), label=_("Allowed"), value=f"±{plain(half, 3)} {unit}"),
        charts.marker(y=mean, colour="grey"),
        charts.line(sorted(pairs), symbol="circle" if len(pairs) <= MOST_SYMBOLS else None),
    ]
    if band["outside"]:
        outside = [every[i] for i in band["outside"]]
        layers.append(charts.points(outside, _("Outside the band"), colour="red", symbol="cross"))
    x = charts.axis(_("Time from the first set"), "min") if minutes else charts.axis(_("Set"), whole=True)
    y = charts.axis(label, unit, low=mean - reach, high=mean + reach)
    return charts.chart(label, x, y, layers, height=150, width=330, show_title=False)


def against_load(rates: list[Json]) -> charts.Description | None:
    rates = sorted(_with_load(rates), key=lambda rate: rate["load_pct"])
    if len(rates) < 2:
        return None
    layers = [
        layer for basis in efficiencies(rates[0]) for layer in _series(basis, [(r["load_pct"], r) for r in rates])
    ]
    guaranteed = [(rate["load_pct"], rate["guarantee"]["guaranteed_pct"]) for rate in rates if "guarantee" in rate]
    if guaranteed:
        layers.append(charts.points(guaranteed, _("Guaranteed"), colour="black", symbol="diamond", hollow=True))
    x = charts.axis(_("Load, of the rated output"), "%", low=0, high=max(105, 1.08 * rates[-1]["load_pct"]))
    return charts.chart(
        _("Efficiency against load"), x, charts.axis(_("Efficiency"), "%"), layers, height=200, show_title=False
    )


def trend(tests: Sequence[tuple[date, dict[str, str]]]) -> charts.Description | None:
    """Each test's day with its efficiencies at the highest load, so that like is compared with like."""
    if not (found := sorted((test for test in tests if test[1]), key=lambda test: test[0])):
        return None
    layers = [layer for basis in found[0][1] for layer in _line(basis, [(day, own[basis]) for day, own in found])]
    x = charts.date_axis(_("Date of test"), [day for day, _own in found], write=days.show_day)
    return charts.chart(_("Efficiency at each test’s highest load"), x, charts.axis(_("Efficiency"), "%"), layers)


def _with_load(rates: list[Json]) -> list[Json]:
    """A check of combustion has no load and no efficiency."""
    return [rate for rate in rates if "load_pct" in rate]


def _series(basis: str, rates: Sequence[tuple[float | date, Json]]) -> list[charts.Description]:
    return _line(basis, [(x, efficiencies(rate)[basis]) for x, rate in rates])


def _line(basis: str, points: Sequence[tuple[float | date, str]]) -> list[charts.Description]:
    colour, dash, symbol = _STYLES[basis]
    shown = [pct for _x, pct in points]
    pairs = [(x, float(pct)) for x, pct in points]
    return [
        charts.line(pairs, efficiency_label(basis), colour=colour, dash=dash, symbol=symbol),
        charts.points(pairs, colour=colour, symbol=symbol, values=shown),
    ]


def _minutes(sets: list[Json]) -> list[float]:
    """Since the earliest set, also past midnight; nothing unless the sets have times that tell them apart."""
    if len({one.get("time") for one in sets} - {None}) < max(len(sets), 2):
        return []
    clocks = [time.fromisoformat(one["time"]) for one in sets]
    elapsed = [0.0]
    for before, after in pairwise(60 * clock.hour + clock.minute + clock.second / 60 for clock in clocks):
        elapsed.append(elapsed[-1] + (after - before + _DAY_MIN / 2) % _DAY_MIN - _DAY_MIN / 2)
    earliest = min(elapsed)
    return [minutes - earliest for minutes in elapsed]


aliases.keep(__name__, "boilers.released", "over_time")
