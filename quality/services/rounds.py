"""Proficiency rounds."""

from datetime import datetime

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from lab.access import require
from lab.errors import Refused
from lab.models import Role, User
from lab.services import records
from lab.services.batch import check_day
from quality import series
from quality.models import OfResult, Round
from quality.services import controls, investigations
from standards.findings import Refusal
from standards.quality import proficiency

_IDENTITY = ("provider", "name", "method_key", "quantity", "instrument")


@transaction.atomic
def save_round(user: User, record: Round, values: records.Values, version: int | None = None) -> Round:
    """An analyst enters one, and a supervisor corrects it. A correction closes no investigation."""
    is_new = record.pk is None
    require(user, Role.ANALYST if is_new else Role.SUPERVISOR)
    if is_new:
        controls.check_offered(record, values)
    record = records.save(user, record, {k: v for k, v in values.items() if is_new or k not in _IDENTITY[2:]}, version)
    check_day(record.tested_on, None, timezone.localdate())
    for name in ("result", "assigned"):
        record.measured.quantity.check(getattr(record, name), record.measured.unit, name)
    if Round.objects.filter(excluded_because="", **{name: getattr(record, name) for name in _IDENTITY}).count() > 1:
        raise Refused(_("This result of this round is already entered."), "name")
    if record.assigned_expanded is not None and (record.robust_sd is not None or record.laboratories is not None):
        message = _("Give the assigned value's uncertainty, or the robust standard deviation and the laboratories.")
        raise Refused(message, "assigned_expanded")
    try:
        signal = record.scored().values["signal"]
    except Refusal as refusal:
        raise refusal.at(refusal.field.replace("_uncertainty", "_expanded")) from None
    controls.switch_on()
    if signal == proficiency.ACTION and not record.excluded_because and not record.investigations.exists():
        investigations.open_for(user, record, _since(record), round=record)
    return record


@transaction.atomic
def exclude(user: User, record: Round, reason: str, version: int | None = None) -> Round:
    """It stays listed, and no longer counts towards an uncertainty."""
    require(user, Role.SUPERVISOR)
    return records.update(user, record, {"excluded_because": records.needed_reason(reason)}, version)


def counted_for(about: OfResult) -> QuerySet[Round]:
    """Those of the same result that were, or may have been, on its instrument."""
    found = Round.objects.filter(method_key=about.method_key, quantity=about.quantity, excluded_because="")
    if about.instrument_id:
        found = found.filter(Q(instrument=about.instrument_id) | Q(instrument=None))
    return found.order_by("tested_on", "pk")


def _since(record: Round) -> datetime:
    """The last acceptable round, or else this one's own day."""
    earlier = counted_for(record).filter(tested_on__lt=record.tested_on).reverse()
    good = (each for each in earlier if each.scored().values["signal"] == proficiency.ACCEPTABLE)
    return series.start_of(next(good, record).tested_on)
