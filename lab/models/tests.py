from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

from django.db import models, transaction
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from lab import verdicts
from lab.addresses import address
from lab.methods import METHODS, Figure, Method, Reported
from lab.models.base import Record
from lab.models.figures import FigureRow
from lab.models.instruments import Instrument
from lab.models.people import User
from lab.models.requests import Item
from lab.signals import tests_stored
from standards.findings import Finding, Level

# Each gives a deviation for every limit that a test's stored result fails.
JUDGES: list[Callable[["Test"], list[Finding]]] = []
# Each gives the ids of those tests that it holds, with a deviation whose `number` names the cause in the history.
HOLDS: list[Callable[[Sequence["Test"]], Iterable[tuple[int, Finding]]]] = []


class Test(Record):
    """One method on one item. Changed only through `lab.services.entry` and `lab.services.review`."""

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        SUBMITTED = "submitted", _("In review")
        APPROVED = "approved", _("Approved")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        CANCELLED = "cancelled", _("Cancelled")

    LIVE = (State.OPEN, State.SUBMITTED, State.APPROVED)
    # The order of work. Only ever for open tests or those in review, which are few.
    BY_URGENCY = ("-item__is_urgent", models.F("item__request__due_on").asc(nulls_last=True), "pk")

    item = models.ForeignKey(Item, models.PROTECT, related_name="tests")
    method_key = models.CharField(max_length=40)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.OPEN)
    retest_of = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="retest")
    # Who is to do it; anyone may. Changed only by `lab.services.planning`.
    assigned_to = models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        editable=False,
        db_index=False,
        related_name="+",
        verbose_name=_("Assigned to"),
    )

    # What was entered on the test itself; the method joins it with the item's data to make `inputs`.
    entry = models.JSONField(default=dict, blank=True)
    tested_on = models.DateField(_("Date of test"), null=True, blank=True)
    # On the day of `tested_on`. Empty where only the day is known.
    tested_at = models.DateTimeField(_("Time of test"), null=True, blank=True)
    instrument = models.ForeignKey(
        Instrument, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Instrument")
    )
    place = models.CharField(_("Place of test"), max_length=200, blank=True, help_text=_("If not at the laboratory."))
    remarks = models.TextField(
        _("Remarks"),
        max_length=1000,
        blank=True,
        help_text=_("Anything unusual or optional that may have affected the result. It prints on the certificate."),
    )

    # The calculation as it last ran. `results` is empty while there is none.
    inputs = models.JSONField(default=dict, blank=True)
    results = models.JSONField(default=dict, blank=True)
    findings = models.JSONField(default=list, blank=True)
    software_version = models.CharField(max_length=20, blank=True)

    editor_ids = models.JSONField(default=list, blank=True)
    submitted_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    submitted_at = models.DateTimeField(null=True, blank=True)
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    approved_at = models.DateTimeField(null=True, blank=True)
    self_approved = models.BooleanField(default=False)

    # Why it was last returned, withdrawn or cancelled.
    reason = models.TextField(blank=True)
    # A wording code, set while a change to something that the result rests on awaits attention.
    changed_basis = models.CharField(max_length=60, blank=True)
    # The worst of its verdicts against the specification, for lists. Nothing signed rests on it.
    verdict = models.CharField(max_length=20, blank=True, editable=False)

    class Meta:
        verbose_name = _("Test")
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["item", "method_key"],
                condition=models.Q(state__in=["open", "submitted", "approved"]),
                name="test_one_live_per_method",
            ),
            models.CheckConstraint(
                condition=~models.Q(state="approved") | models.Q(approved_by__isnull=False, submitted_by__isnull=False),
                name="test_approved_is_signed",
            ),
        ]
        # Of the current work alone. An index on every state tempts SQLite to read through all approved tests.
        indexes = [
            models.Index(fields=["id"], condition=models.Q(state="open"), name="test_open"),
            models.Index(fields=["id"], condition=models.Q(state="submitted"), name="test_in_review"),
            models.Index(fields=["id"], condition=models.Q(changed_basis__gt=""), name="test_basis_changed"),
            models.Index(fields=["assigned_to", "id"], condition=models.Q(state="open"), name="test_open_by_person"),
            # On an expression, so that only a query which asks for it uses it.
            models.Index(Lower("method_key"), name="test_by_method"),
            models.Index(
                fields=["method_key", "submitted_at"],
                condition=models.Q(instrument__isnull=False),
                name="test_last_instrument",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.item.number} · {self.method.title}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic(savepoint=False):
            super().save(*args, **kwargs)
            # Only some fields were stored, perhaps, and the rows must follow what is stored.
            stored = [Test.objects.get(pk=self.pk) if kwargs.get("update_fields") else self]
            FigureRow.rebuild(stored)
            tests_stored.send(Test, tests=stored)

    def get_absolute_url(self) -> str:
        return address("lab:test", self.pk)

    @classmethod
    def for_lists(cls, ids: Sequence[int]) -> list["Test"]:
        """By id first: PostgreSQL takes longer to plan the joins than to run them, so they are made once at most."""
        rows = cls.objects.select_related(*Item.with_kinds("item__"), "assigned_to").defer("entry", "inputs", "results")
        tests = rows.in_bulk(ids)
        return [tests[pk] for pk in dict.fromkeys(ids)]

    @property
    def method(self) -> Method:
        return METHODS[self.method_key]

    @property
    def designation(self) -> str:
        return self.method.designation_of(self)

    @property
    def figures(self) -> list[Figure]:
        return self.method.figures(self.results) if self.results else []

    @property
    def reported(self) -> list[Reported]:
        """From the stored result itself. For many tests, see `lab.figures`."""
        return list(self.method.reported(self.inputs, self.results)) if self.results else []

    @property
    def all_findings(self) -> list[Finding]:
        return [Finding.from_json(finding) for finding in self.findings]

    @property
    def method_deviations(self) -> list[Finding]:
        return [finding for finding in self.all_findings if finding.level is Level.DEVIATION]

    def judge(self) -> list[Finding]:
        """Its failures, whatever verdict is stored."""
        return [finding for judge in JUDGES for finding in judge(self)]

    @property
    def failures(self) -> list[Finding]:
        """One for each limit of the specification that it fails."""
        return self.judge() if self.verdict in verdicts.FAILING else []

    @cached_property
    def holds(self) -> list[Finding]:
        """For many tests, see `lab.holds.attach`."""
        is_waiting = self.state == self.State.SUBMITTED
        return [finding for source in HOLDS if is_waiting for _pk, finding in source([self])]

    @property
    def deviations(self) -> list[Finding]:
        """All that its approver must acknowledge."""
        return [*self.method_deviations, *self.failures, *self.holds]
