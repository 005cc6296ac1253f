"""Calorimeters, reference lots and tape rolls."""

from django.db import transaction
from django.utils.translation import gettext as _

from calorimetry.models import Calibration, Calorimeter, ReferenceLot, TapeRoll
from calorimetry.services import calibrations, dependents
from lab.access import require
from lab.errors import Refused
from lab.models import Instrument, Role, User
from lab.services import instruments, records
from standards.bomb.energy_equivalent import BENZOIC_J_G, ISOOCTANE_J_G

_CERTIFIED = {"substance", "certified_j_g", "basis"}


@transaction.atomic
def add_calorimeter(user: User, instrument: Instrument, mode: str, parts: records.Values) -> Calibration:
    """Make a calorimeter of an instrument, which may be unsaved, and start the series for its first bomb and bucket."""
    require(user, Role.SUPERVISOR)
    if instrument.pk is None:
        instrument = instruments.save_instrument(user, instrument, {"kind": Instrument.Kind.CALORIMETER})
    elif Calorimeter.objects.filter(instrument=records.locked(instrument)).exists():
        raise Refused(_("This calorimeter is already set up."))
    calorimeter = records.create(user, Calorimeter(instrument=instrument, mode=Calorimeter.Mode(mode)))
    return calibrations.start(user, Calibration(calorimeter=calorimeter), parts)


@transaction.atomic
def set_file_units(
    user: User, calorimeter: Calorimeter, values: records.Values, version: int | None = None
) -> Calorimeter:
    require(user, Role.SUPERVISOR)
    return records.update(user, calorimeter, {n: values[n] for n in ("file_fuse_unit", "file_acid_unit")}, version)


@transaction.atomic
def save_lot(user: User, lot: ReferenceLot, values: records.Values, version: int | None = None) -> ReferenceLot:
    require(user, Role.SUPERVISOR)
    if lot.pk and lot.runs.exists():
        stored = records.locked(lot)
        if any(getattr(stored, name) != values[name] for name in _CERTIFIED & values.keys()):
            message = _("Runs rest on this lot's certified value. If it is wrong, exclude them and add the lot again.")
            raise Refused(message, "certified_j_g")
    lot = records.save(user, lot, values, version)
    low, high = BENZOIC_J_G if lot.substance == ReferenceLot.Substance.BENZOIC else ISOOCTANE_J_G
    if not low <= lot.certified_j_g <= high:
        message = _("This substance is certified between %(low)s and %(high)s J/g. Check the value and its unit.")
        raise Refused(message % {"low": low, "high": high}, "certified_j_g")
    if lot.substance != ReferenceLot.Substance.BENZOIC and lot.basis != ReferenceLot.Basis.AIR:
        raise Refused(_("Only benzoic acid is corrected to mass in vacuum."), "basis")
    return lot


@transaction.atomic
def save_roll(user: User, roll: TapeRoll, values: records.Values, version: int | None = None) -> TapeRoll:
    require(user, Role.ANALYST)
    return records.save(user, roll, values, version)


@transaction.atomic
def withdraw_roll(user: User, roll: TapeRoll, reason: str, version: int | None = None) -> TapeRoll:
    """Take away its value. Open tests on it are recalculated, submitted ones returned, and approved ones listed."""
    roll = dependents.mark_withdrawn(user, roll, reason, version)
    dependents.rolls_changed(user, [roll], "cause.roll_withdrawn")
    return roll
