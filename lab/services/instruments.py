"""The register of instruments, with their calibrations and spells out of service.

An instrument's own row repeats its latest calibration, and whether it is in service now.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from itertools import pairwise

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from lab import days, wording
from lab.access import require
from lab.circumstances import instrument_faults
from lab.errors import Refused
from lab.models import Instrument, InstrumentCalibration, Lab, OutOfService, Role, Test, User
from lab.models.instruments import Calibrated
from lab.services import entry, records
from lab.signals import instrument_changed
from lab.timeline import Timeline

_NONE = {"calibration_certificate": "", "calibrated_on": None, "due_on": None}

wording.register(
    {
        "history.calibration_recorded": gettext_lazy("Calibration recorded"),
        "history.out_of_service": gettext_lazy("Out of service"),
    }
)


@transaction.atomic
def save_instrument(
    user: User, instrument: Instrument, values: records.Values, version: int | None = None
) -> Instrument:
    """A later date of calibration is kept as a new one. Other changes correct the latest.

    `is_active` begins or ends a spell out of service. `values` may also hold the certificate's `file`.
    """
    require(user, Role.SUPERVISOR)
    own = {name: value for name, value in values.items() if name != "file"}
    file = {"file": values["file"]} if values.get("file") else {}
    if instrument._state.adding:
        instrument, own, version = records.save(user, instrument, own), {}, None
    with _changing(user, instrument) as current:
        instrument = records.update(user, current, own, version)
        is_redated = instrument.calibrated_on != current.calibrated_on or not current.calibrations.exists()
        _check(instrument, is_redated=is_redated)
        _keep_calibration(user, instrument, file)
        _keep_spell(user, instrument)
    instrument.refresh_from_db()
    return instrument


def save_calibration(
    user: User, calibration: InstrumentCalibration, values: records.Values, version: int | None = None
) -> InstrumentCalibration:
    """Add one, of any date, to the instrument that it names; or correct or strike out a stored one.

    A new one takes over the instrument's error limits, unless `values` has its own.
    """
    with _changing(user, calibration.instrument) as instrument:
        if calibration._state.adding:
            values = {**instrument.stated(), **_NONE, **values}
            if not values["calibrated_on"]:
                raise Refused(_("Give the date of the calibration."), "calibrated_on")
        calibration = _save(user, calibration, values, version)
        if not calibration.is_struck_out:
            _check(calibration)
            same = {name: getattr(calibration, name) for name in ("calibrated_on", "calibration_certificate")}
            if calibration.calibrated_on and instrument.calibrations.filter(is_struck_out=False, **same).count() > 1:
                raise Refused(_("This calibration is already on record."), "calibrated_on")
    return calibration


def save_spell(user: User, spell: OutOfService, values: records.Values, version: int | None = None) -> OutOfService:
    """Add one to the instrument that it names; or end, correct or strike out a stored one."""
    with _changing(user, spell.instrument) as instrument:
        spell = _save(user, spell, values, version)
        for name in ("starts_at", "ends_at"):
            if (moment := getattr(spell, name)) and moment > timezone.now():
                raise Refused(_("This date lies in the future."), name)
        if spell.ends_at and spell.ends_at < spell.starts_at:
            raise Refused(_("It cannot be back in service before it went out."), "ends_at")
        for earlier, later in pairwise(Timeline.of(instrument).spells):
            if earlier.covers(later.starts_at):
                other = earlier if later.pk == spell.pk else later
                message = _("This overlaps the spell out of service that began at %(time)s.")
                raise Refused(message % {"time": days.show_moment(other.starts_at)}, "starts_at")
    return spell


@contextmanager
def _changing(user: User, instrument: Instrument) -> Iterator[Instrument]:
    """Lock it. On the way out its row follows its history, and so does all that was measured with it."""
    require(user, Role.SUPERVISOR)
    with transaction.atomic(), Lab.current().localised():
        current = records.locked(instrument)
        before = Timeline.of(current)
        yield current
        after = Timeline.of(current)
        latest = after.calibrations[-1].stated() if after.calibrations else _NONE
        is_active = all(spell.ends_at for spell in after.spells)
        current = records.update(user, current, latest | {"is_active": is_active})
        current.save(update_fields=["search_text"])
        instrument_changed.send(Instrument, record=current, user=user, before=before)
        _follow(user, current, before)


def _follow(user: User, instrument: Instrument, before: Timeline) -> None:
    """The tests that name it, where its history now says something else of their time."""
    after = Timeline.of(instrument)
    tests = Test.objects.filter(instrument=instrument, state__in=Test.LIVE)
    reached = [
        test
        for test in tests.only("item", "tested_on", "tested_at", "submitted_at").iterator()
        if instrument_faults(before, test) != instrument_faults(after, test)
    ]
    entry.basis_changed(user, reached, "cause.instrument_changed", always=True)


def _save(user: User, record: records.R, values: records.Values, version: int | None) -> records.R:
    """`values` may hold the `reason` for a correction."""
    own = {name: value for name, value in values.items() if name != "reason"}
    if record._state.adding:
        for name, value in own.items():
            setattr(record, name, value)
        return _create(user, record)
    return records.update(user, record, own, version, reason=values.get("reason", ""))


def _create(user: User, record: records.R) -> records.R:
    action = "out_of_service" if isinstance(record, OutOfService) else "calibration_recorded"
    return records.create(user, record, action=action)


def _check(calibration: Calibrated, *, is_redated: bool = True) -> None:
    if is_redated and calibration.calibrated_on and calibration.calibrated_on > timezone.localdate():
        raise Refused(_("This date lies in the future."), "calibrated_on")
    if calibration.calibrated_on and calibration.due_on and calibration.due_on <= calibration.calibrated_on:
        raise Refused(_("The next calibration must be due after the last one."), "due_on")
    for field in Instrument.limit_fields():
        limit = getattr(calibration, field.name)
        if limit is not None and limit <= 0:
            raise Refused(_("An error limit must be above zero."), field.name)


def _keep_calibration(user: User, instrument: Instrument, file: records.Values) -> None:
    """Make what the instrument's row now says its latest calibration."""
    stated, kept = instrument.stated() | dict(file), list(Timeline.of(instrument).calibrations)
    # A date that is set back to an earlier calibration's, or before it, undoes those that followed.
    while len(kept) > 1 and instrument.calibrated_on and instrument.calibrated_on <= kept[-2].counts_from:
        if instrument.calibrated_on == kept[-1].calibrated_on:
            break
        records.update(user, kept.pop(), {"is_struck_out": True})
    if kept and not _is_renewal(kept[-1], instrument):
        if kept[-1].calibrated_on and not instrument.calibrated_on and len(kept) > 1:
            stated["renewed_on"] = kept[-1].calibrated_on
        records.update(user, kept[-1], stated)
    elif file or any(stated[name] for name in _NONE):
        renewed_on = timezone.localdate() if kept and not instrument.calibrated_on else None
        _create(user, InstrumentCalibration(instrument=instrument, renewed_on=renewed_on, **stated))


def _is_renewal(old: InstrumentCalibration, new: Instrument) -> bool:
    if old.calibrated_on:
        return (new.calibrated_on or date.min) > old.calibrated_on
    if not new.calibrated_on:
        return old.overdue_on(timezone.localdate()) and (new.due_on or date.min) > (old.due_on or date.max)
    # Otherwise the date only completes what was known of the same calibration.
    said = (name for name in ("due_on", "calibration_certificate") if getattr(old, name))
    return new.calibrated_on >= old.counts_from and any(getattr(old, name) != getattr(new, name) for name in said)


def _keep_spell(user: User, instrument: Instrument) -> None:
    lasting = instrument.spells.filter(ends_at=None, is_struck_out=False).first()
    if lasting and instrument.is_active:
        records.update(user, lasting, {"ends_at": max(_this_minute(), lasting.starts_at)})
    elif not lasting and not instrument.is_active:
        _create(user, OutOfService(instrument=instrument, starts_at=timezone.now()))


def _this_minute() -> datetime:
    """Times of use are typed to the minute, so an instrument is back from the start of it."""
    return timezone.now().replace(second=0, microsecond=0)
