"""One end of a log's window."""

from datetime import datetime, time
from typing import Any

from django.utils import timezone
from django.utils.translation import get_language

from boilers.forms.readings import ClockField
from lab.forms.fields import as_validation_error
from lab.reading.dates import date_order_of, parse_moment


class WindowEndField(ClockField):
    """A time of day, or a date with it."""

    def to_python(self, value: Any) -> time | datetime | None:
        text = str(value or "").strip()
        if len(text) <= len("10:30:00 p.m."):
            return time.fromisoformat(clock) if (clock := super().to_python(text)) else None
        with as_validation_error():
            return parse_moment(text, timezone.get_current_timezone(), order=date_order_of(get_language()))
