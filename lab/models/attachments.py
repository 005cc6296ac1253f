from django.db import models
from django.urls import reverse
from django.utils import timezone

from lab.models.files import StoredFile
from lab.models.people import User
from lab.models.requests import Item, TestRequest
from lab.models.tests import Test

Holder = TestRequest | Item | Test


class Attachment(models.Model):
    """A file on a request, an item or a test. Its only change is to be marked as removed, before approval."""

    request = models.ForeignKey(TestRequest, models.PROTECT, null=True, related_name="attachments")
    # Set for a test's file too.
    item = models.ForeignKey(Item, models.PROTECT, null=True, related_name="attachments")
    test = models.ForeignKey(Test, models.PROTECT, null=True, related_name="attachments")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    # These four repeat the file's, so that no list reads a row that holds the bytes.
    name = models.CharField(max_length=200)
    content_type = models.CharField(max_length=100)
    size_bytes = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)
    note = models.CharField(max_length=200, blank=True)
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    added_at = models.DateTimeField(default=timezone.now)
    is_after_approval = models.BooleanField(default=False)
    removed_at = models.DateTimeField(null=True)
    removal_reason = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(request__isnull=False, item__isnull=True, test__isnull=True)
                | models.Q(request__isnull=True, item__isnull=False),
                name="attachment_has_one_holder",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("lab:attachment", args=[self.pk])

    @property
    def holder(self) -> Holder:
        holder = self.test or self.item or self.request
        assert holder is not None
        return holder

    @property
    def size(self) -> str:
        kb = max(1, round(self.size_bytes / 1024))
        return f"{kb} kB" if kb < 2000 else f"{round(kb / 1024)} MB"
