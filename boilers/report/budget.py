"""The uncertainty budget of one rate."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from boilers.labels import ASSUMPTIONS, FIELDS, ROLES
from boilers.report.contract import efficiency_label
from boilers.report.parts import heading, row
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
    **ASSUMPTIONS,
}
# What a budget left out before the parties could state a limit for it.
_NEVER_STATED = {True: ["analysis_rel_pct", "air_moisture_rel_pct", "position_flue_c", "position_gas_pct"], False: []}


def scope(rates: list[Json]) -> str:
    """What the figure after ± covers and what it does not, to stand beside it."""
    budgets = [rate for rate in rates if "uncertainty" in rate]
    if not budgets:
        return ""
    left_out = {name for rate in budgets for name in (*rate["uncertainty"]["not_included"], *_not_stated(rate))}
    covered = {line["input"] for rate in budgets for line in rate["uncertainty"]["lines"]} - left_out

    def listed(names: set[str]) -> str:
        return " · ".join(str(label) for name, (label, _unit) in INPUTS.items() if name in names)

    said = [
        _("A figure after ± is the expanded uncertainty U (k = 2). It covers: %(inputs)s.")
        % {"inputs": listed(covered)}
    ]
    if "radiation_rel_pct" in left_out:
        losses = [rate["reported"].get("net", rate["reported"]).get("radiation_loss_pct") for rate in budgets]
        ends = dict.fromkeys(end(filter(None, losses), key=float) for end in (min, max))
        points = {"points": f"\u2066{'–'.join(ends)}\u2069"}
        said.append(_("It leaves out the radiation loss of %(points)s points, which is assumed.") % points)
    if others := listed(left_out - {"radiation_rel_pct"}):
        said.append(_("Not covered: %(inputs)s.") % {"inputs": others})
    return " ".join(said)


def _not_stated(values: Json) -> list[str]:
    return values["uncertainty"].get("not_stated", ["radiation_rel_pct", *_NEVER_STATED["net" in values]])


def details(values: Json) -> Json | None:
    if "uncertainty" not in values:
        return None
    exact, shown = values["uncertainty"], values["reported"]["uncertainty"]
    results = [name for name in ("net", "gross", "efficiency", "output") if name in shown["expanded"]]
    titles = {name: _("Useful output") if name == "output" else efficiency_label(name) for name in results}
    if "output_kw" not in values:
        titles = {name: str(FIELDS[f"{name}_flue_loss_pct"]) for name in results}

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
        "not_stated": [str(INPUTS[name][0]) for name in _not_stated(values)],
    }
