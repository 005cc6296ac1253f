"""Reading the `fuel` and `residues` sections, and writing the fuel's part of the result."""

from typing import Any

from boilers.calculators.chromatograph import read_gases
from boilers.calculators.common import read_analysis
from lab.reading.inputs import Inputs
from standards.boiler.fuel import CARBON_AND_HYDROGEN, Fuel, FuelData, HeatSource, Kind, WhichGas, describe
from standards.boiler.residues import STREAMS, Residue
from standards.boiler.stoichiometry import ELEMENTS
from standards.findings import Finding


def read_fuel(section: Inputs) -> tuple[Fuel, list[Finding]]:
    kind = Kind(section.choice("kind", list(Kind)))
    for names in (("mass_pct", "volume_pct"), ("net_mj_kg", "net_mj_m3n"), ("gross_mj_kg", "gross_mj_m3n")):
        section.one_of(*names)
    mass_pct = volume_pct = None
    folded: list[Finding] = []
    if section.has("mass_pct"):
        mass_pct = read_analysis(section.section("mass_pct"), [*ELEMENTS, CARBON_AND_HYDROGEN])
    if section.has("volume_pct"):
        volume_pct, folded = read_gases(section.section("volume_pct"))
    fuel, findings = describe(
        FuelData(
            kind,
            mass_pct=mass_pct,
            volume_pct=volume_pct,
            net_mj_kg=section.optional_number("net_mj_kg"),
            gross_mj_kg=section.optional_number("gross_mj_kg"),
            net_mj_m3n=section.optional_number("net_mj_m3n"),
            gross_mj_m3n=section.optional_number("gross_mj_m3n"),
            density_kg_m3n=section.optional_number("density_kg_m3n"),
            sulfur_pct=None if mass_pct or volume_pct else section.optional_number("sulfur_pct"),
            specific_heat_kj_kg_k=section.optional_number("specific_heat_kj_kg_k"),
            heat_source=HeatSource(section.choice("heat_source", list(HeatSource), HeatSource.STANDARD)),
            gas=WhichGas(section.choice("gas", list(WhichGas))) if section.has("gas") else None,
        )
    )
    return fuel, findings + folded


def read_residues(section: Inputs) -> dict[str, Residue]:
    streams = {name: section.section(name) for name in STREAMS if section.has(name)}
    return {
        name: Residue(one.number("kg_h"), one.number("unburned_pct"), one.optional_number("temperature_c"))
        for name, one in streams.items()
    }


def fuel_values(fuel: Fuel) -> dict[str, Any]:
    values = {
        "kind": fuel.kind.value,
        "route": fuel.route.value,
        "stated": list(fuel.stated),
        "net_mj_kg": fuel.net_mj_kg,
        "gross_mj_kg": fuel.gross_mj_kg,
        "mass_pct": {name: 100 * share for name, share in fuel.mass_fractions.items()},
        "stoichiometric": fuel.ratios._asdict(),
    }
    if density := fuel.density_kg_m3n:
        values |= {
            "density_kg_m3n": density,
            "net_mj_m3n": fuel.net_mj_kg * density,
            "gross_mj_m3n": fuel.gross_mj_kg * density,
        }
    return values
