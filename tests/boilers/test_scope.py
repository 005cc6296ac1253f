"""The calculators over the standard's whole scope. The files' figures come from an element balance on NASA data."""

import json
import random
from pathlib import Path

import pytest

from boilers.calculators import BOILER_EFFICIENCY
from tests.boilers.test_calculators import COAL, EXHAUST, GAS_BY_OUTPUT, HEAVY_OIL, OIL_BY_CO2, answer, codes

FILES = {
    int(path.name[4:6]): json.loads(path.read_text()) for path in (Path(__file__).parent / "files").glob("calc*.json")
}
UNMETERED, WOOD, OIL_HEATER, LOW_FIRE = FILES[5], FILES[6], FILES[7], FILES[13]
CLEAN = UNMETERED | {"readings": [one | {"fuel_kg_h": 230} for one in UNMETERED["readings"]], "barometric_kpa": 101.3}
STEAM = {"pressure_bar": 10, "pressure_basis": "gauge", "feedwater_c": 103}


def with_column(base, name, values, **fields):
    return answer(base, readings=[one | {name: v} for one, v in zip(base["readings"], values, strict=True)], **fields)


def deviations(result):
    return " ".join(finding["message"] for finding in result["findings"] if finding["level"] == "deviation")


@pytest.mark.parametrize(
    ("number", "changes", "net", "gross", "findings"),
    [
        (1, {}, None, 81.8, {"natural_gas_assumed": "note"}),
        (1, {"fuel": {"gas": "natural"}}, None, 81.8, {}),
        (1, {"fuel": {"gas": "propane"}}, None, 83.6, {"gas_taken_as_pure": "note"}),
        (2, {"fuel": {"gas": "propane"}}, 91.8, 83.8, {"gas_taken_as_pure": "note"}),
        (6, {}, 85.9, 72.3, {"residue_not_recorded": "note"}),
        (7, {}, 85.0, 75.9, {"taken_as_thermal_oil": "note"}),
        (7, {"hot_water": None, "thermal_oil": {}}, 85.0, 75.9, {}),
        (8, {}, 91.2, 81.7, dict.fromkeys(("butanes_folded", "higher_hydrocarbons", "noble_gases_inert"), "note")),
        (9, {}, 90.5, 80.7, {"wet_gas": "note"}),
        (10, {}, None, None, {"taken_as_saturated": "note", "barometric_assumed": "note"}),
        (11, {}, 96.2, None, {"colder_than_boiler": "deviation", "barometric_assumed": "note"}),
        (
            11,
            {"boundary": "after-economiser"},
            96.2,
            None,
            {"colder_than_inflow": "note", "barometric_assumed": "note"},
        ),
        (12, {}, None, None, {"gross_typed_as_net": "deviation"}),
        (13, {}, None, None, {"radiation_outside_budget": "note"}),
        (14, {}, None, None, {"unsteady_plant": "deviation"}),
    ],
)
def test_each_file_gives_its_efficiencies_and_findings(number, changes, net, gross, findings):
    found = answer(FILES[number], **changes)
    assert codes(found) == findings
    for basis, expected in (("net", net), ("gross", gross)):
        assert expected is None or found[basis]["efficiency_pct"] == pytest.approx(expected, abs=0.1)


def test_co2_that_natural_gas_cannot_give_asks_which_gas_it_is():
    error = answer(FILES[2])["error"]
    assert (error["field"], "propane" in error["message"]) == ("fuel.gas", True)
    assert answer(FILES[2], fuel={"gas": "natural"})["error"]["code"] == "boiler.co2_above_max"
    assert answer(FILES[1], fuel={"gas": "other"})["error"]["code"] == "boiler.gas_needs_analysis"


@pytest.mark.parametrize("changes", [{"fuel": {"density_kg_m3n": 2.01}}, {"every_set": {"co2_pct": 11.75}}])
def test_propane_that_is_not_named_gives_itself_away(changes):
    assert codes(answer(FILES[1], **changes))["not_natural_gas"] == "deviation"


def test_co_changes_no_figure_and_its_deviation_gives_the_points_lost():
    found, without = answer(FILES[3]), answer(FILES[3], every_set={"co_ppm": 200})
    assert (found["net"], codes(without)) == (without["net"], {})
    assert "2.5 points" in deviations(found)


def test_one_mistyped_flow_names_only_its_set():
    found = answer(FILES[4])
    assert deviations(found).endswith("in these sets: 4 (10:30).")
    assert not found["steady_state"]["steady"]


