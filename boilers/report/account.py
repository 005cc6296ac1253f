"""The heat account of one rate as a table and as a diagram, and the water or steam that it heats."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from boilers.labels import CHOICES, FIELDS
from boilers.report import sankey
from boilers.report.parts import BLANK, fact, heading, row
from lab import charts
from lab.methods import Json

LOSSES = {
    "flue_sensible": gettext_lazy("Flue gas, sensible heat"),
    "fuel_water": gettext_lazy("Latent heat of the fuel’s water"),
    "air_moisture": gettext_lazy("Latent heat of the air’s moisture"),
    "outlet_gas": gettext_lazy("Heat left in the outlet gas"),
    "bypass": gettext_lazy("Leakage through the bypass"),
    "radiation": gettext_lazy("Radiation and convection"),
    "residue_unburned": gettext_lazy("Unburned matter in the residues"),
    "residue_sensible": gettext_lazy("Sensible heat of the residues"),
}


def table(values: Json) -> Json:
    if "output_kw" not in values:
        return _per_kg(values["reported"])
    fired = "net" in values
    accounts = (
        [(values[b], values["reported"][b]) for b in ("net", "gross")] if fired else [(values, values["reported"])]
    )

    def loss(name: str) -> list[str]:
        return [
            shown[f"{name}_loss_{unit}"] if exact[f"{name}_loss_kw"] else BLANK
            for exact, shown in accounts
            for unit in ("kw", "pct")
        ]

    inputs = [cell for _exact, shown in accounts for cell in (shown["input_kw"], "100.00")]
    left = [
        cell
        for _exact, shown in accounts
        for cell in (shown.get("remainder_kw") or shown["output_kw"], shown["efficiency_pct"])
    ]
    rows = [
        row(label, loss(name)) for name, label in LOSSES.items() if any(a.get(f"{name}_loss_kw") for a, _s in accounts)
    ]
    return {
        "groups": [_("On the net calorific value"), _("On the gross calorific value")] if fired else [],
        "head": [heading("", unit) for _account in accounts for unit in ("kW", "%")],
        "rows": [
            row(_("Heat input"), inputs, strong=True),
            *rows,
            row(_("All losses"), loss("total")),
            row(_("Input less the losses; efficiency"), left, strong=True),
        ],
    }


def _per_kg(reported: Json) -> Json:
    """With no flow, the account is of one kg of fuel, and holds the flue loss alone."""
    bases = [reported["net"], reported["gross"]]
    return {
        "groups": [_("On the net calorific value"), _("On the gross calorific value")],
        "head": [heading("", unit) for _basis in bases for unit in ("kJ/kg", "%")],
        "rows": [
            row(_("Heat input"), [cell for one in bases for cell in (one["total_heat_kj_kg"], "100.00")]),
            row(_("Flue loss"), [one[name] for one in bases for name in ("flue_kj_kg", "flue_loss_pct")], strong=True),
        ],
    }


def heat_flow(values: Json) -> charts.Description:
    exact, shown = (values["net"], values["reported"]["net"]) if "net" in values else (values, values["reported"])
    useful = f"{values['reported']['output_kw']} kW · {shown['efficiency_pct']} %"
    streams = [sankey.Stream(_("Useful output"), values["output_kw"], useful, "green")]
    for name, label in LOSSES.items():
        if kw := exact.get(f"{name}_loss_kw"):
            streams.append(sankey.Stream(label, kw, f"{shown[f'{name}_loss_kw']} kW · {shown[f'{name}_loss_pct']} %"))
    title = _("Heat flow, on the net calorific value") if "net" in values else _("Heat flow")
    return sankey.diagram(
        title, sankey.Stream(_("Heat input"), exact["input_kw"], f"{shown['input_kw']} kW", "blue"), streams
    )


def water_facts(values: Json) -> list[Json]:
    reported = values["reported"]
    facts = fact(_("Useful output"), reported.get("output_kw"), "kW")
    facts += fact(_("Air factor"), reported.get("air_factor"))
    facts += fact(_("Flow of thermal oil"), reported.get("thermal_oil", {}).get("flow_kg_h"), "kg/h")
    side = reported.get("steam") or reported.get("hot_water")
    if side is None:
        return facts
    facts += fact(_("Steam flow") if "steam" in reported else _("Hot-water flow"), side.get("flow_kg_h"), "kg/h")
    if side.get("pressure_basis") == "gauge":
        facts += fact(CHOICES["pressure_basis"]["gauge"], side.get("pressure_bar"), "bar")
    if "pressure_bar" in side:
        facts += fact(CHOICES["pressure_basis"]["absolute"], side["pressure_bar_abs"], "bar")
    if "steam" in reported:
        facts += fact(
            _("Superheated steam") if side["superheated"] else _("Saturated steam"), side["temperature_c"], "°C"
        )
        facts += fact(FIELDS["dryness_pct"], "" if side["superheated"] else side["dryness_pct"], "%")
    return facts
