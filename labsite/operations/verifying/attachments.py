"""Each attachment against its stored file, and against what the history says was attached and removed."""

from collections import Counter

from django.db.models import F

from lab.models import Attachment, Event
from lab.services.attachments import ATTACHED, ATTACHED_LATE, REMOVED
from labsite.operations.verifying.report import Report

# The action, the kind of record and its id, and the file's name and hash.
_Step = tuple[str, str, int, str, str]
_KINDS = {"lab.testrequest": "request", "lab.test": "test"}


def check(report: Report) -> None:
    stored: Counter[_Step] = Counter()
    for file in Attachment.objects.iterator():
        kind = "test" if file.test_id else "item" if file.item_id else "request"
        own = (kind, getattr(file, f"{kind}_id"), file.name, file.sha256)
        stored[ATTACHED_LATE if file.is_after_approval else ATTACHED, *own] += 1
        stored[REMOVED, *own] += bool(file.removed_at)
    for file in Attachment.objects.exclude(sha256=F("file__sha256")):
        report.faults.append(f"{file.holder}: the attachment {file.name} is not the file that was attached")
    told: Counter[_Step] = Counter()
    for event in Event.objects.filter(action__in=[ATTACHED, ATTACHED_LATE, REMOVED]).iterator():
        with report.reading(f"Event {event.pk}"):
            name, sha256 = (
                event.changes[path][event.action != REMOVED] for path in ("attachment", "attachment_sha256")
            )
            told[event.action, _KINDS.get(event.model, "item"), event.record_id, name, sha256] += 1
    differing = {step[1:4] for step in (stored - told) + (told - stored)}
    for kind, pk, name in sorted(differing):
        report.faults.append(f"The attachment {name} of {kind} {pk} is not as the history has it")
