"""Other logs of each kind: names, units, clocks, meters, and several files."""

from datetime import UTC, datetime
from functools import partial

import pytest

from tests.boilers import logs
from tests.boilers.logs import AIR, ANALYSER, BASE, CONTROL, FLUE, GAS, O2, SETUP, TIMES, figures, log, said

OIL = SETUP | {"fuel": {"kind": "oil", "net_mj_kg": 42.7, "density_kg_m3": 850}}
TOTAL = [8200, 8250, 8300, 8350, 8400, 8450]


@pytest.fixture
def run(tmp_path):
    return partial(logs.calculate, tmp_path)


def flows(result):
    assert "error" not in result, result["error"]["message"]
    return [round(float(one["fuel_m3n_h"])) for one in result["readings"]]


def minutes(count, start=0):
    return [f"{10 + minute // 60}:{minute % 60:02}" for minute in range(start, start + count)]


@pytest.mark.parametrize(
    "names",
    [
        "Hora|Tª humos (ºC)|Tª aire comb. (ºC)|Oxígeno (% vol)|Caudal de gas natural (Nm³/h)",
        "Hora|Temperatura de gases de combustión °C|Temp. ambiente °C|O2 seco %|Consumo gas m3(n)/h",
        "Hora|Caldera de vapor 2 Temp. chimenea [°C]|Caldera de vapor 2 Temp. aire [°C]|O2 medido [%]|Gas [Nm3/h]",
        "ساعت|دمای گاز خروجی (°C)|دمای هوای احتراق (°C)|درصد اکسیژن|دبی گاز (نرمال متر مکعب بر ساعت)",
        "زمان|دماي دودكش ديگ بخار|دماي محيط|اكسيژن|مصرف گاز طبیعی Nm3/h",
        "Time|FT °C|AT °C|O2 %|Fuel Nm3/hr",
        "Time|T gas (C)|T air (C)|O₂ (vol%)|Q gas (Nm³/h)",
        "Time|B1_StackTemp_degC|B1_CombAirTemp_degC|B1_O2_PV_pct|B1_GasFlow_Nm3h",
        "Time|BLR01.FGT.PV [°C]|BLR01.TAMB.PV [°C]|BLR01.O2.PV [%]|BLR01.FT101.PV [Nm3/h]",
        "Time|Steam Boiler Exit Gas Temperature (°C)|Boiler room temperature (°C)|Flue gas oxygen (%)|NG (Nm3/h)",
        "Time|Oil Refinery Boiler 3 Flue T/C (°C)|FD fan inlet air temp (°C)|Boiler 3 O2 (%)|Fuel gas (Nm3/h)",
        "Time|Boiler house flue temp (°C)|Boiler house temp (°C)|Excess O2 (%)|Gas flow, normal (m3/h)",
        "Hora|Sala de calderas Temp humos|Sala de calderas Temp aire|Nivel de O2 (%)|Gas (m3N/h)",
        "Time|" + "|".join(f"High Water Mill Boiler 2 {name}" for name in list(CONTROL)[1:]),
        "Time|FLUEGASTEMP|AIRTEMP|O2PCT|GASFLOW_NM3H",
        "Time|TS (°C)|TInlet °C|O2Dry|ng_flow_nm3_per_h",
        "Time|Stack temp 10 min avg (°C)|Air temp (1-min average) °C|O2 10 min avg (%)|Low pressure gas flow (Nm3/h)",
        "Time|Back end temp (°C)|Dry bulb temp (°C)|O2 (%)|Gas flow, temperature and pressure compensated (Nm3/h)",
        "Time|" + "|".join(f"Tank Farm/B-101/{name}" for name in list(CONTROL)[1:]),
        "Hora|Tº Humos|Tº Aire|Oxígeno base seca (%)|Caudal alimentación gas (Nm3/h)",
        "ساعت|دمای استک (°C)|دمای\u200cهوا (°C)|اکسیژن مازاد (%)|گاز مصرفی (Nm3/h)",
        "Time|" + "|".join(f"Olive Oil Mill {name}" for name in list(CONTROL)[1:]),
        "ساعت|" + "|".join(f"{name} کارخانه روغن" for name in ("دمای دودکش", "دمای هوا", "اکسیژن", "گاز (Nm3/h)")),
        "time|flue_c|air_c|o2_pct|fuel_m3n_h",
    ],
)
def test_names_as_plants_write_them(run, names):
    assert figures(run(dict(zip(names.split("|"), CONTROL.values(), strict=True)))) == BASE


