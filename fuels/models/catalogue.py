from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from lab.models import User
from lab.models.base import Record


class CatalogueTest(Record):
    """A test that the lab keeps without code. Changed only by `fuels.catalogue.services`."""

    key = models.CharField(_("Key"), max_length=40, unique=True)
    is_active = models.BooleanField(_("Offer for new samples"), default=True)

    class Meta:
        verbose_name = _("Catalogue test")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.key

    def get_absolute_url(self) -> str:
        return reverse("fuels:catalogue")


class CatalogueEdition(models.Model):
    """What a catalogue test was from one change to the next. It is never altered."""

    test = models.ForeignKey(CatalogueTest, models.PROTECT, related_name="editions", db_index=False)
    number = models.PositiveIntegerField()
    definition = models.JSONField()  # as `fuels.catalogue.definitions` reads it
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["test", "number"], name="edition_once_per_test")]

    def __str__(self) -> str:
        return f"{self.test_id} · {self.number}"
