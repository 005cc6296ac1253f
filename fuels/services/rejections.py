"""After a rejection on receipt: telling the client, and taking it back."""

from collections.abc import Collection

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from certificates import snapshots
from certificates.delivery import ATTEMPTS, letters, sending
from certificates.delivery import services as delivery
from fuels.models import Notice, Sample
from lab import days, history, jobs, wording
from lab.access import require
from lab.errors import Refused
from lab.methods import Json
from lab.models import Contact, Event, Item, Lab, Role, Test, User
from lab.services import calculation, entry, items, records
from lab.templatetags.lab import words

NOTICE_JOB = "fuels.notice"
_REJECTED, _TAKEN_BACK = "rejected", "rejection_taken_back"

wording.register(
    {
        f"history.{_TAKEN_BACK}": gettext_lazy("Rejection taken back"),
        "history.reopened": gettext_lazy("Opened again"),
    }
)


def register() -> None:
    jobs.register(NOTICE_JOB, gettext_lazy("Sending an email"), _send, attempts=ATTEMPTS)


@transaction.atomic
def take_back(user: User, sample: Sample, reason: str, version: int | None = None) -> Sample:
    """Open again the tests that the rejection cancelled. Whoever was emailed of it is told."""
    require(user, Role.SUPERVISOR)
    item, reason = items.lock(sample), records.needed_reason(reason)
    if item.status != Item.Status.REJECTED:
        raise Refused(_("%(number)s is not rejected.") % {"number": item.number})
    records.check_version(item, version)
    if item.specific.custody:
        message = _("%(number)s has left the laboratory. Record its storage place first, if it is back.")
        raise Refused(message % {"number": item.number})
    rejection = last_step(sample)
    cancelled = item.tests.filter(state=Test.State.CANCELLED, reason=item.specific.rejection_reason)
    # The last of each method, as an earlier one may have been cancelled in the same words.
    tests = {test.method_key: test for test in cancelled}.values()
    values = {"status": (Item.Status.OPEN if tests else Item.Status.CANCELLED).value, "rejection_reason": ""}
    sample = records.update(user, sample, values, action=_TAKEN_BACK, reason=reason)
    for test in map(items.lock_test, tests):
        test.state, test.reason = Test.State.OPEN, ""
        calculation.refresh(test)
        entry.move(user, test, "reopened")
    for sent in Notice.objects.filter(event=rejection, outcome=Notice.Outcome.SENT):
        _correct(sent)
    return sample


def last_step(sample: Item) -> Event | None:
    """Its rejection, or the taking back of that."""
    return Event.objects.filter(item=sample.pk, action__in=[_REJECTED, _TAKEN_BACK]).order_by("-pk").first()


def document(sample: Sample, lab: Lab) -> Json:
    """The notice of its last step, for `render_pdf`, in the language of its request."""
    event = _needed_step(sample)
    with snapshots.printing_in(sample.request.language, lab):
        title, paragraphs = _wording(event)
        return snapshots.of_record(lab, title) | {
            "parties": snapshots.parties(sample),
            "statements": paragraphs,
            "issue": {"number": sample.number, "issued_on": days.print_day(event.at)},
            "recorded_by": snapshots.signature(_("Recorded by"), event.user, event.at),
        }


@transaction.atomic
def email_notice(user: User, sample: Sample, contacts: Collection[Contact]) -> list[Notice]:
    """Send the notice of its last step to those of `contacts` who have not had it."""
    item = items.lock(sample)
    contacts, event = delivery.checked_recipients(user, item.request.client_id, contacts), _needed_step(sample)
    served = Notice.objects.filter(event=event).exclude(outcome=Notice.Outcome.REFUSED).values_list("email", flat=True)
    due = {contact.email: contact for contact in contacts if contact.email not in served}
    if not due:
        raise Refused(_("The notice has already gone to them, or is on its way."))
    for email in due:
        history.log(user, "email_requested", sample, {"recipient": [None, email]})
    return [_queue(event, contact, email) for email, contact in due.items()]


def _needed_step(sample: Item) -> Event:
    if (event := last_step(sample)) is None:
        raise Refused(_("%(number)s is not rejected.") % {"number": sample.number})
    return event


def _wording(event: Event) -> tuple[str, list[str]]:
    values = {"number": event.label, "day": days.print_day(event.at)}
    if event.action == _TAKEN_BACK:
        said = _("On %(day)s, the rejection of sample %(number)s was taken back. Please disregard our earlier notice.")
        return _("Rejection taken back"), [said % values, f"{_('Reason')}: {words(event.reason)}"]
    said = _("On %(day)s, sample %(number)s was rejected on receipt. It will not be tested, and gets no certificate.")
    return _("Notice of rejection"), [said % values, f"{_('Reason')}: {words(event.changes['rejection_reason'][1])}"]


def _queue(event: Event, contact: Contact, email: str) -> Notice:
    notice = Notice.objects.create(event=event, contact=contact, email=email)
    jobs.enqueue(NOTICE_JOB, notice.pk)
    return notice


def _correct(sent: Notice) -> None:
    """Tell its recipient of the step that has overtaken it."""
    assert sent.event.item is not None
    latest = _needed_step(sent.event.item)
    if latest != sent.event and not Notice.objects.filter(event=latest, email=sent.email).exists():
        _queue(latest, sent.contact, sent.email)


def _send(key: str) -> None:
    notice = Notice.objects.select_related("event", "contact__client").get(pk=key)
    if notice.outcome:
        return
    sample, lab, contact = Sample.objects.get(item_ptr=notice.event.item_id), Lab.current(), notice.contact
    if last_step(sample) != notice.event:
        Notice.objects.filter(pk=notice.pk).update(outcome=Notice.Outcome.DROPPED)
        return
    with snapshots.printing_in(contact.language or contact.client.language, lab):
        title, paragraphs = _wording(notice.event)
        rows = (row for party in snapshots.parties(sample) for row in party["rows"])
        # The request may have been moved to another client since they were first told.
        shown = ("reference", "number", "description") if contact.client_id == sample.request.client_id else ("number",)
        content = {"name": contact.name, "paragraphs": paragraphs, "facts": [r for r in rows if r["key"] in shown]}
        identity = f"{sample.number}:{notice.event.at.isoformat()}:{notice.pk}"
        refusal = sending.hand_over(
            lab, lambda: letters.compose(lab, notice.email, f"{title} · {sample.number}", content, identity)
        )
    with transaction.atomic():
        items.lock(sample)
        notice.outcome = Notice.Outcome.REFUSED if refusal else Notice.Outcome.SENT
        notice.save()
        history.log(None, f"email_{notice.outcome}", sample, {"recipient": [None, notice.email]}, reason=refusal[:500])
        if not refusal:
            _correct(notice)
