"""Which mail server is in force: the environment's, or else the one set up on the page. Read afresh for each email."""

import json
import os
from base64 import b64decode, b64encode
from typing import Any

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from certificates.models import MailServer
from lab.access import require
from lab.errors import Refused, Stale
from lab.models import Lab, Role, User
from lab.services import records

_NONCE_BYTES = 12
_Security = MailServer.Security


def in_force() -> MailServer:
    """To read, never to save. The environment's server is taken whole, so no password goes to the other's host."""
    if not settings.EMAIL_HOST:
        return MailServer.current()
    security = _Security.SSL if settings.EMAIL_USE_SSL else _Security.STARTTLS
    return MailServer(
        host=settings.EMAIL_HOST,
        port=settings.EMAIL_PORT,
        security=security if settings.EMAIL_USE_SSL or settings.EMAIL_USE_TLS else _Security.NONE,
        username=settings.EMAIL_HOST_USER,
    )


def sender(lab: Lab) -> str:
    return settings.DEFAULT_FROM_EMAIL or MailServer.current().sender or lab.email


def port_of(server: MailServer) -> int:
    return server.port or (465 if server.security == _Security.SSL else 587)


def connection_options() -> dict[str, Any]:
    """The arguments of Django's SMTP backend."""
    server = in_force()
    return {
        "host": server.host,
        "port": port_of(server),
        "use_ssl": server.security == _Security.SSL,
        "use_tls": server.security == _Security.STARTTLS,
        "username": server.username,
        "password": settings.EMAIL_HOST_PASSWORD if settings.EMAIL_HOST else _opened(server),
    }


@transaction.atomic
def save(user: User, values: records.Values, password: str = "", version: int | None = None) -> MailServer:
    """A blank `password` keeps the stored one, but only for the same login at the same server."""
    require(user, Role.ADMINISTRATOR)
    records.locked(Lab.current())  # the first save has no row of its own to lock
    stored, wanted, values = MailServer.current(), MailServer.current(), dict(values)
    if version is not None and version != stored.version:
        raise Stale(stored.version)
    for name, value in values.items():
        setattr(wanted, name, value)
    if password and not wanted.username:
        raise Refused(_("Give the username that goes with this password."), "username")
    if not wanted.host and (password or wanted.username) and not stored.host:
        raise Refused(_("Give the mail server's name."), "host")
    if not (wanted.host and wanted.username):
        values |= {"password": "", "password_set_at": None}
    elif password:
        values |= {"password": _sealed(password, wanted), "password_set_at": timezone.now()}
    elif not stored.password:
        raise Refused(_("Give the password that goes with this username."), "password")
    elif _login(wanted) != _login(stored) or stored.security != wanted.security == _Security.NONE:
        advice = _("Type the password again. The stored one is not sent to another server or user, or unencrypted.")
        raise Refused(advice, "password")
    if stored._state.adding:
        stored.version += 1  # so that a page opened before the first save is stale
    return records.save(user, stored, values)


def _cipher() -> AESGCM:
    """Its key derives from the one in `keys/`, so the database alone does not give the password."""
    return AESGCM(salted_hmac("mail-password", "", str(settings.SECRET_KEY), algorithm="sha256").digest())


def _login(server: MailServer) -> bytes:
    return json.dumps([server.host, server.username]).encode()


def _sealed(password: str, server: MailServer) -> str:
    nonce = os.urandom(_NONCE_BYTES)
    return b64encode(nonce + _cipher().encrypt(nonce, password.encode(), _login(server))).decode()


def _opened(server: MailServer) -> str:
    if not server.password:
        return ""
    try:
        sealed = b64decode(server.password)
        return _cipher().decrypt(sealed[:_NONCE_BYTES], sealed[_NONCE_BYTES:], _login(server)).decode()
    except (InvalidTag, ValueError):
        advice = _("The stored mail password cannot be read with this server's keys. Type it again in Email settings.")
        raise Refused(advice) from None
