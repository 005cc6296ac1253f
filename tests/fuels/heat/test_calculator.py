import pytest

from lab import cases
from lab.calculators import CALCULATORS
from tests.steps import DIESEL


def answer(**changes):
    return CALCULATORS["heat-estimate"].answer(DIESEL | changes)


def codes(result):
    return [(finding["level"], finding["code"]) for finding in result["findings"]]


@pytest.mark.parametrize("case", cases.load("heat-estimate"), ids=lambda case: case["name"])
def test_worked_case(case):
    comparisons = cases.compare(case, CALCULATORS["heat-estimate"].answer(case["input"]))
    assert comparisons
    assert [each for each in comparisons if not each.agrees] == []


def test_a_wrong_answer_fails_a_worked_case():
    wrong = cases.compare(cases.load("heat-estimate")[0], answer(density_kg_m3="855.3"))
    assert sum(not each.agrees for each in wrong) == 4


@pytest.mark.parametrize("blank", [None, "", "  "])
def test_zero_is_a_value_and_a_blank_is_refused(blank):
    assert "error" not in answer(water_pct=0)
    assert answer(water_pct=blank)["error"]["field"] == "water_pct"


@pytest.mark.parametrize(
    "other",
    [
        {"density_kg_m3": None, "density_g_cm3": "0.8453"},
        {"sulfur_pct": None, "sulfur_mg_kg": 500},
        {"water_pct": None, "water_mg_kg": "500"},
        {"water_pct": None, "water_vol_pct": 0.05 * 845.3 / 999.1},
    ],
)
def test_other_units_give_the_same_heat(other):
    assert answer(**other)["net_mj_kg"] == pytest.approx(42.77682, abs=1e-5)


def test_results_come_in_other_units_too():
    # 45.58835 / 0.002326 = 19599.46; 42.77682 / 0.0041868 = 10217.07; 45.58835 × 0.8453 = 38.536
    reported = answer()["reported"]
    assert (reported["gross_btu_lb"], reported["net_cal_g"], reported["gross_mj_l"]) == ("19599", "10217", "38.54")


@pytest.mark.parametrize(
    ("density", "outcome"),
    [("750", 0), ("1000", 0), ("749.9", 1), ("1000.1", 1), ("600", 1), ("1100", 1), ("599.9", None), ("1100.1", None)],
)
def test_the_edges_of_the_density_range(density, outcome):
    result = answer(density_kg_m3=density)
    assert (len(result["findings"]) if "findings" in result else None) == outcome


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"density_kg_m3": 0.8453}, "density_kg_m3", "g/cm³"),
        ({"density_kg_m3": None, "density_g_cm3": 845.3}, "density_g_cm3", "kg/m³"),
        ({"density_kg_m3": None, "density_g_cm3": 0.55}, "density_g_cm3", "between 600 and 1100"),
        ({"density_kg_m3": "<845"}, "density_kg_m3", "detection limit"),
        ({"ash_pct": "-0.01"}, "ash_pct", "negative"),
        ({"water_pct": "99.94"}, "water_pct", "add up to 100 %"),
        ({"sulfur_mg_kg": 500}, "sulfur_mg_kg", "not both"),
        ({"sulfur_pct": True}, "sulfur_pct", "not a number"),
        ({"product_class": "non-petroleum"}, "product_class", "bomb"),
        ({"product_class": "pure-hydrocarbon"}, "product_class", "bomb"),
        ({"duplicate": {"density_kg_m3": 845}}, "duplicate.sulfur_pct", "blank"),
        ({"duplicate": DIESEL | {"density_kg_m3": 1200}}, "duplicate.density_kg_m3", "1100"),
    ],
)
def test_a_refusal_names_its_field_and_cause(changes, field, words):
    error = answer(**changes)["error"]
    assert error["field"] == field
    assert words in error["message"]


@pytest.mark.parametrize("product_class", ["blend", "waste-oil", "aromatic", "gasoline"])
def test_a_product_outside_the_scope_is_a_deviation(product_class):
    assert codes(answer(product_class=product_class)) == [("deviation", "heat.product_outside_scope")]


def test_below_the_detection_limit_counts_as_zero_with_a_note():
    result = answer(water_pct="<0.05")
    assert result["net_mj_kg"] == answer(water_pct=0)["net_mj_kg"]
    assert codes(result) == [("note", "heat.below_detection")]


def test_a_high_detection_limit_is_a_deviation_in_any_unit():
    assert ("deviation", "heat.detection_limit_high") in codes(answer(sulfur_pct=None, sulfur_mg_kg="<600"))
    assert ("deviation", "heat.detection_limit_high") not in codes(answer(sulfur_pct=None, sulfur_mg_kg="<10"))


def test_two_determinations_give_their_mean_and_are_held_to_repeatability():
    # Gross heat falls by 8.792e-6 × (d₂² − d₁²) × 0.9989: 0.0491 at 848.6 kg/m³ and 0.0506 at 848.7.
    within = answer(duplicate=DIESEL | {"density_kg_m3": "848.6"})
    assert within["gross_mj_kg"] == pytest.approx(45.58835 - 0.04909 / 2, abs=1e-5)
    assert codes(within) == []
    assert codes(answer(duplicate=DIESEL | {"density_kg_m3": "848.7"})) == [("deviation", "heat.beyond_repeatability")]


def test_an_input_method_that_the_standard_does_not_list_is_noted():
    assert codes(answer(density_method="astm d 4052-22")) == []
    assert codes(answer(water_method="ASTM D950")) == [("note", "heat.method_not_listed")]


def test_a_misspelt_optional_field_is_named():
    assert "duplicat" in answer(duplicat=DIESEL)["findings"][0]["message"]
