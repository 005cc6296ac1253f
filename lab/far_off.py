"""A date in a far-off year is most often a slip of one digit, but can be right, as when old records are entered."""

from datetime import date, datetime, timedelta

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lab import days, wording
from standards.findings import Finding, note

# Under a year, so that last year's number on today's date is far off, and last December in January is not.
FAR = timedelta(days=300)

wording.register(
    {
        "dates.far_off_receipt": _("The date of receipt lies %(days)s days before the registration."),
        "dates.far_off_sampling": _("The date of sampling lies %(days)s days before the receipt."),
        "dates.far_off_test": _("The date of test lies %(days)s days before the registration."),
    }
)


def is_far_back(when: date | datetime | None, seen_from: date | datetime | None = None, far: timedelta = FAR) -> bool:
    """Whether it lies long before `seen_from`, or today, and in another year of the lab's calendar."""
    if when is None:
        return False
    day, then = days.local_day(when), days.local_day(seen_from or timezone.now())
    return then - day > far and days.year_of(day, days.calendar()) != days.year_of(then, days.calendar())


def notes(code: str, when: date | datetime | None, seen_from: date | datetime) -> list[Finding]:
    if when is None or not is_far_back(when, seen_from):
        return []
    day = days.local_day(when)
    return [note(code, day=day.isoformat(), days=(days.local_day(seen_from) - day).days)]
