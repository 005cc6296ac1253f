import hashlib
from typing import Self

from django.db import models


class StoredFile(models.Model):
    """An upload, never changed. It lives in the database so that one transaction and one backup cover it."""

    name = models.CharField(max_length=200)
    content_type = models.CharField(max_length=100)
    sha256 = models.CharField(max_length=64, db_index=True)
    content = models.BinaryField()
    stored_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def keep(cls, name: str, content: bytes, content_type: str = "application/octet-stream") -> Self:
        sha256 = hashlib.sha256(content).hexdigest()
        return cls.objects.create(name=name[-200:], content=content, content_type=content_type, sha256=sha256)
