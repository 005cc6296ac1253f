"""A test's runs given as JSON: the fields of `calculate`, with the time and the records that each run used."""

from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calorimetry.inputs import blaming, read_pairs
from calorimetry.models import Calibration, Run, TapeRoll
from calorimetry.services import runs
from calorimetry.standing import minute_of
from lab import wording
from lab.errors import Refused
from lab.models import Instrument, Lab, Test, User
from lab.reading.dates import parse_moment
from lab.reading.inputs import Inputs
from standards.findings import Refusal

_ID_FIELDS = {
    "calibration": "calibration_id",
    "roll": "tape_roll_id",
    "balance": "balance_id",
    "thermometer": "thermometer_id",
}

wording.register({"bomb.no_such_record": _("The lab has no such record: %(id)s.")})


def enter(user: User, test: Test, rows: list[Inputs]) -> None:
    """Add each run to a test that the caller is editing. One with a known calibration and firing time corrects it."""
    seen = set()
    for row in rows:
        with Lab.current().localised():
            fired_at = parse_moment(row.text("fired_at"), timezone.get_current_timezone(), field=row.field("fired_at"))
        if ":" not in row.text("fired_at"):
            raise Refused(_("Add the time of day, as in 14:30."), row.field("fired_at"))
        if (firing := (row.optional_number("calibration_id"), minute_of(fired_at))) in seen:
            raise Refused(_("Two runs cannot be fired in one bomb at the same time."), row.field("fired_at"))
        seen.add(firing)
        try:
            with blaming(row):
                _enter(user, test, row, {"fired_at": minute_of(fired_at)})
        except Refused as refused:
            name = _ID_FIELDS.get(refused.field or "", refused.field or "")
            raise Refused(refused.message, row.field(name).rstrip(".")) from None


def _enter(user: User, test: Test, row: Inputs, values: dict[str, Any]) -> None:
    calibration = _record(row, "calibration_id", Calibration.objects.all())
    if calibration is None:
        raise Refusal("calibration_id", "input.missing")
    mode = calibration.calorimeter.mode
    row.choice("mode", [mode], mode)
    values |= {
        "roll": _record(row, "tape_roll_id", TapeRoll.objects.all()),
        "balance": _record(row, "balance_id", Instrument.objects.all()),
        "thermometer": _record(row, "thermometer_id", Instrument.objects.all()),
        "readings": [list(pair) for pair in read_pairs(row)] if row.has("trace") else [],
    }
    own = (name for name in row.names() if name not in (*_ID_FIELDS.values(), "fired_at", "mode", "trace"))
    values["entry"] = {name: row.raw(name) for name in own}
    known = Run.objects.filter(
        test=test, calibration=calibration, fired_at=values["fired_at"], excluded_at=None
    ).first()
    if known is None:
        runs.record(user, Run(kind=Run.Kind.FUEL, test=test, calibration=calibration, **values), entering=test)
    else:
        without_file: dict[str, Any] = {} if known.readings == values["readings"] else {"file": None, "answers": {}}
        runs.correct(user, known, values | without_file, entering=test)


def _record(row: Inputs, name: str, records: QuerySet[Any]) -> Any:
    if not row.has(name):
        return None
    pk = row.decimal(name)
    found = records.filter(pk=int(pk)).first() if pk == int(pk) else None
    if found is None:
        raise Refusal(name, "bomb.no_such_record", id=f"{pk:f}")
    return found
