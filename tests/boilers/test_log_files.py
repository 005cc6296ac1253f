"""Logs that were once misread. The right values were worked independently, by an element balance."""

from functools import partial

import pytest

from tests.boilers import logs
from tests.boilers.logs import BASE, FILES, SETUP, figures, said


@pytest.fixture
def run(tmp_path):
    return partial(logs.calculate, tmp_path)


@pytest.mark.parametrize(
    "number", ["00", "02", "03", "04", "09", "09b", "10", "11", "11b", "12", "13", "14", "17", "19", "21", "24", "25"]
)
def test_it_gives_what_the_clean_log_gives_and_asks_nothing(run, number):
    result = run(f"log{number}")
    assert figures(result) == BASE
    assert (result["steady_state"]["steady"], result["guarantee"]["verdict"] != "not-met") == (True, True)
    assert said(result, "deviation") == ""


@pytest.mark.parametrize(
    ("setup", "options"),
    [
        ({"fuel_m3n_h": 300}, ""),
        ({"gas_Sm3_h": 316.5}, ""),
        ({"constants": {"fuel_m3s_h": "316.5"}}, ""),
        ({"readings": [{"fuel_m3n_h": 300}]}, ""),
        ({"meter_start": 8200, "meter_end": 8450, "meter_unit": "Nm3"}, ""),
        ({}, "--given fuel_m3n_h=300"),
        ({}, "--given meter_start=100 --given meter_end=400 --given meter_unit=m3n --given meter_minutes=60"),
    ],
)
def test_an_analysers_file_takes_its_flow_once(run, setup, options):
    result = run("log01", setup=SETUP | setup, options=options)
    assert figures(result) == BASE
    assert "flow was given once" in said(result, "note")
    assert "not used" not in said(result)


def test_an_analysers_file_alone_is_a_check_of_combustion(run):
    result = run("log01")
    assert "output_kw" not in result
    assert "--given fuel_m3n_h=" in said(result)


def test_a_total_with_no_unit_is_asked_about(run):
    assert "--column E=flow:m3n " in run("log02b")["error"]["message"]
    assert figures(run("log02b", options="--column E=flow:m3n")) == BASE


def test_long_tags_are_named_whole(run):
    result = run("log04")
    sources = {one["quantity"]: (one["file"], one["column"], one["heading"], one["unit"]) for one in result["sources"]}
    heading = "Riverside Heating Plant Boiler No. 2 Exhaust Temp (°C)"
    assert sources["flue_c"] == ("log04-long-tag-names.csv", "E", heading, "°C")
    assert (result["means"]["flow_c"], result["means"]["return_c"]) == (90, 70)


def test_a_set_point_is_not_the_reading(run):
    result = run("log05")
    assert (figures(result)[0], result["steady_state"]["steady"]) == ("90.6", False)
    assert result["guarantee"]["verdict"] == "not-met"


def test_the_side_of_an_economiser_is_asked_unless_the_test_states_it(run):
    error = run("log06")["error"]
    assert list(error["answers"].values()) == [
        "B (Flue temp before economiser (°C))",
        "C (Flue temp after economiser (°C))",
    ]
    assert figures(run("log06", options=[error["option"], list(error["answers"])[1]]))[0] == "94.4"
    assert figures(run("log06", setup=SETUP | {"boundary": "after-economiser"}))[0] == "94.4"
    assert figures(run("log06", setup=SETUP | {"boundary": "before-economiser"}))[0] == "89.1"
    contrary = run("log06", setup=SETUP | {"boundary": "before-economiser"}, options="--column C=flue")
    assert "not read at the boundary" in said(contrary, "deviation")


def test_wet_o2_is_made_dry(run):
    result = run("log08")
    assert figures(result)[0] == "87.9"
    assert "6.46 % dry" in said(result)


@pytest.mark.parametrize(
    ("number", "text"),
    [
        ("09", "15 °C and 101.325 kPa"),
        ("09b", "60 °F and 14.696 psia"),
        ("12", "Bad Input"),
        ("13", "16–17 (10:14–10:15)"),
        ("15", "taken as saturated"),
        ("19", "within 5 s"),
        ("21", "2026-03-04"),
    ],
)
def test_it_says_what_was_done(run, number, text):
    assert text in said(run(f"log{number}"), "note")


def test_text_in_an_optional_column_drops_no_set(run):
    assert run("log12")["steady_state"]["sets"] == 6


def test_the_boilers_pressure_is_the_steams(run):
    assert run("log14")["steam"]["pressure_bar"] == 10


@pytest.mark.parametrize("number", ["15", "22"])
def test_the_steam_boilers_logs(run, number):
    assert figures(run(f"log{number}"))[0] == "90.0"


def test_elapsed_seconds_are_times(run):
    assert [one["time"] for one in run("log17")["readings"]] == [f"00:{tens}0" for tens in range(6)]


def test_fahrenheit_follows_and_a_working_volume_is_asked_about(run):
    assert "--column E=flow:m3_h" in run("log20")["error"]["message"]
    assert "--given meter_kpa_g=" in run("log20", options="--column E=flow")["error"]["message"]
    # 240 m³/h × 133.6/101.325 × 273.15/288.15 = 300.0
    assert figures(run("log20", options="--column E=flow --given meter_kpa_g=32.3 --given meter_c=15")) == BASE


def test_another_days_log_is_a_deviation(run):
    assert "logged on 2026-03-04" in said(run("log21", setup=SETUP | {"tested_on": "2026-12-21"}), "deviation")
    assert "logged on" not in said(run("log21", setup=SETUP | {"tested_on": "2026-03-04"}))


@pytest.mark.parametrize(("encoding", "separator"), [("utf-16", "\t"), ("cp1252", ";"), ("utf-8-sig", "|")])
def test_another_encoding_separator_or_decimal_mark_changes_nothing(run, encoding, separator):
    text = (FILES / "log09b-kscfh.csv").read_text().replace(",", separator).replace(".", ",")
    assert run(text.encode(encoding))["readings"] == run("log09b")["readings"]
