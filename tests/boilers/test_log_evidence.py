"""What a log says round its table and beside its readings."""

from functools import partial

import pytest

from tests.boilers import logs
from tests.boilers.logs import AIR, ANALYSER, BASE, CONTROL, FLUE, GAS, O2, SETUP, TIMES, figures, log, said

BUT_FLUE = {name: cells for name, cells in CONTROL.items() if "Flue" not in name}
ONCE = "--given fuel_m3n_h=300"


@pytest.fixture
def run(tmp_path):
    return partial(logs.calculate, tmp_path)


@pytest.mark.parametrize(
    ("remark", "name"),
    [
        ("O2 basis;wet", "o2_wet_pct"),
        ("Nota: el O2 se mide en base húmeda", "o2_wet_pct"),
        ("O2 is dry, not wet", "o2_pct"),
        ("Wet back boiler", "o2_pct"),
    ],
)
def test_a_remark_can_say_that_o2_is_wet(run, remark, name):
    assert run(f"{remark}\n\n{log(CONTROL)}")["readings"][0][name] == "3.4"


@pytest.mark.parametrize("remark", ["Reference conditions: 20 °C, 101.325 kPa", "شرایط استاندارد: ۲۰ درجه سانتیگراد"])
def test_a_remark_can_state_the_standard_volumes_reference(run, remark):
    result = run(f"{remark}\n\n{log(ANALYSER | {'Gas flow (Sm3/h)': 322.0})}")
    assert (figures(result), "stated at 20 °C" in said(result)) == (BASE, True)


@pytest.mark.parametrize(
    ("title", "is_other_day"),
    [("Date;2026-03-04", True), ("تاریخ: ۱۴۰۴/۱۲/۱۳", True), ("Calibration date;2026-03-04", False)],
)
def test_the_day_may_stand_above_the_table(run, title, is_other_day):
    result = run(f"{title}\n\n{log(CONTROL)}", setup=SETUP | {"tested_on": "2026-12-21"})
    assert ("logged on 2026-03-04" in said(result, "deviation")) == is_other_day


def test_one_column_can_state_the_scale_of_all_temperatures(run):
    columns = {"Time": TIMES, "T-Stk": 359.1, "T-Air": 75.5, "O2": O2, "Temp Units": "F"}
    assert figures(run(columns, options=ONCE)) == BASE


@pytest.mark.parametrize("shared", ["Daily maximum", "Burner curve setpoint", "Flue gas analyser"])
def test_shared_words_that_are_no_sites_name_stay(run, shared):
    columns = {f"{shared} {name}": cells for name, cells in CONTROL.items() if name != "Time"}
    assert "error" in run({"Time": TIMES} | columns)


def test_two_exports_pasted_together_count_each_row_once(run):
    rows = log(CONTROL).splitlines()
    result = run("\n".join(rows + rows[3:]))
    assert (result["readings"], "counted once: 4" in said(result)) == (run(CONTROL)["readings"], True)


def test_equal_readings_within_one_minute_all_count(run):
    columns = {"Time": [time for time in TIMES for _ in range(2)], "Flue °C": 181.7, "Air °C": 24.2, "O2 %": 3.5}
    assert len(run(columns, options=ONCE)["readings"]) == 12


def test_a_reading_marked_as_bad_is_left_out(run):
    columns = {"Time": TIMES, "Air temp (°C)": [*AIR[:5], 0], "Quality of air temp": [*["Good"] * 5, "Bad Input"]}
    result = run(columns | {name: cells for name, cells in CONTROL.items() if name not in columns})
    assert (len(result["readings"]), "7 (10:50)" in said(result)) == (5, True)


