"""Six-digit codes from an authenticator app (RFC 6238), asked for at login."""

import base64
import secrets
import time

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.db import transaction
from django.utils.translation import gettext as _

from lab import history
from lab.access import require
from lab.errors import Refused
from lab.models import Authenticator, Role, User
from lab.reading.text import fold
from lab.services import records
from lab.services.signing import confirm_own_password

STEP_S = 30


def new_secret() -> str:
    return base64.b32encode(secrets.token_bytes(20)).decode()


def provisioning_uri(user: User, secret: str) -> str:
    return _generator(secret).get_provisioning_uri(user.username, "Joulebook")


def is_enrolled(user: User) -> bool:
    return Authenticator.objects.filter(user=user).exists()


def spend_code(user: User, code: str) -> bool:
    """Whether it is the user's present code, and has not been used."""
    own = Authenticator.objects.filter(user=user)
    step = _step_of(own.get().secret, code)
    return step is not None and bool(own.filter(last_step__lt=step).update(last_step=step))


def enrol(user: User, secret: str, code: str, password: str) -> None:
    """Start asking for codes, or move to another phone."""
    confirm_own_password(user, password)
    step = _step_of(secret, code)
    if step is None:
        raise Refused(_("That is not the present code. Check that the phone and the server agree on the time."), "code")
    with transaction.atomic():
        records.locked(user)
        Authenticator.objects.update_or_create(user=user, defaults={"secret": secret, "last_step": step})
        history.log(user, "authenticator_added", user)


def remove_own(user: User, password: str) -> None:
    confirm_own_password(user, password)
    _remove(user, user)


def reset(user: User | None, person: User) -> None:
    """For a lost phone. `user` is another administrator, or None from the server's console."""
    if user is not None:
        require(user, Role.ADMINISTRATOR)
        if user.pk == person.pk:
            raise Refused(_("Remove your own authenticator from your account's menu."))
    _remove(user, person)


@transaction.atomic
def _remove(user: User | None, person: User) -> None:
    if Authenticator.objects.filter(user=person).delete()[0]:
        history.log(user, "authenticator_removed", person)


def _generator(secret: str) -> TOTP:
    return TOTP(base64.b32decode(secret), 6, SHA1(), STEP_S)


def _step_of(secret: str, code: str) -> int | None:
    typed, now = fold(code).replace(" ", "").encode(), int(time.time()) // STEP_S
    # One step either way allows for the clocks and for slow typing.
    for step in (now + 1, now, now - 1):
        if secrets.compare_digest(_generator(secret).generate(step * STEP_S), typed):
            return step
    return None
