"""The report's first page: the verdict, and each firing rate's main results."""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from boilers import assessment
from boilers.labels import CHOICES, FIELDS
from boilers.output_units import OUTPUT_UNITS
from boilers.report import budget, conduct, contract, setup
from boilers.report.contract import efficiency_label
from boilers.report.parts import BLANK, fact, heading, row
from lab.methods import Figure, Json
from lab.wording import Text

# More rates than this do not fit side by side, and the overview gives each a row.
_MOST_COLUMNS = 3


def rate_label(inputs: Json) -> str:
    return str(FIELDS["rates"]) if assessment.is_fired(inputs) else _("Load")


def efficiencies(values: Json) -> dict[str, str]:
    """The reported efficiency by basis. A waste-heat boiler has only the one, named `efficiency` as in its budget.

    A check of combustion has none.
    """
    reported = values["reported"]
    if "output_kw" not in reported:
        return {}
    by_basis = {basis: reported[basis]["efficiency_pct"] for basis in ("net", "gross") if basis in reported}
    return by_basis or {"efficiency": reported["efficiency_pct"]}


def rate_figures(values: Json) -> list[Figure]:
    reported = values["reported"]
    expanded = reported.get("uncertainty", {}).get("expanded", {})

    def spread(result: str) -> str:
        if not expanded:
            return ""
        plus_minus = f"U = ±{expanded[result]}"
        return f"\u2066{plus_minus} kW\u2069" if result == "output" else f"\u2066{plus_minus}\u2069 {_('points')}"

    if "output_kw" not in reported:
        keys = {basis: f"{basis}_flue_loss_pct" for basis in ("net", "gross")}
        return [Figure(key, FIELDS[key], reported[b]["flue_loss_pct"], "%", spread(b)) for b, key in keys.items()]
    return [
        *(
            Figure(basis, efficiency_label(basis), pct, "%", spread(basis))
            for basis, pct in efficiencies(values).items()
        ),
        Figure("output_kw", _("Useful output"), reported["output_kw"], "kW", spread("output")),
    ]


def figures(results: Json) -> list[Figure]:
    """With several rates, each one's first figure on the basis of its guarantee."""
    if len(results["rates"]) == 1:
        return rate_figures(results["rates"][0])
    found = []
    for i, rate in enumerate(results["rates"], start=1):
        own = rate_figures(rate)
        figure = next((one for one in own if one.key == rate.get("guarantee", {}).get("basis")), own[0])
        found.append(replace(figure, key=f"rate_{i}", basis=f"\u2068{rate['name']}\u2069"))
    return found


def rate_verdict(values: Json) -> Json | None:
    return contract.efficiency_term(values)


def details(inputs: Json, results: Json) -> Json:
    rates, verdict = results["rates"], results.get("verdict")
    rows = _overview(inputs, rates)
    # The headline figures of a single rate are its efficiencies and its output.
    besides = rows[len(rate_figures(rates[0])) :] if len(rates) == 1 else []
    overview: Json = {"head": [heading(rate["name"]) for rate in rates], "rows": rows}
    if len(rates) > _MOST_COLUMNS:
        overview = {
            "by_row": True,
            "head": [heading(one["label"], one["unit"]) for one in rows],
            "rows": [row(rate["name"], [one["cells"][i] for one in rows]) for i, rate in enumerate(rates)],
        }
    return {
        "verdict": verdict and {"verdict": verdict, "text": str(CHOICES["verdict"][verdict])},
        "rate_label": rate_label(inputs),
        "guarantees": [{"name": rate["name"], **term} for rate in rates for term in contract.terms(rate)],
        "overview": overview,
        "besides": [line for one in besides for line in fact(one["label"], one["cells"][0], one["unit"])],
        "fuel_line": setup.fuel_line(inputs, rates[0]),
        "conduct_line": conduct.summary_line(inputs),
        "uncertainty_line": budget.scope(rates),
    }


def _overview(inputs: Json, rates: list[Json]) -> list[Json]:
    def across(label: Text, unit: str, *path: str, expanded: str = "") -> list[Json]:
        """A row of what each rate has at `path`; none if no rate has it."""
        cells = []
        for rate in rates:
            reported = rate["reported"]
            found = _at(reported, *path)
            spread = _at(reported, "uncertainty", "expanded", expanded)
            cells.append(BLANK if found is None else f"{found} ± {spread}" if spread else found)
        return [row(label, cells, unit, strong=bool(expanded))] if set(cells) != {BLANK} else []

    rows = across(efficiency_label(""), "%", "efficiency_pct", expanded="efficiency")
    for basis in ("net", "gross"):
        rows += across(efficiency_label(basis), "%", basis, "efficiency_pct", expanded=basis)
    if unmetered := sum("output_kw" not in rate for rate in rates):
        for basis in ("net", "gross"):
            spread = basis if unmetered == len(rates) else ""
            rows += across(FIELDS[f"{basis}_flue_loss_pct"], "%", basis, "flue_loss_pct", expanded=spread)
    rows += across(_("Useful output"), "kW", "output_kw")
    rows += _as_written(rates)
    rows += across(_("Load, of the rated output"), "%", "load_pct")
    if not all(_at(rate, "output_as_written", "unit") == "t_h" for rate in rates):
        rows += across(_("Steam flow"), "kg/h", "steam", "flow_kg_h")
    rows += across(_("Hot-water flow"), "kg/h", "hot_water", "flow_kg_h")
    rows += across(_("Flow of thermal oil"), "kg/h", "thermal_oil", "flow_kg_h")
    if assessment.is_fired(inputs):
        return rows + across(_("Air factor"), "", "air_factor")
    return rows + across(_("Heat input"), "kW", "input_kw")


def _as_written(rates: list[Json]) -> list[Json]:
    """The output in the contract's unit. Where the rates' units differ, each cell names its own."""
    written = [rate["reported"].get("output_as_written") for rate in rates]
    units = {one["unit"] for one in written if one}
    if len(units) > 1:
        cells = [f"{one['value']} {OUTPUT_UNITS[one['unit']].symbol}" if one else BLANK for one in written]
        return [row(_("Output, in the contract’s unit"), cells)]
    cells = [one["value"] if one else BLANK for one in written]
    return [row(contract.output_label(unit), cells, OUTPUT_UNITS[unit].symbol) for unit in units]


def _at(values: Any, *path: str) -> str | None:
    for name in path:
        values = values and values.get(name)
    return values or None
