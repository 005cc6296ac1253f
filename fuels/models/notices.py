from django.db import models

from certificates.models import Delivery
from lab.models import Contact, Event


class Notice(models.Model):
    """One email to one contact about a sample's rejection, or about its taking back."""

    Outcome = Delivery.Outcome

    event = models.ForeignKey(Event, models.PROTECT, related_name="+")
    contact = models.ForeignKey(Contact, models.PROTECT, related_name="+")
    # As it was when it was asked for.
    email = models.EmailField()
    # Blank until it is settled; meanwhile its job tells how it stands.
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.email
