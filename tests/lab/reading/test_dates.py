from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pytest

from lab.reading.dates import parse_date, parse_moment
from standards.findings import Refusal


@pytest.mark.parametrize("text", ["1405/01/01", "۱۴۰۵/۱/۱", "1/1/1405", "2026-03-21", "21/03/2026", "03/21/2026"])
def test_the_year_tells_the_calendar(text):
    assert parse_date(text) == date(2026, 3, 21)


def test_the_jalali_leap_day_exists_only_in_a_leap_year():
    assert parse_date("1403/12/30") == date(2025, 3, 20)
    with pytest.raises(Refusal, match="no_such_day"):
        parse_date("1404/12/30")


def test_day_and_month_are_asked_about_unless_the_order_is_known():
    assert parse_date("03/04/2026", order="day-first") == date(2026, 4, 3)
    with pytest.raises(Refusal, match="ambiguous_date"):
        parse_date("03/04/2026")


@pytest.mark.parametrize("text", ["03/04/26", "soon", "2026-13-01", "0001-01-01", "9999-12-31"])
def test_what_is_no_date_is_refused(text):
    with pytest.raises(Refusal):
        parse_date(text)


@pytest.mark.parametrize("text", ["1405/01/01 00:30", "2026-03-21 12:30 am", "2026-03-20T21:00:00Z"])
def test_a_time_is_local_unless_it_states_its_offset(text):
    assert parse_moment(text, ZoneInfo("Asia/Tehran")) == datetime(2026, 3, 20, 21, tzinfo=UTC)
