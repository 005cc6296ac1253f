"""The uncertainty budget of one rate."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from boilers.labels import ROLES
from boilers.report.parts import heading, row
from boilers.report.summary import efficiency_label
from lab.methods import Json
from lab.wording import Text

INPUTS: dict[str, tuple[Text, str]] = {
    "flue_c": (ROLES["flue_thermometer"], "°C"),
    "air_c": (ROLES["air_thermometer"], "°C"),
    "fuel_c": (ROLES["fuel_thermometer"], "°C"),
    "inlet_c": (ROLES["inlet_thermometer"], "°C"),
    "outlet_c": (ROLES["outlet_thermometer"], "°C"),
    "o2_pct": (gettext_lazy("O₂, dry"), "% vol"),
    "co2_pct": (gettext_lazy("CO₂, dry"), "% vol"),
    "calorific_value_rel_pct": (gettext_lazy("Calorific value"), "%"),
    "fuel_flow_rel_pct": (gettext_lazy("Fuel flow"), "%"),
    "gas_flow_rel_pct": (gettext_lazy("Gas flow"), "%"),
    "output_rel_pct": (gettext_lazy("Measured output"), "%"),
}


def details(values: Json) -> Json | None:
    if "uncertainty" not in values:
        return None
    exact, shown = values["uncertainty"], values["reported"]["uncertainty"]
    results = [name for name in ("net", "gross", "efficiency", "output") if name in shown["expanded"]]
    titles = {name: _("Useful output") if name == "output" else efficiency_label(name) for name in results}

    def cells(line: Json) -> list[str]:
        limit = f"±{line['limit']} {INPUTS[line['input']][1]}"
        return [limit, *(line["results"][name][part] for name in results for part in ("standard", "share_pct"))]

    def totals(kind: str) -> list[str]:
        return ["", *(cell for name in results for cell in (shown[kind][name], ""))]

    def largest(name: str) -> str:
        return str(INPUTS[max(exact["lines"], key=lambda line: line["results"][name]["standard"])["input"]][0])

    units = {name: "kW" if name == "output" else _("points") for name in results}
    return {
        "table": {
            "lead": 2,
            "groups": list(titles.values()),
            "head": [
                heading(_("Error limit")),
                *(one for name in results for one in (heading("u", units[name]), heading(_("Share"), "%"))),
            ],
            "rows": [
                *(row(INPUTS[line["input"]][0], cells(line)) for line in shown["lines"]),
                row(_("Combined standard uncertainty"), totals("combined")),
                row(_("Expanded uncertainty U"), totals("expanded"), "k = 2", strong=True),
            ],
        },
        "largest": [{"result": titles[name], "input": largest(name)} for name in results],
        "not_included": [str(INPUTS[name][0]) for name in exact["not_included"]],
    }
