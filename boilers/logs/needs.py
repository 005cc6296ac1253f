"""What a test wants of its logs, and what it already knows that bears on reading them."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, date, tzinfo
from typing import Any

from boilers.calculators.contract import read_rating
from boilers.calculators.fired import oil_density_kg_m3
from boilers.calculators.fuel import read_fuel
from boilers.calculators.steadiness import read_bands
from boilers.calculators.waste_heat import read_gas
from lab.reading.inputs import Inputs
from standards.boiler import conditions
from standards.findings import Refusal

WATER = {
    "steam": ("pressure", "feedwater", "steam"),
    **dict.fromkeys(("hot_water", "thermal_oil"), ("supply", "return", "pressure")),
}


@dataclass(frozen=True)
class Needs:
    fuel: str  # gas, oil or solid; or waste, for a waste-heat boiler
    flow: str = ""  # the name under which its sets hold the flow; `none`; or blank for whichever is logged
    medium: str = ""  # steam, hot_water or thermal_oil; or blank for whichever is logged
    pressure_basis: str = ""
    boundary: str = ""
    preheat: bool = False  # whether the fuel's temperature enters the balance
    barometric_kpa: float | None = None
    kg_per_unit: Mapping[str, float] = field(default_factory=dict)  # by a flow's name, where a density tells
    full_load_kg_h: float | None = None
    agreed_bands: Mapping[str, float] = field(default_factory=dict)
    day: date = date(2000, 1, 1)  # for a log that has only times of day
    zone: tzinfo = UTC

    @property
    def subjects(self) -> list[str]:
        """In the order of entry."""
        gas = ["inlet", "outlet"] if self.fuel == "waste" else ["flue", "air", "o2", "o2_wet", "co2", "co"]
        flows = {"none": [], "output_kw": ["output"], "": ["flow"] if self.fuel == "waste" else ["flow", "output"]}
        water = WATER.get(self.medium) or dict.fromkeys(WATER["steam"] + WATER["hot_water"])
        return [*gas, *flows.get(self.flow, ["flow"]), *(["fuel_temperature"] if self.preheat else []), *water]

    def half_width(self, name: str, mean: float) -> float | None:
        return conditions.half_width(name, mean, self.agreed_bands)


def known_from(setup: Mapping[str, Any], *, fired: bool) -> Needs:
    """From a calculator's input without readings. Its faults are the calculator's to name, and so are passed over."""
    inputs = Inputs(setup)
    fuel, kg_per_unit, full_load_kg_h = "waste", {"fuel_kg_h": 1.0, "gas_kg_h": 1.0}, None
    section = Inputs(given if isinstance(given := setup.get("fuel"), Mapping) else {}, "fuel")
    if fired:
        kind = section.text("kind", "gas").casefold()
        fuel = kind if kind in ("gas", "oil") else "solid"
        with suppress(Refusal):
            kg_per_unit["fuel_l_h"] = oil_density_kg_m3(section) / 1000
        with suppress(Refusal):
            described = read_fuel(section)[0]
            kg_per_unit |= {"fuel_m3n_h": described.density_kg_m3n} if described.density_kg_m3n else {}
            full_load_kg_h = 3.6 * read_rating(inputs).kw / described.net_mj_kg / 0.85
    else:
        with suppress(Refusal):
            kg_per_unit["gas_m3n_h"] = read_gas(inputs)[0].density_kg_m3n
    barometric_kpa, bands = None, {}
    with suppress(Refusal):
        barometric_kpa = inputs.optional_number("barometric_kpa")
    with suppress(Refusal):
        bands = read_bands(inputs, solid_fuel=fuel == "solid")
    return Needs(
        fuel,
        boundary=inputs.text("boundary"),
        preheat=section.has("specific_heat_kj_kg_k"),
        barometric_kpa=barometric_kpa,
        kg_per_unit=kg_per_unit,
        full_load_kg_h=full_load_kg_h,
        agreed_bands=bands,
    )
