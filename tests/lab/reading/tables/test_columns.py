from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from lab.reading.tables import Options, Question, read_table

TEHRAN = ZoneInfo("Asia/Tehran")


def column(*cells, beside="7", **options):
    text = "value\tother\n" + "".join(f"{cell}\t{beside}\n" for cell in cells)
    return read_table(text, Options(header_row="1", **options)).columns[0]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,200", "845,3"], ["1.200", "845.3"]),
        (["1,200", "845.3"], ["1200", "845.3"]),
        (["1.200", "1.020,5"], ["1200", "1020.5"]),
        (["1.200", "1.000.000"], ["1200", "1000000"]),
        (["0,50", "0.5", "−1,5E-2", "'3"], ["0.50", "0.5", "-0.015", "3"]),
    ],
)
def test_the_column_decides_the_decimal_mark(cells, expected):
    assert [str(value) for value in column(*cells).numbers().required()] == expected


def test_what_the_column_leaves_open_is_settled_by_range_then_by_the_file_then_by_asking():
    assert column("1,020", beside="0,5").numbers((600, 1100)).required() == [1020]
    assert column("1,020", beside="0,5").numbers().required() == [Decimal("1.02")]
    with pytest.raises(Question) as asked:
        column("1,020").numbers()
    assert (asked.value.field, asked.value.examples) == ("decimal_mark", {".": "1020", ",": "1.020"})
    assert column("1,020", decimal_mark=".").numbers().required() == [1020]


def test_blanks_faults_limits_and_units():
    cells = column("< 0,01", "", "nan", "0,5 %").measured(unit="%")
    assert [value and str(value) for value in cells.values] == ["<0.01", None, None, "0.5"]
    assert {index: fault.field for index, fault in cells.faults.items()} == {2: "A4"}
    assert column("0,5 %").numbers().faults


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-21",
        "۱۴۰۵/۱/۱",
        "21.03.2026",
        "3/21/2026 2:30 PM",
        "21-Mar-26",
        "21 de marzo de 2026",
        "۱ فروردین ۱۴۰۵",
        "14050101",
        "46102",
    ],
)
def test_dates_in_their_usual_spellings(text):
    assert column(text).dates().required() == [date(2026, 3, 21)]


def test_the_column_decides_the_order_of_day_and_month():
    assert column("03/04/2026", "13/04/2026").dates().values[0] == date(2026, 4, 3)
    assert column("03/04/2026", "04/13/2026").dates().values[0] == date(2026, 3, 4)
    assert column("03/04/2026", date_order="month-first").dates().values == [date(2026, 3, 4)]
    assert column("31/02/2026").dates().faults[0].code == "table.input.no_such_day"


@pytest.mark.parametrize(
    ("cells", "answer", "day"),
    [
        (["03/04/2026"], "day-first", "2026-04-03"),
        (["03/04/2026", "13/04/2026", "04/13/2026"], "month-first", "2026-03-04"),
        (["05/01/20"], "jalali", "2026-04-09"),
    ],
)
def test_a_date_with_nothing_to_go_by_is_asked_about(cells, answer, day):
    with pytest.raises(Question) as asked:
        column(*cells).dates()
    assert asked.value.examples[answer] == day


@pytest.mark.parametrize(
    ("cells", "steps"),
    [
        (["23:59:50", "00:00:00", "00:00:10.5"], [0, 10, 20.5]),
        (["23:59:50", "00:00:10", "23:59:59", "00:00:20"], [0, 20, 9, 30]),
        (["11:59:00 PM", "12:01:00 a. m."], [0, 120]),
        (["12:59:50", "1:00:00"], [0, 10]),
        (["59:50", "00:10"], [0, 20]),
        (["2026-03-21 23:59:00", "2026-03-22 00:01:00"], [0, 120]),
    ],
)
def test_clock_times_keep_rising(cells, steps):
    seconds = column(*cells).seconds().required()
    assert [value - seconds[0] for value in seconds] == steps


def test_two_part_times_are_asked_about():
    with pytest.raises(Question):
        column("12:30", "12:40").seconds()
    assert column("12:30", clock="minutes").seconds().required() == [750]


def test_clock_times_take_their_day_from_a_date_or_a_column():
    expected = [datetime(2026, 3, 21, 23, 55, tzinfo=TEHRAN), datetime(2026, 3, 22, 0, 5, tzinfo=TEHRAN)]
    days, times = read_table("1405/01/01;23:55\n1405/01/02;00:05").columns
    assert times.moments(TEHRAN, days).required() == times.moments(TEHRAN, date(2026, 3, 21)).required() == expected
    assert column("2026-03-21T20:25:00Z", "22/03/2026 00:05").moments(TEHRAN).required() == expected
