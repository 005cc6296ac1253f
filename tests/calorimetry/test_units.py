"""Corrections given directly, oxygen in other units, and heats in the unit that a request asks for."""

from pathlib import Path

import pytest
from django.urls import reverse

from calorimetry import quantities
from calorimetry.calculators import BOMB_HEAT
from calorimetry.models import Run
from calorimetry.services import equipment
from lab.services import entry
from standards.findings import Refusal
from tests.calorimetry.steps import ago, codes, current, fuel, gross
from tests.calorimetry.test_calculators import findings, heat
from tests.calorimetry.test_run_form import FUEL, Form

KEPT = {"bucket_water_g": "2000", "room_c": "24"}


@pytest.mark.parametrize(
    ("field", "value", "absolute_mpa"),
    [
        ("oxygen_bar", 30, 3.0),
        ("oxygen_gauge_bar", 30, 3.101),
        ("oxygen_atm", 30, 3.03975),
        ("oxygen_gauge_atm", 30, 3.14075),
        ("oxygen_psi", 450, 3.10264),
        ("oxygen_gauge_psi", 450, 3.20364),
    ],
)
def test_oxygen_in_any_unit(field, value, absolute_mpa):
    outcome = heat(**{field: value})
    assert (outcome.values["oxygen_mpa"], findings(outcome)) == (pytest.approx(absolute_mpa, abs=1e-5), [])
    assert BOMB_HEAT.answer({"sulfur_pct": 0, "sample_g": 0.6, field: 1.4 * value})["error"]["field"] == field
    with pytest.raises(Refusal, match="given_twice"):
        heat(**{field: value, "oxygen_mpa": 3})


def test_corrections_given_directly():
    given = {"titrant_ml": None, "wire": None, "sulfur_pct": None, "e1_cal": 10, "e2_j": 8, "e3_j": 600, "e4_cal": 50}
    outcome = heat(**given)
    assert [outcome.values["reported"][f"e{i}_j"] for i in range(1, 5)] == ["41.9", "8.0", "600.0", "209.3"]
    assert outcome.values["gross_mj_kg"] == pytest.approx((30000 - 41.868 - 8 - 600 - 209.34) / 650)
    assert outcome.values["volatile"]
    assert findings(outcome) == [("deviation", "bomb.acid_not_titrated")]
    assert findings(heat(**given, acid_titrated=True)) == []
    assert findings(heat(acid_titrated=False)) == [("deviation", "bomb.acid_not_titrated")]


def test_what_was_measured_goes_before_a_given_correction_and_a_record_takes_only_one(analyst, calibration, test):
    outcome = heat(e1_j=40)
    assert (outcome.values["e1_j"], findings(outcome)) == (100, [("note", "input.unused")])
    with pytest.raises(Refusal, match="given_twice"):
        fuel(analyst, test, calibration, e1_j="40")


def test_calculate_gives_the_other_units_and_takes_sulfur_in_mg_kg():
    reported = heat().values["reported"]  # 46 MJ/kg gross and 43.135 net
    assert [reported[f"gross_{unit}"] for unit in ("btu_lb", "cal_g", "kcal_kg")] == ["19776", "10987", "10987"]
    assert reported["net_btu_lb"] == "18545"
    assert heat(sulfur_pct=None, sulfur_mg_kg=10000).values["e2_j"] == pytest.approx(58.6 * 0.65)


def test_a_parr_file_in_calories(analyst, supervisor, calibration, test, as_user):
    equipment.set_file_units(supervisor, calibration.calorimeter, {"file_fuse_unit": "cal", "file_acid_unit": "cal"})
    content = (Path(__file__).parent / "files" / "19-JET-07.det.finl.csv").read_text()
    form = Form(as_user(analyst), reverse("calorimetry:fuel_run_add", args=[test.pk]))
    form.upload(content.replace("12/20/26", f"{ago(3):%m/%d/%y}").encode(), "JET-07.det.finl.csv")
    form.send(oxygen="gauge_psi", oxygen_gauge_psi="425", **KEPT)
    (run,) = current(test).results["runs"]
    assert (run["reported"]["e1_j"], run["reported"]["e4_j"]) == ("41.9", "209.3")
    assert "bomb.acid_not_titrated" in codes(test)
    assert "e4 = 50 cal × 4.1868 = 209.34 J" in form.browser.get(test.item.get_absolute_url()).text

    correction = Form(form.browser, reverse("calorimetry:run_edit", args=[Run.objects.get(test=test).pk]))
    correction.send(acid_titrated="on")
    assert "bomb.acid_not_titrated" not in codes(test)
    assert current(test).results["runs"][0]["e4_j"] == run["e4_j"]
    held = Form(form.browser, form.address).held()
    assert [held.get(name) for name in ("oxygen", "acid", "wire", "acid_titrated")] == [
        "gauge_psi",
        "e1_cal",
        "e4_cal",
        None,
    ]


def test_a_missing_value_is_asked_for_in_the_chosen_unit(analyst, calibration, test, as_user):
    form = Form(as_user(analyst), reverse("calorimetry:fuel_run_add", args=[test.pk]))
    form.send(**FUEL | {"oxygen": "gauge_bar", "acid": "e1_j", "wire": "e4_cal"})
    assert set(form.errors()) == {"oxygen_gauge_bar", "e1_j", "e4_cal"}
    assert "Next: Wire and fuse, e4" in form.live(e1_j="40")


def test_a_program_sends_the_same_fields(analyst, calibration, test):
    run = {"calibration_id": calibration.pk, "fired_at": ago(8).isoformat(), "sample_g": 0.6, "oxygen_bar": 30.4}
    run |= {"rise_c": 2.77, "final_c": 25, "e1_j": 40, "acid_titrated": True, "e4_j": 60}
    entry.enter(analyst, test, {"runs": [run]})
    assert (gross(test), codes(test)) == ("46.000", [])


def test_the_released_descriptions_still_answer():
    assert (quantities.ENTERED["titrant_ml"].unit, quantities.DERIVED["e1_j"].unit) == ("mL", "J")
    assert quantities.Quantity("Mass", "g", plausible=(0, 1)).plausible == (0, 1)
