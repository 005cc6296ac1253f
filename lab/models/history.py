from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone

from lab.models.people import User
from lab.models.requests import Item


class Event(models.Model):
    """One line of the lab's history: who did what to which record, when and why. Rows are only ever added."""

    at = models.DateTimeField(default=timezone.now)
    # Empty for what the server or its console did.
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=40)
    model = models.CharField(max_length=60)
    record_id = models.BigIntegerField()
    # What the record was called then, or for a test its method key.
    label = models.CharField(max_length=200)
    # Gathers an item's own events with those of its tests and certificates.
    item = models.ForeignKey(Item, models.PROTECT, null=True, related_name="events")
    # Field → [old, new]
    changes = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    reason = models.TextField(blank=True)
    # Derived, by `lab.history.searched`. Empty until `lab.reindexing` has been over an earlier version's events.
    search_text = models.TextField(null=True, editable=False)  # noqa: DJ001

    class Meta:
        indexes = [models.Index(fields=["model", "record_id"], name="event_by_record")]

    def __str__(self) -> str:
        return f"{self.action} {self.model} {self.record_id}"
