"""A signature is the person at the keyboard giving their password again."""

from django.utils.translation import gettext as _

from lab.errors import Refused
from lab.models import User


def confirm_password(user: User, password: str) -> None:
    """Call it before the transaction: hashing is slow on purpose."""
    if not password:
        raise Refused(_("Enter your password to sign."), "password")
    if not user.check_password(password):
        raise Refused(_("That is not your password, so nothing was signed."), "password")
