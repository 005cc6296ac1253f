import copy
import json
import math
import random
import re
from pathlib import Path

import pytest

from boilers import wording
from boilers.calculators import BOILER_EFFICIENCY, WASTE_HEAT_BOILER
from lab import cases

FIRED, WASTE = cases.load("boiler-efficiency"), cases.load("waste-heat-boiler")
GAS, GAS_BY_OUTPUT, OIL_BY_CO2, HEAVY_OIL, COAL = (case["input"] for case in FIRED[:5])
EXHAUST = WASTE[0]["input"]
STEAM = {"pressure_bar": 10, "pressure_basis": "absolute", "feedwater_c": 105}
ECONOMISER = {"boundary": "after-economiser"}
LIMITS = {"flue_c": 2, "air_c": 0.5, "o2_pct": 0.15, "fuel_flow_rel_pct": 1.5, "calorific_value_rel_pct": 0.5}


def calculator_of(data):
    return BOILER_EFFICIENCY if "fuel" in data else WASTE_HEAT_BOILER


def answer(base, *, fuel=None, every_set=None, last_set=None, **fields):
    data = copy.deepcopy(base) | fields
    if fuel:
        data["fuel"] |= fuel
    for reading in data["readings"]:
        reading |= every_set or {}
    data["readings"][-1] |= last_set or {}
    return calculator_of(data).answer(data)


def codes(result):
    return {finding["code"].removeprefix("boiler."): finding["level"] for finding in result["findings"]}


@pytest.mark.parametrize("case", FIRED + WASTE, ids=lambda case: case["name"])
def test_worked_case(case):
    comparisons = cases.compare(case, answer(case["input"]))
    assert comparisons
    assert [c for c in comparisons if not c.agrees] == []


