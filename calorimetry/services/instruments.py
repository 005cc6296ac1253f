"""Carrying a change in an instrument's history through to the runs that were made with it."""

from typing import Any

from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from calorimetry import basis, record_changes
from calorimetry.inputs import INSTRUMENT_FAULTS, instrument_findings
from calorimetry.models import Calibration, Run
from lab import history, wording
from lab.models import Instrument, Test, User
from lab.reading.inputs import Inputs
from lab.services import entry, records
from lab.timeline import Timeline

wording.register(
    {
        "history.instrument_changed": _("The history of an instrument behind one of its runs was changed"),
    }
)


def instrument_changed(record: Instrument, user: User, before: Timeline, **_others: Any) -> None:
    """Only a run for whose firing time the history now says something else is touched."""
    after = Timeline.of(record)
    used = Run.objects.filter(
        Q(balance=record) | Q(thermometer=record) | Q(calibration__calorimeter__instrument=record)
    )
    reached = [
        pk
        for pk, fired_at in used.values_list("pk", "fired_at")
        if before.at(fired_at).faults != after.at(fired_at).faults
    ]
    runs = Run.objects.filter(pk__in=reached)
    calibrations = Calibration.objects.filter(pk__in=runs.values("calibration"))
    locked = {each.pk: records.locked(each) for each in calibrations}
    changed = [run for run in runs.for_lists() if _follow(user, run)]
    for pk in sorted({run.calibration_id for run in changed if run.kind == Run.Kind.BENZOIC}):
        # A supervisor's open approval page has gone stale.
        Calibration.objects.filter(pk=pk).update(version=F("version") + 1)
        history.log(user, "instrument_changed", locked[pk])
        record_changes.compare([locked[pk]])
    entry.basis_changed(user, Test.objects.filter(pk__in=[run.test_id for run in changed]), "cause.instrument_changed")


def _follow(user: User, run: Run) -> bool:
    """No figure rests on an instrument's state, so only the findings change."""
    rest = {name: value for name, value in run.basis.items() if name not in INSTRUMENT_FAULTS}
    was, run.basis = run.basis, rest | basis.of_instruments(run)
    if run.basis == was:
        return False
    if run.kind != Run.Kind.FUEL and run.results:
        others = [finding for finding in run.findings if finding["code"] not in INSTRUMENT_FAULTS.values()]
        run.findings = others + [finding.as_json() for finding in instrument_findings(Inputs(run.basis))]
    run.version += 1
    run.save(update_fields=["basis", "findings", "version"])
    history.log(user, "recalculated", run, history.difference(was, run.basis))
    return True
