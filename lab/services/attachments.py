"""Attaching files to a request, an item or a test. Once any test under that record is approved, its files stay."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, When
from django.utils import timezone
from django.utils.translation import gettext as _

from lab import file_kinds, history
from lab.access import require
from lab.errors import Refused
from lab.models import Attachment, Item, Role, StoredFile, Test, TestRequest, User
from lab.models.attachments import Holder
from lab.services import records

ATTACHED, ATTACHED_LATE, REMOVED = "file_attached", "file_attached_late", "file_removed"
MAX_NOTE = 200
# A test that was withdrawn since keeps its approval's date, and its files.
_EVER_APPROVED = Q(approved_at__isnull=False)


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes
    content_type: str

    @classmethod
    def checked(cls, name: str, content: bytes) -> "Upload":
        kind = file_kinds.judge(content)
        return cls(file_kinds.safe_name(name, kind), content, kind.content_type)


@transaction.atomic
def attach(user: User, holder: Holder, uploads: Sequence[Upload], note: str = "") -> list[tuple[Attachment, bool]]:
    """Each upload's attachment, and whether it is new: the same bytes are not attached to one record twice."""
    require(user, Role.ANALYST)
    if len(note := " ".join(note.replace("\0", "").split())) > MAX_NOTE:
        raise Refused(_("A note has at most 200 characters."), "note")
    _lock(holder)
    is_late, outcomes = is_approved(holder), []
    for upload in uploads:
        sha256 = hashlib.sha256(upload.content).hexdigest()
        if same := Attachment.objects.filter(**_links(holder), sha256=sha256, removed_at=None).first():
            outcomes.append((same, False))
            continue
        described = {"name": upload.name, "content_type": upload.content_type, "sha256": sha256}
        # One delivery note on twelve samples is stored once.
        file = StoredFile.objects.filter(**described).only("pk").first()
        attachment = Attachment.objects.create(
            **_links(holder),
            **described,
            file=file or StoredFile.keep(upload.name, upload.content, upload.content_type),
            size_bytes=len(upload.content),
            note=note,
            added_by=user,
            is_after_approval=is_late,
        )
        changes: history.Changes = {"attachment": [None, upload.name], "attachment_sha256": [None, sha256]}
        history.log(user, ATTACHED_LATE if is_late else ATTACHED, holder, changes, reason=note)
        outcomes.append((attachment, True))
    if any(is_new for _attachment, is_new in outcomes):
        _outdate_reviews(holder)
    return outcomes


@transaction.atomic
def remove(user: User, attachment: Attachment, reason: str) -> Attachment:
    """It leaves the lists. The row and the file stay, for a supervisor to open."""
    require(user, Role.ANALYST)
    _lock(holder := attachment.holder)
    attachment = Attachment.objects.get(pk=attachment.pk)
    if attachment.removed_at:
        raise Refused(_("This file was already removed."))
    if is_approved(holder):
        raise Refused(_("After approval a file cannot be removed or replaced. Attach the right one, with a note."))
    attachment.removed_at, attachment.removal_reason = timezone.now(), records.needed_reason(reason)
    attachment.save(update_fields=["removed_at", "removal_reason"])
    changes: history.Changes = {"attachment": [attachment.name, None], "attachment_sha256": [attachment.sha256, None]}
    history.log(user, REMOVED, holder, changes, reason=attachment.removal_reason)
    _outdate_reviews(holder)
    return attachment


def content_of(user: User, attachment: Attachment) -> bytes:
    require(user, Role.VIEWER)
    if attachment.removed_at and not user.has_role(Role.SUPERVISOR):
        raise PermissionDenied(_("This file was removed. Only a supervisor can open it."))
    return bytes(attachment.file.content)


def is_approved(holder: Holder) -> bool:
    return _tests_under(holder).filter(_EVER_APPROVED).exists()


def listed() -> QuerySet[Attachment]:
    """Oldest first, each with `is_frozen`."""
    approved = Test.objects.filter(_EVER_APPROVED)
    is_frozen = Case(
        When(test__isnull=False, then=Exists(approved.filter(pk=OuterRef("test")))),
        When(item__isnull=False, then=Exists(approved.filter(item=OuterRef("item")))),
        default=Exists(approved.filter(item__request=OuterRef("request"))),
    )
    rows = Attachment.objects.annotate(is_frozen=is_frozen).select_related("added_by", "test")
    return rows.defer("test__entry", "test__inputs", "test__results").order_by("pk")


def of(holder: Holder) -> QuerySet[Attachment]:
    """An item's come with those of its tests and of its request."""
    if isinstance(holder, Item):
        return of_items([holder])
    return listed().filter(**_links(holder))


def of_items(items: Iterable[Item]) -> QuerySet[Attachment]:
    ids = {item.pk: item.request_id for item in items}
    return listed().filter(Q(item__in=list(ids)) | Q(request__in=set(ids.values())))


def _links(holder: Holder) -> dict[str, Any]:
    if isinstance(holder, TestRequest):
        return {"request_id": holder.pk}
    if isinstance(holder, Test):
        return {"item_id": holder.item_id, "test_id": holder.pk}
    return {"item_id": holder.pk, "test_id": None}


def _tests_under(holder: Holder) -> QuerySet[Test]:
    path = "item__request" if isinstance(holder, TestRequest) else "pk" if isinstance(holder, Test) else "item"
    return Test.objects.filter(**{path: holder.pk})


def _lock(holder: Holder) -> None:
    """The locks that an approval takes, in its order."""
    if isinstance(holder, TestRequest):
        records.locked(holder)
        items = Item.objects.filter(request=holder.pk)
    else:
        items = Item.objects.filter(pk=_links(holder)["item_id"])
    list(items.select_for_update(no_key=True).order_by("pk").values_list("pk"))


def _outdate_reviews(holder: Holder) -> None:
    """Nobody approves from a page that showed other files."""
    _tests_under(holder).filter(state=Test.State.SUBMITTED).update(version=F("version") + 1)
