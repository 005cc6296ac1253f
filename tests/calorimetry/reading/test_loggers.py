"""What loggers write besides two plain columns. Every layout must give the very readings that went into it."""

from datetime import UTC, datetime, timedelta
from io import BytesIO
from random import Random

import openpyxl
import pytest

from calorimetry.calculators import TEMPERATURE_RISE
from calorimetry.reading import columns
from calorimetry.reading.traces import WhichReadings, read_trace
from lab.reading.tables import Options, read_table
from lab.wording import word
from standards.bomb.simulation import bucket_trace
from standards.findings import Refusal

READINGS = bucket_trace(Random(5), interval_s=30)
SECOND = bucket_trace(Random(6), rise_c=2.6, interval_s=30)


def log(row, head="", readings=READINGS):
    return head + "".join(row(round(t * 60), c) + "\r\n" for t, c in readings)


def plain(s, c):
    return f"{s},{c}"


def at(seconds):
    return datetime(2026, 3, 24, 23, 50, tzinfo=UTC) + timedelta(seconds=seconds)


def lvm(*segments, names="X_Value\tTemperature\tComment", units="Deg C", x="One"):
    """Each segment is its start by the clock, its X0 and its rows."""
    text = f"LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nX_Columns\t{x}\n***End_of_Header***\t\n"
    for started_s, x0, rows in segments:
        text += f"\t\nChannels\t1\t\nDate\t{at(started_s):%Y/%m/%d}\t\nTime\t{at(started_s):%H:%M:%S}.2500001\t\n"
        text += (
            f"Y_Unit_Label\t{units}\t\nX0\t{x0:.4E}\t\nDelta_X\t30.000000\t\n***End_of_Header***\t\t\n{names}\n{rows}"
        )
    return text


def vernier(name, readings=READINGS, unit="s", per_s=1):
    head = f"Vernier Format 2\nrun.cmbl 3/9/2026 10:41:07 .\n{name}\nTime\tTemperature\nt\tTemp\n{unit}\t°C\n\n"
    return log(lambda s, c: f"{s * per_s:g}\t{c}", head, readings) + "\n"


def rounded_workbook():
    book = openpyxl.Workbook()
    for row in [["Time (min)", "Temperature (°C)"], *READINGS]:
        book.active.append(row)
    for cell in book.active["B"]:
        cell.number_format = "0.0"
    book.save(saved := BytesIO())
    return saved.getvalue()


