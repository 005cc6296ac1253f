"""Dates and clock times in a column, whose cells together show the order of day and month."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache

from lab.reading.dates import parse_date
from lab.reading.tables.cells import Stored, latin
from lab.reading.tables.options import CHOICES
from lab.reading.text import fold
from standards.findings import Refusal

_HOUR_S, _DAY_S = 3600, 86400
_CLOCK = re.compile(
    r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9]))?([.,٫][0-9]{1,9}|:[0-9]{3})?(?: ?(?:([ap])\.? ?m|([قب])\.?ظ)\.?)?",
    re.IGNORECASE,
)
# An offset may be followed by its zone's name, as in `+03:30 Tehran`.
_MOMENT = re.compile(
    r"(.+?)(?:(?:T|[,،]? +)([0-9]{1,2}:.*?) ?(?:(Z|UTC|[+-][0-9]{2}:?[0-9]{2})(?: ?\[?[A-Za-z][A-Za-z_/-]*]?)?)?)?"
)
_SHORT = re.compile(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})")
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "ژانویه فوریه مارس آوریل مه ژوئن ژوئیه اوت سپتامبر اکتبر نوامبر دسامبر",
    "فروردین اردیبهشت خرداد تیر مرداد شهریور مهر آبان آذر دی بهمن اسفند",
)
_MONTHS = {"sept": 9} | {
    spelling: number
    for names in _MONTH_NAMES
    for number, name in enumerate(fold(names).split(), 1)
    for spelling in (name, name[:3] if name.isascii() else name)
}
_SPREADSHEET_EPOCH = datetime.fromisoformat("1899-12-30")


def moment(text: str, order: str) -> datetime:
    """A date with an optional time. It has a zone only if it states one."""
    if isinstance(text, Stored) and re.fullmatch(r"[2-6][0-9]{4}(\.[0-9]+)?", text):
        text = text.exact  # its time of day lies in the digits that the cell has no room for
    text = latin(text).removeprefix("'")
    if re.fullmatch(r"[2-6][0-9]{4}\.[0-9]+", text):  # a date cell that has lost its format
        return _SPREADSHEET_EPOCH + timedelta(seconds=round(float(text) * _DAY_S))
    parts = _MOMENT.fullmatch(text) if len(text) <= 60 else None
    if parts is None:
        raise Refusal("", "input.not_a_date", text=text[:40])
    start = datetime.combine(_day(parts[1], order), time())
    if parts[2] is None:
        return start
    seconds = clock_seconds(parts[2], "hours")
    with suppress(ValueError):
        if seconds <= _DAY_S:
            zone = time.fromisoformat("00:00" + parts[3].replace("UTC", "Z")).tzinfo if parts[3] else None
            return (start + timedelta(seconds=seconds)).replace(tzinfo=zone)
    raise Refusal("", "input.not_a_time", text=text[:40])


def in_zone(value: datetime, zone: tzinfo) -> datetime:
    return value if value.tzinfo else value.replace(tzinfo=zone)


def possible_orders(texts: Sequence[str]) -> tuple[list[str], str]:
    """The orders that the column allows, and a cell that they read differently, if there is one."""
    days: dict[str, str] = {}
    for text in texts:
        if parts := _MOMENT.fullmatch(latin(text[:60])):
            days.setdefault(parts[1], text)
    readings = [(text, _readings(day.removeprefix("'"))) for day, text in days.items()]
    readings = [(text, found) for text, found in readings if found]
    orders = [order for order in CHOICES["date_order"] if all(order in found for _, found in readings)]
    for text, found in readings:
        # A column that contradicts itself allows no order, and settles nothing.
        allowed = {order: day for order, day in found.items() if order in orders or not orders}
        if len(set(allowed.values())) > 1:
            return list(allowed), text
    return orders or ["day-first"], ""


def half_converted(texts: Sequence[str], order: str) -> str:
    """A date whose day and month a spreadsheet seems to have swapped, or blank.

    Set to the other order, it takes what it can as dates, and leaves as text those whose day is above 12.
    """
    converted: dict[str, date] = {}
    left: list[date] = []
    for text in set(texts) - {""}:
        with suppress(Refusal):
            day = moment(text, order).date()
            if text.startswith(day.isoformat()):
                converted[text] = day
            else:
                left.append(day)
    if not converted or not left or max(day.day for day in converted.values()) > 12 or min(d.day for d in left) <= 12:
        return ""
    as_read = [*left, *converted.values()]
    swapped = [*left, *(day.replace(month=day.day, day=day.month) for day in converted.values())]
    if 2 * (max(swapped) - min(swapped)) >= max(as_read) - min(as_read):
        return ""
    return min(text for text, day in converted.items() if day.day != day.month)


def clock_unit(texts: Sequence[str]) -> tuple[str, str]:
    """What the first part of 12:30 counts; or blank, and a cell to ask about."""
    clocks = [(text, clock) for text in texts if text.count(":") == 1 and (clock := _CLOCK.fullmatch(latin(text)))]
    if not clocks or any(clock[5] or clock[6] for _, clock in clocks):
        return "hours", ""
    if any(clock[4] or int(clock[1]) > 24 for _, clock in clocks):
        return "minutes", ""
    return "", clocks[min(1, len(clocks) - 1)][0]


def clock_seconds(text: str, unit: str) -> float:
    clock = _CLOCK.fullmatch(latin(text))
    if clock is None:
        raise Refusal("", "input.not_a_time", text=text[:40])
    first, second, third, fraction, western, persian = clock.groups()
    hours, minutes, seconds = ("0", first, second) if third is None and unit == "minutes" else (first, second, third)
    hour = int(hours)
    if (half := western or persian) and hour <= 12:
        hour = hour % 12 + (12 if half in "pPب" else 0)
    return hour * _HOUR_S + int(minutes) * 60 + int(seconds or 0) + (float(f"0.{fraction[1:]}") if fraction else 0.0)


def unwrapped(seconds: Sequence[float | None], unit: str = "hours") -> list[float | None]:
    """Times that go on rising where the clock starts again. A small step back is left as it is."""
    known = [value for value in seconds if value is not None]
    period = _HOUR_S if unit == "minutes" else _DAY_S
    if not known or max(known) > period:
        return list(seconds)
    if min(known) >= _HOUR_S and 12 * _HOUR_S <= max(known) < 13 * _HOUR_S:
        period //= 2  # a twelve-hour clock, on which 1:00 follows 12:59
    result: list[float | None] = []
    offset, last = 0, known[0]
    for value in seconds:
        if value is not None:
            if value < last - period / 2:
                offset += period
            elif offset and value > last + period * 0.9:
                offset -= period
            last = value
        result.append(None if value is None else value + offset)
    return result


def since_first_midnight(moments: Sequence[datetime | None]) -> list[float | None]:
    first = next((value for value in moments if value), _SPREADSHEET_EPOCH)
    zone = first.tzinfo or UTC
    midnight = datetime.combine(first.date(), time(), zone)
    return [(in_zone(value, zone) - midnight).total_seconds() if value else None for value in moments]


def _readings(text: str) -> dict[str, date]:
    found = {}
    for order in CHOICES["date_order"]:
        with suppress(Refusal):
            found[order] = _in_order(text, order)
    return found


@lru_cache(maxsize=4096)
def _day(text: str, order: str) -> date:
    try:
        return _in_order(text, order)
    except Refusal as refusal:
        if len(days := set(_readings(text).values())) == 1:
            return days.pop()
        raise Refusal("", refusal.code, text=text[:40]) from None


def _in_order(text: str, order: str) -> date:
    if re.fullmatch("[0-9]{8}", text):
        return parse_date(f"{text[:4]}-{text[4:6]}-{text[6:]}")
    if re.fullmatch("[0-9]{5,6}", text):
        # 050812 is a Jalali date, which a spreadsheet keeps as 50812; as its own day number, that lies in 2039.
        if order != "jalali" and text[0] in "234" and len(text) == 5:
            return (_SPREADSHEET_EPOCH + timedelta(int(text))).date()
        if order != "jalali" and len(text) == 5:
            raise Refusal("", "input.not_a_date", text=text)
        text = "-".join(re.findall("..", text.zfill(6)))
    if named := _with_month_name(text):
        return parse_date(named)
    if short := _SHORT.fullmatch(text):
        a, b, c = map(int, short.groups())
        spelt = {
            "day-first": (_gregorian(c), b, a),
            "month-first": (_gregorian(c), a, b),
            "year-first": (_gregorian(a), b, c),
            "jalali": (a + (1400 if a < 50 else 1300), b, c),
        }
        return parse_date("-".join(map(str, spelt[order])))
    if order in ("year-first", "jalali") and re.match("[0-9]{1,2}[^0-9]", text):
        raise Refusal("", "input.not_a_date", text=text[:40])
    return parse_date(text, order="month-first" if order == "month-first" else "day-first")


def _gregorian(year: int) -> int:
    return year + (2000 if year < 70 else 1900)


def _with_month_name(text: str) -> str:
    """21-Mar-26, March 21, 2026, 21 de marzo de 2026 or 1 فروردین 1405, as year-month-day."""
    words = re.findall(r"[0-9]+|[^\W\d]+", fold(text))
    months = [_MONTHS[word] for word in words if word in _MONTHS]
    numbers = [word for word in words if re.fullmatch("[0-9]{1,4}", word)]
    if len(months) != 1 or len(numbers) != 2:
        return ""
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    if len(year) != 4 and not text.isascii():
        return ""
    return f"{year if len(year) == 4 else _gregorian(int(year))}-{months[0]}-{day}"
