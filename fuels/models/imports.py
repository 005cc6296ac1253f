from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lab.models import Job, TestRequest, User

IMPORT_JOB = "fuels.import"


class SampleImport(models.Model):
    """An uploaded or pasted table of samples. Once it is done, it is the record of where they came from."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Not imported yet")
        QUEUED = "queued", _("Importing")
        DONE = "done", _("Imported")

    name = models.CharField(max_length=200, blank=True)  # blank for pasted text
    content = models.BinaryField()
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    # How often it was confirmed; each time is a job of its own.
    attempt = models.PositiveSmallIntegerField(default=0)
    choices = models.JSONField(default=dict)
    # Of the table's cells, so that the same table is noticed even when it was saved again.
    digest = models.CharField(max_length=64, blank=True, db_index=True)
    row_count = models.PositiveIntegerField(default=0)
    rows_checked = models.PositiveIntegerField(default=0)
    # Why it came back as a draft.
    problem = models.TextField(blank=True)
    requests = models.ManyToManyField(TestRequest, related_name="imports")

    def __str__(self) -> str:
        return self.name or str(_("Pasted table"))

    def get_absolute_url(self) -> str:
        return reverse("fuels:import", args=[self.pk])

    @property
    def tone(self) -> str:
        """Of its badge."""
        return {"draft": "open", "queued": "submitted", "done": "valid"}[self.state]

    @property
    def job_key(self) -> str:
        return f"{self.pk}:{self.attempt}"

    def job(self) -> Job | None:
        return Job.objects.filter(kind=IMPORT_JOB, key=self.job_key).first()