def test_columns_that_are_about_a_quantity_are_not_it(run):
    others = {
        **dict.fromkeys(("O2 SP (%)", "O2 ref (%)", "Consigna O2 (%)", "O2 trim (%)", "ست پوینت اکسیژن"), 3),
        **dict.fromkeys(("O2 wet (%)", "O2 min (%)", "Dissolved O2 (ppm)", "NOx @ 3% O2 (mg/m3)"), 2.9),
        **dict.fromkeys(("NO corr. 3% O2 (ppm)", "CO undiluted (ppm)", "CO2 max (%)", "Excess air (%)"), 11.8),
        **dict.fromkeys(("Net stack temp (°C)", "Flue temp alarm (°C)", "ΔT flue (°C)", "Flue dew point (°C)"), 157),
        **dict.fromkeys(("Ambient temp (°C)", "Outdoor air temp (°C)", "Gas temp (°C)", "Instrument temp (°C)"), 9),
        **dict.fromkeys(
            ("Air flow (Nm3/h)", "Flue gas flow (Nm3/h)", "Steam flow (kg/h)", "Caudal de agua (m3/h)"), 4000
        ),
        **dict.fromkeys(("Gas pressure (mbar)", "Stack draught (Pa)", "Gas valve (%)", "Gas oil flow (kg/h)"), 35),
        **dict.fromkeys(("Presión hogar (kPa)", "Feedwater pressure (bar)", "Pilot gas (Nm3/h)", "Fan power (kW)"), 12),
    }
    result = run({"Time": TIMES} | others | CONTROL)
    assert figures(result) == BASE
    assert result["readings"] == run(CONTROL)["readings"]


def test_a_net_temperature_alone_has_the_airs_added(run):
    net = [round((flue - air) * 1.8, 2) for flue, air in zip(FLUE, AIR, strict=True)]
    result = run({"Net stack temp (°F)": net} | {name: cells for name, cells in CONTROL.items() if "Flue" not in name})
    assert [float(one["flue_c"]) for one in result["readings"]] == FLUE


@pytest.mark.parametrize(
    ("without", "more"),
    [
        ("", {"Stack temp 2 (°C)": 190}),
        ("Flue", {"Flue temp (°C)": 38}),
        ("Flue", {"Flue temp": 357.8}),
        ("Flue|Air", {"Flue temp": 280, "Air temp (°F)": 75}),
        ("O2", {"O2 zirconia (%)": O2}),
        ("O2", {"O2 desired (%)": O2}),
        ("O2", {"O2 Vorgabe (%)": 3.0}),
        ("O2", {"O2 (%)": 0.035}),
        ("Flue", {"Eco outlet temp (°C)": FLUE}),
        ("", {"Temp after economiser (°C)": 131}),
        ("Gas", {"Gas flow (MMBtu/h)": 11.2}),
        ("Gas", {"Gas (PCSH)": 11200}),
        ("Gas", {"Gas (m3/h at 15 °C and 4 bar)": 64}),
        ("Gas", {"Gas flow": GAS}),
        ("Gas", {"Gas flow (MCF/h)": 11.2}),
        ("Gas", {"Gas flow (Nm3/h)": TOTAL}),
        ("Gas", {"Gas flow (Nm3/h)": [0, 50, 100, 150, 200, 250]}),
        ("Gas", {"Gas consumption (Nm3)": [50, 50.3, 50.2, 49.8, 50, 49.7]}),
        ("Gas", {"Corrected gas flow (m3/h)": GAS, "Gas pressure (kPa)": 35, "Gas temp (°C)": 15}),
        ("Gas", {"Gas flow (m3/h)": 100, "Gas pressure (bar)": 3.2, "Gas temp (°C)": 15}),
        ("", {"Gas flow (kg/h)": 900}),
        ("Time", {"Time": [0, 10, 20, 30, 40, 50]}),
    ],
)
def test_what_the_file_cannot_tell_is_asked_and_the_option_is_named(run, without, more):
    kept = {name: cells for name, cells in CONTROL.items() if name.split()[0] not in without.split("|")}
    assert "--column" in run(kept | more)["error"]["message"]


