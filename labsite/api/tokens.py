"""Personal tokens: making, recognising and revoking them."""

import hashlib
import secrets
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from lab import history
from lab.access import require
from lab.errors import Refused
from lab.models import Role, User
from lab.services import records
from lab.services.signing import confirm_own_password
from labsite.models import ApiToken

PREFIX = "jb_"
# Noting every use would make each read a write.
USE_NOTED_EVERY = timedelta(minutes=5)


def create(user: User, name: str, password: str) -> str:
    """Returns the secret, which cannot be had again. It outlives the login, so the password is asked for."""
    require(user, Role.VIEWER)
    confirm_own_password(user, password)
    secret = PREFIX + secrets.token_hex(24)
    with transaction.atomic():
        require(records.locked(user), Role.VIEWER)
        if live().filter(owner=user, name=name).exists():
            raise Refused(_("You already have a token with this name. Revoke it, or choose another name."), "name")
        token = ApiToken.objects.create(owner=user, name=name, sha256=_digest(secret), ending=secret[-4:])
        history.log(user, "token_created", user, reason=str(token))
    return secret


@transaction.atomic
def revoke(user: User, token: ApiToken) -> None:
    """One's own, or as an administrator anyone's."""
    require(user, Role.VIEWER if token.owner_id == user.pk else Role.ADMINISTRATOR)
    _revoke(user, token)


def live() -> QuerySet[ApiToken]:
    return ApiToken.objects.filter(revoked_at=None).select_related("owner")


def owner_of(secret: str) -> User | None:
    token = live().filter(sha256=_digest(secret), owner__is_active=True).first()
    if token is None:
        return None
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > USE_NOTED_EVERY:
        ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
    return token.owner


def on_user_changed(record: User, user: User | None, **_kwargs: Any) -> None:
    """For good: letting someone log in again must not wake the programs that they left behind."""
    if not record.is_active:
        for token in live().filter(owner=record):
            _revoke(user, token)


def _revoke(user: User | None, token: ApiToken) -> None:
    if live().filter(pk=token.pk).update(revoked_at=timezone.now()):
        history.log(user, "token_revoked", token.owner, reason=str(token))


def _digest(secret: str) -> str:
    # 192 random bits cannot be guessed, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()