@pytest.mark.parametrize(
    ("base", "name", "values", "outside"),
    [
        (CLEAN, "fuel_kg_h", [250, 242, 234, 226, 218, 210], [0, 1, 4, 5]),
        (CLEAN, "pressure_bar", [8.6, 9.8, 10, 10, 10.1, 10], [0]),
        (CLEAN, "pressure_bar", [None, 10, None, 10, 12, 10], [4]),
        (CLEAN, "pressure_bar", [0.4, 0.5, 0.6, 0.5, 0.5, 0.5], []),
        (CLEAN, "feedwater_c", [103, 103, 13, 103, 103, 103], [2]),
        (CLEAN, "air_c", [25, 25, 25, 25, 52, 25], [4]),
        (GAS_BY_OUTPUT, "output_kw", [2550, 2550, 2550, 2550, 2550, 255], [5]),
        (COAL, "fuel_kg_h", [335, 390, 363, 363, 350, 370], []),
        (EXHAUST, "gas_kg_h", [29_000, 29_000, 92_000, 29_000, 29_000, 29_000], [2]),
    ],
)
def test_the_plant_must_be_steady_too(base, name, values, outside):
    found = with_column(base, name, values)
    assert found["steady_state"]["bands"][name]["outside"] == outside
    assert ("unsteady_plant" in codes(found)) == bool(outside)


def test_flows_in_two_units_are_compared_by_mass():
    assert codes(answer(CLEAN, last_set={"fuel_kg_h": None, "fuel_m3n_h": 308})) == {}
    assert "6 (10:50)" in deviations(answer(CLEAN, last_set={"fuel_kg_h": None, "fuel_m3n_h": 230}))


def test_a_test_may_agree_its_own_bands_and_conditions():
    flows = [230, 230, 230, 230, 230, 238]
    assert codes(with_column(CLEAN, "fuel_kg_h", flows)) == {}
    assert "4.6 kg/h" in deviations(with_column(CLEAN, "fuel_kg_h", flows, bands={"flow_rel_pct": 2}))
    agreed = [{"pressure_bar": 10.4, "feedwater_c": 105}, {"pressure_bar": 12}, {"steam_c": 250}]
    found = [list(codes(answer(CLEAN, steam=STEAM, agreed_conditions=one))) for one in agreed]
    assert found == [[], ["off_agreed_condition"], ["agreed_not_read"]]


def test_ordinary_scatter_raises_nothing():
    r = random.Random(3).uniform
    for _ in range(60):
        sides = [{"pressure_bar": r(3, 16), "feedwater_c": r(60, 110)}, {"flow_c": r(80, 130), "return_c": r(50, 70)}]
        side = sides[r(0, 1) < 0.5]
        level = {"flue_c": r(210, 330), "air_c": r(1, 45), "o2_pct": r(1.5, 8), "fuel_kg_h": r(60, 320), **side}
        sets = [{name: value * r(0.985, 1.015) for name, value in level.items()} for _set in range(6)]
        section = {"steam" if "feedwater_c" in side else "hot_water": {"pressure_basis": "gauge"}}
        assert codes(answer(CLEAN, readings=sets, **section)) == {}


def test_a_check_of_combustion_gives_the_flue_loss_and_claims_no_more():
    found = answer(UNMETERED, rated_output_kw=None, steam=STEAM, barometric_kpa=101, error_limits={"flue_c": 2})
    assert found["net"]["flue_loss_pct"] == pytest.approx(8.2, abs=0.1)
    assert found["gross"]["flue_loss_pct"] == pytest.approx(answer(CLEAN)["gross"]["flue_loss_pct"])
    assert not {"efficiency_pct", "output_kw", "flow_kg_h"} & {*found, *found["net"], *found["steam"]}
    assert found["uncertainty"]["expanded"]["net"] == pytest.approx(2 * 2 / 3**0.5 * 8.2 / 175, rel=0.05)
    assert codes(found) == {"combustion_only": "note"}
    guaranteed = answer(UNMETERED, guarantee={"efficiency_pct": 80, "basis": "net"})
    assert (guaranteed["verdict"], codes(guaranteed)["guarantee_needs_flow"]) == ("not-shown", "deviation")


def test_a_flow_missing_from_one_set_is_still_refused():
    assert answer(CLEAN, last_set={"fuel_kg_h": None})["error"]["field"] == "readings[5].fuel_kg_h"


