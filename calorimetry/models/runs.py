from typing import Self

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from calorimetry.models.equipment import Calibration, Calorimeter, ReferenceLot, TapeRoll
from lab.models import Instrument, StoredFile, Test, User
from lab.models.base import Record
from standards.findings import Finding, Level


class RunQuerySet(models.QuerySet["Run"]):
    def accepted(self) -> Self:
        return self.filter(is_rejected=False, excluded_at=None)

    def for_lists(self) -> Self:
        """Without the readings, which may be many."""
        return self.select_related("calibration__calorimeter__instrument", "lot", "roll").defer("readings")


class Run(Record):
    """One firing. Changed only through `calorimetry.services.runs`, and never deleted."""

    class Kind(models.TextChoices):
        BENZOIC = "benzoic", _("Benzoic acid run")
        TAPE = "tape", _("Tape run")
        FUEL = "fuel", _("Fuel run")
        ISOOCTANE = "isooctane", _("Isooctane check")

    kind = models.CharField(_("Kind"), max_length=10, choices=Kind)
    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="runs", verbose_name=_("Calibration"))
    # From 1, among the runs of its test, of its roll, or of its kind in its calibration.
    number = models.PositiveIntegerField()
    test = models.ForeignKey(Test, models.PROTECT, null=True, related_name="bomb_runs")
    lot = models.ForeignKey(ReferenceLot, models.PROTECT, null=True, related_name="runs", verbose_name=_("Lot"))
    roll = models.ForeignKey(TapeRoll, models.PROTECT, null=True, related_name="runs", verbose_name=_("Tape roll"))
    balance = models.ForeignKey(Instrument, models.PROTECT, null=True, related_name="+", verbose_name=_("Balance"))
    thermometer = models.ForeignKey(
        Instrument, models.PROTECT, null=True, related_name="+", verbose_name=_("Thermometer")
    )
    fired_at = models.DateTimeField(_("Fired"))

    # What was measured, under the names of `calorimetry.quantities`, with numbers as typed.
    entry = models.JSONField(default=dict)
    # The file or pasted text as it came, the answers with which it was read, and its [minutes, °C] pairs.
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+", verbose_name=_("File"))
    answers = models.JSONField(default=dict)
    readings = models.JSONField(default=list)
    # What the lab's records said at the firing time: W, the six runs behind it, what was overdue.
    basis = models.JSONField(default=dict)
    # A fuel run keeps only its periods here. Its result is on its test, as it depends on the sample's sulfur.
    results = models.JSONField(default=dict)
    findings = models.JSONField(default=list)
    is_rejected = models.BooleanField(default=False)
    excluded_at = models.DateTimeField(null=True)
    excluded_because = models.TextField(blank=True)

    # Of the calorimeter's own run file, so that importing it again makes no second run.
    identity = models.CharField(max_length=100, blank=True)
    submission_key = models.UUIDField(null=True, unique=True)
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    entered_at = models.DateTimeField()
    editor_ids = models.JSONField(default=list)

    objects = RunQuerySet.as_manager()

    class Meta:
        verbose_name = _("Run")
        ordering = ["fired_at", "pk"]
        indexes = [
            models.Index(fields=["calibration", "kind", "fired_at"], name="run_by_calibration"),
            models.Index(fields=["identity"], name="run_by_identity"),
        ]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(kind="fuel", test__isnull=False) | (~models.Q(kind="fuel") & models.Q(test=None)),
                name="run_of_fuel_has_a_test",
            )
        ]

    def __str__(self) -> str:
        return f"{self.owner_name} · {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("calorimetry:run", args=[self.pk])

    def siblings(self) -> RunQuerySet:
        """The stored runs among which it is numbered."""
        if self.kind == self.Kind.FUEL:
            return Run.objects.filter(test=self.test)
        owner = {"roll": self.roll} if self.kind == self.Kind.TAPE else {"calibration": self.calibration}
        return Run.objects.filter(kind=self.kind, **owner)

    @property
    def owner(self) -> Test | TapeRoll | Calibration:
        """The record whose value this run measures."""
        return self.test or (self.roll if self.kind == self.Kind.TAPE else None) or self.calibration

    @property
    def owner_name(self) -> str:
        return self.test.item.number if self.test else str(self.owner)

    @property
    def is_transcribed(self) -> bool:
        """Whether it belongs to a series that was copied from the lab's earlier records."""
        if self.basis:
            return bool(self.basis.get("transcribed"))
        calibration = self.calibration
        is_open_to_it = calibration.origin == Calibration.Origin.PAST_SERIES and calibration.approved_at is None
        return self.kind == self.Kind.BENZOIC and is_open_to_it

    @property
    def mode(self) -> str:
        """How its temperatures are given. An earlier record has the corrected rise, like an automatic calorimeter."""
        return Calorimeter.Mode.AUTOMATIC.value if self.is_transcribed else self.calibration.calorimeter.mode

    @property
    def is_accepted(self) -> bool:
        return not self.is_rejected and self.excluded_at is None

    @property
    def rests_on_withdrawn(self) -> bool:
        return bool(self.calibration.withdrawn_at or (self.roll and self.roll.withdrawn_at))

    @property
    def counts(self) -> bool:
        return self.is_accepted and not self.rests_on_withdrawn

    @property
    def all_findings(self) -> list[Finding]:
        return [Finding.from_json(finding) for finding in self.findings]

    @property
    def deviations(self) -> list[Finding]:
        return [finding for finding in self.all_findings if finding.level is Level.DEVIATION]
