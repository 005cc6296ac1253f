from collections.abc import Sequence
from typing import Protocol

from django.db import models

from lab import bulk
from lab.methods import Reported


class _Reporting(Protocol):
    pk: int

    @property
    def reported(self) -> list[Reported]: ...


class FigureRow(models.Model):
    """A `lab.methods.Reported` of a test's stored result, for lists, charts and exports. Nothing signed rests on it."""

    test = models.ForeignKey("lab.Test", models.CASCADE, related_name="figure_rows", db_index=False)
    quantity = models.CharField(max_length=100)
    text = models.TextField()
    value = models.FloatField(null=True)
    qualifier = models.CharField(max_length=1, blank=True)
    position = models.PositiveSmallIntegerField(default=0)
    at = models.TextField(blank=True)
    reproducibility = models.TextField(blank=True)
    is_headline = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["test", "quantity", "position"], name="figure_once_per_test")]
        indexes = [models.Index(fields=["quantity", "value"], name="figure_by_value")]

    def __str__(self) -> str:
        return f"{self.quantity} {self.qualifier}{self.text}"

    @classmethod
    def rebuild(cls, tests: Sequence[_Reporting]) -> None:
        """In the transaction that stores these tests."""
        cls.objects.filter(test__in=[test.pk for test in tests]).delete()
        rows = [(test.pk, *figure) for test in tests for figure in test.reported]
        bulk.insert_values(cls, ("test", *Reported._fields), rows)
