"""Each slip is a deviation or a refusal that names its field, and sound entries raise nothing."""

import json
import re
from pathlib import Path
from random import Random

import pytest
from django.utils import translation

from calorimetry.calculators import BOMB_HEAT, ENERGY_EQUIVALENT, TAPE_HEAT
from lab import cases

CLEAN, *SLIPPED = json.loads((Path(__file__).parent / "files" / "bomb-slips.json").read_text())
FIRING = {"rise_c": 2.96, "final_c": 28, "titrant_ml": 8, "wire": "iron", "wire_mm": 60}
BENZOIC = FIRING | {"benzoic_g": 1.13, "benzoic_j_g": 26454, "oxygen_mpa": 3.0, "bomb_volume_l": 0.35}
TAPE = FIRING | {"tape_g": 1.2, "energy_equivalent_j_c": 10100}
ADIABATIC = {"rise_c": None, "initial_c": 25, "final_c": 28}
WEIGHED = {"sample_g": None, "cup_g": 10.1, "taped_cup_g": 10.12, "filled_cup_g": 10.76, "tape_j_g": 25000}


def said(calculator, entry):
    """The refusal with its field, or the deviations."""
    answer = calculator.answer(entry)
    if "error" in answer:
        return f"{answer['error']['field']}: {answer['error']['message']}"
    return " ".join(finding["message"] for finding in answer["findings"] if finding["level"] == "deviation")


def test_the_file_of_slips():
    assert BOMB_HEAT.answer(CLEAN)["findings"] == []
    expected = [
        ("Hydrogen: 0.135", "Was 13.5 meant?"),
        ("hydrogen_pct: 31.5", "not possible"),
        ("Sulfur: 10", "mg/kg?"),
        ("Wire burned: 600 mm", "Was 60"),
        ("Titrant: 90 mL", "Was 9.0 meant?"),
        ("normality): 0.866", "Was 0.0866 meant?"),
        ("52.45 MJ/kg", "sample mass, 0.57 g"),
    ]
    for entry, words in zip(SLIPPED, expected, strict=True):
        assert all(each in said(BOMB_HEAT, entry) for each in words), said(BOMB_HEAT, entry)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sample_g": 6.5012}, "Sample mass: 6.5012 g .* Was 0.65012 meant"),
        ({"sample_g": 650.12}, "sample_g: .* Did you mean mg"),
        ({"sample_g": 0.75}, "13.5 % of hydrogen gives about 46.0 .* the sample mass"),
        ({"sample_g": 0.95}, "below the 36 to 49 .* sample mass, 0.95 g"),
        ({"sample_g": 0.62, "product_class": "diesel"}, "outside the 43.5 to 47.5 .* sample mass"),
        ({"product_class": "heavy-fuel-oil"}, "outside the 39 to 45.5"),
        ({"rise_c": 0.3}, "Corrected rise: 0.3 °C .* Was 3 meant"),
        ({"rise_c": 30}, "Corrected rise: 30 °C .* Was 3.0 meant"),
        ({"rise_c": 5.4}, "Was the rise read in °F"),
        ({"final_c": 82.4}, "final_c: .* Did you mean °F"),
        ({"final_c": 301.15}, "final_c: .* Did you mean K"),
        (ADIABATIC | {"initial_c": 77, "final_c": 82.4}, "final_c: .* Did you mean °F"),
        (ADIABATIC | {"initial_c": 2.5}, "Initial temperature: 2.5 °C .* Was 25 meant"),
        ({"room_c": 75}, "Room temperature: 75 °C .* read in °F"),
        ({"hydrogen_pct": 1.4}, "Hydrogen: 1.4 .* Was 14 meant"),
        ({"hydrogen_pct": 10.5, "product_class": "diesel"}, "10.5 % of hydrogen gives about 43.8"),
        ({"hydrogen_pct": 6.5}, "6.5 % of hydrogen gives about 40.9"),
        ({"sulfur_pct": 8.2, "product_class": "diesel"}, "Sulfur: 8.2 .* mg/kg"),
        ({"sulfur_pct": 3, "product_class": "diesel"}, "Sulfur: 3"),
        ({"energy_equivalent_j_c": 2388}, "Energy equivalent: 2388 J/°C .* read in cal/°C"),
        ({"energy_equivalent_j_c": 100000}, "Energy equivalent: .* Was 10000.0 meant"),
        ({"bucket_water_g": 1000}, "does not go with 1000 g of bucket water"),
        ({"bucket_water_g": 2.0}, "Bucket water: 2.0 g .* read in kg"),
        ({"wire_mm": 6}, "Wire burned: 6 mm .* read in cm"),
        ({"titrant_ml": 9000}, "titrant_ml: .* not possible"),
        ({"oxygen_gauge_mpa": 30}, "oxygen_gauge_mpa: Do not fire.* read in bar"),
        ({"oxygen_mpa": 435}, "oxygen_mpa: Do not fire.* read in psi"),
        ({"oxygen_gauge_bar": 2.9}, "Oxygen, gauge: 2.9 bar .* read in MPa"),
        ({"tape_g": 0.24, "tape_j_g": 25000}, "Tape mass: 0.24 g .* Was 0.024 meant"),
        ({"tape_g": 0.024, "tape_j_g": 5995}, "Heat of the tape: .* read in cal/g"),
        (WEIGHED | {"filled_cup_g": 17.06}, "Sample mass: 6.94 g"),
        (WEIGHED | {"cup_g": 1.01}, "taped_cup_g: Tape mass: 9.11 g"),
        ({"fuse_g": 0.15, "fuse_j_g": 7500}, "Fuse or thread: 0.15 g .* Was 0.015 meant"),
        ({"wire_mm": None, "e4_cal": 209}, "Wire and fuse, e4: 209 cal .* read in J"),
    ],
)
def test_a_slip_in_a_fuel_run(changes, words):
    assert re.search(words, said(BOMB_HEAT, CLEAN | changes))