def test_wet_o2_is_made_dry_by_the_fuels_own_stoichiometry():
    # CH4 + 1.2 × 2 O2 in dry air leaves 0.4 mol of O2 and 2 of water in 1 + 2.4 / 0.20938 mol of gas.
    wet_mol = 1 + 2.4 / 0.20938
    wet = {"o2_pct": None, "o2_wet_pct": 40 / wet_mol}
    found = answer(CLEAN, fuel={"volume_pct": {"CH4": 100}}, air_moisture_kg_kg=0, every_set=wet)
    assert found["means"]["o2_pct"] == pytest.approx(40 / (wet_mol - 2), abs=0.005)
    assert (found["air_factor"], codes(found)) == (pytest.approx(1.2, abs=0.002), {"o2_wet": "note"})
    error = answer(CLEAN, last_set={"o2_pct": None, "o2_wet_pct": 20.8})["error"]
    assert (error["field"], error["code"]) == ("readings[5].o2_wet_pct", "boiler.o2_of_air")


def test_steam_read_a_little_low_is_saturated_and_much_lower_is_water():
    found = answer(FILES[10])["steam"]
    assert (found["superheated"], found["steam_kj_kg"]) == (False, pytest.approx(2780.7, abs=0.2))
    assert answer(FILES[10], steam=STEAM | {"temperature_c": 178})["error"]["code"] == "boiler.steam_is_water"


def test_thermal_oil_has_a_flow_only_with_its_specific_heat():
    assert "flow_kg_h" not in answer(OIL_HEATER)["thermal_oil"]
    found = answer(OIL_HEATER, hot_water=None, thermal_oil={"specific_heat_kj_kg_k": 2.5})
    assert found["thermal_oil"]["flow_kg_h"] == pytest.approx(3600 * found["output_kw"] / (2.5 * 30))


def test_a_chromatographs_names_all_fold_alike():
    spelt = {"Metano": 90, "C₂H₆": 4, "c3": 1, "iC4": 0.2, "n-Butane": 0.3, "C6+": 0.1, "Nitrógeno": 3.6, "CO2": 0.75}
    assert answer(FILES[8], fuel={"volume_pct": spelt | {"helium": 0.05}})["net"] == answer(FILES[8])["net"]


def test_a_list_in_persian_with_traces_folds_alike():
    spelt = {"متان": 90, "اتان": 4, "پروپان": 1, "ایزوبوتان": 0.2, "نرمال بوتان": 0.3, "1-Butene": 0.1, "نیتروژن": 3.6}
    spelt |= {"دی\u200cاکسید کربن": 0.75, "آرگون": 0.05, "C6+": "<0.01", "H2S": "ND"}
    found = answer(FILES[8], fuel={"volume_pct": spelt})
    assert found["net"]["efficiency_pct"] == pytest.approx(91.2, abs=0.1)
    assert answer(FILES[8], fuel={"volume_pct": spelt | {"C6+": "<2"}})["error"]["field"] == "fuel.volume_pct.C6+"


def test_the_mean_of_a_traverse_is_the_reading():
    points = {"flue_c": [196, 201, 203], "o2_pct": [2.8, 3.2]}
    found = answer(CLEAN, every_set={"flue_c": None, "o2_pct": None, "traverse": points})
    assert (found["net"], codes(found)) == (pytest.approx(answer(CLEAN)["net"]), {})
    assert answer(CLEAN, last_set={"flue_c": 196, "traverse": points})["error"]["field"] == "readings[5].flue_c"
    slipped = answer(CLEAN, last_set={"flue_c": None, "traverse": {"flue_c": [200] * 23 + [20]}})
    assert codes(slipped) == {"wild_traverse_point": "deviation"}


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("water_treatment_confirmed", True, False),
        ("water_level_steady", True, False),
        ("logger_checked", True, False),
        ("sampling", "traverse", "not-traversed"),
    ],
)
def test_a_condition_that_was_not_kept_is_a_deviation(name, good, bad):
    assert [list(codes(answer(CLEAN, **{name: one})).values()) for one in (good, bad)] == [[], ["deviation"]]


