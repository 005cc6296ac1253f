"""Gap-free numbers such as S-1405-00017, in the usual pattern or the lab's own.

None is given twice: the patterns in use can never meet (`lab.services.series` holds that), and each counter begins
above every number on record that its pattern could write.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext as _

from lab import days
from lab.errors import Refused
from lab.models import Counter, Lab, Series
from lab.models.numbers import Restart, usual_pattern
from lab.number_patterns import MAX_LENGTH, Pattern, Reading, parts
from lab.wording import Text


@dataclass(frozen=True)
class Kind:
    """A kind of record that has a `number`."""

    model: type[Model]
    title: Text = ""  # with one, the lab may set its pattern
    order: int = 50  # also that in which a transaction takes numbers of several kinds
    has_revisions: bool = False


# By the prefix of the usual pattern.
KINDS: dict[str, Kind] = {}


def next_numbers(prefix: str, count: int, when: date | None = None) -> list[str]:
    return numbers_for(prefix, [when or timezone.now()] * count)


def next_number(prefix: str, when: date | None = None) -> str:
    return next_numbers(prefix, 1, when)[0]


def numbers_for(prefix: str, dates: Sequence[date]) -> list[str]:
    """One for each date. Take them in the transaction that uses them, so that a rollback gives them back."""
    if not transaction.get_connection().in_atomic_block:
        raise RuntimeError("Numbers must be taken in the transaction that uses them.")
    lab, series = Lab.current(), locked_series(prefix)
    pattern, counters, numbers = Pattern(series.pattern), dict[tuple[int, int], Counter](), []
    with lab.localised():
        months = [days.month_of(max(days.local_day(d), series.taken_over_on or date.min), lab.calendar) for d in dates]
    for year, month in months:
        period = period_of(series, year, month)
        counter = counters[period] = counters.get(period) or counter_of(series, *period)
        counter.last += 1
        numbers.append(pattern.write(Reading(counter.last, year, month)))
    if any(len(number) > MAX_LENGTH for number in numbers):
        message = _("The numbers of %(pattern)s have grown too long. An administrator must shorten the pattern.")
        raise Refused(message % {"pattern": series.pattern})
    for counter in counters.values():
        counter.save()
    return numbers


def locked_series(prefix: str) -> Series:
    usual = {"pattern": usual_pattern(prefix).text}
    return Series.objects.select_for_update().get_or_create(prefix=prefix, defaults=usual)[0]


def period_of(series: Series, year: int, month: int) -> tuple[int, int]:
    year = 0 if series.restart == Restart.NEVER else Pattern(series.pattern).printed_year(year)
    return year, month if series.restart == Restart.MONTHLY else 0


def counter_of(series: Series, year: int, month: int) -> Counter:
    """That of a period; unsaved if it has not begun."""
    key = {"prefix": series.prefix, "generation": series.generation, "year": year, "month": month}
    if counter := Counter.objects.filter(**key).first():
        return counter
    counter = Counter(**key, restart=series.restart, pattern=series.pattern if series.generation else "")
    if series.generation:
        counter.last = highest_given(counter)[0]
        counter.first = counter.last + 1
    return counter


def highest_given(counter: Counter) -> tuple[int, str]:
    """The highest serial at which it would repeat a number on record, and that number."""
    pattern, highest = counter.shape, (0, "")
    used = (each for each in Counter.objects.filter(prefix__in=KINDS) if each.last >= each.first)
    year = "" if counter.restart == Restart.NEVER else str(counter.year)
    for model in {KINDS[each.prefix].model for each in used if each.shape.may_meet(pattern)}:
        numbers = model._default_manager.filter(number__contains=year).values_list("number", flat=True)
        for number in numbers.iterator():
            for reading in filter(counter.covers, pattern.readings(parts(number))):
                highest = max(highest, (reading.serial, number))
    return highest


def spellings(typed: str, *, any_letters: bool = False) -> list[str]:
    """The numbers, as they are stored, that a person or a scanner may mean."""
    number = parts(typed[:200])
    if not any(run.isdecimal() for run in number):
        return []
    own = Counter.objects.exclude(pattern="").values_list("pattern", flat=True).distinct()
    patterns = [*map(usual_pattern, KINDS), *map(Pattern, own)]
    found = (each.write(read) for each in patterns for read in each.readings(number, any_letters=any_letters))
    return list(dict.fromkeys(found))


def missing() -> Iterator[str]:
    """The numbers that were given and that no record has."""
    by_pattern = defaultdict(list)
    for counter in Counter.objects.filter(prefix__in=KINDS).order_by("pk"):
        by_pattern[counter.prefix, counter.shape].append(counter)
    for (prefix, pattern), counters in by_pattern.items():
        numbers = KINDS[prefix].model._default_manager.values_list("number", flat=True).iterator()
        present = [read for each in numbers for read in pattern.readings(parts(each)) if pattern.write(read) == each]
        for counter in counters:
            serials = {reading.serial for reading in filter(counter.covers, present)}
            gone = (serial for serial in range(counter.first, counter.last + 1) if serial not in serials)
            yield from (pattern.write(counter.reading(serial)) for serial in gone)
