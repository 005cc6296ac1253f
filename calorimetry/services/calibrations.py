"""Starting, approving, ending and withdrawing a calibration."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calorimetry import record
from calorimetry.models import Calibration, Run, TapeRoll
from calorimetry.services import dependents
from calorimetry.standing import Life, tests_resting_on
from certificates import services as certificates
from certificates.models import Certificate
from lab import history, wording
from lab.access import require
from lab.errors import Refused, Stale
from lab.models import Lab, Role, User
from lab.reading.text import fold
from lab.services import entry, records
from lab.services.signing import confirm_password
from lab.wording import Text
from standards.bomb.series import Status

# What can be changed, and so whose calibrations it ends.
PARTS = {
    "bomb": gettext_lazy("The bomb, or a part of it"),
    "bucket": gettext_lazy("The bucket, or a part of it"),
    "calorimeter": gettext_lazy("The calorimeter, its thermometer or the procedure"),
}
_LARGEST_BOMB_L = 2

wording.register(
    {
        "history.part_changed": gettext_lazy("Ended by a part change"),
        "field.changed_part": gettext_lazy("What was changed"),
        **{f"choice.changed_part.{part}": label for part, label in PARTS.items()},
    }
)


@transaction.atomic
def start(user: User, calibration: Calibration, values: records.Values, version: int | None = None) -> Calibration:
    """Begin a series for one bomb and bucket of the calorimeter that the unsaved `calibration` names."""
    require(user, Role.ANALYST)
    parts = fold(values["bomb"]), fold(values["bucket"])
    earlier = records.locked(calibration.calorimeter).calibrations.all()
    if any(parts == (fold(other.bomb), fold(other.bucket)) and not other.ended_at for other in earlier):
        raise Refused(_("This bomb and bucket already have a calibration."), "bomb")
    if not 0 < values["bomb_volume_l"] <= _LARGEST_BOMB_L:
        raise Refused(_("Give the volume in litres, such as 0.35."), "bomb_volume_l")
    return records.save(user, calibration, {name: values[name] for name in ("bomb", "bomb_volume_l", "bucket")})


def why_not_approve(user: User, life: Life, lab: Lab) -> Text | None:
    if life.now.status is not Status.READY:
        return _("This series is not waiting for approval.")
    if _took_part(user, life) and not lab.allow_self_approval:
        return _("You entered or corrected runs of this series, so another supervisor must approve it.")
    return None


def approve(
    user: User,
    calibration: Calibration,
    password: str,
    version: int | None = None,
    *,
    language: str = "",
    acknowledged: bool = False,
) -> Calibration:
    """Make the series' W valid from now, and issue its signed record. `acknowledged` covers its runs' deviations."""
    require(user, Role.SUPERVISOR)
    confirm_password(user, password)
    lab = Lab.current()
    with transaction.atomic(), lab.localised():
        life = Life.of(records.locked(calibration))
        calibration = life.calibration
        if obstacle := why_not_approve(user, life, lab):
            raise Refused(obstacle)
        _check_seen(calibration, version)
        deviations = sum(len(life.deviations_of(run)) for run in life.first_series)
        if deviations and not acknowledged:
            raise Refused(_("Acknowledge the deviations of these runs before you approve them."), "acknowledged")
        calibration.approved_by, calibration.approved_at = user, timezone.now()
        calibration.self_approved = _took_part(user, life)
        changes: history.Changes = {"acknowledged": [None, deviations]} if deviations else {}
        changes["energy_equivalent_j_c"] = [None, Life.of(calibration).shown_w]
        _store(user, calibration, "self_approved" if calibration.self_approved else "approved", changes)
        issue_record(user, calibration, language or lab.language)
    return calibration


def reissue(
    user: User, calibration: Calibration, password: str, reason: str, version: int | None = None, *, language: str
) -> Certificate:
    """Sign a new revision of the record, with the checks made since."""
    require(user, Role.SUPERVISOR)
    confirm_password(user, password)
    with transaction.atomic():
        calibration = records.locked(calibration)
        if calibration.withdrawn_at or not calibration.approved_at:
            raise Refused(_("Only an approved calibration that is not withdrawn has a record."))
        _check_seen(calibration, version)
        calibration.version += 1
        calibration.save()
        return issue_record(user, calibration, language, records.needed_reason(reason))


@transaction.atomic
def change_part(
    user: User, calibration: Calibration, part: str, reason: str, version: int | None = None
) -> Calibration:
    """End every calibration that uses the changed part, and start a new series for each. Returns this one's.

    Results from before the change stand.
    """
    require(user, Role.ANALYST)
    reason = records.needed_reason(reason)
    if part not in PARTS:
        raise Refused(_("Choose what was changed."), "part")
    live = Calibration.objects.filter(calorimeter=calibration.calorimeter_id, ended_at=None)
    others = {other.pk: other for other in live.select_for_update(no_key=True)}
    if calibration.pk not in others:
        raise Refused(_("This calibration has already ended."))
    records.check_version(others[calibration.pk], version)
    successors = {}
    for other in others.values():
        if part == "calorimeter" or fold(getattr(other, part)) == fold(getattr(calibration, part)):
            other.ended_at, other.ended_because = timezone.now(), reason
            _store(user, other, "part_changed", {"changed_part": [None, part]}, reason)
            successors[other.pk] = _successor(user, other)
    return successors[calibration.pk]


@transaction.atomic
def withdraw(user: User, calibration: Calibration, reason: str, version: int | None = None) -> Calibration:
    """Declare that its W never held. Open tests are recalculated, submitted ones returned, approved ones listed."""
    calibration = dependents.mark_withdrawn(user, calibration, reason, version)
    calibration.ended_at = calibration.ended_at or calibration.withdrawn_at
    calibration.save(update_fields=["ended_at"])
    document = certificates.latest(calibration)
    if document and document.status == Certificate.Status.VALID:
        certificates.withdraw(user, document, calibration.withdrawn_because)
    entry.basis_changed(user, tests_resting_on(calibration), "cause.calibration_withdrawn")
    measured = TapeRoll.objects.filter(runs__calibration=calibration, runs__kind=Run.Kind.TAPE).distinct()
    dependents.recalculate_checks(user, measured)
    if check := calibration.runs.filter(kind=Run.Kind.ISOOCTANE).defer("readings").first():
        dependents.isooctane_changed(user, calibration, check.fired_at)
    return calibration


def _successor(user: User, ended: Calibration) -> Calibration:
    parts = {name: getattr(ended, name) for name in ("bomb", "bomb_volume_l", "bucket")}
    return records.create(user, Calibration(calorimeter=ended.calorimeter, starts_at=ended.ended_at, **parts))


def _took_part(user: User, life: Life) -> bool:
    return any(user.pk in run.editor_ids for run in life.runs)


def _check_seen(calibration: Calibration, version: int | None) -> None:
    if version not in (None, calibration.version):
        raise Stale(calibration.version, _("The calibration changed after you opened the page. Review it again."))


def _store(
    user: User, calibration: Calibration, action: str, changes: history.Changes | None = None, reason: str = ""
) -> None:
    calibration.version += 1
    calibration.save()
    history.log(user, action, calibration, changes, reason=reason)


def issue_record(user: User, calibration: Calibration, language: str, reason: str = "") -> Certificate:
    def content(lab: Lab) -> dict:
        return record.content(Life.of(calibration), lab, reissued_by=user if reason else None)

    return certificates.issue_record(user, calibration, language, content, reason)
