"""Narrow cuts that the estimate fails on, and typing slips. The fuels are made up, in the ranges of their kinds."""

import json
from pathlib import Path

import pytest
from django.utils import translation

from fuels.vapour.calculator import VAPOUR_PRESSURE
from lab import cases
from lab.methods import METHODS
from lab.wording import word
from standards.findings import Refusal
from tests.fuels.vapour.test_calculator import ANNEX_A, FIGURES, FUEL, curve

*NARROW, PUBLISHED = json.loads((Path(__file__).parent / "files" / "vapour-narrow-cuts.json").read_text())
# The class, the curve in °C, and the API gravity.
FUELS = {
    "winter gasoline": ("gasoline", (27, 42, 63, 88, 118, 155), 64),
    "premium gasoline": ("gasoline", (36, 58, 82, 108, 132, 168), 53),
    "aviation gasoline": ("gasoline", (38, 68, 92, 102, 108, 124), 68),
    "heavy naphtha": ("gasoline", (88, 105, 118, 130, 143, 162), 57),
    "wide-cut turbine fuel": ("turbine-fuel", (58, 92, 118, 143, 178, 228), 54),
    "turbine fuel": ("turbine-fuel", (148, 168, 184, 198, 214, 238), 45),
    "kerosene": ("kerosene", (152, 176, 196, 212, 228, 252), 42),
    "winter diesel": ("diesel", (165, 192, 218, 242, 268, 305), 40),
    "diesel": ("diesel", (172, 218, 252, 278, 304, 338), 35),
    "marine distillate": ("light-fuel-oil", (185, 240, 275, 302, 330, 368), 26),
}


def entry(name, *, with_class=True, **changes):
    product_class, temperatures, api = FUELS[name]
    given = {"distillation_c": curve(*temperatures), "api_gravity": api, "at_c": [temperatures[-1] + 20]}
    return given | ({"product_class": product_class} if with_class else {}) | changes


def in_f(temperatures):
    return {point: round(value * 1.8 + 32) for point, value in temperatures.items()}


def slips_in(given):
    return [(f.values["field"], word(f)) for f in VAPOUR_PRESSURE(given).deviations if "field" in f.values]


def said_of(given):
    try:
        return " ".join(message for _field, message in slips_in(given))
    except Refusal as refusal:
        return word(refusal)


@pytest.mark.parametrize("given", NARROW, ids=lambda given: given["name"])
def test_an_estimate_at_or_above_the_midpoint_is_refused_and_says_what_to_enter(given):
    error = VAPOUR_PRESSURE.answer(given)["error"]
    assert (error["field"], error["code"]) == ("chart_readings.offset_50_f", "vapour.estimate_above_midpoint")
    assert f"{given['distillation_c']['50']}.0 °C" in error["message"]
    assert error["message"].endswith("figures 2 and 3, or a measured flash temperature.")
    in_duplicate = VAPOUR_PRESSURE.answer(ANNEX_A | {"duplicate": given})["error"]
    assert in_duplicate["field"] == "duplicate.chart_readings.offset_50_f"

    readings = {"chart_readings": {"offset_50_f": -2, "differences_f": [8, 7, 7]}}
    assert VAPOUR_PRESSURE(given | readings).values["efv0_f"] == pytest.approx(
        given["distillation_c"]["50"] * 1.8 + 32 - 24
    )
    assert slips_in(given | readings) == slips_in(given | {"efv0_c": given["distillation_c"]["30"]}) == []


@pytest.mark.parametrize(("t50_f", "refused"), [(341.8, True), (341.9, False)])
def test_the_limit_is_the_midpoint_itself(t50_f, refused):
    """Annex A's IBP and gravity give 341.8001 °F."""
    answer = VAPOUR_PRESSURE.answer(ANNEX_A | {"distillation_f": curve(275, 300, 320, t50_f, 380, 440)})
    assert ("error" in answer) == refused


def test_the_published_example_stands():
    assert (VAPOUR_PRESSURE(PUBLISHED).values["efv0_f"] + 459.67) / 1.8 == pytest.approx(340.9, abs=0.05)
    assert slips_in(PUBLISHED) == []


@pytest.mark.parametrize("with_class", [True, False])
@pytest.mark.parametrize("name", FUELS)
def test_ordinary_fuels_are_clean_in_either_unit(name, with_class):
    clean = entry(name, with_class=with_class)
    assert slips_in(clean) == []
    assert slips_in(clean | {"distillation_c": None, "distillation_f": in_f(clean["distillation_c"])}) == []
    assert slips_in(clean | {"api_gravity": None, "density_kg_m3": 141_400 / (131.5 + clean["api_gravity"])}) == []


def test_the_worked_cases_are_clean():
    for case in (case for case in cases.load("vapour-pressure") if "expected" in case):
        assert slips_in(case["input"]) == [], case["name"]


@pytest.mark.parametrize("name", FUELS)
def test_a_curve_in_the_wrong_unit_is_never_taken_in_silence(name):
    clean = entry(name)
    too_hot = said_of(clean | {"distillation_c": in_f(clean["distillation_c"])})
    assert "distillation read in °F?" in too_hot or "Check the value and its unit" in too_hot
    too_cold = said_of(clean | {"distillation_c": None, "distillation_f": clean["distillation_c"]})
    assert "distillation read in °C?" in too_cold or "The method needs at least" in too_cold


