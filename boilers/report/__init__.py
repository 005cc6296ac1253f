"""All that the pages and the report show of a test, as plain JSON in the active language. A certificate freezes it."""

from boilers.report import account, budget, conduct, contract, plots, readings, setup, summary, working
from lab.methods import Json


def details(inputs: Json, results: Json) -> Json:
    pairs = list(zip(inputs["rates"], results["rates"], strict=True))
    return {
        **summary.details(inputs, results),
        "fuel": setup.fuel(inputs, results["rates"][0]),
        "instruments": setup.instruments(inputs),
        "conduct": conduct.facts(inputs),
        "rates": [rate_details(inputs, rate, values) for rate, values in pairs],
        "load_chart": plots.against_load(results["rates"]),
    }


def rate_details(inputs: Json, rate: Json, values: Json | None) -> Json:
    """One firing rate. Without `values`, its result, there are only its readings and how steady they are."""
    steady = readings.steady_state(rate, values, inputs)
    shown = {
        "name": rate["name"],
        "conditions": setup.conditions(inputs, rate),
        "readings": readings.table(inputs, rate, steady),
        "steady": steady and readings.steady_state_details(rate, steady, inputs),
    }
    if values is None:
        return shown
    return shown | {
        "verdict": summary.rate_verdict(values),
        "terms": contract.terms(values),
        "uncertainty_line": budget.scope([values]),
        "account": account.table(values),
        "water": account.water_facts(values),
        "sankey": account.heat_flow(values) if "output_kw" in values else None,
        "budget": budget.details(values),
        "working": working.steps(inputs, rate, values),
    }
