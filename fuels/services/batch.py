"""Registering, entering and submitting samples: the one way for pages, imports, the worksheet and the API."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cache

from django.utils import timezone
from django.utils.translation import gettext as _

from fuels import distillation, properties
from fuels.conformity import ordering
from fuels.methods import properties_taken
from fuels.models import Agreement, Sample
from fuels.properties import Stated
from fuels.services.properties import first_properties, hold_properties, set_properties
from fuels.services.specifications import fix_usual
from lab import bulk, days, history, own_fields
from lab.errors import Refused
from lab.methods import METHODS, Json
from lab.models import Instrument, Test, TestRequest, User
from lab.services import batch, items, records
from lab.services.calculation import Outcomes
from lab.wording import word
from standards.findings import Refusal

# Two clocks in one lab may differ by this much.
_CLOCK_SLACK = timedelta(minutes=10)


@dataclass(frozen=True, kw_only=True)
class _Row:
    """What is entered on a sample. A test that is entered but has no result yet stays open."""

    stated: Mapping[str, Stated | None] = field(default_factory=dict)  # by name; None clears one
    tested_on: date | None = None
    submit: bool = False


@dataclass(frozen=True)
class NewSample(_Row):
    """Of its tests, those are entered that have an entry here, and those that follow from its properties."""

    request: TestRequest
    values: records.Values  # the product, and any other fields of `Sample`
    method_keys: Sequence[str]
    entries: Mapping[str, Json] = field(default_factory=dict)  # by method: its own inputs, without properties
    origin: str = ""  # such as a file and its row, for the history


@dataclass(frozen=True)
class Entered(_Row):
    """`tests` are the sample's open ones to enter. They and `version`, the sample's, are as the user saw them."""

    sample: Sample
    version: int
    tests: Sequence[Test] = ()
    entries: Mapping[str, Json] = field(default_factory=dict)  # by method, for those of `tests` that have one
    # Open ones to submit if they then have a result, whether or not they are entered. `submit` adds all of `tests`.
    ticked: Sequence[Test] = ()
    instruments: Mapping[str, Instrument] = field(default_factory=dict)  # by method, for those with an entry


class RowRefused(Refused):
    """Nothing was stored, because of the row at `position`, counted from 0."""

    def __init__(self, position: int, cause: Refused | Refusal) -> None:
        super().__init__(word(cause) if isinstance(cause, Refusal) else cause.message, cause.field)
        self.position, self.cause = position, cause


@bulk.collector_paused()
def register_samples(
    user: User, rows: Sequence[NewSample], *, agreed: bool = False, outcomes: Outcomes | None = None
) -> list[Sample]:
    """All of them or none; returns them in the rows' order. A few hundred rows at a time is quickest.

    With `agreed`, the caller has fixed the requests' specifications, and the usual ones are not brought in.
    `outcomes` are those of a preview, which need not be calculated again.
    """
    samples = [Sample(request=row.request, **row.values) for row in rows]
    with batch.begin(user, outcomes) as steps:
        method_keys = _ordered(samples, rows)
        for at in range(len(rows)):
            with _blaming(at):
                if not method_keys[at]:
                    raise Refused(_("Choose at least one test."), "tests")
                check_sample_dates(samples[at])
                samples[at].own_fields = own_fields.merged(Sample.own_level, samples[at].own_fields)
        steps.register([(sample, row.origin) for sample, row in zip(samples, rows, strict=True)])
        tests, first = [], []
        for at, row in enumerate(rows):
            with _blaming(at):
                tests.append(batch.new_tests(samples[at], method_keys[at]))
                first.append(first_properties(user, samples[at], row.stated))
        with hold_properties(samples, [[] for _sample in samples]):
            steps.add([test for own in tests for test in own])
        with hold_properties(samples, first):
            for at, row in enumerate(rows):
                with _blaming(at):
                    _enter_new(steps, samples[at], tests[at], row)
        steps.store()
        if not agreed:
            _fix_usual(user, samples)
    return samples


def enter_samples(user: User, rows: Sequence[Entered]) -> list[Test]:
    """All of them or none. Returns the tests that were submitted."""
    submitted = []
    with batch.begin(user) as steps:
        # Locks are taken in one order, so that two batches cannot deadlock.
        for at, row in sorted(enumerate(rows), key=lambda pair: pair[1].sample.pk):
            with _blaming(at):
                submitted += _enter_stored(steps, row)
    return submitted


def check_sample_dates(sample: Sample) -> None:
    check_dates(sample.received_at, sample.sampled_on, sample.sampled_time)


def check_dates(received_at: datetime, sampled_on: date | None, sampled_time: time | None = None) -> None:
    """In the lab's time zone."""
    if received_at > timezone.now() + _CLOCK_SLACK:
        raise Refused(_("The time of receipt lies in the future."), "received_at")
    if sampled_on and sampled_on > days.local_day(received_at):
        raise Refused(_("A sample cannot be taken after it is received."), "sampled_on")
    if sampled_time is None:
        return
    if sampled_on is None:
        raise Refused(_("A time of sampling needs its date."), "sampled_on")
    sampled_at = datetime.combine(sampled_on, sampled_time, timezone.get_current_timezone())
    if sampled_at > timezone.now() + _CLOCK_SLACK:
        raise Refused(_("The time of sampling lies in the future."), "sampled_time")
    # A receipt at midnight is one of which only the day was given.
    if sampled_at > received_at + _CLOCK_SLACK and timezone.localtime(received_at).time() != time():
        raise Refused(_("A sample cannot be taken after it is received."), "sampled_time")


