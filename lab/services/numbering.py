"""Gap-free yearly numbers such as S-1405-00017."""

from datetime import date

from django.db import transaction
from django.utils import timezone

from lab import days
from lab.models import Counter, Lab


def next_numbers(prefix: str, count: int, when: date | None = None) -> list[str]:
    """Take numbers in the caller's transaction, so that a rollback gives them back."""
    if not transaction.get_connection().in_atomic_block:
        raise RuntimeError("Numbers must be taken in the transaction that uses them.")
    lab = Lab.current()
    with lab.localised():
        year = days.year_of(when or timezone.now(), lab.calendar)
    counter, _created = Counter.objects.select_for_update().get_or_create(prefix=prefix, year=year)
    first = counter.last + 1
    counter.last += count
    counter.save(update_fields=["last"])
    return [f"{prefix}-{year}-{serial:05}" for serial in range(first, first + count)]


def next_number(prefix: str, when: date | None = None) -> str:
    return next_numbers(prefix, 1, when)[0]
