from django.db import models

from lab.models.people import User


class Lockout(models.Model):
    """Wrong passwords and codes in a row, for one name. Names that nobody has are counted too, so none stands out."""

    key = models.CharField(max_length=80, unique=True)
    failures = models.PositiveSmallIntegerField(default=0)
    last_failed_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.key


class Authenticator(models.Model):
    """The secret that a user's authenticator app shares with the lab (RFC 6238)."""

    user = models.OneToOneField(User, models.PROTECT, primary_key=True, related_name="authenticator")
    secret = models.CharField(max_length=32)  # base 32
    # The 30-second step of the last code accepted, so that no code works twice.
    last_step = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return str(self.user)
