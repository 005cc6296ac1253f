"""A form that is sent twice, by a double click, a reload or the Back button, makes one record."""

import hashlib
import json
from collections.abc import Callable
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from lab.access import LabRequest
from lab.models import SentForm

_KEPT_FOR = timedelta(days=30)
# So soon after, the same content is the same record even if the form was opened anew.
_SOON = timedelta(minutes=5)
# Django masks it differently on every page that it draws.
_TOKEN = "csrfmiddlewaretoken"


def once(request: LabRequest, create: Callable[[], str], *, same_page_only: bool = False) -> tuple[str, bool]:
    """`create` makes the record and gives the address to go to. Returns that address, and whether the record is new.

    It runs first, so that its own refusals are heard, and is undone if this form has made a record before.
    """
    page, now = _sha256(request.POST.get(_TOKEN, "").encode()), timezone.now()
    if same_page_only and _TOKEN not in request.POST:
        return create(), True
    content = _content(request)
    with transaction.atomic():
        own = {"page_sha256": page, "leads_to": (address := create()), "sent_at": now}
        # A twin that is under way waits on the unique constraint, and then finds the finished row.
        sent, is_first = SentForm.objects.select_for_update().get_or_create(sha256=content, defaults=own)
        if not is_first:
            if sent.page_sha256 == page or (now - sent.sent_at < _SOON and not same_page_only):
                transaction.set_rollback(True)
                return sent.leads_to, False
            SentForm.objects.filter(pk=sent.pk).update(**own)
        SentForm.objects.filter(sent_at__lt=now - _KEPT_FOR).delete()
    return address, True


def _content(request: LabRequest) -> str:
    typed = sorted(pair for pair in request.POST.lists() if pair[0] != _TOKEN and "password" not in pair[0])
    attached = []
    for name, files in request.FILES.lists():
        for file in files:
            attached.append((name, file.name, _sha256(b"".join(file.chunks()))))
            file.seek(0)
    return _sha256(json.dumps([request.user.pk, request.path, typed, attached]).encode())


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