@pytest.mark.parametrize(
    ("base", "changes", "field", "code"),
    [
        (GAS, {"condensing": True}, "condensing", "condensing"),
        (GAS, {"last_set": {"o2_pct": 20.938}}, "readings[5].o2_pct", "o2_of_air"),
        (GAS, {"last_set": {"o2_pct": -1}}, "readings[5].o2_pct", "out_of_range"),
        (GAS, {"last_set": {"co2_pct": 12.5}}, "readings[5].co2_pct", "co2_above_max"),
        (GAS, {"last_set": {"o2_pct": None}}, "readings[5].o2_pct", "needs_o2_or_co2"),
        (GAS, {"last_set": {"o2_pct": None, "co2_pct": 10}}, "readings[5].o2_pct", "not_in_every_set"),
        (GAS, {"last_set": {"flue_c": 30}}, "readings[5].flue_c", "flue_colder_than_air"),
        (GAS, {"last_set": {"flue_c": 54}}, "readings[5].flue_c", "below_dew_point"),
        (GAS, {"last_set": {"fuel_m3n_h": 0}}, "readings[5].fuel_m3n_h", "not_positive"),
        (GAS, {"every_set": {"fuel_m3n_h": 0.5}}, "readings", "losses_exceed_input"),
        (GAS, {"every_set": {"fuel_c": 10}}, "fuel.specific_heat_kj_kg_k", "needs_specific_heat"),
        (GAS, {"fuel": {"volume_pct": {"CH4": 95, "N2": 4.4}}}, "fuel.volume_pct", "analysis_sum"),
        (GAS, {"fuel": {"volume_pct": {"N2": 100}}}, "fuel.volume_pct", "nothing_to_burn"),
        (GAS, {"fuel": {"volume_pct": {"CH4": 99.9, "Xe": 0.1}}}, "fuel.volume_pct.Xe", "input.not_a_choice"),
        (GAS, {"air_moisture_kg_kg": None}, "air_moisture_kg_kg", "needs_moisture"),
        (GAS, {"air_moisture_kg_kg": 4.5}, "air_moisture_kg_kg", "out_of_range"),
        (GAS, {"air_moisture_kg_kg": None, "relative_humidity_pct": 40}, "barometric_kpa", "humidity_needs_pressure"),
        (GAS, {"steam": STEAM | {"temperature_c": 150}}, "steam.temperature_c", "steam_is_water"),
        (GAS, {"steam": STEAM | {"pressure_basis": None}}, "steam.pressure_basis", "input.missing"),
        (GAS, {"guarantee": {"efficiency_pct": 92}}, "guarantee.basis", "input.missing"),
        (GAS_BY_OUTPUT, {"every_set": {"fuel_m3n_h": 280}}, "fuel.density_kg_m3n", "needs_normal_density"),
        (
            GAS_BY_OUTPUT,
            {"fuel": {"gross_mj_kg": None, "net_mj_m3n": 36}},
            "fuel.density_kg_m3n",
            "needs_normal_density",
        ),
        (OIL_BY_CO2, {"fuel": {"net_mj_kg": 42700}}, "fuel.net_mj_kg", "out_of_range"),
        (OIL_BY_CO2, {"fuel": {"gross_mj_kg": 40}}, "fuel.gross_mj_kg", "gross_below_net"),
        (OIL_BY_CO2, {"last_set": {"co2_pct": 0.033}}, "readings[5].co2_pct", "co2_of_air"),
        (OIL_BY_CO2, {"orsat": True}, "fuel.sulfur_pct", "orsat_needs_sulfur"),
        (OIL_BY_CO2, {"every_set": {"fuel_kg_h": None, "fuel_l_h": 430}}, "fuel.density_kg_m3", "needs_density"),
        (COAL, {"fuel": {"mass_pct": None}}, "fuel.mass_pct", "solid_needs_analysis"),
        (COAL, {"residues": {"fly": {"kg_h": 0, "unburned_pct": 5}}}, "residues", "solid_needs_residues"),
        (COAL, {"residues": {"fly": {"kg_h": 9, "unburned_pct": 98}}}, "residues", "nothing_burned"),
        (EXHAUST, {"last_set": {"outlet_c": 443.99}}, "readings[5].outlet_c", "outlet_not_colder"),
        (EXHAUST, {"last_set": {"outlet_c": 35}}, "readings[5].outlet_c", "below_dew_point"),
        (EXHAUST, {"last_set": {"inlet_c": 1300}}, "readings[5].inlet_c", "out_of_range"),
        (EXHAUST, {"leakage_kg_h": 40_000}, "leakage_kg_h", "out_of_range"),
    ],
)
def test_impossible_input_is_refused_with_its_cause(base, changes, field, code):
    error = answer(base, **changes)["error"]
    assert (error["field"], error["code"].removeprefix("boiler.")) == (field, code)


