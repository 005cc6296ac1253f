"""One count of wrong passwords and codes for each person, whether they are logging in or signing."""

import hashlib
import math
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from lab import history
from lab.access import require
from lab.errors import Refused
from lab.models import Lockout, Role, User

MAX_FAILURES = 5
DURATION = timedelta(minutes=15)


def record(who: User | str, *, correct: bool, field: str | None = None) -> None:
    """Count an attempt by a user, or under an unknown name. Refuses while they are locked out, even if it is correct.

    Call it outside any transaction that the refusal would roll back. It comes after the password is checked, so
    that attempts made all at once learn no more than attempts made in turn.
    """
    if correct:
        check(who, field)
        if _recent().filter(key=_key(who)).exists():
            Lockout.objects.filter(key=_key(who), failures__lt=MAX_FAILURES).delete()
        return
    with transaction.atomic():
        now = timezone.now()
        row, _new = Lockout.objects.select_for_update().get_or_create(key=_key(who), defaults={"last_failed_at": now})
        failures = row.failures if now - row.last_failed_at < DURATION else 0
        if failures < MAX_FAILURES:
            row.failures, row.last_failed_at = failures + 1, now
            row.save()
            if row.failures == MAX_FAILURES and isinstance(who, User):
                history.log(None, "locked_out", who)
    check(who, field)


def check(who: User | str, field: str | None = None) -> None:
    if row := _locked().filter(key=_key(who)).first():
        minutes = math.ceil((row.last_failed_at + DURATION - timezone.now()) / timedelta(minutes=1))
        message = _("Too many wrong attempts. Try again in %(minutes)s min, or ask an administrator to unlock you.")
        raise Refused(message % {"minutes": minutes}, field)


def locked_user_ids() -> set[int]:
    keys = _locked().filter(key__startswith="user:").values_list("key", flat=True)
    return {int(key.removeprefix("user:")) for key in keys}


@transaction.atomic
def unlock(user: User | None, person: User) -> None:
    """`user` is an administrator, or None from the server's console."""
    if user is not None:
        require(user, Role.ADMINISTRATOR)
    if person.pk in locked_user_ids():
        history.log(user, "unlocked", person)
    Lockout.objects.filter(key=_key(person)).delete()


def forget_old() -> None:
    Lockout.objects.filter(last_failed_at__lte=timezone.now() - DURATION).delete()


def _recent() -> QuerySet[Lockout]:
    return Lockout.objects.filter(last_failed_at__gt=timezone.now() - DURATION)


def _locked() -> QuerySet[Lockout]:
    return _recent().filter(failures__gte=MAX_FAILURES)


def _key(who: User | str) -> str:
    # Hashed, as people type their password into the name's field.
    return f"user:{who.pk}" if isinstance(who, User) else hashlib.sha256(who.casefold().encode()).hexdigest()