@pytest.mark.parametrize("name", ["winter gasoline", "heavy naphtha", "turbine fuel", "kerosene", "diesel"])
def test_without_a_product_the_gravity_shows_the_wrong_unit(name):
    clean = entry(name, with_class=False)
    too_hot = said_of(clean | {"distillation_c": in_f(clean["distillation_c"])})
    assert "distillation read in °F?" in too_hot or "Check the value and its unit" in too_hot
    too_cold = said_of(clean | {"distillation_c": None, "distillation_f": clean["distillation_c"]})
    assert "distillation read in °C?" in too_cold or "The method needs at least" in too_cold


KEROSENE = FUELS["kerosene"][1]
KNOWN = {"efv0_c": 185, "critical_c": 400, "critical_kpa": 2350}


def read(**changes):
    return FUEL | {"at_f": [600], "chart_readings": FIGURES | changes}


@pytest.mark.parametrize(
    ("given", "field", "said"),
    [
        (entry("kerosene", distillation_c=curve(15.2, *KEROSENE[1:])), "distillation_c.ibp", "Was 152 meant?"),
        (
            entry("kerosene", with_class=False, distillation_c=curve(15.2, *KEROSENE[1:])),
            "distillation_c.ibp",
            "unusually far from the 176.0 °C",
        ),
        (entry("kerosene", distillation_c=curve(*KEROSENE[:5], 352)), "distillation_c.90", "usual range of 170 to 320"),
        (
            entry("kerosene", with_class=False, distillation_c=curve(*KEROSENE[:5], 352)),
            "distillation_c.90",
            "unusually far from the 228.0 °C",
        ),
        (entry("kerosene", **KNOWN, api_gravity=4.2), "api_gravity", "decimal mark"),
        (entry("kerosene", **KNOWN, api_gravity=0.8156), "api_gravity", "relative density"),
        (entry("kerosene", **KNOWN, api_gravity=24), "api_gravity", "Check the gravity"),
        (entry("kerosene", **KNOWN, api_gravity=None, density_kg_m3=915), "density_kg_m3", "usual range"),
        (entry("kerosene", **KNOWN | {"efv0_c": 365, "at_c": [380]}), "efv0_c", "read in °F?"),
        (entry("kerosene", efv0_f=185), "efv0_f", "read in °C?"),
        (entry("kerosene", efv0_c=18.5), "efv0_c", "Was 185 meant?"),
        (entry("kerosene", **KNOWN | {"critical_c": 752}), "critical_c", "read in °F?"),
        (entry("kerosene", **KNOWN | {"critical_c": 673}), "critical_c", "outside the usual range"),
        (entry("kerosene", **KNOWN | {"critical_kpa": 341}), "critical_kpa", "read in psia?"),
        (entry("kerosene", critical_c=400, critical_psia=2350), "critical_psia", "read in kPa?"),
        (entry("kerosene", critical_c=400, critical_psia=23.5), "critical_psia", "read in bar?"),
        (read(differences_f=[3.4, 37, 17]), "chart_readings.differences_f[0]", "Was 34 meant?"),
        (read(differences_f=[34, 37, 170]), "chart_readings.differences_f[2]", "Was 17.0 meant?"),
        (read(offset_50_f=-66), "chart_readings.offset_50_f", "282 °F is outside"),
        (read(focal_psia=3100), "chart_readings.focal_psia", "read in kPa?"),
        (read(focal_f=1385), "chart_readings.focal_f", "outside the usual range"),
        (read(critical_f=415) | {"at_f": [400]}, "chart_readings.critical_f", "read in °C?"),
        (read(pressures_psia=[189]) | {"at_f": [400]}, "chart_readings.pressures_psia[0]", "read in kPa?"),
        (read(pressures_kpa=[135]), "chart_readings.pressures_kpa[0]", "read in psia?"),
        (
            entry("kerosene", duplicate={"distillation_c": curve(15.2, *KEROSENE[1:]), "api_gravity": 42}),
            "duplicate.distillation_c.ibp",
            "Was 152 meant?",
        ),
    ],
)
def test_a_slip_is_one_deviation_that_names_its_field(given, field, said):
    ((named, message),) = slips_in(given)
    assert named == field and said in message
    for language in ("es", "fa"):
        with translation.override(language):
            assert slips_in(given)[0][1] != message


def test_a_refusal_that_a_slip_leads_to_names_the_slip():
    assert said_of(FUEL | {"at_f": [250]}).endswith("Was it meant in °C?")
    assert said_of(FUEL | {"at_c": [600]}).endswith("Was it meant in °F?")
    assert said_of(FUEL | {"at_f": [100]}).endswith("to 779.5 °F.")
    assert said_of(entry("kerosene", api_gravity=0.8156)).endswith("typed as the API gravity?")


def test_an_aromatic_product_may_be_dense():
    dense = entry("diesel", api_gravity=18, efv0_c=240)
    assert [field for field, _message in slips_in(dense)] == ["api_gravity"]
    assert slips_in(dense | {"product_class": "aromatic"}) == []


def test_the_method_takes_its_temperatures_and_the_ends_of_its_line():
    fields = {name for quantity in METHODS["vapour-pressure"].takes for name in quantity.fields()}
    assert {"at_c", "at_f", "efv0_c", "critical_f", "critical_kpa", "api_gravity"} <= fields