def _ordered(samples: Sequence[Sample], rows: Sequence[NewSample]) -> list[Sequence[str]]:
    """Each row's tests, with those of a specification that was chosen for it. A row with none takes any's."""
    fixed = Agreement.objects.filter(request__in={sample.request_id for sample in samples})
    agreements = {(each.request_id, each.product_id): each for each in fixed}

    @cache
    def completed(scope: tuple[int, int], own: tuple[str, ...]) -> Sequence[str]:
        agreement = agreements.get(scope)
        is_wanted = agreement and (agreement.orders_tests or not own) and set(own) <= set(METHODS)
        return (*own, *ordering.lacking(agreement.limits, own)) if agreement and is_wanted else own

    return [completed((s.request_id, s.product_id), tuple(r.method_keys)) for s, r in zip(samples, rows, strict=True)]


def _enter_new(steps: batch.Batch, sample: Sample, tests: list[Test], row: NewSample) -> None:
    for key, entry in row.entries.items():
        if key not in row.method_keys or any(properties.kind_of(name) or name in distillation.FIELDS for name in entry):
            raise ValueError(f"The entry of {key} must be of a test that is asked for, and hold no property.")
    entered = [test for test in tests if _is_entered(test, row)]
    # A test's history holds the properties that were entered through it, and the sample's holds the rest.
    if rest := [name for name, value in _unused(row, entered).items() if value]:
        stated = sample.stated()
        steps.log("changed", sample, history.difference({}, properties.as_inputs(stated[name] for name in rest)))
    for test in tests:
        if test in entered:
            with steps.editing(test, whole=True):
                test.tested_on = row.tested_on
                if test.method_key in row.entries:
                    test.method.enter(steps.user, test, row.entries[test.method_key])
        elif row.stated:
            steps.refresh(test)
    followers = [test for test in tests if test.method.follows and test.method.follows_item and test not in entered]
    for test in followers if entered else ():
        steps.catch_up(test)
        test.tested_on = row.tested_on if test.results else None
    if row.submit:
        _submit(steps, entered + followers)


def _is_entered(test: Test, row: NewSample) -> bool:
    is_given = bool(row.tested_on) or any(row.stated.get(name) for name in properties_taken(test.method))
    return test.method_key in row.entries or (test.method.follows_item and is_given)


def _enter_stored(steps: batch.Batch, row: Entered) -> list[Test]:
    records.check_version(items.lock(row.sample), row.version)
    for seen in dict.fromkeys((*row.tests, *row.ticked)):
        items.lock_open_test(seen, seen.version)
    # Each is read anew at its turn, as a changed property recalculates the sample's other tests.
    for test in map(items.lock_test, row.tests):
        names = properties_taken(test.method)
        with steps.editing(test, whole=True):
            test.tested_on = row.tested_on or test.tested_on
            if test.method_key in row.entries:
                test.tested_on = test.tested_on or timezone.localdate()
                test.instrument = row.instruments.get(test.method_key, test.instrument)
                test.method.enter(steps.user, test, row.entries[test.method_key])
            own = {name: value for name, value in row.stated.items() if name in names}
            if own:
                set_properties(steps.user, row.sample, own, entering=test)
        steps.store()
    if rest := _unused(row, row.tests):
        set_properties(steps.user, row.sample, rest)
    tests = [items.lock_test(test) for test in dict.fromkeys((*(row.tests if row.submit else ()), *row.ticked))]
    for test in tests if row.tested_on else ():
        if test.results and not test.tested_on:
            with steps.editing(test):
                test.tested_on = row.tested_on
    submitted = _submit(steps, tests)
    steps.store()
    return submitted


def _unused(row: _Row, tests: Sequence[Test]) -> dict[str, Stated | None]:
    used = {name for test in tests for name in properties_taken(test.method)}
    return {name: value for name, value in row.stated.items() if name not in used}


def _submit(steps: batch.Batch, tests: list[Test]) -> list[Test]:
    for test in tests:
        steps.catch_up(test)
    ready = [test for test in tests if test.results]
    for test in ready:
        steps.submit(test)
    return ready


def _fix_usual(user: User, samples: list[Sample]) -> None:
    firsts: dict[tuple[int, int], int] = {}
    for at, sample in enumerate(samples):
        firsts.setdefault((sample.request_id, sample.product_id), at)
    for at in firsts.values():
        with _blaming(at):
            fix_usual(user, samples[at], along_with=samples)


@contextmanager
def _blaming(position: int) -> Iterator[None]:
    try:
        yield
    except (Refused, Refusal) as cause:
        raise RowRefused(position, cause) from cause