@pytest.mark.parametrize(
    ("base", "changes", "expected"),
    [
        (GAS, {}, {}),
        (GAS, {"last_set": {"o2_pct": 3.9}}, {"unsteady_o2": "deviation"}),
        (OIL_BY_CO2, {"last_set": {"co2_pct": 9.8}}, {"unsteady_o2": "deviation"}),
        (GAS, {"every_set": {"o2_pct": 3.1}, "last_set": {"o2_pct": 3.7}}, {}),  # exactly on the band
        (GAS, {"blowdown": True, "manual_adjustment": False}, {"blowdown": "deviation"}),
        (GAS, {"analyser_checked_before": True, "analyser_checked_after": False}, {"not_checked_after": "deviation"}),
        (GAS, {"error_limits": {"o2_pct": 0.15, "co2_pct": 0.2, "co_of_range_pct": 1}}, {}),
        (GAS, {"error_limits": {"o2_pct": 0.2}}, {"analyser_too_coarse": "deviation"}),
        (GAS, {"error_limits": {"co_of_range_pct": 2}}, {"co_analyser_too_coarse": "deviation"}),
        (GAS, {"every_set": {"co2_pct": 10.0, "co_ppm": 40}}, {}),
        (GAS, {"every_set": {"co2_pct": 9.0}}, {"o2_co2_mismatch": "note"}),
        (GAS, {"every_set": {"air_c": -8}}, {"air_below_zero": "note"}),
        (GAS, {"every_set": {"output_kw": 2900}}, {"output_also_measured": "note"}),
        (GAS, {"rated_output_kw": 2300}, {"above_rating": "note"}),
        (GAS, {"rated_output_kw": 520}, {"unlikely_load": "deviation"}),
        (GAS, {"fuel": {"volume_pct": {"CH4": 95, "N2": 4.5}}}, {"analysis_normalised": "note"}),
        (GAS, {"fuel": {"volume_pct": {"ch4": 99, "n-C5H12": 0.6, "C6+": 0.4}}}, {"higher_hydrocarbons": "note"}),
        (GAS, {"fuel": {"volume_pct": {"CO": 100}}}, {"mixture_beyond_range": "note"}),
        (GAS, {"steam": STEAM | {"pressure_basis": "gauge"}, **ECONOMISER}, {"barometric_assumed": "note"}),
        (OIL_BY_CO2, {"fuel": {"gross_mj_kg": 47}}, {"heats_disagree": "note"}),
        (OIL_BY_CO2, {"fuel": {"heat_source": "bomb"}}, {"heat_from_bomb": "note"}),
        (OIL_BY_CO2, {"fuel": {"heat_source": "estimate"}}, {"heat_from_estimate": "deviation"}),
        (EXHAUST, {"gas_flow_source": "agreed", "gas_composition_source": "measured"}, {"gas_flow_agreed": "note"}),
        (EXHAUST, {"last_set": {"inlet_c": 470}}, {"unsteady_temperature": "deviation"}),
    ],
)
def test_conditions_become_findings(base, changes, expected):
    assert codes(answer(base, **changes)) == expected


def test_an_unsteady_run_names_the_reading():
    assert "6 (10:50)" in answer(GAS, last_set={"flue_c": 170})["findings"][0]["message"]


def test_oil_by_volume_equals_oil_by_mass():
    by_mass = answer(OIL_BY_CO2, every_set={"fuel_kg_h": 340})
    by_volume = answer(OIL_BY_CO2, every_set={"fuel_kg_h": None, "fuel_l_h": 400}, fuel={"density_kg_m3": 850})
    assert by_volume["net"] == pytest.approx(by_mass["net"])


def test_gas_valued_by_the_cubic_metre_equals_gas_valued_by_mass():
    by_volume = answer(GAS_BY_OUTPUT, fuel={"gross_mj_kg": None, "gross_mj_m3n": 41.84, "density_kg_m3n": 0.8})
    assert by_volume["gross"] == pytest.approx(answer(GAS_BY_OUTPUT)["gross"])


@pytest.mark.parametrize(
    ("base", "shortcut", "carbon", "hydrogen"),
    [(HEAVY_OIL, {"C+H": 97, "S": 3}, 83.42, 13.58), (COAL, {"C+H": 80, "ash": 12, "water": 8}, 78.8, 1.2)],
)
def test_carbon_and_hydrogen_given_as_one_are_split(base, shortcut, carbon, hydrogen):
    found = answer(base, fuel={"mass_pct": shortcut})["fuel"]["mass_pct"]
    assert (found["C"], found["H"]) == pytest.approx((carbon, hydrogen))


def test_an_orsat_analyser_adds_the_fuels_so2_to_the_largest_co2():
    plain, orsat = answer(HEAVY_OIL), answer(HEAVY_OIL, orsat=True)
    so2_pct = 100 * 0.683 * 0.03 / plain["fuel"]["stoichiometric"]["dry_gas_m3n_kg"]
    assert orsat["working"]["co2_max_pct"] - plain["working"]["co2_max_pct"] == pytest.approx(so2_pct)


def test_relative_humidity_belongs_to_the_ambient_temperature():
    found = answer(GAS, air_moisture_kg_kg=None, relative_humidity_pct=50, ambient_c=25, barometric_kpa=101.325)
    assert found["reported"]["working"]["air_moisture_kg_kg"] == "0.00988"


