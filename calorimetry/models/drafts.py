from typing import Self

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from calorimetry.models.equipment import Calibration, TapeRoll
from calorimetry.models.runs import Run
from lab.models import StoredFile, Test, User
from lab.models.base import Record


class DraftQuerySet(models.QuerySet["Draft"]):
    def waiting(self) -> Self:
        """Those that can still become a run."""
        of_open_test = models.Q(test=None) | models.Q(test__state=Test.State.OPEN)
        usable = self.filter(of_open_test, closed_at=None, calibration__withdrawn_at=None)
        return usable.select_related("calibration__calorimeter__instrument", "test__item", "roll", "saved_by")


class Draft(Record):
    """A run's form as it stood, between weighing and titration say. It counts towards nothing."""

    kind = models.CharField(_("Kind"), max_length=10, choices=Run.Kind)
    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="drafts", verbose_name=_("Calibration"))
    test = models.ForeignKey(Test, models.PROTECT, null=True, related_name="bomb_drafts")
    roll = models.ForeignKey(TapeRoll, models.PROTECT, null=True, related_name="drafts")
    # The form's own, which the run then gets too.
    submission_key = models.UUIDField(unique=True)
    # What could be read is kept apart from the rest, as the next analyst may write numbers and dates in another way.
    numbers = models.JSONField(default=dict)
    fired_at = models.DateTimeField(_("Fired"), null=True)
    typed = models.JSONField(default=dict)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+", verbose_name=_("File"))
    saved_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    saved_at = models.DateTimeField()
    editor_ids = models.JSONField(default=list)
    # When it became a run, or was discarded.
    closed_at = models.DateTimeField(null=True)

    objects = DraftQuerySet.as_manager()

    class Meta:
        verbose_name = _("Draft of a run")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.as_run().owner_name

    def get_absolute_url(self) -> str:
        return reverse("calorimetry:draft", args=[self.pk])

    def as_run(self) -> Run:
        """The unsaved run that its form starts from."""
        return Run(kind=self.kind, calibration=self.calibration, test=self.test, roll=self.roll)
