from django.db import models


class ColumnAnswers(models.Model):
    """What the columns were said to hold, the last time that a table with these headers was imported."""

    vocabulary = models.CharField(max_length=30)
    digest = models.CharField(max_length=64)  # of the headers
    answers = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["vocabulary", "digest"], name="answers_once_per_layout")]

    def __str__(self) -> str:
        return f"{self.vocabulary} {self.answers}"
