from django.db import models
from django.utils import timezone


class SentForm(models.Model):
    """A form that made a record, written in the same transaction. See `lab.resending`."""

    # Of the user, the address and all that was typed or attached.
    sha256 = models.CharField(max_length=64, unique=True)
    # Tells one showing of the form from another.
    page_sha256 = models.CharField(max_length=64)
    leads_to = models.TextField()
    sent_at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return self.leads_to
