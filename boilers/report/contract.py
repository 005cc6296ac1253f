"""Each term of the contract beside what was found, with its verdict."""

from django.utils.translation import gettext as _

from boilers.labels import CHOICES, FIELDS
from boilers.output_units import OUTPUT_UNITS
from lab.methods import Json


def efficiency_label(basis: str) -> str:
    return {"net": _("Net efficiency"), "gross": _("Gross efficiency")}.get(basis, _("Efficiency"))


def output_label(unit: str) -> str:
    return {"t_h": _("Steam flow"), "t_h_from_at": _("Output, from and at 100 °C")}.get(unit, _("Useful output"))


def terms(values: Json) -> list[Json]:
    """The efficiency, the output and the load, as far as they were agreed for this rate."""
    return [term for term in (efficiency_term(values), _output_term(values), _load_term(values)) if term]


def efficiency_term(values: Json) -> Json | None:
    if "guarantee" not in values:
        return None
    term = values["reported"]["guarantee"]
    margin = _signed(term["margin_points"])
    label = efficiency_label(term.get("basis", ""))
    shown = _term(term["verdict"], label, "%", term["guaranteed_pct"], term["efficiency_pct"])
    return term | shown | {"margin_points": margin, "margin": margin, "tolerance": f"±{term['tolerance_points']}"}


def _output_term(values: Json) -> Json | None:
    if (term := values["reported"].get("output_guarantee")) is None:
        return None
    symbol = OUTPUT_UNITS[term["unit"]].symbol
    shown = _term(term["verdict"], output_label(term["unit"]), symbol, term["guaranteed"], term["found"])
    return shown | {"margin": _signed(term["margin"]), "tolerance": f"{term['tolerance_pct']} %"}


def _load_term(values: Json) -> Json | None:
    if (term := values["reported"].get("agreed_load")) is None:
        return None
    text = _("At the agreed load") if term["verdict"] == "met" else _("Not at the agreed load")
    shown = _term(term["verdict"], str(FIELDS["load_pct"]), "%", term["agreed_pct"], term["load_pct"])
    return shown | {"text": text, "margin": _signed(term["margin_points"]), "tolerance": f"±{term['tolerance_points']}"}


def _term(verdict: str, label: str, unit: str, agreed: str, found: str) -> Json:
    text = str(CHOICES["verdict"][verdict])
    return {"verdict": verdict, "text": text, "label": label, "unit": unit, "agreed": agreed, "found": found}


def _signed(margin: str) -> str:
    return margin.replace("-", "−") if margin.startswith("-") else f"+{margin}"
