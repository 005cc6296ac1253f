"""Carrying a change in a calibration or a tape roll through to all that rests on it."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from typing import TypeVar

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calorimetry import basis, firings
from calorimetry.models import Calibration, Run, TapeRoll
from calorimetry.standing import Life, check_passed, tests_resting_on
from lab import history, wording
from lab.access import require
from lab.errors import Refused
from lab.models import Role, Test, User
from lab.services import entry, records
from standards.findings import Refusal

W = TypeVar("W", Calibration, TapeRoll)

wording.register(
    {
        "cause.calibration_changed": _("A run of the calibration was corrected, excluded or entered late."),
        "cause.calibration_withdrawn": _("The calorimeter's calibration was withdrawn."),
        "cause.isooctane_changed": _("An isooctane check was corrected, excluded or entered late."),
        "cause.roll_changed": _("The value of the tape roll changed."),
        "cause.roll_withdrawn": _("The tape roll was withdrawn."),
    }
)


def mark_withdrawn(user: User, record: W, reason: str, version: int | None) -> W:
    """The first step of a withdrawal. Returns the record locked; the caller then carries the change through."""
    require(user, Role.SUPERVISOR)
    record = records.locked(record)
    if record.withdrawn_at:
        raise Refused(_("It is already withdrawn."))
    records.check_version(record, version)
    record.withdrawn_at, record.withdrawn_because = timezone.now(), records.needed_reason(reason)
    record.version += 1
    record.save()
    history.log(user, "withdrawn", record, reason=record.withdrawn_because)
    return record


def calibration_changed(
    user: User, calibration: Calibration, since: datetime, cause: str = "cause.calibration_changed"
) -> None:
    """Its runs changed from `since` on. Later runs keep their six; their values and flags are brought up to date."""
    life = Life.of(calibration)
    later = Run.objects.filter(calibration=calibration, fired_at__gte=since).exclude(kind=Run.Kind.BENZOIC)
    changed = []
    for run in later.accepted().for_lists():
        before, run.basis = run.basis, basis.reassessed(run, life, run.basis)
        if run.basis != before:
            _recalculate(user, run, history.difference(before, run.basis))
            changed.append(run)
    tests = Test.objects.filter(pk__in=[run.test_id for run in changed])
    entry.basis_changed(user, tests, cause)
    rolls_changed(user, {run.roll for run in changed if run.roll and run.kind == Run.Kind.TAPE})


def isooctane_changed(user: User, calibration: Calibration, since: datetime) -> None:
    """A check speaks for its whole calorimeter."""
    for each in Calibration.objects.filter(calorimeter=calibration.calorimeter_id, withdrawn_at=None):
        calibration_changed(user, each, since, "cause.isooctane_changed")


def rolls_changed(user: User, rolls: Iterable[TapeRoll], cause: str = "cause.roll_changed") -> None:
    for roll in sorted(rolls, key=lambda roll: roll.pk):
        roll = records.locked(roll)
        recalculate_checks(user, [roll])
        entry.basis_changed(user, tests_resting_on(roll), cause)


def recalculate_checks(user: User, rolls: Iterable[TapeRoll]) -> None:
    """The isooctane checks that were sealed with tape from these rolls."""
    for run in Run.objects.filter(roll__in=list(rolls), kind=Run.Kind.ISOOCTANE).accepted():
        _recalculate(user, run, {})


def _recalculate(user: User, run: Run, changes: history.Changes) -> None:
    had_passed = run.kind == Run.Kind.ISOOCTANE and check_passed(run)
    if run.kind != Run.Kind.FUEL:
        # A check whose tape has lost its value keeps its last result, and its page says so.
        with suppress(Refusal):
            outcome = firings.outcome(run.kind, firings.inputs_as_used(run), firings.sample_of(run))
            changes |= history.difference(run.results["reported"], outcome.values["reported"])
            run.results, run.findings = outcome.values, [finding.as_json() for finding in outcome.findings]
    if changes:
        run.version += 1
        history.log(user, "recalculated", run, changes)
    run.save(update_fields=["basis", "results", "findings", "version"])
    if run.kind == Run.Kind.ISOOCTANE and check_passed(run) != had_passed:
        isooctane_changed(user, run.calibration, run.fired_at)
