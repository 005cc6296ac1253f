"""Taking over a calibration that was made before the lab kept its records here: its past series, or its W alone."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calorimetry import existing
from calorimetry.models import Calibration
from calorimetry.services import calibrations
from lab import history, wording
from lab.access import require
from lab.errors import Refused
from lab.models import Lab, Role, StoredFile, User
from lab.services import records
from lab.services.signing import confirm_password
from lab.wording import Text

wording.register({"history.taken_over": gettext_lazy("Existing W taken over and signed")})


def why_not(calibration: Calibration) -> Text | None:
    if calibration.approved_at or calibration.ended_at:
        return _("Only a calibration that has not begun can be taken over.")
    if calibration.runs.accepted().exists():
        return _("This series already has runs. Exclude them first, or complete it.")
    return None


@transaction.atomic
def past_series(
    user: User, calibration: Calibration, record: str, file: StoredFile | None = None, version: int | None = None
) -> Calibration:
    """Its runs are then entered with their corrected rises, held to every rule, and approved as any series is."""
    require(user, Role.SUPERVISOR)
    values = _origin(Calibration.Origin.PAST_SERIES, record, file)
    calibration = _unbegun(calibration)
    return records.update(user, calibration, values, version)


def existing_w(
    user: User,
    calibration: Calibration,
    password: str,
    stated: Mapping[str, Decimal | date | int | None],
    record: str,
    file: StoredFile | None = None,
    version: int | None = None,
    *,
    language: str = "",
    acknowledged: bool = False,
) -> Calibration:
    """Make the W that `stated` describes valid from now, and issue its signed record. See `existing.read`."""
    require(user, Role.SUPERVISOR)
    confirm_password(user, password)
    lab = Lab.current()
    with transaction.atomic(), lab.localised():
        calibration = _unbegun(calibration)
        values = _origin(Calibration.Origin.EXISTING_W, record, file) | {"stated": existing.read(stated, calibration)}
        if (deviations := existing.deviations(values["stated"])) and not acknowledged:
            worded = " ".join(map(wording.word, deviations))
            raise Refused(f"{worded} {_('Correct this, or acknowledge it.')}", "acknowledged")
        calibration = records.update(user, calibration, values, version)
        calibration.approved_by, calibration.approved_at = user, timezone.now()
        calibration.save(update_fields=["approved_by", "approved_at"])
        history.log(user, "taken_over", calibration, {"acknowledged": [None, len(deviations)]} if deviations else {})
        calibrations.issue_record(user, calibration, language or lab.language)
    return calibration


def _unbegun(calibration: Calibration) -> Calibration:
    calibration = records.locked(calibration)
    if obstacle := why_not(calibration):
        raise Refused(obstacle)
    return calibration


def _origin(origin: str, record: str, file: StoredFile | None) -> dict[str, Any]:
    if not record.strip():
        raise Refused(_("Name the record, so that an assessor can find it."), "record")
    return {"origin": origin, "origin_record": record.strip(), "origin_file": file}
