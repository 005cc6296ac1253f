from django.db import transaction
from django.utils.translation import gettext as _

from lab.access import require
from lab.errors import Refused
from lab.models import Instrument, Role, User
from lab.services import records


@transaction.atomic
def save_instrument(
    user: User, instrument: Instrument, values: records.Values, version: int | None = None
) -> Instrument:
    require(user, Role.SUPERVISOR)
    instrument = records.save(user, instrument, values, version)
    if instrument.calibrated_on and instrument.due_on and instrument.due_on <= instrument.calibrated_on:
        raise Refused(_("The next calibration must be due after the last one."), "due_on")
    for field in Instrument.limit_fields():
        limit = getattr(instrument, field.name)
        if limit is not None and limit <= 0:
            raise Refused(_("An error limit must be above zero."), field.name)
    return instrument