@pytest.mark.parametrize(
    "columns",
    [
        {"Gas flow (Nm3/min)": 5},
        {"Gas flow (kg/h)": 224.2},  # at 0.7473 kg/Nm³
        {"Gas flow (Sm3/h @ 20 °C)": 322.0},
        {"Caudal gas (m3/h a 15 °C)": 316.5},
        {"Gas (std m3/h)": 316.5},
        {"Gas flow (1000 scfh)": 11.2},
        {"Gas flow (SCFM)": 186.6},
        {"Gas (standard cubic feet per hour)": 11200},
        {"Caudal gas (m3 estándar/h)": 316.5},
        {"Gas (10³ Sm³/d)": 7.595},
        {"Gas flow (m³/h @ 0°C, 1013 mbar)": 300},
        {"Gas (Sm3/h @ 20 °C, 1 bar)": 326.2},  # 300 × 293.15/273.15 × 1.01325
        {"Gas (m3/h @ 15 °C, 4 barg)": 63.96},
        {"Gas (m3/h at 20 °C and 300 mbar)": 248.4},
        {"Gas flow at 4 barg (Nm3/h)": 300},
        {"Gas flow (MMSCFD)": 0.2687},
        {"Gas flow (m3/h)": 240, "Gas pressure (mbar)": 323, "Gas temp (°C)": 15},
        {"Gas flow (ACFH)": 8476, "Gas pressure (psia)": 19.38, "Gas temp (°F)": 59},
        {"Gas flow (m3/h)": 240, "Gas flow (Nm3/h)": GAS},
        {"Gas flow (Nm3/h)": GAS, "Gas meter": TOTAL},
        {"Contador de gas (Sm3)": [1000, 1052.7, 1105.5, 1158.2, 1211.0, 1263.7]},
        {"کنتور گاز (Nm3)": [99900, 99950, 0, 50, 100, 150]},
        {"Gas today (Nm3)": [7100, 7150, 7200, 20, 70, 120]},
        {"Gas total (Nm3)": [8200, 8250, 0, 8350, "Bad", 8450]},
        {"Gas meter (Nm3)": [8200, "", "", "", "", 8450]},
        {"Gas meter (Nm3)": ["1.208.200", "1.208.250", "1.208.300", "1.208.350", "1.208.400", "1.208.450"]},
    ],
    ids=lambda columns: " ".join(columns),
)
def test_gas_as_it_is_metered(run, columns):
    result = run(ANALYSER | columns)
    assert (figures(result), len(result["readings"]), said(result, "deviation")) == (BASE, 6, "")


def test_amounts_for_each_interval_and_another_standard_temperature(run):
    assert flows(run(ANALYSER | {"Gas used (Nm3)": 50}, options="--column E=flow:m3n_row")) == [300] * 6
    assert flows(run(ANALYSER | {"Gas (Sm3/h)": 322}, options="--given standard_c=20")) == [300] * 6


