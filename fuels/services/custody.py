"""Where a sample is kept, and how it leaves the lab."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fuels.models import Sample
from lab import circumstances, days, wording
from lab.access import require
from lab.errors import Refused
from lab.models import Item, Lab, Role, Test, User
from lab.services import entry, items, records

wording.register(
    {
        "history.stored": gettext_lazy("Storage place recorded"),
        "history.released": gettext_lazy("Left the laboratory"),
        "history.rejected": gettext_lazy("Rejected on receipt"),
    }
)


@transaction.atomic
def store(user: User, samples: Iterable[Sample], place: str) -> None:
    """Record where they are kept. For one that was recorded as gone, this is its coming back."""
    require(user, Role.ANALYST)
    if not place.strip():
        raise Refused(_("Say where they are kept."), "storage_place")
    values = {"storage_place": place.strip(), "custody": "", "left_on": None, "custody_note": ""}
    for sample in sorted(samples, key=lambda sample: sample.pk):
        items.lock(sample)
        _reindex(records.update(user, sample, values, action="stored"))


@transaction.atomic
def release(user: User, samples: Iterable[Sample], custody: str, day: date | None = None, note: str = "") -> None:
    """Record that they were disposed of or returned, all or none."""
    require(user, Role.ANALYST)
    if custody not in Sample.Custody.values:
        raise Refused(_("Choose disposal or return."), "custody")
    with Lab.current().localised():
        day = day or timezone.localdate()
        if day > timezone.localdate():
            raise Refused(_("This date lies in the future."), "left_on")
        for sample in sorted(samples, key=lambda sample: sample.pk):
            named = {"number": sample.number}
            if items.lock(sample).status == Item.Status.OPEN:
                raise Refused(_("%(number)s still has an open test. Submit or cancel it first.") % named)
            if day < days.local_day(sample.received_at):
                raise Refused(_("%(number)s was received after this date.") % named, "left_on")
            if (tested_on := _last_tested(sample)) and day < tested_on:
                message = _("%(number)s was tested on %(day)s, after this date.")
                raise Refused(message % (named | {"day": days.show_day(tested_on)}), "left_on")
            values = {"storage_place": "", "custody": custody, "left_on": day, "custody_note": note.strip()}
            _reindex(records.update(user, sample, values, action="released"))
            outdated = filter(circumstances.is_outdated_by_custody, Test.objects.filter(item=sample.pk))
            entry.basis_changed(user, outdated, "cause.leaving_changed", always=True)


def why_not_reject(item: Item, tests: Iterable[Test]) -> str | None:
    if item.status == Item.Status.REJECTED:
        return _("%(number)s is already rejected.") % {"number": item.number}
    if any(test.submitted_at for test in tests):
        return _("%(number)s has been tested, so it can no longer be rejected on receipt.") % {"number": item.number}
    return None


@transaction.atomic
def reject(user: User, sample: Sample, reason: str, version: int | None = None) -> Sample:
    """Refuse a sample that is unfit for testing. It keeps its number, and its tests are cancelled."""
    require(user, Role.ANALYST)
    item, reason = items.lock(sample), records.needed_reason(reason)
    tests = list(item.tests.all())
    if obstacle := why_not_reject(item, tests):
        raise Refused(obstacle)
    records.check_version(item, version)
    status = item.status  # for the history: cancelling its tests is a part of this step
    for test in tests:
        if test.state == Test.State.OPEN:
            entry.cancel(user, test, reason)
    items.set_status(items.lock(sample), status)
    values = {"status": Item.Status.REJECTED.value, "rejection_reason": reason}
    return records.update(user, sample, values, action="rejected")


def _last_tested(sample: Sample) -> date | None:
    """Once it is gone, a result may still be calculated, and that does not bar correcting the date."""
    is_gone = Sample.objects.filter(pk=sample.pk).exclude(custody="").exists()
    tests = Test.objects.filter(item=sample.pk, state__in=Test.LIVE)
    return max((day for t in tests if t.method.needs_item or not is_gone for day in t.method.days_of(t)), default=None)


def _reindex(sample: Sample) -> None:
    sample.index()
    Item.objects.filter(pk=sample.pk).update(search_text=sample.search_text)
