"""The gate: what a run takes from the lab's records at its firing time, and keeps."""

from contextlib import suppress
from statistics import fmean

from django.utils import timezone
from django.utils.translation import gettext as _

from calorimetry.models import Run
from calorimetry.reading import traces
from calorimetry.reading.parr import read_parr
from calorimetry.standing import Life, usual_conditions
from lab import days
from lab.errors import Refused
from lab.methods import Json
from lab.timeline import Timeline
from standards.bomb.series import Status
from standards.findings import Refusal

# These follow the calibration's runs, should one be corrected, excluded or entered late. The rest never changes.
_REASSESSED = ("check_overdue", "calibration_lapsed", "calibration_run_excluded", "isooctane_check_failed")


def take(run: Run, life: Life, kept: Json | None = None) -> Json:
    """The basis of a run, or `Refused` if it needs a W and none was valid. `kept` holds a W taken earlier."""
    calibration, day = life.calibration, timezone.localdate(run.fired_at)
    basis: Json = {
        "calorimeter": f"{calibration.calorimeter} · {calibration.bomb} · {calibration.bucket}",
        "fired_at": timezone.localtime(run.fired_at).isoformat(" ", "minutes"),
        **of_instruments(run),
        "tape_roll": run.roll and run.roll.name,
        "transcribed": run.is_transcribed,
    }
    if run.identity and run.file and run.roll is None:
        parr = read_parr(bytes(run.file.content), run.file.name, timezone.get_current_timezone())
        basis["spike_not_entered"] = any(note.code == "parr.spike" for note in parr.notes)
    basis["reading_notes"] = _reading_notes(run)
    if lot := run.lot:
        basis["lot_expired"] = lot.expired_on(day)
        if run.kind == Run.Kind.BENZOIC:
            basis |= {"benzoic_j_g": f"{lot.certified_j_g:f}", "benzoic_basis": lot.basis}
            basis |= {"bomb_volume_l": f"{calibration.bomb_volume_l:f}"}
        else:
            basis["certified_gross_mj_kg"] = f"{lot.certified_j_g / 1000:f}"
    if run.kind == Run.Kind.BENZOIC:
        earlier = [s for s in life.standings if s.status is Status.VALID and s.since and s.since <= run.fired_at]
        # A check that is being corrected is not held against its own earlier values.
        earlier = [s for s in earlier if all(each.key != run.pk for each in s.runs)]
        if earlier:
            basis["calibration"] = usual_conditions(life.behind_w(each.key for each in earlier[-1].runs))
        return _given(basis)
    if kept:
        return reassessed(run, life, basis | {name: kept[name] for name in ("calibration_runs", "valid_from")})
    standing = life.at(run.fired_at)
    if standing.status is not Status.VALID or standing.since is None:
        raise Refused(_why_no_w(life, run), "calibration")
    six = [each.key for each in standing.runs]
    # The earliest standing with these six: excluding an older run does not make W any newer.
    since = min(s.since for s in life.standings if s.since and s.status is Status.VALID and s.runs == standing.runs)
    basis |= {"calibration_runs": six, "valid_from": timezone.localdate(since).isoformat()}
    return reassessed(run, life, basis)


def of_instruments(run: Run) -> Json:
    """What was amiss with its instruments when it was fired, as their history now stands."""
    found: dict[str, list[str]] = {}
    for instrument in filter(None, (run.calibration.calorimeter.instrument, run.balance, run.thermometer)):
        for fault in Timeline.of(instrument).at(run.fired_at).faults:
            found.setdefault(f"{fault}_instruments", []).append(str(instrument))
    if run.is_transcribed:
        # It was fired before the register was kept.
        found.pop("uncovered_instruments", None)
    return found


def reassessed(run: Run, life: Life, basis: Json) -> Json:
    """The same six runs as they now stand. Later checks never enter it."""
    six = life.behind_w(basis["calibration_runs"])
    origin, calibration = life.origin_of(basis["calibration_runs"]), life.calibration
    return _given(
        {name: value for name, value in basis.items() if name not in _REASSESSED}
        | {
            "energy_equivalent_j_c": fmean(each.results["energy_equivalent_j_c"] for each in six),
            "calibration": usual_conditions(six),
            "check_overdue": run.kind == Run.Kind.FUEL and life.check_overdue(run.fired_at),
            "calibration_lapsed": life.at(run.fired_at).status is Status.SUSPENDED,
            "calibration_run_excluded": any(each.excluded_at for each in six),
            "isooctane_check_failed": run.kind == Run.Kind.FUEL and life.isooctane_check_failed(run.fired_at),
            "w_origin": origin,
            "w_record": origin and calibration.origin_record,
            "w_determined_on": origin and calibration.stated.get("determined_on"),
        }
    )


def _reading_notes(run: Run) -> list[Json]:
    """What was assumed or passed over in reading its file. Readings that an earlier version read have none."""
    if run.file and run.readings:
        with suppress(Refusal):
            trace = traces.read_trace(bytes(run.file.content), run.answers)
            if trace.readings == [tuple(pair) for pair in run.readings]:
                return traces.as_input(trace.notes)
    return []


def _why_no_w(life: Life, run: Run) -> str:
    values = {"time": days.show_moment(run.fired_at), "approved": days.show_moment(life.calibration.approved_at)}
    status = life.at(run.fired_at).status
    if status is Status.SUSPENDED:
        return _("The calibration was suspended at %(time)s, so there is no valid W for this run.") % values
    if status is Status.ENDED:
        return _("The calibration had ended by %(time)s, so there is no valid W for this run.") % values
    if life.calibration.approved_at:
        return _("There was no valid W at %(time)s: the calibration counts from its approval at %(approved)s.") % values
    return _("There is no valid W yet. A supervisor must first approve a series of six benzoic acid runs.")


def _given(basis: Json) -> Json:
    return {name: value for name, value in basis.items() if value}
