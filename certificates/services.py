"""Issuing, amending and withdrawing certificates. Issuing freezes the content; a job then renders and signs it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import Model
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from certificates import codes, revisions, snapshots, storing
from certificates.models import RENDER_JOB, Certificate
from certificates.signals import certificate_ended
from lab import days, history, jobs, signals, wording
from lab.access import require
from lab.errors import Refused
from lab.methods import Json
from lab.models import Item, Lab, Role, Test, User
from lab.services import items, numbering, records
from lab.services.signing import confirm_password


@dataclass(frozen=True)
class Proposal:
    """What an item's next certificate would say."""

    content: Json
    previous: Certificate | None
    changes: list[Json]

    @property
    def digest(self) -> str:
        return revisions.digest({**self.content, "after": self.previous and [self.previous.pk, self.previous.status]})


def register() -> None:
    numbering.KINDS["C"] = numbering.Kind(Certificate, gettext_lazy("Certificates"), 30, has_revisions=True)
    jobs.register(RENDER_JOB, gettext_lazy("Rendering a certificate"), storing.render_and_store)
    signals.item_approved.connect(_on_item_approved)
    signals.test_cancelled.connect(_on_test_cancelled)
    signals.test_withdrawn.connect(_on_test_withdrawn)
    wording.register({"history.signed_unstamped": gettext_lazy("Signed without a time stamp")})
    wording.register({"history.issued": gettext_lazy("Issued"), "history.superseded": gettext_lazy("Superseded")})


def subject_of(record: Model) -> str:
    return f"{(Item if isinstance(record, Item) else record)._meta.label_lower}:{record.pk}"


def latest(record: Model) -> Certificate | None:
    return Certificate.objects.filter(subject=subject_of(record)).order_by("-revision").first()


def propose(item: Item, lab: Lab) -> Proposal:
    approved = list(item.tests.filter(state=Test.State.APPROVED).select_related("submitted_by", "approved_by"))
    if not approved:
        raise Refused(_("%(number)s has no approved test to certify.") % {"number": item.number})

    def content_in(language: str) -> Json:
        with snapshots.printing_in(language, lab):
            return snapshots.of_item(item, approved, lab)

    language, previous = item.request.language, latest(item)
    content = content_in(language)
    if previous is None:
        return Proposal(content, None, [])
    same_language = content if previous.language == language else content_in(previous.language)
    with snapshots.printing_in(language, lab):
        return Proposal(content, previous, revisions.changes(previous.snapshot, same_language, content))


def issue(user: User, item: Item, password: str, reason: str = "", seen_digest: str | None = None) -> Certificate:
    """Sign a certificate for the item's approved tests: a partial one, or a new revision, which needs a reason."""
    require(user, Role.SUPERVISOR)
    confirm_password(user, password)
    with transaction.atomic():
        item, lab = items.lock(item), Lab.current()
        proposal = propose(item, lab)
        if seen_digest not in (None, proposal.digest):
            raise Refused(_("The records or the certificate changed after you opened this page. Check them again."))
        if _unsettled(item):
            raise Refused(_("Something that an approved result rests on has changed. Keep or withdraw it first."))
        if proposal.previous:
            reason = records.needed_reason(reason)
        return _issue_item(user, item, lab, proposal, reason, signs=True)


@transaction.atomic
def issue_record(
    user: User, record: Model, language: str, content: Callable[[Lab], Json], reason: str = ""
) -> Certificate:
    """Issue a document about one of the lab's own records, which the caller has locked and had signed.

    `content` runs in `language`, and starts from `snapshots.of_record`. An earlier document on it is superseded.
    """
    require(user, Role.SUPERVISOR)
    lab = Lab.current()
    with snapshots.printing_in(language, lab):
        proposal = Proposal(content(lab), latest(record), [])
    return freeze(user, record, lab, proposal, reason, signs=False)


@transaction.atomic
def withdraw(user: User, certificate: Certificate, reason: str, version: int | None = None) -> Certificate:
    require(user, Role.SUPERVISOR)
    item = items.lock(certificate.item) if certificate.item else None
    certificate = records.locked(certificate)
    if certificate.status != Certificate.Status.VALID:
        raise Refused(_("%(number)s no longer stands, so it cannot be withdrawn.") % {"number": certificate.number})
    records.check_version(certificate, version)
    end(user, certificate, Certificate.Status.WITHDRAWN, records.needed_reason(reason))
    if item and item.status == Item.Status.ISSUED:
        items.set_status(item, Item.Status.WITHDRAWN)
    return certificate


