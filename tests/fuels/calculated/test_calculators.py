from decimal import Decimal

import pytest

from fuels.calculated.calculators import CALCULATORS as OWN
from lab import cases
from lab.calculators import CALCULATORS
from standards.calculated import barometric

DIESEL = {"density_kg_m3": 858.0, "t10_c": 218.4, "t50_c": 283.9, "t90_c": 321.8}
JET = {"density_kg_m3": 809.3, "aromatics_vol_pct": 15.9, "t10_c": 165.4, "t50_c": 214.0, "t90_c": 236.2}
RESIDUE = {"density_kg_m3": 992.4, "sulfur_pct": 2.57, "water_pct": 0.29, "ash_pct": 0.097}


def codes(answer, level="deviation"):
    return [finding["code"] for finding in answer["findings"] if finding["level"] == level]


@pytest.mark.parametrize(
    ("calculator", "case"),
    [pytest.param(c, case, id=f"{c.name}: {case['name']}") for c in OWN for case in cases.load(c.name)],
)
def test_worked_cases(calculator, case):
    assert [each for each in cases.compare(case, calculator.answer(case["input"])) if not each.agrees] == []


@pytest.mark.parametrize(
    ("name", "inputs", "reported"),
    [
        ("cetane-index", DIESEL, {"four_variable": "45.8", "two_variable": "48.0"}),
        ("cetane-index", {"density_g_cm3": "0,858", "t50_f": 543.02}, {"two_variable": "48.0"}),
        (
            "cetane-index",
            {"density_kg_m3": 858, "distillation_c": {"10": 218.4, "50": 283.9, "90": 321.8}},
            {"four_variable": "45.8", "two_variable": "48.0"},
        ),
        ("ccai", {"density_kg_m3": 945.7, "viscosity_mm2_s": 471.3, "viscosity_at_f": 176}, {"ccai": "786"}),
        (
            "residual-energy",
            RESIDUE | {"sulfur_pct": None, "sulfur_mg_kg": 25700},
            {"gross_mj_kg": "42.48", "net_mj_kg": "40.20"},
        ),
        ("aviation-heat", JET | {"sulfur_pct": 0.09}, {"net_mj_kg": "43.184"}),
        (
            "aviation-heat",
            {"density_kg_m3": 822.6, "aniline_point_f": 137.84, "sulfur_pct": 0.19},
            {"net_mj_kg": "43.058"},
        ),
    ],
)
def test_any_units_give_the_worked_figures_without_a_finding(name, inputs, reported):
    answer = CALCULATORS[name].answer(inputs)
    assert (answer["reported"], answer["findings"]) == (reported, [])


@pytest.mark.parametrize(
    ("name", "inputs", "code"),
    [
        ("cetane-index", DIESEL | {"t90_c": 363.1}, "calculated.outside_range"),
        ("cetane-index", DIESEL | {"density_kg_m3": 804.9}, "calculated.outside_range"),
        ("cetane-index", {"density_kg_m3": 805, "t50_c": 300}, "calculated.outside_range"),
        ("cetane-index", DIESEL | {"product_class": "gasoline"}, "calculated.other_product"),
        ("residual-energy", RESIDUE | {"product_class": "diesel"}, "calculated.other_product"),
        ("aviation-heat", {"density_kg_m3": 822.6, "aniline_point_c": 138, "sulfur_pct": 0.1}, "quantity.unusual_unit"),
        ("hydrogen-estimate", JET | {"t90_c": 457}, "quantity.unusual_unit"),
        ("aviation-heat", JET | {"sulfur_pct": 9}, "quantity.unusual_unit"),
    ],
)
def test_what_lies_outside_an_equation_gives_a_result_with_a_deviation(name, inputs, code):
    answer = CALCULATORS[name].answer(inputs)
    assert answer["reported"] and code in codes(answer)


def test_the_ends_of_a_range_are_inside_it():
    assert codes(CALCULATORS["cetane-index"].answer(DIESEL | {"t10_c": 171, "t90_c": 363})) == []


def test_an_assumed_temperature_is_said():
    answer = CALCULATORS["ccai"].answer({"density_kg_m3": 978.3, "viscosity_mm2_s": 107})
    assert (answer["reported"], codes(answer, "note")) == ({"ccai": "854"}, ["calculated.viscosity_at_50"])


def test_half_a_curve_is_not_taken_for_the_two_variable_index():
    assert CALCULATORS["cetane-index"].answer(DIESEL | {"t90_c": None})["error"]["field"] == "t90_c"


def test_two_ways_to_an_aviation_heat_are_a_question():
    both = JET | {"sulfur_pct": 0.09, "aniline_point_c": 58.8}
    assert CALCULATORS["aviation-heat"].answer(both)["error"]["field"] == "equation"
    answer = CALCULATORS["aviation-heat"].answer(both | {"equation": "aromatics"})
    assert (answer["designation"], answer["reported"]) == ("ASTM D3338", {"net_mj_kg": "43.184"})


def test_the_flash_point_correction_is_doubted_on_a_high_plateau():
    assert barometric.check_flash_point_pressure(Decimal("82.0")) == []
    assert [each.code for each in barometric.check_flash_point_pressure(Decimal(74))] == ["calculated.outside_range"]
