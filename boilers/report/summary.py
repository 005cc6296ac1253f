"""The report's first page: the verdict, and each firing rate's main results."""

from collections.abc import Callable

from django.utils.translation import gettext as _

from boilers import assessment
from boilers.labels import CHOICES, FIELDS
from boilers.report import setup
from boilers.report.parts import BLANK, fact, heading, row
from lab.methods import Figure, Json


def efficiency_label(basis: str) -> str:
    return {"net": _("Net efficiency"), "gross": _("Gross efficiency")}.get(basis, _("Efficiency"))


def rate_label(inputs: Json) -> str:
    return str(FIELDS["rates"]) if assessment.is_fired(inputs) else _("Load")


def efficiencies(values: Json) -> dict[str, str]:
    """The reported efficiency by basis. A waste-heat boiler has only the one, named `efficiency` as in its budget."""
    reported = values["reported"]
    by_basis = {basis: reported[basis]["efficiency_pct"] for basis in ("net", "gross") if basis in reported}
    return by_basis or {"efficiency": reported["efficiency_pct"]}


def rate_figures(values: Json) -> list[Figure]:
    expanded = values["reported"].get("uncertainty", {}).get("expanded", {})

    def spread(result: str) -> str:
        if not expanded:
            return ""
        plus_minus = f"U = ±{expanded[result]}"
        return f"\u2066{plus_minus} kW\u2069" if result == "output" else f"\u2066{plus_minus}\u2069 {_('points')}"

    return [
        *(
            Figure(basis, efficiency_label(basis), pct, "%", spread(basis))
            for basis, pct in efficiencies(values).items()
        ),
        Figure("output_kw", _("Useful output"), values["reported"]["output_kw"], "kW", spread("output")),
    ]


def figures(results: Json) -> list[Figure]:
    """With several rates, each one's efficiency on the basis of its guarantee."""
    if len(results["rates"]) == 1:
        return rate_figures(results["rates"][0])
    found = []
    for i, rate in enumerate(results["rates"], start=1):
        by_basis = efficiencies(rate)
        basis = rate.get("guarantee", {}).get("basis") or next(iter(by_basis))
        found.append(Figure(f"rate_{i}", efficiency_label(basis), by_basis[basis], "%", f"\u2068{rate['name']}\u2069"))
    return found


def rate_verdict(values: Json) -> Json | None:
    if "guarantee" not in values:
        return None
    terms = values["reported"]["guarantee"]
    margin = terms["margin_points"]
    return {
        **terms,
        "margin_points": margin.replace("-", "−") if margin.startswith("-") else f"+{margin}",
        "label": efficiency_label(terms.get("basis", "")),
        "text": str(CHOICES["verdict"][terms["verdict"]]),
    }


def details(inputs: Json, results: Json) -> Json:
    rates, verdict = results["rates"], results.get("verdict")
    guarantees = [{"name": rate["name"], **found} for rate in rates if (found := rate_verdict(rate))]
    rows = _overview(inputs, rates)
    # The headline figures of a single rate are its efficiencies and its output.
    besides = rows[len(rate_figures(rates[0])) :] if len(rates) == 1 else []
    return {
        "verdict": verdict and {"verdict": verdict, "text": str(CHOICES["verdict"][verdict])},
        "rate_label": rate_label(inputs),
        "guarantees": guarantees,
        "overview": {"head": [heading(rate["name"]) for rate in rates], "rows": rows},
        "besides": [line for one in besides for line in fact(one["label"], one["cells"][0], one["unit"])],
        "fuel_line": setup.fuel_line(inputs, rates[0]),
    }


def _overview(inputs: Json, rates: list[Json]) -> list[Json]:
    def across(label: str, unit: str, read: Callable[[Json], str | None]) -> list[Json]:
        cells = [read(rate["reported"]) or BLANK for rate in rates]
        return [row(label, cells, unit)] if set(cells) != {BLANK} else []

    def efficiency(basis: str) -> Json:
        cells = []
        for rate in rates:
            expanded = rate["reported"].get("uncertainty", {}).get("expanded", {}).get(basis)
            cells.append(efficiencies(rate)[basis] + (f" ± {expanded}" if expanded else ""))
        return row(efficiency_label(basis), cells, "%", strong=True)

    rows = [efficiency(basis) for basis in efficiencies(rates[0])]
    rows += across(_("Useful output"), "kW", lambda r: r["output_kw"])
    rows += across(_("Load, of the rated output"), "%", lambda r: r["load_pct"])
    rows += across(_("Steam flow"), "kg/h", lambda r: r.get("steam", {}).get("flow_kg_h"))
    rows += across(_("Hot-water flow"), "kg/h", lambda r: r.get("hot_water", {}).get("flow_kg_h"))
    if assessment.is_fired(inputs):
        return rows + across(_("Air factor"), "", lambda r: r["air_factor"])
    return rows + across(_("Heat input"), "kW", lambda r: r["input_kw"])
