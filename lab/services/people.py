from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from lab import history
from lab.access import require
from lab.errors import Refused
from lab.models import Lab, Role, User
from lab.services import authenticators, lockout, planning, records

# A name on a signature is the administrator's to set; the signature image is only ever its owner's.
OWN_FIELDS = ("language", "email", "signature")


@transaction.atomic
def save_user(user: User, person: User, values: records.Values, version: int | None = None, password: str = "") -> User:
    require(user, Role.ADMINISTRATOR)
    records.locked(Lab.current())  # or two administrators could demote each other at once
    person = _save(user, person, values, version)
    if not User.objects.filter(role=Role.ADMINISTRATOR, is_active=True).exists():
        raise Refused(_("The lab must keep at least one administrator who can log in."))
    if not person.is_active:
        person.login_generation += 1
        person.save(update_fields=["login_generation"])
    if not person.has_role(Role.ANALYST):
        planning.release(user, person)
    if password:
        set_password(user, person, password)
    return person


@transaction.atomic
def change_own(user: User, values: records.Values, version: int | None = None) -> User:
    return _save(user, user, {name: values[name] for name in OWN_FIELDS if name in values}, version)


def _save(user: User, person: User, values: records.Values, version: int | None) -> User:
    """What the person has signed or done so far keeps the name that they had."""
    before = records.locked(person).names() if person.pk else None
    person = records.save(user, person, values, version)
    if before and before != person.names():
        person.earlier_names = [*person.earlier_names, {**before, "until": timezone.now().isoformat()}]
        person.save(update_fields=["earlier_names"])
    return person


@transaction.atomic
def set_password(user: User | None, person: User, password: str) -> None:
    """`user` is the person, an administrator, or None from the server's console."""
    if user is not None and user.pk != person.pk:
        require(user, Role.ADMINISTRATOR)
    person.set_password(password)
    person.save(update_fields=["password"])
    history.log(user, "password_set", person)


@transaction.atomic
def recover_administrator(person: User, password: str) -> User:
    """For the server's console only: make `person` an active administrator, with a new password alone."""
    person = records.update(None, person, {"role": Role.ADMINISTRATOR, "is_active": True})
    set_password(None, person, password)
    lockout.unlock(None, person)
    authenticators.reset(None, person)
    history.log(None, "recovered", person)
    return person
