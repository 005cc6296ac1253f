"""Flagging the valid certificates that differ from the records, until a supervisor amends or keeps each.

They are compared when a record changes, so that lists and the home page only read the flag.
"""

from collections.abc import Collection, Sequence
from typing import Any
from uuid import uuid4

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from certificates import differences, revisions
from certificates.differences import Difference
from certificates.models import COMPARE_JOB, Certificate, Discrepancy
from certificates.signals import certificate_ended
from lab import bulk, history, jobs, signals, wording
from lab.access import require
from lab.errors import Refused
from lab.models import Event, Item, Lab, Role, Test, User
from lab.services import records

# Up to this many are compared while the user waits; more go to a job.
AT_ONCE = 60
_IN_ONE_TRANSACTION, _TRANSACTIONS_IN_A_JOB = 10, 20
_ON_THE_LETTERHEAD = {"name", "address", "accreditation", "phone", "email", "translations"}


def register() -> None:
    jobs.register(COMPARE_JOB, gettext_lazy("Comparing certificates with the records"), _compare_due)
    signals.details_changed.connect(_on_details_changed)
    signals.record_changed.connect(_on_lab_changed, sender=Lab)
    certificate_ended.connect(_on_ended)
    wording.register({"history.certificate_kept": gettext_lazy("Kept as it was issued")})


def compare(certificates: QuerySet[Certificate]) -> None:
    """Call it in the transaction that changed something which these may print."""
    ids = list(certificates.filter(status=Certificate.Status.VALID).values_list("pk", flat=True))
    if len(ids) <= AT_ONCE:
        _compare(ids)
        return
    known = Discrepancy.objects.filter(certificate__in=certificates.values("pk"))
    known.update(is_due=True)
    new = set(ids) - set(known.values_list("pk", flat=True))
    Discrepancy.objects.bulk_create((Discrepancy(pk=pk, is_due=True) for pk in new), 2000, ignore_conflicts=True)
    jobs.enqueue(COMPARE_JOB, uuid4().hex)


def digest(found: Sequence[Difference]) -> str:
    """The same for all certificates that differ in the same way."""
    return revisions.digest({"differences": sorted([each.key.lstrip("0123456789"), *each[2:]] for each in found)})


def with_flags(certificates: QuerySet[Certificate]) -> QuerySet[Certificate]:
    """So that `awaits_decision` costs no query."""
    changed = Exists(_changed_tests().filter(item=OuterRef("item")))
    return certificates.select_related("discrepancy").annotate(has_changed_result=changed)


def awaiting_decision(certificates: QuerySet[Certificate]) -> QuerySet[Certificate]:
    """As a union of two short lists; with OR the database would read every valid certificate."""
    of_changed = Certificate.objects.filter(item__in=_changed_tests().values("item"), ended_at=None).values("pk")
    return certificates.filter(pk__in=Discrepancy.objects.filter(is_open=True).values("pk").union(of_changed))


def attach(items: Collection[Item]) -> None:
    """Give each item, as `printed`, what its valid certificate has otherwise than the records."""
    rows = Discrepancy.objects.filter(certificate__item__in=[item.pk for item in items])
    printed = dict(rows.values_list("certificate__item", "printed"))
    for item in items:
        item.printed = printed.get(item.pk, {})


def alike(certificate: Certificate, found: Sequence[Difference]) -> QuerySet[Discrepancy]:
    """The other flags that are for just the same differences."""
    return Discrepancy.objects.filter(is_open=True, is_due=False, digest=digest(found)).exclude(pk=certificate.pk)


@transaction.atomic
def keep(
    user: User, certificate: Certificate, reason: str, seen_digest: str | None = None, *, and_alike: bool = False
) -> Certificate:
    """Let it stand as it is. A further change asks again."""
    require(user, Role.SUPERVISOR)
    certificate, reason = records.locked(certificate), records.needed_reason(reason)
    found = _compare([certificate.pk]).get(certificate.pk, [])
    if not Discrepancy.objects.filter(pk=certificate.pk, is_open=True).exists():
        raise Refused(_("%(number)s needs no such decision.") % {"number": certificate.number})
    if seen_digest not in (None, digest(found)):
        raise Refused(_("The records or the certificate changed after you opened this page. Check them again."))
    kept = Discrepancy.objects.filter(is_open=True, is_due=False, digest=digest(found))
    kept = kept if and_alike else kept.filter(pk=certificate.pk)
    # The history reads a dot as a step into a field.
    changes = {each.label.replace(".", ""): [each.old, each.new] for each in found}
    documents = Certificate.objects.filter(pk__in=kept.values("pk")).only("number", "item").order_by("pk")
    bulk.insert(Event, [history.event(user, "certificate_kept", each, changes, reason=reason) for each in documents])
    kept.update(is_open=False, kept_digest=digest(found))
    return certificate


def _changed_tests() -> QuerySet[Test]:
    return Test.objects.filter(state=Test.State.APPROVED, changed_basis__gt="")


def _compare(ids: Collection[int]) -> dict[int, list[Difference]]:
    if not ids:
        return {}
    # Locked first, so that of two changes at once the later comparison sees both.
    locked = Certificate.objects.select_for_update(no_key=True).filter(pk__in=ids).order_by("pk")
    valid = [pk for pk, status in locked.values_list("pk", "status") if status == Certificate.Status.VALID]
    related = (*Item.with_kinds("item__"), "item__request__contact")
    lab, kept = Lab.current(), dict(Discrepancy.objects.filter(pk__in=ids).values_list("pk", "kept_digest"))
    found = {}
    for certificate in Certificate.objects.filter(pk__in=valid).select_related(*related):
        if own := differences.of(certificate, lab):
            found[certificate.pk] = own
    Discrepancy.objects.filter(pk__in=ids).delete()
    Discrepancy.objects.bulk_create(
        Discrepancy(
            pk=pk,
            printed={each.key: each.old for each in own},
            digest=digest(own),
            kept_digest=kept.get(pk, ""),
            is_open=digest(own) != kept.get(pk),
        )
        for pk, own in found.items()
    )
    return found


def _compare_due(_key: str) -> None:
    """A part at a time, so that neither a user nor a new certificate waits for the whole archive."""
    due = Discrepancy.objects.filter(is_due=True).order_by("-pk").values_list("pk", flat=True)
    done = 0
    while ids := list(due[:_IN_ONE_TRANSACTION]):
        if done == _TRANSACTIONS_IN_A_JOB and (settings.HAS_WORKER or settings.CELERY_BROKER_URL):
            jobs.enqueue(COMPARE_JOB, uuid4().hex)
            return
        with transaction.atomic(), translation.override("en"):
            _compare(ids)
        done += 1


def _on_details_changed(items: QuerySet[Item], **_kwargs: Any) -> None:
    compare(Certificate.objects.filter(item__in=items))


def _on_lab_changed(changes: history.Changes, **_kwargs: Any) -> None:
    if any(path.partition(".")[0] in _ON_THE_LETTERHEAD for path in changes):
        compare(Certificate.objects.all())


def _on_ended(certificate: Certificate, **_kwargs: Any) -> None:
    Discrepancy.objects.filter(pk=certificate.pk).delete()