def test_a_meter_that_counts_in_tens_needs_its_factor(run):
    tens = ANALYSER | {"Gas meter (x10 Nm3)": [total // 10 for total in TOTAL]}
    assert "--given flow_factor=" in run(tens, options="--column E=flow:m3n")["error"]["message"]
    assert flows(run(tens, options="--column E=flow:m3n --given flow_factor=10")) == [300] * 6


@pytest.mark.parametrize(
    ("name", "cells", "options"),
    [
        ("Tiempo transcurrido (min)", [0, 4, 8, 12, 16, 20], ""),
        ("t (s)", [240 * i for i in range(6)], ""),
        ("Time (mm:ss)", [f"{4 * i:02}:00" for i in range(6)], ""),
        ("Elapsed", [f"{4 * i:02}:00" for i in range(6)], "--clock minutes"),
    ],
)
def test_a_total_against_elapsed_time(run, name, cells, options):
    columns = {name: cells, "Gas meter (Nm3)": [0, 20, 40, 60, 80, 100]} | dict(list(ANALYSER.items())[1:])
    assert flows(run(columns, options=options)) == [300] * 6
    assert ("error" in run(columns)) == bool(options)


@pytest.mark.parametrize(
    "name",
    [
        "O2 (% wet)",
        "O2 b.h. (%)",
        "اکسیژن مرطوب",
        "O2(w) %",
        "WetO2",
        "O2WET",
        "O2 en gases húmedos (%)",
        "O2 moist (%)",
    ],
)
def test_wet_o2_by_its_many_names(run, name):
    columns = {name if old == "O2 (%)" else old: cells for old, cells in CONTROL.items()}
    assert run(columns)["readings"][0]["o2_wet_pct"] == "3.4"


def test_rows_that_the_analyser_marks_are_left_out(run):
    result = run(CONTROL | {"O2 (%)": [3.5, 14.0, *O2[2:]], "Mode": ["Measure", "Purge", *["Measure"] * 4]})
    assert (len(result["readings"]), "3 (10:10)" in said(result)) == (5, True)


def test_with_no_flow_logged_a_cooling_flue_tells_a_stop_from_a_rinse(run):
    columns = {"Time": minutes(9), "Flue °C": 181.7, "Air °C": 24.2, "O2 %": [3.5] * 4 + [20.9] + [3.5] * 4}
    assert said(run(columns, options="--given fuel_m3n_h=300"), "deviation") == ""
    stopped = run(columns | {"Flue °C": [181.7] * 4 + [120] + [181.7] * 4}, options="--given fuel_m3n_h=300")
    assert "may have stopped in these rows: 6 (10:04)" in said(stopped, "deviation")


def test_a_coarse_meter_is_not_unsteady_and_a_falling_load_is(run):
    dense = {"Time": minutes(40), "Flue °C": 181.7, "Air °C": 24.2, "O2 %": 3.5}
    coarse = run(dense | {"Gas meter (Nm3)": [8200 + int(5.3 * minute) for minute in range(40)]})
    assert coarse["steady_state"]["steady"]
    assert coarse["means"]["fuel_m3n_h"] == pytest.approx(206 / 39 * 60, rel=1e-5)
    falling = run(ANALYSER | {"Gas meter (Nm3)": [8200, 8260, 8315, 8365, 8410, 8450]})
    assert not falling["steady_state"]["steady"]


@pytest.mark.parametrize(
    ("columns", "name", "value"),
    [
        ({"Gas oil flow (L/h)": 280, "Gas flow (Nm3/h)": 0}, "fuel_l_h", 280),
        ({"Contador gasóleo (litros)": [100, 140, 180, 220, 260, 300]}, "fuel_l_h", 240),
        ({"مصرف مازوت (m3/h)": 0.25}, "fuel_l_h", 250),
        ({"HFO flow (t/h)": 0.24, "Oil pressure (bar)": 22}, "fuel_kg_h", 240),
        ({"Heat output (MW)": 2.7}, "output_kw", 2700),
    ],
)
def test_oil_and_measured_output(run, columns, name, value):
    assert run(ANALYSER | columns, setup=OIL)["means"][name] == pytest.approx(value)


def test_a_pressure_is_brought_to_the_tests_basis(run):
    columns = CONTROL | {"Drum pressure (psia)": 159.5, "FW temp (°F)": 217.4}
    result = run(columns, setup=SETUP | {"steam": {"pressure_basis": "gauge"}, "barometric_kpa": 100})
    assert (result["steam"]["pressure_bar"], result["means"]["feedwater_c"]) == (pytest.approx(10, abs=0.01), 103)


def test_a_waste_heat_boilers_log_gives_what_its_sets_give(run):
    setup = {"rated_output_kw": 3000, "gas_mass_pct": {"N2": 74, "O2": 15, "CO2": 6, "H2O": 5}}
    columns = {"Hora": TIMES, "Temp. entrada agua (°C)": 105, "Temp. gases entrada (°F)": 932}
    columns |= {"Temp. gases salida (°C)": 200, "Caudal vapor (t/h)": 4, "Caudal de gases (kg/s)": 8}
    result = run(columns, setup=setup, method="waste-heat-boiler")
    typed = run(
        setup=setup | {"readings": [{"inlet_c": 500, "outlet_c": 200, "gas_kg_h": 28800}]}, method="waste-heat-boiler"
    )
    assert result["output_kw"] == pytest.approx(typed["output_kw"])


START = datetime(2026, 12, 21, 10, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    "columns",
    [
        {"Timestamp": [int(START) + 600 * i for i in range(6)]},
        {"Time": [f"{46377 + (10 + i / 6) / 24:.6f}" for i in range(6)]},
        {"Hora": [time.replace(":", ".") for time in TIMES]},
        {"تاریخ": ["1405/09/30", *[""] * 5], "ساعت": TIMES},
        {"Date time": [f"21-Dec-26 {time}:00 AM" for time in TIMES]},
        {"Timestamp": [f"21-Dec-26 {time}:00 AM EST" for time in TIMES]},
        {"Timestamp": [f"20261221{time.replace(':', '')}00" for time in TIMES]},
        {"time_ms": [1000 * (int(START) + 600 * i) for i in range(6)]},
        {"Hora": [f"{time} h" for time in TIMES]},
        {"Elapsed (s)": [600 * i for i in range(6)], "Time": TIMES},
    ],
    ids=lambda columns: " ".join(columns),
)
def test_clocks(run, columns):
    result = run(columns | {name: cells for name, cells in CONTROL.items() if name != "Time"})
    assert [one["time"] for one in result["readings"]] == TIMES


def test_a_total_with_its_newest_row_first(run):
    assert (
        flows(run({name: cells[::-1] for name, cells in (ANALYSER | {"Gas meter (Nm3)": TOTAL}).items()})) == [300] * 6
    )


def test_tags_that_each_have_their_own_times(run):
    tags = [("Flue temp", "°C", FLUE), ("Air temp", "°C", AIR), ("O2", "%", O2), ("Gas flow", "Nm3/h", GAS)]
    rows = [
        f"{tag},2026-12-21 {time}:0{late},{values[i]},{unit},Good"
        for late, (tag, unit, values) in enumerate(tags)
        for i, time in enumerate(TIMES)
    ]
    result = run("\n".join(["Tag,Timestamp,Value,Unit,Quality", *rows]))
    assert (figures(result), len(result["readings"])) == (BASE, 6)


def test_a_trend_with_a_column_of_times_for_each_value(run):
    columns = {}
    for name, cells in list(CONTROL.items())[1:]:
        columns |= {f"{name} Time": [f"21.12.2026 {time}:00" for time in TIMES], f"{name} ValueY": cells}
    assert figures(run(columns)) == BASE


def test_a_fault_signal_is_no_reading(run):
    result = run(CONTROL | {"Flue temp (°C)": [*FLUE[:5], 3276.7], "CO (ppm)": [-9999, *[10] * 5]})
    assert (len(result["readings"]), result["means"]["co_ppm"]) == (5, 10)
    assert "7 (10:50)" in said(result)


def test_a_second_log_is_merged_by_time(run):
    plant = {"Time": ["09:55", "10:15", "10:35", "10:55"], "Gas flow (Nm3/h)": [296, 304, 296, 304]}
    assert flows(run(ANALYSER, plant)) == flows(run(plant, "log01")) == [298, 302, 302, 298, 298, 302]
    meter = {"Timestamp": ["2026-12-21 09:30", "2026-12-21 11:30"], "Gas meter (Nm3)": [1000, 1600]}
    assert figures(run("log01", meter)) == BASE
    assert figures(run("log01", setup=SETUP | {"readings": [{"time": t, "fuel_m3n_h": 300} for t in TIMES]})) == BASE


def test_logs_with_no_time_in_common_need_the_true_time(run):
    plant = {"Runtime (min)": [0, 25, 50], "Gas flow (Nm3/h)": 300}
    assert "--starts-at 2=" in run(ANALYSER, plant)["error"]["message"]
    assert figures(run(ANALYSER, plant, options="--starts-at 2=10:00")) == BASE
    other_day = {"Timestamp": [f"2026-12-20 {time}" for time in TIMES], "Gas flow (Nm3/h)": GAS}
    assert "no time in common" in run("log01", other_day)["error"]["message"]


def test_a_quantity_in_two_logs_is_asked_about(run):
    plant = {"Time": TIMES, "O2 (%)": 6, "Gas meter": TOTAL}
    assert "--prefer o2=1" in run(ANALYSER, plant)["error"]["message"]
    assert "--column 2:C=flow:m3n " in run(ANALYSER, plant, options="--prefer 1")["error"]["message"]
    assert figures(run(ANALYSER, plant, options="--prefer o2=1 --column 2:C=flow:m3n")) == BASE


def test_parts_of_one_log_and_a_log_that_grew_count_each_row_once(run):
    early, late = ({name: cells[part] for name, cells in CONTROL.items()} for part in (slice(3), slice(3, None)))
    whole = run(CONTROL)["readings"]
    assert run(late, early)["readings"] == run(early, CONTROL)["readings"] == run(CONTROL, CONTROL)["readings"] == whole


def test_a_rinse_goes_with_its_way_there_and_back_but_other_excursions_stay(run):
    o2 = [3.5] * 8 + [12.0, 20.9, 20.8, 9.1, 4.2] + [3.5] * 7
    columns = {"Time": minutes(20), "Flue °C": 181.7, "Air °C": 24.2, "O2 %": o2, "Gas Nm3/h": 300}
    result = run(columns)
    assert (figures(result), len(result["readings"])) == (BASE, 15)
    assert not run(columns | {"O2 %": [*o2[:-1], 6.0]})["steady_state"]["steady"]


def test_a_burner_that_stopped_is_no_rinse(run):
    columns = {"Time": minutes(20), "Flue °C": 181.7, "Air °C": 24.2, "O2 %": [3.5] * 5 + [20.9] + [3.5] * 14}
    error = run(columns | {"Gas Nm3/h": [300] * 5 + [0] + [300] * 14})["error"]
    assert "7 (10:05)" in error["message"]
    assert "--start 10:06 --end 10:19" in error["message"]


def test_the_steadiest_window_is_suggested_and_not_taken_unasked(run):
    flue = [*range(120, 180, 3), *[181.7] * 40, 150, 140]
    warming = log({"Time": minutes(62), "Flue °C": flue, "Air °C": 24.2, "O2 %": 3.5, "Gas Nm3/h": 300})
    result = run(warming)
    assert not result["steady_state"]["steady"]
    assert "--start 10:20 --end 10:59" in said(result)
    assert figures(run(warming, options="--start 10:20 --end 10:59")) == BASE


def test_a_dense_log_is_thinned_as_on_the_page(run):
    times = [f"10:{second // 60:02}:{second % 60:02}" for second in range(0, 3600, 5)]
    dense = {"Time": times, "Flue °C": 181.7, "Air °C": 24.2, "O2 %": 3.5, "Gas Nm3/h": 300}
    assert len(run(dense)["readings"]) == 60
    assert "--every" in run(dense, options="--every 0")["error"]["message"]


@pytest.mark.parametrize(
    "options",
    ["--given nonsense=1", "--given air_c=x", "--start soon", "--every -1", "--prefer 3", "--starts-at 9=10:00"],
)
def test_a_bad_answer_is_refused_by_its_name(run, options):
    assert run(CONTROL, options=options)["error"]["field"].replace("_", "-") in options.replace("_", "-")
