"""Keeps the verdicts that tests and samples store, for lists and filters, in step with their results and limits."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from django.db.models import F

from fuels import measures
from fuels.conformity.assessing import so_far
from fuels.conformity.judging import Assessment, Judge, verdict_of
from fuels.models import Agreement, Sample
from lab import history
from lab.models import Item, Test, User
from lab.verdicts import FAILING

NOW_FAILS = "cause.now_fails"


def tests_stored(tests: Sequence[Test], **_signal: Any) -> None:
    own = [test for test in tests if test.item.kind == "sample"]
    agreements = list(Agreement.objects.filter(request__in={test.item.request_id for test in own})) if own else []
    if agreements:
        restamp({test.item_id for test in own}, agreements, own)


def restamp(sample_ids: Collection[int], agreements: Iterable[Agreement], at_hand: Sequence[Test] = ()) -> None:
    """In the transaction that holds these samples' locks. `at_hand` are tests of theirs as they were just stored."""
    others = Test.objects.filter(item__in=sample_ids, state__in=Test.LIVE).exclude(pk__in=[t.pk for t in at_hand])
    tests = [*at_hand, *others.defer("entry", "findings")]
    found = assessments(sample_ids, agreements, tests)
    moved, by_sample = defaultdict(list), defaultdict(list)
    for test in tests:
        verdict = found[test.pk].verdict if test.pk in found else None
        by_sample[test.item_id].append(verdict)
        if test.verdict != (text := str(verdict or "")):
            _follow(test, text)
            test.verdict = text
            moved[text].append(test.pk)
    for text, ids in moved.items():
        Test.objects.filter(pk__in=ids).update(verdict=text)
    # A review page that is already open shows the old verdict.
    if stale := {pk for ids in moved.values() for pk in ids} - {test.pk for test in at_hand}:
        Test.objects.filter(pk__in=stale, state=Test.State.SUBMITTED).update(version=F("version") + 1)
    worst, samples = {pk: str(verdict_of(by_sample[pk]) or "") for pk in sample_ids}, defaultdict(list)
    for pk, text in worst.items():
        samples[text].append(pk)
    for text, ids in samples.items():
        Item.objects.filter(pk__in=ids).exclude(verdict=text).update(verdict=text)
    for test in at_hand:
        test.item.verdict = worst[test.item_id]


def assessments(
    sample_ids: Collection[int], agreements: Iterable[Agreement], tests: Iterable[Test]
) -> dict[int, Assessment]:
    """By test. `tests` hold all the live ones of these samples."""
    fixed = {(each.request_id, each.product_id): each for each in agreements if each.specification_id}
    live, known = defaultdict(list), measures.quantities()
    for test in sorted(tests, key=lambda test: test.pk):
        if test.state in Test.LIVE:
            live[test.item_id].append(test)
    judges: dict[int, Judge] = {}
    found: dict[int, Assessment] = {}
    for pk, *scope in Sample.objects.filter(pk__in=sample_ids).values_list("pk", "request", "product"):
        if (agreement := fixed.get((scope[0], scope[1]))) is None:
            continue
        agreement = agreement.for_sample(pk)
        if id(agreement) not in judges:
            judges[id(agreement)] = Judge(agreement, known)
        own = judges[id(agreement)].assess({t.method_key: so_far(t.method, t.inputs, t.results) for t in live[pk]})
        found |= {test.pk: own[test.method_key] for test in live[pk] if test.method_key in own}
    return found


def flag(test: Test, user: User | None = None) -> None:
    """Nobody has acknowledged this failure of an approved test, so its certificate waits for a supervisor."""
    if not test.changed_basis:
        _set_basis(test, NOW_FAILS)
        history.log(user, "verdict_changed", test, {"cause": [None, NOW_FAILS]})


def _follow(test: Test, verdict: str) -> None:
    if test.state != Test.State.APPROVED:
        return
    if verdict in FAILING and test.verdict not in FAILING:
        flag(test)
    elif verdict not in FAILING and test.changed_basis == NOW_FAILS:
        _set_basis(test, "")
        history.log(None, "verdict_changed", test, {"cause": [NOW_FAILS, None]})


def _set_basis(test: Test, cause: str) -> None:
    test.changed_basis, test.version = cause, test.version + 1
    Test.objects.filter(pk=test.pk).update(changed_basis=cause, version=F("version") + 1)
