"""What the bench's lab is asked for."""

import random
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from lab.methods import Json


@dataclass(frozen=True)
class Analysis:
    product: str
    results: Mapping[str, Any]  # by method: a value, or the whole entry
    starter: str = ""  # of its specification
    limits: Json = field(default_factory=dict)  # those that the starter leaves to the lab

    def entries(self, chance: random.Random) -> dict[str, Json]:
        """No two samples are quite alike."""
        entries = {key: each if isinstance(each, dict) else {"value": each} for key, each in self.results.items()}
        return {
            key: {name: _near(value, chance) if name in ("value", "density_kg_m3") else value for name, value in own}
            for key, own in ((key, entry.items()) for key, entry in entries.items())
        }


def _near(value: str, chance: random.Random) -> str:
    if not value.replace(".", "").isdecimal():
        return value
    return str(Decimal(float(value) * chance.uniform(0.995, 1.005)).quantize(Decimal(value)))


def _curve(**points: str) -> Json:
    return {f"distillation_{name.removeprefix('t')}": value for name, value in points.items()}


_SULFUR_MG_KG = {"value": "7.8", "unit": "mg/kg", "method": "ISO 20846"}
_WATER_MG_KG = {"value": "70", "unit": "mg/kg", "method": "ISO 12937"}
_METALS = {"vanadium": 94, "sodium": 21, "aluminium": 19, "silicon": 25, "calcium": 12, "zinc": 2, "phosphorus": 1}

DIESEL = Analysis(
    "Diesel",
    {
        "appearance": "clear and bright",
        "density": "836.4",
        "sulfur": _SULFUR_MG_KG,
        "water": _WATER_MG_KG,
        "ash": "<0.001",
        "flash-point": "63.5",
        "viscosity-40": "2.846",
        "distillation": {
            **_curve(t10="207.5", t50="268.0", t90="335.5", t95="351.0"),
            **{"recovered_250": "36.5", "recovered_350": "94.6"},
        },
        "cetane-number": "53.2",
        "fame": "6.6",
        "carbon-residue-10": "0.03",
        "copper-strip": "1a",
        "total-contamination": "12.5",
        "oxidation-stability": "6",
        "lubricity": "310",
        "cfpp": "-17",
    },
    "en-590",
    {"cfpp_c": {"maximum": "-10"}},
)
# Its density lies about the limit of 991.0 kg/m³, so some of these fail.
MARINE = Analysis(
    "Heavy fuel oil",
    {
        "density": "989.6",
        "sulfur": "0.47",
        "water": {"value": "0.15", "unit": "% V/V", "method": "ISO 3733"},
        "ash": "0.041",
        "flash-point": "78.5",
        "viscosity-50": "362.4",
        "carbon-residue": "13.62",
        "total-sediment": "0.04",
        "pour-point": "9",
        "acid-number": "0.31",
        "hydrogen-sulfide": "<0.60",
        "metals": _METALS,
    },
    "iso-8217-rmg-380",
    {"sulfur_pct": {"maximum": "0.50"}},
)
JET = Analysis(
    "Jet fuel",
    {
        "appearance": "clear and bright",
        "density": "798.2",
        "sulfur": "0.06",
        "flash-point": "43.0",
        "viscosity-minus-20": "4.128",
        "distillation": _curve(t10="168.5", t50="196.0", t90="235.5", end="258.0", residue="1.1", loss="0.6"),
        "aromatics": "17.4",
        "freezing-point": "-52.5",
        "total-acidity": "0.004",
        "smoke-point": "25.5",
        "existent-gum": "<1",
    },
    "jet-a-1",
)
ROUTINE = Analysis(
    "Diesel", {"density": "838.0", "sulfur": _SULFUR_MG_KG, "water": _WATER_MG_KG, "flash-point": "61.0"}
)
HEAT = Analysis(
    "Light fuel oil",
    {
        "heat-estimate": {
            **{"density_kg_m3": "902.4", "density_method": "ASTM D4052"},
            **{"sulfur_pct": "0.48", "water_pct": "0.10", "ash_pct": "0.020"},
        }
    },
)
# Asked for once in all the years.
RARE = Analysis("Kerosene", {"aniline-point": "60.35"})
# One for each request, in turn.
MIX = (HEAT, ROUTINE, DIESEL, HEAT, ROUTINE, MARINE, HEAT, ROUTINE, JET, HEAT)
