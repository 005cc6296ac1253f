from datetime import UTC, date, datetime, time, timedelta

import pytest

from boilers.logs import headers, units, window
from boilers.quantities import QUANTITIES
from lab.reading.tables import read_table
from standards.findings import Refusal

WANTED = ("flue_c", "air_c", "o2_pct", "fuel_kg_h")
CLEAN = "Time,Flue (°C),Air (°C),O2 (%),Fuel flow (kg/h)\n10:00,150.5,25,3.10,360\n10:10,151.0,25,3.20,1080\n"
SETS = [
    {"time": "10:00", "flue_c": "150.5", "air_c": "25", "o2_pct": "3.10", "fuel_kg_h": "360"},
    {"time": "10:10", "flue_c": "151.0", "air_c": "25", "o2_pct": "3.20", "fuel_kg_h": "1080"},
]


def rows_of(source):
    table = read_table(source, recognise=headers.quantities_named)
    columns = headers.guess_columns(table, WANTED)
    sources = {
        name: window.Source(columns[name], units.unit_in(columns[name].name, QUANTITIES[name].unit), required=True)
        for name in WANTED
    }
    return window.read_rows(table, sources, columns.get("time"), columns.get("date", date(2026, 3, 1)), UTC)


def log_at(*times):
    return rows_of(CLEAN.splitlines()[0] + "".join(f"\n{at},150,25,3,360" for at in times))


def times_of(selection):
    return [one["time"] for one in selection.sets]


@pytest.mark.parametrize(
    "source",
    [
        CLEAN,
        CLEAN.encode("utf-16"),
        (
            "Registro de caldera\n\nFecha;Hora;Temp. humos ºC;Temp. aire ºC;Oxígeno %;Caudal de combustible kg/h\n"
            "21/03/2026;10:00;150,5;25;3,10;360\n21/03/2026;10:10;151,0;25;3,20;1.080\n"
        ).encode("cp1252"),
        "زمان\tدمای دودکش\tدمای هوا\tاکسیژن\tمصرف سوخت\n۱۰:۰۰\t۱۵۰/۵\t۲۵\t۳/۱۰\t۳۶۰\n۱۰:۱۰\t۱۵۱/۰\t۲۵\t۳/۲۰\t۱۰۸۰\n",
        "time,flue_c,air_c,o2_pct,fuel_kg_h\n2026-03-21 10:10,151.0,25,3.20,1080\n2026-03-21 10:00,150.5,25,3.10,360\n",
    ],
    ids=["clean", "utf-16", "spanish", "persian", "newest first"],
)
def test_a_log_as_people_save_it_gives_the_same_sets(source):
    assert window.select(rows_of(source), None, None).sets == SETS


@pytest.mark.parametrize("day", ["21 Mar 2026", "46102", "1405/01/01"])
def test_the_column_of_dates_is_found_however_they_are_written(day):
    header, *lines = CLEAN.splitlines()
    rows = rows_of("\n".join([f"Date,{header}", *(f"{day},{line}" for line in lines)]))
    assert rows[0].at == datetime(2026, 3, 21, 10, tzinfo=UTC)


def test_other_units_are_converted():
    rows = rows_of("Time,Stack °F,Ambient (K),O2,Oil kg/s\n10:00,302,298.15,3,0.1\n10:10,302,298.15,3,0.1\n")
    assert rows[0].values == {"flue_c": "150", "air_c": "25", "o2_pct": "3", "fuel_kg_h": "360"}


@pytest.mark.parametrize(
    ("header", "own"),
    [
        *((f"Gas {unit}", "Nm³/h") for unit in ("m³/h", "m3/hr", "Sm3/hr", "m3/hora", "scfh", "SCMH", "kg/s", "t/h")),
        *(("Oil (L/h)", "kg/h"), ("Fuel (L/hr)", "kg/h"), ("Fuel (kg/min)", "L/h"), ("CO mg/m³", "ppm")),
    ],
)
def test_a_unit_that_cannot_be_converted_is_never_assumed(header, own):
    assert units.unit_in(header, own) is None


def test_a_thermocouples_c_is_no_celsius():
    assert units.unit_in("Flue T/C (°F)", "°C").name == "°F"


def test_a_header_may_say_whether_a_pressure_is_absolute():
    headers = ("Steam (bara)", "P, bar (abs)", "Drum psig", "Steam pressure (bar)")
    assert [units.pressure_basis_in(header) for header in headers] == ["absolute", "absolute", "gauge", None]


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("CO₂ %", "co2_pct"),
        ("CO ppm", "co_ppm"),
        ("Steam pressure", "pressure_bar"),
        ("Temp. agua de alimentación", "feedwater_c"),
        ("دمای سوخت", "fuel_c"),
        ("Flow temperature", "flow_c"),
        ("دمای گاز ورودی", "inlet_c"),
        ("Excess air %", None),
        ("Steam flow t/h", None),
        ("SO2 ppm", None),
        ("Oil meter (L)", None),
    ],
)
def test_headers_are_told_apart(header, name):
    assert next(iter(headers.quantities_named(header)), None) == name


def test_every_quantity_is_recognised_by_its_own_name():
    assert [name for name in QUANTITIES if name not in headers.quantities_named(name)] == []


def test_the_window_includes_both_ends():
    rows = log_at("09:50", "10:00", "10:10", "10:20")
    assert times_of(window.select(rows, time(10), time(10, 10))) == ["10:00", "10:10"]
    assert times_of(window.select(rows, time(9), time(9, 55))) == ["09:50"]


def test_the_window_runs_past_midnight():
    rows = log_at("23:40", "23:50", "00:00", "00:10", "00:20")
    assert times_of(window.select(rows, time(23, 50), time(0, 10))) == ["23:50", "00:00", "00:10"]
    assert times_of(window.select(rows, time(0, 5), time(1))) == ["00:10", "00:20"]


def test_a_log_of_several_days_needs_dates_for_its_window():
    rows = log_at("2026-03-21 10:00", "2026-03-22 10:00", "2026-03-22 10:10")
    with pytest.raises(Refusal, match="window_needs_date"):
        window.select(rows, time(10), None)
    assert len(window.select(rows, datetime(2026, 3, 22, tzinfo=UTC), None).sets) == 2


def test_a_backward_window_is_refused():
    with pytest.raises(Refusal, match="window_backwards"):
        window.select(log_at("10:00", "10:10"), time(10, 10), time(10))


def test_a_dense_log_is_thinned_to_one_set_for_each_interval():
    rows = log_at(*(f"10:{second // 60:02}:{second % 60:02}" for second in range(0, 700, 7)))
    assert times_of(window.select(rows, None, None, timedelta(minutes=5))) == ["10:00:00", "10:05:01", "10:10:02"]


def test_incomplete_rows_inside_the_window_are_left_out_by_name():
    rows = rows_of(CLEAN + "10:20,OVER,25,3,360\n10:30,150,25,,360\n10:40,150,25,3,360\n10:50,,25,3,360\n")
    selection = window.select(rows, None, time(10, 40))
    assert times_of(selection) == ["10:00", "10:10", "10:40"]
    assert [fault.field for fault in selection.left_out] == ["B4", "D5"]
