"""Dates as people type them: Jalali or Gregorian, told apart by the year."""

import re
from datetime import date, datetime, time, tzinfo
from typing import Literal

import jdatetime

from lab.reading.text import latin_digits, without_marks
from standards.findings import Refusal

Order = Literal["day-first", "month-first"]

JALALI_YEARS = range(1300, 1500)
GREGORIAN_YEARS = range(1920, 2121)
_DATE = re.compile(r"([0-9]{1,4}) ?[-/.٫ ] ?([0-9]{1,2}) ?[-/.٫ ] ?([0-9]{1,4})")
# 14:30:05 or 14h30. A bare hour needs its half of the day.
_TIME = re.compile(
    r"(?P<hour>[0-9]{1,2})(?: ?[:h] ?(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2})(?:[.,][0-9]+)?)?)?"
    r" ?(?:(?P<am>a\.? ?m|ق\.? ?ظ|صبح|قبل ?از ?ظهر)|(?P<pm>p\.? ?m|ب\.? ?ظ|عصر|بعد ?از ?ظهر)|h|hr?s)?\.?",
    re.IGNORECASE,
)
_NO_COLON = re.compile(r"^(?:([0-9]{2}|[1-9])[.٫](?=[0-9]{2}(?![0-9]))|([0-9]{2})(?=[0-9]{2}$))")


def date_order_of(language: str | None) -> Order | None:
    """English is written both ways round, so it settles nothing."""
    return "day-first" if (language or "")[:2] in ("es", "fa") else None


def parse_date(text: str, *, field: str = "", order: Order | None = None) -> date:
    """Read a date with a four-digit year. Without an `order`, the likes of 03/04/2026 are asked about.

    >>> parse_date("۱۴۰۵/۰۱/۰۱"), parse_date("21.03.2026")
    (datetime.date(2026, 3, 21), datetime.date(2026, 3, 21))
    """
    cleaned = _clean(text)
    if not cleaned:
        raise Refusal(field, "input.missing")
    match = _DATE.fullmatch(cleaned)
    if match is None or 4 not in (len(match[1]), len(match[3])):
        raise Refusal(field, "input.not_a_date", text=cleaned[:40])
    first, second, third = map(int, match.groups())
    if len(match[1]) == 4:
        readings = [_day(first, second, third)]
    elif order == "day-first" or third in JALALI_YEARS:
        readings = [_day(third, second, first)]
    elif order == "month-first":
        readings = [_day(third, first, second)]
    else:
        readings = [_day(third, second, first), _day(third, first, second)]
    days = sorted({day for day in readings if day})
    if not days:
        raise Refusal(field, "input.no_such_day", text=cleaned)
    if len(days) > 1:
        raise Refusal(field, "input.ambiguous_date", text=cleaned, one=str(days[0]), other=str(days[1]))
    return days[0]


def parse_time(text: str, *, field: str = "") -> time:
    """
    >>> [f"{parse_time(text):%H:%M}" for text in ("۱۴:۳۰", "2:30 p. m.", "2 pm")]
    ['14:30', '14:30', '14:00']
    """
    cleaned = _clean(text)
    if match := _TIME.fullmatch(cleaned.replace("\u200c", "")):
        hour, minute, second = (int(match[part] or 0) for part in ("hour", "minute", "second"))
        half = match["am"] or match["pm"]
        if half and hour <= 12:
            hour = hour % 12 + (12 if match["pm"] else 0)
        if (half or match["minute"]) and hour < 24 and minute < 60 and second < 60:
            return time(hour, minute, second)
    raise Refusal(field, "input.not_a_time", text=cleaned[:40])


def parse_minute(text: str, *, field: str = "") -> time:
    """A time of day to the minute, where nothing else could be meant: so 14.30 and 1430 too.

    Not 0.50, which is a spreadsheet's noon.
    """
    cleaned = _clean(text)
    try:
        return parse_time(_NO_COLON.sub(r"\1\2:", cleaned)).replace(second=0)
    except Refusal:
        raise Refusal(field, "input.not_a_time", text=cleaned[:40]) from None


def parse_moment(text: str, zone: tzinfo, *, field: str = "", order: Order | None = None) -> datetime:
    """A date with an optional time, in `zone` unless it states its own offset. A date alone is that day's start."""
    cleaned = _clean(text)
    parts = re.fullmatch(r"(.+?)(?:T|[,،]? )([0-9]{1,2}:.*?) ?(Z|[+-][0-9]{2}:?[0-9]{2})?", cleaned[:60])
    if parts is None:
        return datetime.combine(parse_date(cleaned, field=field, order=order), time(), zone)
    day, clock = parse_date(parts[1], field=field, order=order), parse_time(parts[2], field=field)
    try:
        stated = time.fromisoformat(f"00:00{parts[3]}").tzinfo if parts[3] else None
    except ValueError:
        raise Refusal(field, "input.not_a_time", text=cleaned[:40]) from None
    return datetime.combine(day, clock, stated or zone)


def _clean(text: str) -> str:
    return " ".join(latin_digits(without_marks(text)).split())


def _day(year: int, month: int, day: int) -> date | None:
    try:
        if year in JALALI_YEARS:
            return jdatetime.date(year, month, day).togregorian()
        return date(year, month, day) if year in GREGORIAN_YEARS else None
    except ValueError:
        return None