def test_natural_gas_has_its_textbook_dew_point():
    assert answer(GAS)["working"]["dew_point_c"] == pytest.approx(56.5, abs=1)


def test_steam_flow_is_the_same_for_gauge_absolute_and_logged_pressure():
    absolute = answer(GAS, steam=STEAM)["steam"]["flow_kg_h"]
    gauge = answer(GAS, steam=STEAM | {"pressure_bar": 9.12, "pressure_basis": "gauge"}, barometric_kpa=88)
    logged = answer(GAS, steam={"pressure_basis": "absolute"}, last_set={"pressure_bar": 10, "feedwater_c": 105})
    assert absolute == pytest.approx(3600 * 2964.504 / (2777.1 - 440.9), rel=1e-4)
    assert [gauge["steam"]["flow_kg_h"], logged["steam"]["flow_kg_h"]] == pytest.approx([absolute] * 2)


def test_hot_water_flow():
    found = answer(GAS, hot_water={"flow_c": 90, "return_c": 70})
    assert found["hot_water"]["flow_kg_h"] == pytest.approx(3600 * 2964.504 / (4.196 * 20), rel=1e-3)


@pytest.mark.parametrize(
    ("guarantee", "verdict", "margin"),
    [
        ({"efficiency_pct": "93.5", "basis": "net"}, "met", "0.0"),
        ({"efficiency_pct": "94.0", "basis": "net"}, "within-tolerance", "-0.5"),
        ({"efficiency_pct": "94.1", "basis": "net"}, "not-met", "-0.6"),
        ({"efficiency_pct": "85", "basis": "gross", "tolerance_points": 1}, "within-tolerance", "-0.9"),
        ({"efficiency_pct": "84.2", "basis": "gross", "tolerance_points": 0}, "not-met", "-0.1"),
    ],
)
def test_the_verdict_follows_from_the_printed_figures(guarantee, verdict, margin):
    found = answer(GAS, guarantee=guarantee)["reported"]["guarantee"]
    assert (found["verdict"], found["margin_points"]) == (verdict, margin)


def test_the_budget_agrees_with_sensitivities_worked_by_hand():
    found = answer(GAS, error_limits=LIMITS)
    lines = {line["input"]: line["results"] for line in found["uncertainty"]["lines"]}
    # The flue loss is nearly proportional to (t_G − 25), and the radiation loss inversely so to the fuel flow.
    assert lines["flue_c"]["net"]["sensitivity"] == pytest.approx(-5.8887 / (151.4 - 25), rel=0.02)
    assert lines["fuel_flow_rel_pct"]["net"]["sensitivity"] == pytest.approx(0.61066 / 100, rel=1e-3)
    assert next(iter(lines)) == "flue_c"
    assert max(lines, key=lambda name: lines[name]["output"]["share_pct"]) == "fuel_flow_rel_pct"
    assert found["uncertainty"]["not_included"] == []


def test_the_budget_agrees_with_a_simulation():
    r = random.Random(7).uniform
    gas = answer(GAS)["fuel"]

    def simulated():
        error = {name: r(-limit, limit) for name, limit in LIMITS.items()}
        mean = {"flue_c": 151.4, "air_c": 30.52, "o2_pct": 3.237}
        reading = {name: value + error[name] for name, value in mean.items()}
        reading["fuel_m3n_h"] = 313.8 * (1 + error["fuel_flow_rel_pct"] / 100)
        heat = {"net_mj_kg": gas["net_mj_kg"] * (1 + error["calorific_value_rel_pct"] / 100)}
        return answer(GAS, readings=[reading], fuel=heat)["net"]["efficiency_pct"]

    spread = math.sqrt(sum((simulated() - 93.5006) ** 2 for _ in range(500)) / 500)
    assert answer(GAS, error_limits=LIMITS)["uncertainty"]["expanded"]["net"] == pytest.approx(2 * spread, rel=0.08)


