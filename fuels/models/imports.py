from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fuels.models.samples import Sample
from lab.models import Job, TestRequest, User
from standards.findings import Finding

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
    # While a long table is being stored part by part: the `fuels.imports.parts.Group`s of its rows.
    begun = models.JSONField(null=True)
    # Why it came back as a draft, or was stopped after a part of it was stored.
    problem = models.TextField(blank=True)
    requests = models.ManyToManyField(TestRequest, related_name="imports")
    # What was assumed or left out in reading the table as a whole, as findings.
    notes = models.JSONField(default=list)

    def __str__(self) -> str:
        return self.name or str(_("Pasted table"))

    def get_absolute_url(self) -> str:
        return reverse("fuels:import", args=[self.pk])

    @property
    def tone(self) -> str:
        """Of its badge."""
        if self.state == self.State.DONE and self.problem:
            return "warning"
        return {"draft": "open", "queued": "submitted", "done": "valid"}[self.state]

    @property
    def findings(self) -> list[Finding]:
        return [Finding.from_json(note) for note in self.notes]

    @property
    def job_key(self) -> str:
        return f"{self.pk}:{self.attempt}"

    def job(self) -> Job | None:
        return Job.objects.filter(kind=IMPORT_JOB, key=self.job_key).first()


class ImportedRow(models.Model):
    """What a table said of one sample. It tells the reviewer how that was read, and a later import that it is known."""

    sample = models.OneToOneField(Sample, models.PROTECT, related_name="imported")
    record = models.ForeignKey(SampleImport, models.PROTECT, related_name="rows")
    number = models.PositiveIntegerField()  # in the file
    # The id of the first import of the same running sheet.
    series = models.BigIntegerField(db_index=True)
    # The sample's folded name, and the row's values as text by their targets' keys.
    name_key = models.CharField(max_length=200, db_index=True)
    values = models.JSONField()
    # The same after corrections on the preview, if there were any: the sheet may since have been put right, or not.
    corrected_key = models.CharField(max_length=200, null=True, db_index=True)  # noqa: DJ001
    corrected_values = models.JSONField(null=True)
    # Before version 0.2.0, a workbook's numbers were taken with all their digits.
    as_shown = models.BooleanField(default=True)
    notes = models.JSONField(default=list)

    def __str__(self) -> str:
        return f"{self.record_id} #{self.number}"

    @property
    def findings(self) -> list[Finding]:
        return [Finding.from_json(note) for note in self.notes]
