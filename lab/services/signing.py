"""A signature is the person at the keyboard giving their password again."""

from django.contrib.auth.hashers import check_password
from django.utils.translation import gettext as _

from lab.errors import Refused
from lab.models import User
from lab.services import lockout


def confirm_password(user: User, password: str) -> None:
    """Call it before the transaction: hashing is slow on purpose, and a rollback would forget a wrong attempt."""
    if not password:
        raise Refused(_("Enter your password to sign."), "password")
    if not _is_theirs(user, password):
        raise Refused(_("That is not your password, so nothing was signed."), "password")


def confirm_own_password(user: User, password: str) -> None:
    """The same, before a change to the user's own account."""
    if not _is_theirs(user, password):
        raise Refused(_("That is not your present password."), "password")


def _is_theirs(user: User, password: str) -> bool:
    # Not `user.check_password`: it would renew an old hash, which ends the login in the middle of signing.
    correct = check_password(password, user.password)
    lockout.record(user, correct=correct, field="password")
    return correct