def draft(item: Item) -> Json:
    """A snapshot of the item's tests that have a result so far, approved or not. It is never stored."""
    lab = Lab.current()
    tests = [test for test in item.tests.filter(state__in=Test.LIVE) if test.results]
    if not tests:
        raise Refused(_("%(number)s has no result to show yet.") % {"number": item.number})
    with snapshots.printing_in(item.request.language, lab):
        return {**snapshots.of_item(item, tests, lab), "is_draft": True, "issue": {"number": item.number}}


def _on_item_approved(item: Item, user: User, **_kwargs: Any) -> None:
    # Not issuing keeps the item on the supervisors' home page, awaiting its certificate.
    if _unsettled(item):
        return
    lab = Lab.current()
    proposal = propose(item, lab)
    previous, reasons = proposal.previous, []
    if previous and previous.status == Certificate.Status.WITHDRAWN:
        retested = item.tests.filter(pk__in=previous.test_ids, state=Test.State.WITHDRAWN).order_by("pk")
        if not retested:
            return  # a supervisor withdrew the certificate itself, so only a supervisor brings its results back
        reasons = [previous.end_reason, *(test.reason for test in retested)]
    with snapshots.printing_in(item.request.language, lab):
        reason = " · ".join(dict.fromkeys(reasons)) or (_("Further tests were completed.") if previous else "")
    _issue_item(user, item, lab, proposal, reason, signs=False)


def _on_test_cancelled(test: Test, **_kwargs: Any) -> None:
    """A test that was added by mistake leaves the item as its certificate had it."""
    item = test.item
    if item.status != Item.Status.APPROVED or not (certificate := latest(item)) or certificate.is_partial:
        return
    if set(certificate.test_ids) == set(item.tests.filter(state__in=Test.LIVE).values_list("pk", flat=True)):
        stands = certificate.status == Certificate.Status.VALID
        items.set_status(item, Item.Status.ISSUED if stands else Item.Status.WITHDRAWN)


def _on_test_withdrawn(test: Test, user: User, reason: str, **_kwargs: Any) -> None:
    certificate = latest(test.item)
    if certificate and certificate.status == Certificate.Status.VALID and test.pk in certificate.test_ids:
        end(user, certificate, Certificate.Status.WITHDRAWN, reason)


def _unsettled(item: Item) -> bool:
    return item.tests.filter(state=Test.State.APPROVED).exclude(changed_basis="").exists()


def _issue_item(user: User, item: Item, lab: Lab, proposal: Proposal, reason: str, *, signs: bool) -> Certificate:
    certificate = freeze(user, item, lab, proposal, reason, signs=signs)
    if not certificate.is_partial:
        items.set_status(item, Item.Status.ISSUED)
    return certificate


def freeze(user: User, record: Model, lab: Lab, proposal: Proposal, reason: str, *, signs: bool) -> Certificate:
    """Number and store a proposal. The caller has checked the role, and locked the record."""
    previous, now, code = proposal.previous, timezone.now(), codes.new_code()
    if previous and previous.status == Certificate.Status.VALID:
        end(user, previous, Certificate.Status.SUPERSEDED, reason)
    revision = previous.revision + 1 if previous else 1
    number = f"{previous.first_number}-R{revision}" if previous else numbering.next_number("C", now)
    with snapshots.printing_in(proposal.content["language"], lab):
        particulars = {
            "number": number,
            "revision": revision,
            "issued_at": now.isoformat(),
            "issued_on": days.print_day(now),
            "code": codes.printed(code),
            "verify_url": lab.public_url and lab.public_url + reverse("certificates:verify", args=[code]),
            "verify_page": lab.public_url and lab.public_url + reverse("certificates:look_up"),
            "signature": snapshots.signature(_("Issue authorised by"), user, now) if signs else None,
            "replaces": previous and previous.number,
            "reason": reason,
            "changes": proposal.changes,
        }
    certificate = Certificate.objects.create(
        number=number,
        revision=revision,
        replaces=previous,
        subject=subject_of(record),
        item=record if isinstance(record, Item) else None,
        language=proposal.content["language"],
        is_partial=bool(proposal.content["outstanding"]),
        code=code,
        snapshot={**proposal.content, "issue": particulars},
        issued_at=now,
        issued_by=user,
        **snapshots.listed(proposal.content),
    )
    history.log(user, "issued", certificate, reason=reason)
    jobs.enqueue(RENDER_JOB, certificate.pk)
    return certificate


def end(user: User, certificate: Certificate, status: str, reason: str) -> None:
    certificate.status, certificate.ended_at, certificate.end_reason = status, timezone.now(), reason
    certificate.version += 1
    certificate.save(update_fields=["status", "ended_at", "end_reason", "version"])
    history.log(user, str(status), certificate, reason=reason)
    certificate_ended.send(Certificate, certificate=certificate, user=user)
