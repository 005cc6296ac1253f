"""Changing how records are numbered. A change that could repeat a number is refused."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from lab import days, history
from lab.access import require
from lab.errors import Refused
from lab.models import Counter, Lab, Role, Series, User
from lab.models.numbers import Restart, usual_pattern
from lab.number_patterns import MAX_LENGTH, MAX_SERIAL_DIGITS, Pattern, Reading, parts
from lab.services import numbering, records
from lab.services.numbering import KINDS


@dataclass(frozen=True)
class Wish:
    pattern: str
    restart: str = Restart.YEARLY
    last: int | None = None  # the serial to continue from; None goes on from the last one given


@dataclass(frozen=True)
class Plan:
    """What a wish comes to. Nothing in it is stored yet."""

    series: Series
    counter: Counter
    next_number: str
    changes: history.Changes = field(default_factory=dict)


def current() -> dict[str, Series]:
    """Of each kind whose pattern the lab may set."""
    stored = Series.objects.in_bulk(field_name="prefix")
    prefixes = sorted((prefix for prefix, kind in KINDS.items() if kind.title), key=lambda prefix: KINDS[prefix].order)
    return {each: stored.get(each) or Series(prefix=each, pattern=usual_pattern(each).text) for each in prefixes}


def version() -> int:
    """Of all of them together."""
    return 1 + sum(series.generation for series in current().values())


def plans(wishes: Mapping[str, Wish]) -> dict[str, Plan | Refused]:
    """By prefix. A refusal names its field as `S-pattern`."""
    present, found = current(), dict[str, Plan | Refused]()
    patterns = {each: Pattern(present[each].pattern) if each in present else usual_pattern(each) for each in KINDS}
    for prefix, wish in wishes.items():
        try:
            patterns[prefix] = Pattern.checked(wish.pattern)
        except Refused as refused:
            found[prefix] = Refused(refused.message, f"{prefix}-pattern")
    with (lab := Lab.current()).localised():
        for prefix in wishes.keys() - found.keys():
            try:
                if patterns[prefix].text != present[prefix].pattern:
                    _check_apart(prefix, patterns)
                found[prefix] = _plan(present[prefix], patterns[prefix], wishes[prefix], lab)
            except Refused as refused:
                found[prefix] = Refused(refused.message, f"{prefix}-{refused.field}")
    return {prefix: found[prefix] for prefix in wishes}


@transaction.atomic
def change(user: User, wishes: Mapping[str, Wish], seen_version: int | None = None) -> None:
    require(user, Role.ADMINISTRATOR)
    for prefix in current():
        numbering.locked_series(prefix)
    records.check_version(Series(version=version()), seen_version)
    for plan in plans(wishes).values():
        if isinstance(plan, Refused):
            raise plan
        if plan.changes:
            for superseded in _unused(plan.counter):
                superseded.delete()
            plan.series.save()
            plan.counter.save()
            history.log(user, "changed", plan.series, plan.changes)


def _plan(old: Series, pattern: Pattern, wish: Wish, lab: Lab) -> Plan:
    _check_restart(pattern, wish.restart)
    today = timezone.localdate()
    month = days.month_of(today, lab.calendar)
    running = numbering.counter_of(old, *numbering.period_of(old, *month))
    was = Pattern(old.pattern).write(Reading(running.last + 1, *month))
    if (pattern.text, wish.restart) == (old.pattern, old.restart) and wish.last in (None, running.last):
        return Plan(old, running, was)
    new = Series(old.pk, old.version + 1, old.prefix, pattern.text, wish.restart, old.generation + 1, old.taken_over_on)
    counter = numbering.counter_of(new, *numbering.period_of(new, *month))
    given = counter.last
    if wish.last is None:
        # A pattern that was used before goes on where it stopped, and a new one where the present one stands.
        counter.last = max([given, *(each.last for each in _unused(counter))]) or running.last
    elif wish.last < given:
        message = _("%(number)s has been given and would come again. Continue from %(least)s or later.")
        raise Refused(message % {"number": numbering.highest_given(counter)[1], "least": given}, "last")
    else:
        counter.last = wish.last
        if wish.last > given and wish.restart != Restart.NEVER:
            new.taken_over_on = today
    counter.first = counter.last + 1
    number = pattern.write(Reading(counter.first, *month))
    if len(number) > MAX_LENGTH or counter.last >= 10**MAX_SERIAL_DIGITS:
        raise Refused(_("Its numbers would be longer than %(most)s characters.") % {"most": MAX_LENGTH}, "last")
    before = {"pattern": old.pattern, "restart": old.restart, "next_number": was}
    after = {"pattern": new.pattern, "restart": new.restart, "next_number": number}
    return Plan(new, counter, number, history.difference(before, after))


def _unused(counter: Counter) -> list[Counter]:
    """Earlier counters of its numbers that were set and gave none. Until one does, a slip in it can be put right."""
    return [
        each
        for each in Counter.objects.filter(prefix=counter.prefix)
        if each.last < each.first
        and any(map(counter.covers, counter.shape.readings(parts(each.shape.write(_some_reading(each, counter))))))
    ]


def _some_reading(of: Counter, otherwise: Counter) -> Reading:
    return Reading(of.first, of.year or otherwise.year or 2000, of.month or otherwise.month or 1)


def _check_restart(pattern: Pattern, restart: str) -> None:
    if restart not in Restart.values:
        raise Refused(_("Choose when the counter starts again."), "restart")
    if restart != Restart.NEVER and not pattern.has_year:
        message = _("Without the year, the same numbers would come again. Add %(part)s, or never start again.")
        raise Refused(message % {"part": "{yy}"}, "pattern")
    if restart == Restart.MONTHLY and not pattern.has_month:
        message = _("Without the month, the same numbers would come again. Add %(part)s, or start again every year.")
        raise Refused(message % {"part": "{mm}"}, "pattern")


def _check_apart(prefix: str, in_use: Mapping[str, Pattern]) -> None:
    """A number names one record, whatever its kind: the search box and a scanned label open it."""
    own = in_use[prefix]
    for other, pattern in in_use.items():
        if other != prefix and own.may_meet(pattern):
            message = _("Another kind of record has %(pattern)s, which could give the same number. Add a letter.")
            raise Refused(message % {"pattern": pattern.text}, "pattern")
    earlier = {
        (each.prefix, each.shape) for each in Counter.objects.filter(prefix__in=KINDS) if each.last >= each.first
    }
    for other, pattern in [*in_use.items(), *earlier]:
        if (KINDS[other].has_revisions and own.may_meet(pattern.revised)) or (
            KINDS[prefix].has_revisions and pattern.may_meet(own.revised)
        ):
            message = _("A revision adds %(suffix)s to a certificate's number, so this could clash with %(pattern)s.")
            raise Refused(message % {"suffix": "-R2", "pattern": pattern.text}, "pattern")
