"""Judges tests against their request's agreement: as stored, as typed, and for the certificate."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress

from django.db.models import prefetch_related_objects
from django.utils.translation import gettext as _

from fuels import measures, properties
from fuels.conformity.judging import Assessment, Judge, Line
from fuels.measures import InUnit
from fuels.methods import listed, listed_properties
from fuels.models import Agreement
from fuels.properties import Stated
from lab import figures, verdicts
from lab.methods import Json, Method, Reported
from lab.models import Item, Test
from lab.reading.inputs import Inputs
from standards.findings import Finding, Refusal, deviation

__all__ = [
    "Assessment",
    "Line",
    "against",
    "agreement_of",
    "as_typed",
    "assess",
    "failures",
    "for_certificate",
    "judged",
    "limited",
    "marks",
    "of_sample",
    "of_tests",
    "so_far",
    "used",
]


def agreement_of(item: Item) -> Agreement | None:
    """It makes no query where the page has fetched `request__agreements`, and one for each request where not."""
    if item.kind != "sample":
        return None
    if "agreements" not in getattr(item.request, "_prefetched_objects_cache", ()):
        prefetch_related_objects([item.request], "agreements")
    return _fitting(vars(item.request)["_prefetched_objects_cache"]["agreements"], item)


def assess(test: Test) -> Assessment | None:
    """None where the test has no result, or no limit bears on it."""
    return against(_stored_agreement(test.item), test) if test.results else None


def against(agreement: Agreement | None, test: Test, *, as_signed: bool = False) -> Assessment | None:
    """From the stored results themselves, as what is signed must be. With `as_signed`, from approved ones only."""
    if agreement is None:
        return None
    judge = verdicts.once(("judge", agreement.pk, test.item_id), lambda: Judge(agreement))
    found = judge.assess(_shown([test], ())).get(test.method_key)
    # The other tests matter only for a sum, a condition, or a property that one of them may give.
    if judge.looks_across or (found and any(_has_own_test(judge, line) for line in found.lines)):
        live = verdicts.once(
            ("live", test.item_id), lambda: list(Test.objects.filter(item=test.item_id, state__in=Test.LIVE))
        )
        others = [each for each in live if each.method_key != test.method_key]
        counted = [each for each in others if each.state == Test.State.APPROVED or not as_signed]
        found = judge.assess(_shown([*counted, test], [each.method_key for each in others])).get(test.method_key)
    return found


def of_tests(item: Item, tests: Iterable[Test], awaited: Collection[str] = ()) -> dict[int, Assessment]:
    """By test, of an item's live tests. `awaited` are the methods of any live ones whose figures do not count."""
    return of_tests_and_sample(item, tests, awaited)[0]


def of_sample(item: Item, tests: Iterable[Test], awaited: Collection[str] = ()) -> Json | None:
    """The verdict on these tests together, and what the specification limits that neither they nor `awaited` give."""
    return of_tests_and_sample(item, tests, awaited)[1]


def of_tests_and_sample(
    item: Item, tests: Iterable[Test], awaited: Collection[str] = ()
) -> tuple[dict[int, Assessment], Json | None]:
    """What `of_tests` and `of_sample` give, judged once."""
    if (agreement := agreement_of(item)) is None:
        return {}, None
    judge, tests = _judge_of(agreement), list(tests)
    found = judge.assess(shown := _shown(tests, awaited))
    left_out = judge.left_out(shown, [*awaited, *(test.method_key for test in tests if test.state == Test.State.OPEN)])
    content = Assessment(agreement, [line for each in found.values() for line in each.lines]).as_json()
    del content["lines"]
    sentence = _("Called for by the specification but not tested, and so outside the verdict: %(names)s.")
    text = sentence % {"names": " · ".join(left_out)} if left_out else ""
    by_test = {test.pk: found[test.method_key] for test in tests if test.method_key in found}
    return by_test, content | {"left_out": left_out, "left_out_text": text}


