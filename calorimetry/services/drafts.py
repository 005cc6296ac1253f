"""Keeping an unfinished run. Nothing in a draft is judged until it is saved as a run."""

from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calorimetry.models import Draft, Run
from lab import history, wording
from lab.access import require
from lab.errors import Refused
from lab.models import Role, User
from lab.services import entry, records

_CONTENT = ("calibration", "numbers", "fired_at", "typed", "file")

wording.register(
    {"history.draft_saved": gettext_lazy("Draft saved"), "history.draft_discarded": gettext_lazy("Draft discarded")}
)


@transaction.atomic
def save(user: User, draft: Draft, version: int | None = None) -> Draft:
    """Store an unsaved draft, in place of any with its submission key. `version` is of the one that the user saw."""
    require(user, Role.ANALYST)
    records.locked(draft.calibration.calorimeter)
    if draft.test and (reason := entry.why_locked(draft.test)):
        raise Refused(reason)
    if Run.objects.filter(submission_key=draft.submission_key).exists():
        raise Refused(_("This run has been saved already. Open it to correct it."))
    before: dict[str, Any] = {}
    if stored := Draft.objects.select_for_update().filter(submission_key=draft.submission_key).first():
        _check_open(stored, draft.as_run())
        if all(getattr(stored, name) == getattr(draft, name) for name in _CONTENT):
            return stored
        records.check_version(stored, version)
        before = _described(stored)
        draft.pk, draft.version, draft.editor_ids = stored.pk, stored.version + 1, stored.editor_ids
    draft.saved_by, draft.saved_at, draft.editor_ids = user, timezone.now(), sorted({*draft.editor_ids, user.pk})
    draft.save()
    _log(user, "draft_saved", draft, history.difference(before, _described(draft)))
    return draft


@transaction.atomic
def discard(user: User, draft: Draft, reason: str, version: int | None = None) -> Draft:
    """It stays in the history with the reason, as a firing that is given up must."""
    require(user, Role.ANALYST)
    draft = records.locked(draft)
    _check_open(draft, draft.as_run())
    records.check_version(draft, version)
    reason = records.needed_reason(reason)
    _close(draft)
    _log(user, "draft_discarded", draft, {}, reason)
    return draft


def close_for(run: Run) -> None:
    """As the run is recorded. Whoever typed into its draft counts as one who entered it."""
    if run.submission_key is None:
        return
    if draft := Draft.objects.select_for_update().filter(submission_key=run.submission_key).first():
        _check_open(draft, run)
        run.editor_ids = sorted({*run.editor_ids, *draft.editor_ids})
        _close(draft)


def _check_open(draft: Draft, run: Run) -> None:
    if draft.closed_at or (draft.kind, draft.test_id) != (run.kind, run.test_id):
        raise Refused(_("This draft has been finished or discarded."))


def _close(draft: Draft) -> None:
    draft.closed_at, draft.version = timezone.now(), draft.version + 1
    draft.save(update_fields=["closed_at", "version"])


def _described(draft: Draft) -> dict[str, Any]:
    links = records.described(draft)
    return {name: links[name] for name in ("calibration", "fired_at", "file")} | draft.numbers


def _log(user: User, action: str, draft: Draft, changes: history.Changes, reason: str = "") -> None:
    history.log(user, action, draft, changes, reason=reason, item=draft.test.item if draft.test else None)