@pytest.mark.parametrize(
    ("calculator", "entry", "words"),
    [
        (ENERGY_EQUIVALENT, BENZOIC | {"benzoic_g": 11.3}, "Benzoic acid mass: 11.3 g .* Was 1.13 meant"),
        (ENERGY_EQUIVALENT, BENZOIC | {"benzoic_g": 0.6, "rise_c": 1.57}, "energy of 15900 J"),
        (ENERGY_EQUIVALENT, BENZOIC | {"rise_c": 5.33}, "rise of 5.33 is in °C and not °F"),
        (ENERGY_EQUIVALENT, BENZOIC | {"rise_c": 3.96, "bucket_water_g": 2000}, "unlikely for this bucket"),
        (ENERGY_EQUIVALENT, BENZOIC | {"bomb_volume_l": 350}, "bomb_volume_l: .* Did you mean mL"),
        (ENERGY_EQUIVALENT, BENZOIC | {"bomb_water_g": 10}, "Water in the bomb: 10 g .* Was 1.0 meant"),
        (ENERGY_EQUIVALENT, BENZOIC | {"titrant_ml": 80}, "Titrant: 80 mL"),
        (TAPE_HEAT, TAPE | {"tape_g": 0.12}, "Tape mass: 0.12 g .* Was 1.2 meant"),
        (TAPE_HEAT, TAPE | {"rise_c": 5.33}, "energy of 53800 J"),
        (TAPE_HEAT, TAPE | {"energy_equivalent_j_c": 2412}, "read in cal/°C"),
        (TAPE_HEAT, TAPE | {"wire_mm": 600}, "Wire burned: 600 mm"),
    ],
)
def test_a_slip_in_a_benzoic_acid_or_tape_run(calculator, entry, words):
    assert re.search(words, said(calculator, entry))


@pytest.mark.parametrize("language", ["en", "es", "fa"])
def test_of_several_runs_the_one_with_the_slip_is_named(language):
    sample = {name: CLEAN[name] for name in ("sulfur_pct", "hydrogen_pct", "energy_equivalent_j_c")}
    run = {name: value for name, value in CLEAN.items() if name not in (*sample, "name")}
    with translation.override(language):
        findings = BOMB_HEAT.answer(sample | {"runs": [run, run | {"titrant_normality": 0.00866}]})["findings"]
    assert [(f["code"], f["field"]) for f in findings] == [
        ("quantity.unusual_decimal.of_run", "runs[1].titrant_normality")
    ]


def test_the_worked_cases_stay_clean():
    for calculator in (BOMB_HEAT, ENERGY_EQUIVALENT, TAPE_HEAT):
        for case in cases.load(calculator.name):
            if "expected" in case and not case.get("deviation"):
                assert said(calculator, case["input"]) == "", case["name"]


# Class, gross heat, hydrogen and sulfur, as handbooks give them.
FUELS = [
    ("gasoline", 46.5, 13.6, 0.001),
    ("gasoline", 44.6, 13.4, 0.001),  # with a tenth of ethanol
    ("turbine-fuel", 46.2, 13.8, 0.1),
    ("diesel", 45.6, 13.2, 0.001),
    ("diesel", 47.2, 15.1, 0),  # hydrotreated vegetable oil
    ("light-fuel-oil", 44.3, 11.9, 1.5),
    ("heavy-fuel-oil", 42.0, 10.3, 4.2),
    ("pure-hydrocarbon", 48.3, 16.4, 0),  # hexane
    ("pure-hydrocarbon", 47.6, 14.4, 0),  # 1-hexene
    ("aromatic", 42.4, 8.75, 0),  # toluene
    ("non-petroleum", 39.9, 12.0, 0),  # biodiesel
    ("waste-oil", 38.0, 12.5, 0.6),
]


def test_sound_runs_of_real_fuels_raise_no_deviation():
    random = Random(7)
    for product_class, gross, hydrogen, sulfur in FUELS * 30:
        w_j_c, heat_j, tape_g = random.uniform(9500, 11000), random.uniform(24000, 34000), random.uniform(0.015, 0.1)
        titrant_ml, wire_mm = round(random.uniform(2, 15) + 5 * sulfur, 1), random.randint(20, 100)
        entry = {
            "product_class": random.choice([product_class, None]),
            "sample_g": round((heat_j - tape_g * 25000) / gross / 1000, 5),
            "rise_c": round((heat_j + 5 * titrant_ml + 1.13 * wire_mm) / w_j_c, 4),
            "final_c": round(random.uniform(22, 33), 4),
            **{"sulfur_pct": sulfur, "hydrogen_pct": hydrogen, "energy_equivalent_j_c": w_j_c, "tape_g": tape_g},
            **{"tape_j_g": 25000, "titrant_ml": titrant_ml, "wire": "iron", "wire_mm": wire_mm},
            **{"oxygen_gauge_psi": random.randint(360, 490), "bucket_water_g": 2000, "room_c": 24},
        }
        assert said(BOMB_HEAT, entry) == "", entry


def test_an_alcohol_is_clean_once_it_is_named_and_a_small_bucket_once_its_water_is():
    ethanol = CLEAN | {"sample_g": 1.0065, "hydrogen_pct": 13.1, "sulfur_pct": 0, "product_class": "non-petroleum"}
    assert said(BOMB_HEAT, ethanol) == ""
    assert said(ENERGY_EQUIVALENT, BENZOIC | {"rise_c": 7.7, "final_c": 37, "bucket_water_g": 700}) == ""