@pytest.mark.parametrize(
    ("base", "changes", "words"),
    [
        (CLEAN, {"every_set": {"flue_c": 392}}, ("Flue gas", "°F")),
        (CLEAN, {"every_set": {"air_c": 77}}, ("Combustion air", "°F")),
        (CLEAN, {"steam": STEAM | {"feedwater_c": 176}}, ("Feedwater", "°F")),
        (CLEAN, {"hot_water": {"flow_c": 194, "return_c": 158}}, ("Flow temperature", "°F")),
        (CLEAN, {"steam": STEAM | {"pressure_bar": 7, "temperature_c": 338}}, ("steam temperature", "°F")),
        (OIL_HEATER, {"every_set": {"flow_c": 194, "return_c": 158}}, ("flow temperature", "°F")),
        (HEAVY_OIL, {"every_set": {"fuel_c": 230}}, ("Fuel temperature", "°F")),
        (EXHAUST, {"every_set": {"outlet_c": 388}}, ("Gas outlet", "°F")),
        (CLEAN, {"every_set": {"fuel_kg_h": 2300}}, ("Fuel flow", "Was 230 meant?")),
        (CLEAN, {"every_set": {"fuel_kg_h": 23}}, ("Fuel flow", "Was 230 meant?")),
        (CLEAN, {"every_set": {"output_kw": 280}}, ("measured output", "280")),
        (EXHAUST, {"every_set": {"gas_kg_h": 290_000}}, ("Gas flow", "Was 29000 meant?")),
        (CLEAN, {"air_moisture_kg_kg": 0.08}, ("Air moisture", "0.008")),
        (CLEAN, {"fuel": {"net_mj_kg": 4.83}}, ("4.83 MJ/kg", "48.2")),
        (CLEAN, {"fuel": {"net_mj_m3n": 40.0}}, ("net calorific value", "gross value?")),
        (OIL_BY_CO2, {"fuel": {"net_mj_kg": 45.5}}, ("Net calorific value", "45.5")),
        (HEAVY_OIL, {"fuel": {"net_mj_kg": None, "gross_mj_kg": 40.2}}, ("gross calorific value", "net value?")),
        (COAL, {"fuel": {"net_mj_kg": 28.53}}, ("gross value?",)),
        (WOOD, {"fuel": {"net_mj_kg": 18.6}}, ("18.6 MJ/kg", "10.2")),  # that of the dry wood
    ],
)
def test_a_typing_slip_is_a_deviation_that_names_it(base, changes, words):
    said = deviations(answer(base, **changes))
    assert [word for word in words if word not in said] == []


@pytest.mark.parametrize("typed", [4.27, 427])
def test_a_calorific_value_off_by_ten_is_refused_with_the_likely_one(typed):
    error = answer(OIL_BY_CO2, fuel={"net_mj_kg": typed})["error"]
    assert (error["field"], "Was 42.7 meant?" in error["message"]) == ("fuel.net_mj_kg", True)


def test_a_low_load_that_was_agreed_is_no_slip():
    assert codes(answer(CLEAN, every_set={"fuel_kg_h": 33}, guarantee={"load_pct": 10})) == {}


# By hand, CLEAN gives 230 kg/h × 48.202 MJ/kg × 91.30 % = 2811.6 kW, and with STEAM that / (2780.7 − 432.5) kg/s.
@pytest.mark.parametrize(
    ("terms", "found", "verdict"),
    [
        ({"output_kw": 2800}, "2811.6", "met"),
        ({"output_mw": "2.85"}, "2.812", "not-met"),
        ({"output_mw": "2.84", "output_tolerance_pct": 1}, "2.812", "within-tolerance"),
        ({"output_kcal_h": 2_400_000}, "2417600", "met"),
        ({"output_t_h": "4.4"}, "4.31", "not-met"),
        ({"output_t_h_from_at": "4.4"}, "4.49", "met"),
    ],
)
def test_an_output_is_judged_in_the_contracts_unit(terms, found, verdict):
    result = answer(CLEAN, steam=STEAM, guarantee=terms)
    assert (result["reported"]["output_guarantee"]["found"], result["verdict"], codes(result)) == (found, verdict, {})


@pytest.mark.parametrize(
    ("terms", "field"),
    [
        ({"output_t_h": 4}, "output_t_h"),  # with no steam
        ({"output_kw": 4}, "output_kw"),
        ({"output_kw": 2800, "output_mw": 2.8}, "output_mw"),
        ({"load_pct": 0.7}, "load_pct"),
        ({"basis": "net"}, "efficiency_pct"),
    ],
)
def test_a_term_that_cannot_be_judged_is_refused(terms, field):
    assert answer(CLEAN, guarantee=terms)["error"]["field"] == f"guarantee.{field}"


