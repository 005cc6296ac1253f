"""Applying a corrected specification to the samples that are still waiting for their certificate."""

from collections import defaultdict
from collections.abc import Collection
from copy import copy
from dataclasses import dataclass

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from fuels.conformity import stamping
from fuels.conformity.judging import Assessment, verdict_of
from fuels.models import Agreement, Sample, Specification
from fuels.services import specifications
from lab import history
from lab.access import require
from lab.errors import Refused
from lab.models import Item, Role, Test, User
from lab.services import items, records


@dataclass(frozen=True)
class Waiting:
    """A request's unfinished samples of one product that are judged by other limits than the specification now has."""

    agreement: Agreement
    samples: list[Sample]

    @property
    def present(self) -> Agreement:
        return self.agreement.for_sample(self.samples[0].pk)


def waiting(specification: Specification) -> list[Waiting]:
    unfinished = Item.objects.filter(status__in=Item.UNFINISHED)
    agreements = Agreement.objects.filter(specification=specification, request__in=unfinished.values("request"))
    behind = {
        (each.request_id, each.product_id): each
        for each in agreements.select_related("request__client", "product").order_by("request", "product")
        if each.limits != specification.limits or each.earlier
    }
    samples = defaultdict(list)
    of_requests = Sample.objects.filter(status__in=Item.UNFINISHED, request__in={pk for pk, _product in behind})
    for sample in of_requests.order_by("pk"):
        agreement = behind.get((sample.request_id, sample.product_id))
        if agreement and agreement.for_sample(sample.pk).limits != specification.limits:
            samples[agreement.pk].append(sample)
    return [Waiting(each, samples[each.pk]) for each in behind.values() if samples[each.pk]]


def verdicts_after(specification: Specification, found: Collection[Waiting]) -> dict[int, str]:
    """By sample, the verdict that the correction would give. Nothing is stored."""
    ids = [sample.pk for each in found for sample in each.samples]
    tests = list(_live_tests(ids))
    judged = stamping.assessments(ids, [_corrected(each.agreement, specification) for each in found], tests)
    verdicts = defaultdict(list)
    for test in tests:
        verdicts[test.item_id].append(judged[test.pk].verdict if test.pk in judged else None)
    return {pk: str(verdict_of(verdicts[pk]) or "") for pk in ids}


@transaction.atomic
def apply(
    user: User,
    specification: Specification,
    reason: str,
    version: int | None = None,
    agreement_ids: Collection[int] | None = None,
) -> list[Sample]:
    """To the waiting samples of these agreements, or of all; returns them. Finished samples keep their limits."""
    require(user, Role.SUPERVISOR)
    reason, specification = records.needed_reason(reason), records.locked(specification)
    records.check_version(specification, version)
    specifications.check_confirmed(specification)

    def chosen() -> list[Waiting]:
        return [each for each in waiting(specification) if agreement_ids is None or each.agreement.pk in agreement_ids]

    requests = {each.agreement.request_id for each in chosen()}
    list(Item.objects.select_for_update(no_key=True).filter(request__in=requests).order_by("pk").values_list("pk"))
    # Again under the locks, as a certificate may have issued meanwhile.
    found = [each for each in chosen() if each.agreement.request_id in requests]
    if not found:
        raise Refused(_("None of the ticked requests has a sample that waits for this correction."))
    for each in found:
        _apply(user, each, specification, reason)
    return [sample for each in found for sample in each.samples]


def _apply(user: User, own: Waiting, specification: Specification, reason: str) -> None:
    old, ids = own.agreement, [sample.pk for sample in own.samples]
    new = _corrected(old, specification)
    finished = Sample.objects.filter(request=old.request_id, product=old.product_id).exclude(status__in=Item.UNFINISHED)
    new.earlier = old.kept_for(finished.values_list("pk", flat=True))
    tests = list(_live_tests(ids))
    specifications.check_margins(new, {test.method_key for test in tests})
    before, after = (stamping.assessments(ids, [each], tests) for each in (old, new))
    new.save()
    for test in tests:
        if test.state == Test.State.APPROVED and _failed(after.get(test.pk)) - _failed(before.get(test.pk)):
            stamping.flag(test, user)
    stamping.restamp(ids, [new])
    items.details_changed(Item.objects.filter(pk__in=ids), reindex=False)
    described = specifications.described
    for sample in own.samples:
        changes = history.difference(described(old.for_sample(sample.pk)), described(new))
        history.log(user, "limits_corrected", sample, changes, reason=reason)
    changes = history.difference(described(own.present), described(new))
    history.log(user, "limits_corrected", old.request, changes, reason=reason)


def _corrected(agreement: Agreement, specification: Specification) -> Agreement:
    """The decision rule was agreed with the client, and stays."""
    new = copy(agreement)
    new.earlier = []
    specifications.copy_into(new, specification)
    new.uncertainties |= {key: stated for key, stated in agreement.uncertainties.items() if key in new.uncertainties}
    return new


def _live_tests(sample_ids: Collection[int]) -> QuerySet[Test]:
    return Test.objects.filter(item__in=sample_ids, state__in=Test.LIVE)


def _failed(assessment: Assessment | None) -> set[tuple[str, str]]:
    return {(line.label, line.verdict_text) for line in assessment.lines if line.fails} if assessment else set()
