"""Recording, correcting and excluding runs."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from typing import Any

from django.db import transaction
from django.db.models import F, Max
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calorimetry import firings, overlaps, record_changes, rules
from calorimetry.models import Calibration, Run
from calorimetry.services import dependents, drafts
from calorimetry.standing import Life
from lab import history, wording
from lab.access import require
from lab.errors import Refused
from lab.models import Lab, Role, Test, User
from lab.services import entry, records
from standards.bomb.series import Status
from standards.findings import Refusal

# What a correction may change. A run on the wrong calibration or sample is excluded and entered again.
CORRECTABLE = ("fired_at", "lot", "roll", "balance", "thermometer", "entry", "file", "answers", "readings", "identity")

wording.register(
    {
        "history.run_recorded": gettext_lazy("Run recorded"),
        "history.run_corrected": gettext_lazy("Run corrected"),
        "history.run_excluded": gettext_lazy("Run excluded"),
        "history.run_carried_over": gettext_lazy("Carried over from the withdrawn test"),
        "history.calibration_suspended": gettext_lazy("Suspended"),
        "history.calibration_resumed": gettext_lazy("Valid again"),
    }
)


def record(user: User, run: Run, *, entering: Test | None = None) -> Run:
    """Store an unsaved run, if the rules and the gate let it through. Sent twice, it is stored once.

    `entering` is the run's test, where the caller is editing it already.
    """
    require(user, Role.ANALYST)
    with _changing(user, run, entering) as life:
        if run.submission_key and (stored := Run.objects.filter(submission_key=run.submission_key).first()):
            return stored
        run.entered_by, run.entered_at, run.editor_ids = user, timezone.now(), [user.pk]
        drafts.close_for(run)
        _assess(run, life)
        run.number = _next_number(run)
        run.save(force_insert=True)
        history.log(user, "run_recorded", run, history.difference({}, _described(run)))
    return run


def correct(
    user: User,
    run: Run,
    values: Mapping[str, Any],
    reason: str = "",
    version: int | None = None,
    *,
    entering: Test | None = None,
) -> Run:
    """Set any of `CORRECTABLE`. Once others rest on the run, this takes a supervisor and a reason."""
    require(user, Role.ANALYST)
    with _changing(user, run, entering) as life:
        before = _current(run, life, version)
        if obstacle := rules.why_not_correct(before):
            raise Refused(obstacle)
        if rules.needs_supervisor(before):
            require(user, Role.SUPERVISOR)
            reason = records.needed_reason(reason)
        after = copy(before)
        for name in CORRECTABLE:
            setattr(after, name, values.get(name, getattr(before, name)))
        _assess(after, life, before)
        if changes := history.difference(_described(before), _described(after)):
            after.version += 1
            after.editor_ids = sorted({*after.editor_ids, user.pk})
            after.save()
            history.log(user, "run_corrected", after, changes, reason=reason)
            if after.fired_at != before.fired_at:
                is_check = after.kind == Run.Kind.ISOOCTANE
                changed = dependents.isooctane_changed if is_check else dependents.calibration_changed
                changed(user, life.calibration, min(after.fired_at, before.fired_at))
    return after if changes else before


def exclude(user: User, run: Run, reason: str, version: int | None = None) -> Run:
    """Leave a run out of every mean from now on. It stays visible, with the reason."""
    require(user, Role.ANALYST)
    with _changing(user, run) as life:
        run = _current(run, life, version)
        if not run.is_accepted:
            raise Refused(_("This run is already left out."))
        if rules.needs_supervisor(run):
            require(user, Role.SUPERVISOR)
        run.excluded_at, run.excluded_because = timezone.now(), records.needed_reason(reason)
        run.version += 1
        run.save(update_fields=["excluded_at", "excluded_because", "version"])
        history.log(user, "run_excluded", run, reason=run.excluded_because)
    return run


def carry_over(user: User, withdrawn: Test, retest: Test) -> None:
    """A retest starts from copies of the runs, so that correcting one leaves the withdrawn test as it was."""
    for run in Run.objects.filter(test=withdrawn):
        run.pk, run.submission_key, run.test, run.version = None, None, retest, 1
        run.save(force_insert=True)
        history.log(user, "run_carried_over", run)


@contextmanager
def _changing(user: User, run: Run, entering: Test | None = None) -> Iterator[Life]:
    """Lock what the run belongs to, and on the way out bring all that rests on it up to date."""
    with transaction.atomic(), Lab.current().localised():
        # First the calorimeter, as runs in two of its bombs may overlap too.
        records.locked(run.calibration.calorimeter)
        run.calibration = calibration = records.locked(run.calibration)
        run.roll = run.roll and records.locked(run.roll)
        life = Life.of(calibration)
        was = life.now.status
        if run.test is None:
            yield life
        elif entering:
            yield life
            _date(entering)
        else:
            with entry.editing(user, run.test) as test:
                yield life
                _date(test)
        if run.kind == Run.Kind.BENZOIC:
            # A supervisor's open approval page has gone stale.
            Calibration.objects.filter(pk=calibration.pk).update(version=F("version") + 1)
            now = Life.of(calibration).now.status
            if now != was and Status.SUSPENDED in (was, now):
                action = "calibration_resumed" if was is Status.SUSPENDED else "calibration_suspended"
                history.log(user, action, calibration)
            record_changes.compare([calibration])
        if run.kind in (Run.Kind.BENZOIC, Run.Kind.FUEL):
            dependents.calibration_changed(user, calibration, run.fired_at)
        elif run.kind == Run.Kind.ISOOCTANE:
            dependents.isooctane_changed(user, calibration, run.fired_at)
        elif run.kind == Run.Kind.TAPE and run.roll:
            dependents.rolls_changed(user, [run.roll])


def _current(run: Run, life: Life, version: int | None) -> Run:
    current = Run.objects.get(pk=run.pk)
    current.calibration = life.calibration
    records.check_version(current, version)
    return current


def _assess(run: Run, life: Life, before: Run | None = None) -> None:
    rules.prepare(run, life, before)
    run.results, run.findings = {}, []
    if not run.is_rejected:
        outcome = rules.checked(firings.outcome(run.kind, firings.inputs_of(run), firings.sample_of(run)))
        if "oxygen_mpa" not in outcome.values:
            raise Refusal("oxygen_mpa", "input.missing")
        if run.kind != Run.Kind.FUEL:
            run.results, run.findings = outcome.values, [finding.as_json() for finding in outcome.findings]
        elif run.readings:
            # Kept so that the result can be repeated even if the search for the periods is improved.
            run.results = {name: outcome.values[name] for name in ("fired_min", "final_from_min", "search_edition")}
    overlaps.check(run, before)


def _next_number(run: Run) -> int:
    return (run.siblings().aggregate(last=Max("number"))["last"] or 0) + 1


def _date(test: Test) -> None:
    if last := Run.objects.filter(test=test).accepted().order_by("fired_at").last():
        test.tested_on, test.tested_at = timezone.localdate(last.fired_at), last.fired_at
        used = Run.objects.filter(test=test).accepted().values_list("calibration__calorimeter__instrument", flat=True)
        # Runs on two calorimeters name neither, so a doubt about either reaches the test.
        test.instrument_id = next(iter(used)) if len(set(used)) == 1 else None


def _described(run: Run) -> dict[str, Any]:
    links = records.described(run)
    named = {name: links[name] for name in ("fired_at", "lot", "roll", "balance", "thermometer", "file")}
    headline = ("rise_c", "energy_equivalent_j_c", "tape_j_g", "gross_mj_kg")
    reported = {name: text for name, text in run.results.get("reported", {}).items() if name in headline}
    entered = {name: value for name, value in run.entry.items() if name != "conditions_required"}
    return {**named, **entered, "trace": run.readings, "reported": reported}
