"""Days and times as the lab writes them, in its own time zone and calendar."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime, time

import jdatetime
from django.utils import timezone, translation

JALALI = "jalali"
GREGORIAN = "gregorian"

_calendar: ContextVar[str] = ContextVar("calendar", default=GREGORIAN)


@contextmanager
def local_to(time_zone: str, calendar: str) -> Iterator[None]:
    token = _calendar.set(calendar)
    try:
        with timezone.override(time_zone):
            yield
    finally:
        _calendar.reset(token)


def calendar() -> str:
    """The lab's own."""
    return _calendar.get()


def in_persian() -> bool:
    return translation.get_language() == "fa"


def shown_calendar() -> str:
    """Pages use the lab's calendar, and Persian pages always the Jalali one."""
    return JALALI if in_persian() else _calendar.get()


def local_day(when: date | datetime) -> date:
    return timezone.localdate(when) if isinstance(when, datetime) else when


def year_of(when: date | datetime, calendar: str) -> int:
    return month_of(when, calendar)[0]


def month_of(when: date | datetime, calendar: str) -> tuple[int, int]:
    """The year and the month."""
    day = local_day(when)
    own = jdatetime.date.fromgregorian(date=day) if calendar == JALALI else day
    return own.year, own.month


def show_day(when: date | datetime | None, calendar: str | None = None) -> str:
    """1405/01/01 or 2026-03-21."""
    if when is None:
        return ""
    day = local_day(when)
    if (calendar or shown_calendar()) == GREGORIAN:
        return day.isoformat()
    jalali = jdatetime.date.fromgregorian(date=day)
    return f"{jalali.year}/{jalali.month:02}/{jalali.day:02}"


def show_time(clock: time | None) -> str:
    return "" if clock is None else f"{clock:%H:%M}"


def show_moment(when: datetime | None, calendar: str | None = None) -> str:
    return f"{show_day(when, calendar)} {timezone.localtime(when):%H:%M}" if when else ""


def print_day(when: date | datetime | None) -> str:
    """For certificates, which leave the lab: Gregorian, and in Persian both calendars."""
    gregorian = show_day(when, GREGORIAN)
    return f"{show_day(when, JALALI)} ({gregorian})" if when and in_persian() else gregorian


def print_moment(when: datetime | None) -> str:
    return f"{print_day(when)} {timezone.localtime(when):%H:%M}" if when else ""
