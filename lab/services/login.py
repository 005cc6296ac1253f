from django.contrib.auth import authenticate
from django.utils.translation import gettext as _

from lab.errors import Refused
from lab.models import User
from lab.services import authenticators, lockout


def identify(username: str, password: str, code: str = "") -> User:
    """The active user whose credentials these are, or a refusal that does not say whether the name exists."""
    user = authenticate(username=username, password=password)
    if not isinstance(user, User):
        lockout.record(User.objects.filter(username__iexact=username).first() or username, correct=False)
        raise Refused(_("The username or the password is wrong."))
    lockout.check(user)
    if authenticators.is_enrolled(user):
        if not code:
            raise Refused(_("Enter your password again, with the code from your authenticator app."), "code")
        if not authenticators.spend_code(user, code):
            lockout.record(user, correct=False)
            raise Refused(_("That code is wrong or was used already. Wait for the next one."), "code")
    lockout.record(user, correct=True)
    return user