def test_an_efficiency_is_shown_only_at_its_agreed_load():
    at, off = (answer(CLEAN, guarantee={"efficiency_pct": 91, "basis": "net", "load_pct": pct}) for pct in (73, 100))
    assert (at["agreed_load"]["verdict"], at["verdict"], codes(at)) == ("met", "met", {})
    assert (off["agreed_load"]["verdict"], off["guarantee"]["verdict"]) == ("not-met", "not-shown")
    assert off["verdict"] == "not-shown"
    assert codes(off) == {"off_agreed_load": "deviation"}


@pytest.mark.parametrize(("unit", "rating"), [("mw", 4), ("kcal_h", 3_439_381), ("t_h", 6.3816)])
def test_the_rating_may_be_in_any_of_the_contracts_units(unit, rating):
    found = answer(CLEAN, rated_output_kw=None, **{f"rated_output_{unit}": rating})
    assert found["load_pct"] == pytest.approx(answer(CLEAN)["load_pct"], rel=1e-4)


def test_the_budget_says_what_it_covers_and_takes_a_stated_radiation_uncertainty():
    plain = answer(LOW_FIRE)
    assert set(plain["uncertainty"]["covers"]) == set(LOW_FIRE["error_limits"])
    assert "radiation_rel_pct" in plain["uncertainty"]["not_stated"]
    assert all(figure in plain["findings"][0]["message"] for figure in ("±0.10", "1.76"))
    stated = answer(LOW_FIRE, error_limits=LOW_FIRE["error_limits"] | {"radiation_rel_pct": 50})
    expected = (0.10**2 + (2 * 0.88 / 3**0.5) ** 2) ** 0.5
    assert (stated["uncertainty"]["expanded"]["net"], codes(stated)) == (pytest.approx(expected, abs=0.01), {})


WETTER_WOOD = {name: pct * 59 / 60 for name, pct in WOOD["fuel"]["mass_pct"].items()} | {"water": 41}
MORE_HYDROGEN = HEAVY_OIL["fuel"]["mass_pct"] | {"C": 84.69, "H": 11.11}


@pytest.mark.parametrize(
    ("base", "name", "limit", "moved"),
    [
        (CLEAN, "position_flue_c", 5, {"every_set": {"flue_c": 205}}),
        (CLEAN, "position_gas_pct", 0.2, {"every_set": {"o2_pct": 3.2}}),
        (CLEAN, "air_moisture_rel_pct", 25, {"air_moisture_kg_kg": 0.01}),
        (HEAVY_OIL, "analysis_rel_pct", 1, {"fuel": {"mass_pct": MORE_HYDROGEN}}),
        (WOOD, "fuel_water_pct", 1, {"fuel": {"mass_pct": WETTER_WOOD, "net_mj_kg": 11.177 * 59 / 60 - 0.41 * 2.4425}}),
    ],
)
def test_a_stated_uncertainty_enters_as_the_same_change_of_the_input_would(base, name, limit, moved):
    change = answer(base, **moved)["gross"]["efficiency_pct"] - answer(base)["gross"]["efficiency_pct"]
    expanded = answer(base, error_limits={name: limit})["uncertainty"]["expanded"]["gross"]
    assert expanded == pytest.approx(2 * abs(change) / 3**0.5, rel=0.04)


def test_a_waste_heat_boiler_takes_stated_uncertainties_too():
    found = answer(EXHAUST, error_limits={"radiation_rel_pct": 30})["uncertainty"]
    assert found["expanded"]["output"] == pytest.approx(2 * 0.3 * 33.08251 / 3**0.5)


def test_any_new_field_gives_a_result_or_a_refusal():
    odd = [0, -1, 1e-30, 1, 99, 1199, 9e14, "x", [], {}, True]
    fields = {
        "guarantee": ("output_t_h", "output_mw", "load_pct"),
        "bands": ("flow_rel_pct", "water_c"),
        "agreed_conditions": ("pressure_bar", "flow_c"),
        "thermal_oil": ("flow_c", "return_c", "specific_heat_kj_kg_k"),
        "error_limits": ("fuel_water_pct", "residues_rel_pct", "analysis_rel_pct"),
    }
    changes = [{section: {name: one}} for section, names in fields.items() for name in names for one in odd]
    for name in ("o2_wet_pct", "pressure_bar", "flow_c", "traverse"):
        changes += [{"readings": [WOOD["readings"][0] | {"o2_pct": None, "co2_pct": 12, name: one}]} for one in odd]
    results = [BOILER_EFFICIENCY.answer(base | one) for base in (WOOD, UNMETERED) for one in changes]
    json.dumps(results, allow_nan=False)
    assert 100 < sum("error" in result for result in results) < len(results) - 100
