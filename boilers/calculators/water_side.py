"""The `steam` or `hot_water` section: from the useful output to a flow of steam or water."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from lab.reading.inputs import Inputs
from standards.boiler import water
from standards.boiler.constants import NORMAL_PRESSURE_KPA
from standards.findings import Finding, note

# A value that the section leaves out is the mean of this column of the readings.
COLUMNS = {
    "pressure_bar": "pressure_bar",
    "temperature_c": "steam_c",
    "feedwater_c": "feedwater_c",
    "flow_c": "flow_c",
    "return_c": "return_c",
}


def water_side(
    inputs: Inputs, means: Mapping[str, float], output_kw: float, barometric_kpa: float | None
) -> tuple[dict[str, Any], list[Finding]]:
    side = inputs.one_of("steam", "hot_water")
    if not inputs.has(side):
        return {}, []
    section = inputs.section(side)

    def optional(name: str) -> float | None:
        return section.number(name) if section.has(name) else means.get(COLUMNS[name])

    def needed(name: str) -> float:
        return section.number(name, means.get(COLUMNS[name]))

    findings = []
    stated: dict[str, Any] = {}
    bar = needed("pressure_bar") if side == "steam" else optional("pressure_bar")
    if bar is not None or section.has("pressure_basis"):
        stated["pressure_basis"] = section.choice("pressure_basis", ("gauge", "absolute"))
    if bar is not None:
        stated["pressure_bar"] = bar
        if stated["pressure_basis"] == "gauge":
            bar += (barometric_kpa or NORMAL_PRESSURE_KPA) / 100
            findings = [] if barometric_kpa else [note("boiler.barometric_assumed")]
    flow: water.SteamFlow | water.WaterFlow
    if side == "steam" and bar is not None:
        steam = water.Steam(bar, needed("feedwater_c"), optional("temperature_c"), section.number("dryness_pct", 100))
        flow = water.steam_flow(output_kw, steam)
    else:
        flow = water.water_flow(output_kw, water.HotWater(needed("flow_c"), needed("return_c"), bar))
    return {side: stated | asdict(flow)}, findings
