from django.db import models
from django.utils import timezone


class Backup(models.Model):
    """A backup that was written in full."""

    taken_at = models.DateTimeField(default=timezone.now)
    path = models.TextField()
    size_bytes = models.BigIntegerField()

    def __str__(self) -> str:
        return self.path


class Release(models.Model):
    """A version of Joulebook that has had this database. Older ones read this table, so its columns never change."""

    version = models.CharField(max_length=20, unique=True)
    installed_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.version
