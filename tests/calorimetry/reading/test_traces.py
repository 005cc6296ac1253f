from datetime import UTC, datetime, timedelta
from io import BytesIO
from random import Random

import openpyxl
import pytest

from calorimetry.calculators import TEMPERATURE_RISE
from calorimetry.reading.traces import read_trace
from lab.reading.tables import Options, Question
from lab.wording import word
from standards.bomb.simulation import bucket_trace
from standards.findings import Refusal

READINGS = bucket_trace(Random(5), interval_s=30)
PERSIAN = str.maketrans("0123456789.", "۰۱۲۳۴۵۶۷۸۹٫")


def log(row, head="", readings=READINGS):
    return head + "\r\n".join(row(t, c) for t, c in readings)


def at(minutes):
    return datetime(2026, 3, 4, 23, 50, tzinfo=UTC) + timedelta(minutes=minutes)


def workbook():
    book = openpyxl.Workbook()
    for row in [["Run 12"], [], ["Time", "Temperature"], *([at(t).time(), c] for t, c in READINGS)]:
        book.active.append(row)
    book.save(saved := BytesIO())
    return saved.getvalue()


FILES = {
    "pasted": log(lambda t, c: f"{t}\t{c}"),
    "typed": log(lambda t, c: f"{t:g} {c}"),
    "temperature first": log(lambda t, c: f"{c},{t}"),
    "seconds, padded, under a title": log(lambda t, c: f"{t * 60:<12.0f}{c:<12}", "量热\n12.000\n10.000\n").encode(
        "gbk"
    ),
    "Spanish": log(lambda t, c: f"{t};{c}".replace(".", ","), "Tiempo (min);Temperatura (ºC)\n").encode("cp1252"),
    "Persian": log(lambda t, c: f"{t * 60:.0f}\t{c}".translate(PERSIAN), "زمان (ثانیه)\tدما\n").encode("utf-16"),
    "Windows-1256": log(lambda t, c: f"{t},{c}", "زمان (دقيقه),دماي سطل\n").encode("cp1256"),
    "clock past midnight, decoy and unit": log(lambda t, c: f"{at(t):%H:%M:%S},1.310,{c},C"),
    "minutes and seconds": log(lambda t, c: f"{int(t)}:{t % 1 * 60:02.0f},{c}"),
    "dates that read two ways": log(lambda t, c: f"{at(t):%d/%m/%Y %H:%M:%S},{c}"),
    "two time columns": log(lambda t, c: f"{at(t):%H:%M:%S},{c},{t * 60:.0f}").encode("utf-8-sig"),
    "row numbers and a jacket": log(lambda t, c: f"{t * 2 + 1:.0f},{t * 60:.0f},{28 + t % 2 / 100},{c}"),
    "adiabatic-looking jacket": log(lambda t, c: f"{t},{c + 0.01:.4f},{c}", "t,Jacket T,Bucket T\n"),
    "Fahrenheit": log(lambda t, c: f"{t},{c * 1.8 + 32:.6f}", "time_min,temp_F\n"),
    "kelvins": log(lambda t, c: f"{t},{c + 273.15:.4f}"),
    "units in the cells": log(lambda t, c: f"{t * 60:.0f} s;{c} °C", "Time;Value\n"),
    "milliseconds": log(lambda t, c: f"{t * 60000:.0f},{c}"),
    "workbook": workbook(),
}


@pytest.mark.parametrize("name", FILES)
def test_every_way_of_saving_gives_the_same_readings(name):
    assert read_trace(FILES[name]).readings == [pytest.approx(reading, abs=1e-6) for reading in READINGS]


def test_hours_and_minutes_are_told_by_how_long_the_log_lasts():
    assert read_trace(log(lambda t, c: f"{at(t):%H:%M},{c}", readings=READINGS[::2])).readings == READINGS[::2]


@pytest.mark.parametrize(
    ("text", "field", "answer"),
    [
        (log(lambda t, c: f"{t},{c + 1:.4f},{c}"), "temperature_column", "C"),
        (log(lambda t, c: f"{t * 3 + 5},{t},{c}"), "time_column", "B"),
        (log(lambda t, c: f"{c}"), "time_unit_s", "30"),
        (log(lambda t, c: f"{t * 2:.0f},{c}", "Reading,Temp\n"), "time_unit_s", "30"),
        (log(lambda t, c: f"{t / 60:.9f},{c}"), "time_unit_s", "3600"),
        (log(lambda t, c: f"{t},{c * 1.8 + 32:.6f}"), "temperature_unit", "F"),
    ],
    ids=range(6),
)
def test_what_is_ambiguous_is_asked(text, field, answer):
    with pytest.raises(Question) as raised:
        read_trace(text)
    assert raised.value.field == field
    assert answer in dict(raised.value.choices)
    assert word(raised.value)
    assert read_trace(text, {field: answer}).readings == [pytest.approx(r, abs=1e-6) for r in READINGS]


def test_a_bad_cell_is_named_and_a_blank_one_is_noted():
    head = "t (min),T (°C)\n"
    (named,) = read_trace(log(lambda t, c: f"{t},{'ERR' if t == 4 else c}", head)).notes
    assert (named.code, named.values) == ("trace.no_reading", {"rows": "10", "texts": "ERR"})
    trace = read_trace(log(lambda t, c: f"{t},{'' if t == 4 else c}", head))
    assert (len(trace.readings), [n.code for n in trace.notes]) == (60, ["trace.blank_rows"])


def test_units_that_were_assumed_are_in_the_result():
    found = TEMPERATURE_RISE(TEMPERATURE_RISE.read_table(FILES["pasted"].encode(), Options())).findings
    assert [word(finding) for finding in found] == [
        "Column A states no unit, and was read in min.",
        "Column B states no unit, and was read in °C.",
    ]


def test_a_misfire_in_a_file_is_called_one():
    content = log(lambda t, c: f"{t},{c}", readings=bucket_trace(Random(1), rise_c=0, interval_s=60)).encode()
    assert TEMPERATURE_RISE.answer(TEMPERATURE_RISE.read_table(content, Options()))["error"]["code"] == "bomb.no_rise"


def test_calculate_notes_blank_rows_and_names_a_missing_temperature_column():
    content = log(lambda t, c: f"{t},{'' if t == 4 else c}", "t (min),T (°C)\n").encode()
    (finding,) = TEMPERATURE_RISE(TEMPERATURE_RISE.read_table(content, Options())).findings
    assert (finding.code, finding.values) == ("trace.blank_rows", {"count": 1})
    with pytest.raises(Refusal, match="no_temperatures"):
        read_trace(log(lambda t, c: f"{t},", "Time (min),Temperature\n"))


@pytest.mark.parametrize("name", ["ΔT (°F)", "ΔT (°F) bucket"])
def test_differences_in_fahrenheit_have_no_zero_to_subtract(name):
    trace = read_trace(log(lambda t, c: f"{t},{(c - 25) * 1.8:.5f}", f"Time (min),{name}\n"))
    assert trace.readings[-1][1] == pytest.approx(READINGS[-1][1] - 25, abs=1e-4)


def test_a_probes_letter_is_not_taken_for_fahrenheit():
    with pytest.raises(Question, match="which_temperature_unit"):
        read_trace(log(lambda t, c: f"{t},{c}", "Time (min),Probe F\n"))