@pytest.mark.parametrize(
    "more",
    [
        {"CO2 (%)": 0},
        {"CO2 (%)": [9.8, 0, 9.8, 9.8, 9.8, 9.8]},
        {"Steam pressure (barg)": 0, "Feedwater temp (°C)": 0},
        {"Steam total (t)": [10, 11, 12, 13, 14, 15], "Boiler load (%)": [70, 60, 70, 80, 70, 70]},
        {"Eco inlet temp (°C)": 103, "Eco outlet temp (°C)": 135},
        {"CO (ppm)": 12, "CO 0% (ppm)": 14, "CO/CO2": 0.0001, "% CO2": 9.8, "% CO2IR": 9.85},
        {"O2 analyser (%)": 3.5, "O2 (%)": ""},
    ],
    ids=" ".join,
)
def test_columns_that_raise_no_question_and_no_deviation(run, more):
    result = run(CONTROL | more)
    assert (figures(result), len(result["readings"]), said(result, "deviation")) == (BASE, 6, "")


@pytest.mark.parametrize("name", ["Heat input (kW)", "Burner power (kW)", "Potencia eléctrica (kW)"])
def test_a_power_that_goes_in_is_not_the_output(run, name):
    assert "output_kw" not in run(ANALYSER | {name: 3000})["readings"][0]


def test_a_second_fuel_that_flows_is_remarked_on(run):
    assert "another fuel" in said(run(CONTROL | {"Oil flow (kg/h)": [120, 121] * 3}), "note")
    assert "another fuel" not in said(run(CONTROL | {"Oil flow (kg/h)": 0, "Oil meter (L)": 8200}))


def test_what_cools_in_an_economiser_is_the_gas(run):
    columns = BUT_FLUE | {"Economiser inlet temp (°C)": 241.7, "Economiser outlet temp (°C)": 131.7}
    assert "More than one column" in run(columns)["error"]["message"]
    assert figures(run(columns, setup=SETUP | {"boundary": "after-economiser"}))[0] == "94.4"


def test_a_pressures_basis_may_stand_apart(run):
    result = run(CONTROL | {"Main steam pressure (bar a)": 6, "Feed temp": 103})
    assert (result["steam"]["pressure_bar"], result["steam"]["pressure_basis"]) == (6, "absolute")


@pytest.mark.parametrize(
    ("columns", "text"),
    [
        (ANALYSER | {"Boiler load (%)": [70, 70, 70, 70, 60, 50]}, "6–7 (10:40–10:50)"),
        (ANALYSER | {"Caudal de vapor (t/h)": [4, 4, 4, 4, 4, 3]}, "7 (10:50)"),
        (CONTROL | {"Boiler water temp (°C)": [70, 80, 90, 90, 90, 90]}, "2–3 (10:00–10:10)"),
        (CONTROL | {"CO (ppm)": [12, ">4000", 12, 12, 12, 12]}, "(8.5.3), in these rows: 3 (10:10)"),
        (CONTROL | {"Time": [f"2026-12-{20 + i // 3} {at}" for i, at in enumerate(TIMES)]}, "not of one run"),
        (CONTROL | {"Boiler": ["B1", "B2"] * 3}, "more than one boiler: B1, B2"),
        (
            {"Time": TIMES, "Boiler 1 flue °C": FLUE, "Air °C": AIR, "O2 %": O2, "Boiler 2 gas (Nm3/h)": GAS},
            "more than one boiler",
        ),
    ],
)
def test_deviations_that_only_the_log_shows(run, columns, text):
    assert text in said(run(columns, options=ONCE), "deviation")


@pytest.mark.parametrize(
    "header", ["Timestamp,Tag,Description,Value,EngUnits,Quality", "Time,ID,Point,Present Value,Unit,Status"]
)
def test_one_tag_a_row_with_commas_and_little_else_than_text(run, header):
    tags = [("B2.FlueTemp", "°C", FLUE), ("B2.AirTemp", "°C", AIR), ("B2.O2", "%", O2), ("B2.GasFlow", "Nm3/h", GAS)]
    rows = [
        f"2026-12-21 {time}:00,XT-20{number},{tag},{values[i]},{unit},Good"
        for i, time in enumerate(TIMES)
        for number, (tag, unit, values) in enumerate(tags)
    ]
    assert figures(run("\n".join([header, *rows]))) == BASE