def test_the_budget_names_what_it_leaves_out():
    assert "uncertainty" not in answer(GAS)
    left_out = answer(EXHAUST, error_limits={"outlet_c": 2})["uncertainty"]["not_included"]
    assert left_out == ["inlet_c", "gas_flow_rel_pct"]


def test_waste_gas_by_volume_equals_waste_gas_by_mass():
    # 1 kmol of this gas is 22.414 normal m³ and 22.4107 + 3.19988 + 4.40095 kg.
    masses = {"N2": 22.41072, "O2": 3.19988, "CO2": 4.40095}
    total = sum(masses.values())
    by_mass = answer(
        EXHAUST, gas_mass_pct={n: 100 * m / total for n, m in masses.items()}, every_set={"gas_kg_h": 1000 * total}
    )
    by_volume = answer(
        EXHAUST,
        gas_mass_pct=None,
        gas_volume_pct={"N2": 80, "O2": 10, "CO2": 10},
        every_set={"gas_kg_h": None, "gas_m3n_h": 22414},
    )
    assert by_volume["output_kw"] == pytest.approx(by_mass["output_kw"])


def test_leakage_comes_off_the_gas_heat_and_not_off_the_input():
    found = answer(EXHAUST, leakage_pct=2)
    assert (found["gas_heat_kw"], found["input_kw"]) == pytest.approx((0.98 * 2185.15, 3871.429), rel=1e-5)


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value[:1]):
            yield (*path, key)
            yield from leaves(inner, (*path, key))


def test_any_input_gives_a_result_or_a_refusal():
    chance = random.Random(11)
    odd = [None, 0, -1, 1e-30, 0.04, 1, 20.9379, 99, 100, 1199, 9e14, "x", [], {}, True]
    extras = {"steam": STEAM, "error_limits": LIMITS, "guarantee": {"efficiency_pct": 90, "basis": "net"}}
    refused = 0
    for _ in range(3000):
        data = copy.deepcopy(chance.choice([GAS, GAS_BY_OUTPUT, OIL_BY_CO2, HEAVY_OIL, COAL, EXHAUST]) | extras)
        calculator, data["readings"] = calculator_of(data), data["readings"][:1]
        for _ in range(chance.choice([1, 2])):
            *parents, key = chance.choice(list(leaves(data)))
            holder = data
            for parent in parents:
                holder = holder[parent]
            holder[key] = copy.copy(chance.choice(odd))
        found = calculator.answer(data)
        json.dumps(found, allow_nan=False)
        refused += "error" in found
    assert 1000 < refused < 2900


def test_every_code_is_worded():
    root = Path(wording.__file__).parent.parent
    sources = [*root.glob("standards/boiler/*.py"), *root.glob("boilers/calculators/*.py")]
    used = {code for source in sources for code in re.findall(r'"(boiler\.[a-z0-9_]+)"', source.read_text("utf-8"))}
    assert len(used) > 40
    assert used <= wording.MESSAGES.keys()


@pytest.mark.parametrize(
    ("base", "changes", "code"),
    [
        (GAS, {"fuel": {"net_mj_kg": 36}}, "boiler.differs_from_analysis"),  # the figure per m³
        (GAS, {"fuel": {"net_mj_m3n": 10.2}}, "boiler.differs_from_analysis"),  # kWh/m³
        (GAS, {"fuel": {"density_kg_m3n": 0.6}}, "boiler.differs_from_analysis"),  # the relative density
        (HEAVY_OIL, {"fuel": {"net_mj_kg": 11.2}}, "boiler.differs_from_analysis"),  # kWh/kg
        (COAL, {"residues": {"bottom": {"kg_h": 1.2, "unburned_pct": 10}}}, "boiler.ash_balance"),
        (COAL, {"residues": {"bottom": {"kg_h": 400, "unburned_pct": 10}}}, "boiler.ash_balance"),
    ],
)
def test_a_likely_slip_of_units_gets_a_finding(base, changes, code):
    assert code not in [finding["code"] for finding in answer(base)["findings"]]
    assert code in [finding["code"] for finding in answer(base, **changes)["findings"]]