def as_typed(item: Item, typed: Mapping[Test, Sequence[Reported]]) -> dict[int, Assessment]:
    """By test, the verdicts on figures that are not saved; `so_far` and `used` give those.

    A sum or a condition takes what it needs of the item's other tests as they are stored.
    """
    if (agreement := agreement_of(item)) is None:
        return {}
    judge, own = _judge_of(agreement), {test.method_key: reported for test, reported in typed.items()}
    if judge.looks_across:
        live = Test.objects.filter(item=item.pk, state__in=Test.LIVE) if not hasattr(item, "summaries") else None
        stored = item.summaries if live is None else figures.summaries(live.exclude(method_key__in=own))
        own |= {each.method_key: each.reported for each in stored if each.method_key not in own}
    found = judge.assess(own, each_use=True)
    return {test.pk: found[test.method_key] for test in typed if test.method_key in found}


def marks(found: Iterable[Assessment]) -> list[Line]:
    """Their lines for `fuels/specifications/_marks.html`: a property once, as its own test gives it if one does."""
    lines = [line for each in found for line in each.lines]
    once = {(line.label, line.limit_text): line for line in lines if not line.is_given}
    given = [line for line in lines if line.is_given]
    judged = {(line.label, line.limit_text) for line in given}
    return [*given, *(line for key, line in once.items() if key not in judged)]


def so_far(method: Method, inputs: Json, results: Json | None) -> list[Reported]:
    """What a test reports; until it has a result, the properties among its inputs."""
    if results:
        return list(method.reported(inputs, results))
    stated = []
    for kind in listed_properties(method) if inputs else ():
        with suppress(Refusal):  # a draft may hold anything
            stated.append(properties.read(Inputs(inputs), kind.key))
    return used(stated)


def used(stated: Iterable[Stated | None]) -> list[Reported]:
    """Properties as figures."""
    return [Reported.of(name, str(value)) for name, value in map(listed, filter(None, stated)) if value]


def failures(test: Test) -> list[Finding]:
    """For the approver to acknowledge. They are worded in the active language, and never stored."""
    found = assess(test)
    return [
        deviation(
            "conformity.failed",
            quantity=line.label,
            value=f"{line.value} {line.unit}".strip(),
            limit=line.limit_text,
            verdict=line.verdict_text,
        )
        for line in (found.lines if found else ())
        if line.fails
    ]


def for_certificate(test: Test) -> Json | None:
    agreement = _stored_agreement(test.item) if test.results else None
    if (assessment := against(agreement, test, as_signed=test.state == Test.State.APPROVED)) is None:
        return None
    content = assessment.as_json()
    summary = f"{content['specification']}: {content['verdict_text']}"
    template = "fuels/specifications/certificate.html"
    return {"template": template, "summary": summary, "conformity": content, "is_in_table": True}


def judged(
    agreement: Agreement, method: Method, reported: Sequence[Reported], quantities: Iterable[InUnit]
) -> Assessment | None:
    """What one test reports, against the limits that the agreement has for any of `quantities`."""
    judge = Judge(agreement, {quantity.key: quantity for quantity in quantities})
    return judge.assess({method.key: reported}).get(method.key)


def limited(agreement: Agreement) -> list[InUnit]:
    return [quantity for key, quantity in measures.quantities().items() if key in agreement.limits]


def _judge_of(agreement: Agreement) -> Judge:
    return verdicts.once(("judge of edition", agreement.pk, agreement.edition), lambda: Judge(agreement))


def _shown(tests: Iterable[Test], awaited: Collection[str]) -> dict[str, Sequence[Reported]]:
    return {**dict.fromkeys(awaited, ()), **{t.method_key: so_far(t.method, t.inputs, t.results) for t in tests}}


def _has_own_test(judge: Judge, line: Line) -> bool:
    return not line.is_given and bool(judge.known[line.quantity].givers)


def _stored_agreement(item: Item) -> Agreement | None:
    if item.kind != "sample":
        return None
    return verdicts.once(
        ("agreement", item.pk), lambda: _fitting(Agreement.objects.filter(request=item.request_id), item)
    )


def _fitting(agreements: Iterable[Agreement], item: Item) -> Agreement | None:
    own = (each for each in agreements if each.specification_id and each.product_id == item.specific.product_id)
    return next((each.for_sample(item.pk) for each in own), None)
