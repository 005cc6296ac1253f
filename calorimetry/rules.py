"""What a run must satisfy to be stored. The live result and the services both go through these; nothing is written."""

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from calorimetry import basis, quantities
from calorimetry.calculators import MOST_RUNS
from calorimetry.inputs import check_corrections_once, read_masses_g, read_rejection
from calorimetry.models import Run
from calorimetry.standing import Life, minute_of, roll_heat_j_g
from lab import days
from lab.calculators import Outcome
from lab.errors import Refused
from lab.methods import Json
from lab.models import Instrument, Test
from lab.reading.inputs import Inputs
from lab.services import entry
from lab.timeline import Timeline
from lab.wording import Text
from standards.findings import Refusal


def needs_supervisor(run: Run) -> bool:
    """Whether other results may rest on the run, or it is a check of the lab's own work."""
    if run.kind == Run.Kind.BENZOIC:
        return run.calibration.approved_at is not None
    if run.kind == Run.Kind.TAPE:
        return Run.objects.filter(roll=run.roll).exclude(kind=Run.Kind.TAPE).exists()
    return run.kind == Run.Kind.ISOOCTANE


def why_not_correct(run: Run) -> Text | None:
    approved_at = run.calibration.approved_at
    if run.test and (locked := entry.why_locked(run.test)):
        return locked
    if run.excluded_at:
        return _("An excluded run cannot be changed.")
    if run.kind == Run.Kind.BENZOIC and approved_at and run.entered_at <= approved_at:
        return _("This run is part of the signed series. It can be excluded, or the calibration withdrawn.")
    return None


def prepare(run: Run, life: Life, before: Run | None = None) -> None:
    """Check a run's links and time, pass it through the gate, and set its `entry`, `basis` and `is_rejected`."""
    run.entry, run.fired_at = _tidy(run), minute_of(run.fired_at)
    run.is_rejected = read_rejection(Inputs(run.entry)) is not None
    _check_calibration(run, life, before)
    _check_time(run, life)
    _check_materials(run, before)
    if run.identity and (twin := imported_as(run)):
        raise Refused(_("This run file was imported before, as run %(run)s.") % {"run": twin}, "upload")
    if run.test and before is None and run.siblings().count() >= MOST_RUNS:
        raise Refusal("runs", "bomb.too_many_runs", most=MOST_RUNS)
    same_time = before is not None and before.fired_at == run.fired_at
    run.basis = basis.take(run, life, before.basis if before and same_time else None)


def checked(outcome: Outcome) -> Outcome:
    """A record must say what its temperatures are, where `calculate` only warns."""
    for finding in outcome.findings:
        if finding.code == "bomb.unlikely_temperature":
            raise Refusal("base_c", "bomb.base_needed", **finding.values)
    return outcome


def imported_as(run: Run) -> Run | None:
    """The run that already stands for the same file of the same calorimeter."""
    others = Run.objects.filter(identity=run.identity, calibration__calorimeter=run.calibration.calorimeter_id)
    standing = others.filter(Q(test=None) | Q(test__state__in=Test.LIVE), excluded_at=None)
    return standing.exclude(pk=run.pk).first()


def _tidy(run: Run) -> Json:
    """Only what may be entered, with numbers as text. Nobody can bring a W or a tape value of their own."""
    given = Inputs(run.entry)
    names = quantities.numbers_of(run.kind, run.mode)
    tidy: Json = {name: f"{given.decimal(name):f}" for name in names if given.has(name)}
    if given.has("wire"):
        tidy["wire"] = given.choice("wire", quantities.WIRES)
    tidy |= {name: True for name in ("soot", "conditions_required") if given.flag(name)}
    if (titrated := given.flag("acid_titrated", "titrant_ml" in tidy)) != ("titrant_ml" in tidy):
        tidy["acid_titrated"] = titrated
    check_corrections_once(given)
    if unknown := next(given.unused(), None):
        raise Refusal(unknown, "bomb.not_entered", name=unknown[:60])
    if run.readings and run.mode != "isoperibol":
        raise Refusal("trace", "bomb.not_entered", name="trace")
    return tidy


def _check_calibration(run: Run, life: Life, before: Run | None) -> None:
    calibration = life.calibration
    if calibration.withdrawn_at:
        raise Refused(_("This calibration was withdrawn."), "calibration")
    instrument = calibration.calorimeter.instrument
    if before is None and not instrument.is_active:
        # A run from before it went out of service may still be typed in.
        lasting = [spell for spell in Timeline.of(instrument).spells if spell.ends_at is None]
        if all(minute_of(spell.starts_at) <= run.fired_at for spell in lasting):
            raise Refused(_("This calorimeter is out of service."), "calibration")
    in_force = before and before.kind == Run.Kind.BENZOIC and calibration.approved_at
    if before and in_force and (before.fired_at, before.is_rejected) != (run.fired_at, run.is_rejected):
        raise Refused(_("A check keeps its firing time, and stays accepted or rejected. Exclude it instead."))


def _check_time(run: Run, life: Life) -> None:
    starts_at, ended_at = life.calibration.starts_at, life.calibration.ended_at
    if run.fired_at > timezone.now():
        raise Refused(_("The firing time lies in the future."), "fired_at")
    if starts_at and run.fired_at < minute_of(starts_at):
        message = _("This series began with a part change at %(time)s. Earlier runs belong to the one before it.")
        raise Refused(message % {"time": days.show_moment(starts_at)}, "fired_at")
    if (stated := life.calibration.stated) and timezone.localdate(run.fired_at).isoformat() < stated["determined_on"]:
        raise Refused(_("The firing lies before the series behind the existing W had ended."), "fired_at")
    if run.kind == Run.Kind.BENZOIC and ended_at and run.fired_at >= minute_of(ended_at):
        raise Refused(_("This calibration ended at %(time)s.") % {"time": days.show_moment(ended_at)}, "fired_at")
    if run.test and timezone.localdate(run.fired_at) < run.test.item.specific.testable_from:
        raise Refused(_("The firing lies before the sample was received."), "fired_at")


def _check_materials(run: Run, before: Run | None) -> None:
    for name in (Instrument.Kind.BALANCE, Instrument.Kind.THERMOMETER):
        if (instrument := getattr(run, name)) and instrument.kind != name:
            raise Refused(_("%(name)s is another kind of instrument.") % {"name": instrument}, name.value)
    if run.kind not in (Run.Kind.BENZOIC, Run.Kind.ISOOCTANE):
        run.lot = None
    elif run.lot is None or run.lot.substance != run.kind:
        raise Refused(_("Choose the lot that was burned."), "lot")
    if run.kind == Run.Kind.TAPE:
        if run.roll is None or run.roll.withdrawn_at or (before and before.roll != run.roll):
            raise Refused(_("A tape run needs its own roll, which must not be withdrawn."), "roll")
    elif run.kind == Run.Kind.BENZOIC or not _uses_tape(run):
        run.roll = None
    elif run.roll is None:
        raise Refused(_("Choose the roll that the tape came from."), "roll")
    elif roll_heat_j_g(run.roll) is None:
        message = _("Roll %(name)s has no value: that takes three accepted tape runs, and it must not be withdrawn.")
        raise Refused(message % {"name": run.roll}, "roll")


def _uses_tape(run: Run) -> bool:
    if run.is_rejected:
        return False
    tape_g = read_masses_g(Inputs(run.entry))[1]
    if run.roll and not tape_g:
        missing = "taped_cup_g" if "filled_cup_g" in run.entry else "tape_g"
        if missing not in run.entry:
            raise Refusal(missing, "input.missing")
    return tape_g > 0
