"""What the API stores."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lab.models import User


class ApiToken(models.Model):
    """Lets a program act as its owner, with whatever role they have at the time. Only its hash is kept."""

    owner = models.ForeignKey(User, models.PROTECT, related_name="api_tokens")
    name = models.CharField(_("Name"), max_length=100)
    sha256 = models.CharField(max_length=64, unique=True)
    # The secret's last characters, by which its holder can tell it from others.
    ending = models.CharField(max_length=4)
    created_at = models.DateTimeField(default=timezone.now)
    last_used_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"{self.name} (…{self.ending})"


class KeptAnswer(models.Model):
    """The answer to a POST that bore an idempotency key, written in the same transaction as what it did."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    key = models.CharField(max_length=200)
    request_sha256 = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField(default=0)
    body = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="answer_once_per_key")]

    def __str__(self) -> str:
        return self.key