PARTS = [READINGS[i : i + 20] for i in range(0, 61, 20)]
LAYOUTS = {
    "LabVIEW, decimal commas and no X": lvm((0, 0, log(lambda s, c: f"\t{c:.6f}")), x="No").replace(".", ","),
    "LabVIEW, commas": lvm((0, 0, log(lambda s, c: f"{s}.000000\t{c}"))).replace("\t", ",").encode("utf-16"),
    "LabVIEW, segments that start again": lvm(
        *((600 * i, 0, log(lambda s, c: f"{s % 600}.000000\t{c}", readings=part)) for i, part in enumerate(PARTS))
    ),
    "LabVIEW, segments without X or stamps": lvm(
        *((0, 0, log(lambda s, c: f"\t{c}", readings=part)) for part in PARTS), x="No"
    ),
    "LabVIEW, a segment for each reading": lvm(*((t * 60, 0, f"\t{c}\n") for t, c in READINGS), x="No"),
    "LabVIEW, absolute times, a comment and °F": lvm(
        (0, 0, log(lambda s, c: f"{3.85e9 + s:.3f}\t{c * 1.8 + 32:.6f}" + "\tfire" * (s == 480))), units="Deg F"
    ),
    "LabVIEW, an X for each channel": lvm(
        (0, 0, log(lambda s, c: f"{s}\t{28 + s % 60 / 1e4}\t{s}\t{c}")),
        names="X_Value\tUntitled\tX_Value\tUntitled 1\tComment",
        units="Deg C\t\tDeg C",
        x="Multi",
    ),
    "Vernier, in minutes": vernier("Latest", unit="min", per_s=1 / 60).encode("cp1252"),
    "Vernier, after a false start": vernier("Run 1", READINGS[:12]) + vernier("Latest"),
    "Vernier, with an empty data set": vernier("Run 1") + vernier("Latest", []),
    "a Pt100's resistance beside its temperature": log(
        lambda s, c: f"{s},{100 + 0.39 * c:.4f},{c}", "Time (s),Resistance (Ω),Temperature (°C)\n"
    ),
    "channels by number": log(lambda s, c: f"{s},22.{s % 7},{c},-999,28.00", "Time (s),Ch1,Ch2,Ch3,Ch4\n"),
    "a scanner with a time and an alarm for each channel": log(
        lambda s, c: f"{s // 30 + 1},{at(s):%m/%d/%Y %H:%M:%S},{c:+.8E},0,{at(s):%m/%d/%Y %H:%M:%S},+2.80E+01,0",
        "Name:,Data\nTotal Channels:,2\nScan,101 (Time),101 (C),Alarm 101,102 (Time),102 (C),Alarm 102\n",
    ),
    "a cold junction and a set point": log(
        lambda s, c: f"{s},{c + 1:.4f},{c - 2:.4f},{c}", "Seconds,Set point (°C),Cold junction (°C),Probe 1 (°C)\n"
    ),
    "a numbered probe in °F": log(lambda s, c: f"{s},{c * 1.8 + 32:.6f}", "Elapsed (s),Probe 2 °F\n"),
    "date and time apart": log(
        lambda s, c: f"{s // 30};{at(s):%d.%m.%Y};{at(s):%H:%M:%S};{c}", "No;Date;Time;T [°C]\n"
    ),
    "seconds since 1970": log(lambda s, c: f"{1774000000 + s},{c}", "timestamp,temp_c\n"),
    "a microcontroller's milliseconds": log(lambda s, c: f"{s * 1000},{c}", "millis,tempC\n"),
    "an ignition switch": log(lambda s, c: f"{s},{int(s > 480)},{c}", "t,Fire,T\n"),
    "an event column": log(lambda s, c: f"{s},{c},{'IGNITION' * (s == 480)}", "Time (s),Temp (°C),Event\n"),
    "a remark after a reading": log(lambda s, c: f"{s},{c}" + ",FIRE" * (s == 480), "Time (s),Temp (°C)\n"),
    "an event with its time": log(lambda s, c: f"{s},{c}" + f"\n{s + 2},Fired" * (s == 480), "Time (s),Temp (°C)\n"),
    "an event between rules": log(lambda s, c: f"{s}\t{c}" + "\n*** encendido ***" * (s == 480)),
    "the header on every page": "".join(log(plain, "Time (s),Temperature (°C)\n", part) for part in PARTS),
    "a summary below": log(plain, "Time (s),Temperature (°C)\n") + "\nMax,27.9\nEnd of log\n",
    "the rise beside the temperature": log(lambda s, c: f"{s},{c - 24.9:.4f},{c}", "t (s),ΔT (°C),T (°C)\n"),
    "minutes and seconds apart": log(lambda s, c: f"{'' if s % 60 else s // 60},{s % 60},{c}", "min,s,°C\n"),
    "a stopwatch's 1.30": log(lambda s, c: f"{s // 60}.{s % 60:02},{c}", "Time (min),Temperature (°C)\n"),
    "one tag a row": log(
        lambda s, c: f"{at(s):%Y-%m-%d %H:%M:%S},Bucket temp,{c}\n{at(s):%Y-%m-%d %H:%M:%S},Jacket temp,28.0",
        "Timestamp,Tag,Value\n",
    ),
    "channels that take turns": log(
        lambda s, c: f"{s},Bucket,{c}\n{s + 1},Jacket,28.001", "Time (s),Channel,Temperature (°C)\n"
    ),
    "one probe in °C and °F": log(lambda s, c: f"{s},{c * 1.8 + 32:.2f},{c}", "Time (s),T (°F),T (°C)\n"),
    "milliseconds after a colon": log(lambda s, c: f"{at(s):%m/%d/%Y %H:%M:%S}:123,{c}", "Time,101 (C)\n"),
    "a workbook that shows one decimal": rounded_workbook(),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(name):
    trace = read_trace(LAYOUTS[name])
    assert trace.readings == [pytest.approx(reading, abs=1e-6) for reading in READINGS]
    assert all(word(note) for note in trace.notes)


@pytest.mark.parametrize("text", ["NaN", "nan", "#N/A", "OVER", "-----", "+9.9E+37", "Inf", "Open TC"])
def test_what_a_failed_sensor_writes_is_passed_over_and_named_in_the_result(text):
    content = log(lambda s, c: f"{s},{text if 1200 <= s <= 1260 or not s else c}", "Time (s),Temperature (°C)\n")
    outcome = TEMPERATURE_RISE(TEMPERATURE_RISE.read_table(content.encode(), Options()))
    assert outcome.values["rise_c"] == pytest.approx(3, rel=0.0005)
    assert [finding.values["rows"] for finding in outcome.findings] == ["2, 42–44"]


def test_a_nan_among_readings_without_times_keeps_its_place():
    trace = read_trace(log(lambda s, c: "NaN" if s == 90 else "FIRE\n" * (s == 510) + str(c)), {"time_unit_s": "30"})
    assert trace.readings == [reading for reading in READINGS if reading[0] != 1.5]


@pytest.mark.parametrize(
    "text",
    [
        log(lambda s, c: f"{s},{c}", "Time (s),R (Ω)\n"),
        log(lambda s, c: f"{s},{c}", "Tiempo (s),Resistencia\n"),
        log(lambda s, c: f"{s},{c}", "زمان (ثانیه),مقاومت (اهم)\n"),
        log(lambda s, c: f"{s},{c}", "Time (s),Temperature probe (kOhm)\n"),
        log(lambda s, c: f"{s},{c}", "Time,Bucket\ns,mV\n"),
        log(lambda s, c: f"{s},{c} ohm"),
        log(lambda s, c: f"{s},{c},Ohm"),
        log(lambda s, c: f"{s // 30},{s},{c},23.{s % 7}", "No,Time (s),Ohms,Room (°C)\n"),
        lvm((0, 0, log(lambda s, c: f"{s}\t{c}")), names="X_Value\tUntitled\tComment", units="Ohms"),
    ],
    ids=range(9),
)
def test_a_resistance_or_a_voltage_is_never_read_as_a_temperature(text):
    with pytest.raises(Refusal, match="not_temperatures"):
        read_trace(text)


@pytest.mark.parametrize(
    ("text", "option", "answers"),
    [
        (log(plain) + log(plain, readings=SECOND), "run", "12"),
        (log(plain, "Run 1\nTime (s),T (°C)\n") + log(plain, "\nRun 2\nTime (s),T (°C)\n", SECOND), "run", "12"),
        (
            log(plain, "Time (s),T (°C)\n")
            + log(lambda s, c: f"{s / 60},{c * 1.8 + 32:.6f}", "Time (min),T (°F)\n", SECOND),
            "run",
            "12",
        ),
        (vernier("Run 1") + vernier("Latest", SECOND, "min", 1 / 60), "run", ("Run 1", "latest")),
        (log(lambda s, c: f"{s},{c},{s / 60},{SECOND[s // 30][1]}"), "run", "12"),
        (log(lambda s, c: f"{c},{s},{SECOND[s // 30][1]},{s}", "T (°C),t (s),T (°C),t (s)\n"), "run", "12"),
        (log(lambda s, c: f"{s},{c},28.0,{SECOND[s // 30][1]}", "s,Ch A,Ch B,Ch C\n"), "temperature_column", "BD"),
        (
            log(lambda s, c: f"{s},{c},{SECOND[s // 30][1]}", "s,Bucket 1,Bucket 2\n"),
            "temperature_column",
            ("bucket 1", "Bucket 2"),
        ),
    ],
    ids=range(8),
)
def test_two_runs_or_channels_are_both_shown(text, option, answers):
    expected = [[pytest.approx(reading, abs=1e-6) for reading in each] for each in (READINGS, SECOND)]
    with pytest.raises(WhichReadings) as raised:
        read_trace(text)
    assert (raised.value.field, list(raised.value.readings.values())) == (option, expected)
    assert [read_trace(text, {option: answer}).readings for answer in answers] == expected


def test_an_answer_that_the_file_does_not_have_is_not_passed_over():
    for answers in ({"run": "2"}, {"temperature_column": "Z"}, {"time_column": "Z"}, {"temperature_unit": "R"}):
        with pytest.raises(Refusal) as raised:
            read_trace(log(plain), answers)
        assert [raised.value.field] == list(answers)


def test_a_table_that_was_misread_is_refused_at_its_first_bad_cell():
    with pytest.raises(Refusal) as raised:
        read_trace(log(lambda s, c: f"{s};{c}" + "x" * (s % 90 == 30), "Time (s);T (°C)\n"))
    assert raised.value.field == "B3"


def test_notes_given_as_json_must_be_ones_that_a_reader_makes():
    answer = TEMPERATURE_RISE.answer({"trace": READINGS, "reading_notes": [{"code": "bomb.soot"}]})
    assert answer["error"]["field"] == "reading_notes[0].code"


def test_the_released_names_still_choose_columns():
    time, temperature = columns.choose(table := read_table(log(lambda s, c: f"{s},{c},F", "Time (s),Temp,Unit\n")))
    assert (time.column.letter, time.seconds_per_unit, time.named_as_time) == ("A", "1", True)
    assert (temperature.column.letter, temperature.steps_up, columns.scale_beside(table)) == ("B", True, "F")


def test_two_buckets_that_take_turns_are_a_question():
    rows = (
        f"{t * 60:.0f},101,{c}\n{t * 60 + 1:.0f},102,{d}\n" for (t, c), (_t, d) in zip(READINGS, SECOND, strict=True)
    )
    text = "Time (s),Channel,Temperature (°C)\n" + "".join(rows)
    with pytest.raises(WhichReadings):
        read_trace(text)
    assert [c for _t, c in read_trace(text, {"run": "102"}).readings] == [c for _t, c in SECOND]


@pytest.mark.parametrize("name", ["R", "Rt", "EMF", "CH1 (VDC)"])
def test_a_signal_named_by_its_symbol_is_refused(name):
    with pytest.raises(Refusal, match="not_temperatures"):
        read_trace(log(lambda s, c: f"{s},{25.5 + c / 10:.5f}", f"Time (s),{name}\n"))


@pytest.mark.parametrize(
    ("convert", "code"),
    [(lambda c: 25.5 + c / 10, "quantity.unusual_decimal"), (lambda c: c * 1.8 + 32, "bomb.unlikely_temperature")],
    ids=["ohms", "°F"],
)
def test_a_rise_on_its_own_shows_a_unit_that_the_file_hides(convert, code):
    found = TEMPERATURE_RISE({"trace": [(t, convert(c)) for t, c in READINGS]}).findings
    assert code in [finding.code for finding in found if finding.level == "deviation"]
