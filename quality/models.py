"""A control is no `Item`: it has no request, so it cannot reach a certificate or a client's figures."""

from dataclasses import fields
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from certificates.models import Signer
from fuels.kinds import Source
from lab import days
from lab.addresses import address
from lab.calculators import Outcome
from lab.methods import Json
from lab.models import Instrument, StoredFile, Test, User
from lab.models.base import Record, Translatable, TypedDecimalField
from quality.calculators import PROFICIENCY
from quality.measured import Measured
from standards.quality import charts, uncertainty

RULES = {charts.EWMA: _("Limits and EWMA"), charts.RUN_RULES: _("Limits and run rules")}
_USUAL = charts.Settings()


def _count(label: Any, default: int, least: int) -> Any:
    limits = [MinValueValidator(least), MaxValueValidator(1000)]
    return models.PositiveSmallIntegerField(label, default=default, validators=limits)


def _user(**options: Any) -> Any:
    return models.ForeignKey(User, models.PROTECT, related_name="+", editable=False, **options)


class Material(Record, Translatable):
    """One lot of a control material."""

    translatable = ("name",)

    name = models.CharField(_("Name"), max_length=100)
    lot = models.CharField(_("Lot"), max_length=60)
    expires_on = models.DateField(_("Expiry date"), null=True, blank=True)
    is_active = models.BooleanField(_("In use"), default=True)

    class Meta:
        verbose_name = _("Control material")
        constraints = [models.UniqueConstraint(fields=["name", "lot"], name="material_lot_once")]

    def __str__(self) -> str:
        return f"{self.local('name')} · {self.lot}"

    def get_absolute_url(self) -> str:
        return reverse("quality:overview")

    @property
    def is_expired(self) -> bool:
        return self.expires_on is not None and self.expires_on < timezone.localdate()


class OfResult(models.Model):
    """About one result of one test. With no instrument, it is about the test on any."""

    method_key = models.CharField(_("Test"), max_length=40)
    quantity = models.CharField(_("Result"), max_length=100)
    instrument = models.ForeignKey(
        Instrument, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Instrument")
    )

    class Meta:
        abstract = True

    @cached_property
    def measured(self) -> Measured:
        return Measured(self.method_key, self.quantity)

    def reaches(self, test: Test) -> bool:
        """A test that names no instrument may have been on this one."""
        is_on_it = None in (self.instrument_id, test.instrument_id) or self.instrument_id == test.instrument_id
        if test.method_key != self.method_key or not is_on_it:
            return False
        is_supplied = test.inputs.get(f"{self.measured.quantity.key}_source") == Source.CUSTOMER
        return not is_supplied and test.method.subcontractor(test.inputs) is None


class Chart(Record, OfResult):
    material = models.ForeignKey(Material, models.PROTECT, related_name="charts", verbose_name=_("Control material"))
    every_days = models.PositiveSmallIntegerField(
        _("Days between controls"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(1000)],
        help_text=_("1 means daily. If blank, a control is never shown as due."),
    )
    certified_value = TypedDecimalField(_("Certified value"), null=True, blank=True)
    certified_uncertainty = TypedDecimalField(_("Its expanded uncertainty (k = 2)"), null=True, blank=True)
    tolerance = TypedDecimalField(
        _("Tolerance"),
        null=True,
        blank=True,
        help_text=_("Until there is a baseline, a result may lie this far from the certified value."),
    )
    is_active = models.BooleanField(_("In use"), default=True)

    # For the next baseline, which keeps its own copy.
    rules = models.CharField(_("Rules"), max_length=10, choices=RULES, default=_USUAL.rules)
    ewma_weight = TypedDecimalField(_("Weight of the EWMA"), default=Decimal("0.4"))
    side_run = _count(_("Run on one side of the centre"), _USUAL.side_run, 3)
    trend_run = _count(_("Run rising or falling"), _USUAL.trend_run, 3)
    least_results = _count(_("Fewest results in a baseline"), _USUAL.least_results, 2)
    least_distinct = _count(_("Fewest distinct values"), _USUAL.least_distinct, 2)
    normality_limit = TypedDecimalField(_("Limit of the Anderson-Darling statistic"), default=Decimal("1.0"))
    least_rounds = _count(_("Fewest proficiency rounds for an uncertainty"), uncertainty.LEAST_ROUNDS, 1)

    class Meta:
        verbose_name = _("Control chart")

    def __str__(self) -> str:
        return f"{self.measured.title} · {self.material}"

    def get_absolute_url(self) -> str:
        return address("quality:chart", self.pk)

    @property
    def is_in_use(self) -> bool:
        return self.is_active and self.material.is_active

    def settings(self) -> Json:
        """As the calculator takes them."""
        return {field.name: str(getattr(self, field.name)) for field in fields(charts.Settings)}


class Point(Record):
    """One control result. Only its exclusion and its investigation are ever added to it."""

    chart = models.ForeignKey(Chart, models.PROTECT, related_name="points", editable=False, db_index=False)
    value = TypedDecimalField(_("Result"))
    tested_at = models.DateTimeField(_("Time of test"))
    entered_by = _user()
    entered_at = models.DateTimeField(default=timezone.now, editable=False)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+", editable=False)  # if imported
    # Sent with the form, so that a double Enter records once.
    submission_key = models.UUIDField(null=True, unique=True, editable=False)
    excluded_at = models.DateTimeField(null=True, editable=False)
    excluded_by = _user(null=True)
    excluded_because = models.TextField(blank=True, editable=False)
    investigation = models.ForeignKey("Investigation", models.PROTECT, null=True, related_name="points", editable=False)

    class Meta:
        verbose_name = _("Control result")
        indexes = [models.Index(fields=["chart", "tested_at"], name="point_by_time")]

    def __str__(self) -> str:
        return f"{self.value:f} · {days.show_moment(self.tested_at)}"

    def get_absolute_url(self) -> str:
        return reverse("quality:chart", args=[self.chart_id])


class Baseline(models.Model):
    """Frozen limits. They judge the results that were tested after `last`, until a later baseline's end."""

    chart = models.ForeignKey(Chart, models.PROTECT, related_name="baselines")
    first = models.ForeignKey(Point, models.PROTECT, related_name="+")
    last = models.ForeignKey(Point, models.PROTECT, related_name="+")
    point_ids = models.JSONField()
    # Of the `control-chart` calculator.
    inputs = models.JSONField()
    results = models.JSONField()
    findings = models.JSONField()
    accepted_by = _user()
    accepted_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.results['reported']['lower']} – {self.results['reported']['upper']}"


class Round(Record, OfResult):
    """One result in one round of a proficiency scheme."""

    provider = models.CharField(_("Provider"), max_length=100)
    name = models.CharField(_("Round"), max_length=60)
    tested_on = models.DateField(_("Date of test"))
    result = TypedDecimalField(_("The lab's result"))
    result_expanded = TypedDecimalField(_("Expanded uncertainty of the lab's result (k = 2)"), null=True, blank=True)
    assigned = TypedDecimalField(_("Assigned value"))
    sigma = TypedDecimalField(_("Standard deviation for proficiency assessment"))
    assigned_expanded = TypedDecimalField(
        _("Expanded uncertainty of the assigned value (k = 2)"), null=True, blank=True
    )
    robust_sd = TypedDecimalField(
        _("Robust standard deviation"),
        null=True,
        blank=True,
        help_text=_("With the number of laboratories, if the assigned value has no stated uncertainty."),
    )
    laboratories = models.PositiveSmallIntegerField(_("Number of laboratories"), null=True, blank=True)
    excluded_because = models.TextField(_("Reason"), blank=True, editable=False)

    class Meta:
        verbose_name = _("Proficiency round")

    def __str__(self) -> str:
        return f"{self.provider} · {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("quality:round", args=[self.pk])

    def scored(self) -> Outcome:
        given = {name: getattr(self, name) for name in ("result", "assigned", "sigma", "robust_sd", "laboratories")}
        for name in ("result", "assigned"):
            if (expanded := getattr(self, f"{name}_expanded")) is not None:
                given[f"{name}_uncertainty"] = expanded / uncertainty.COVERAGE_FACTOR
        return PROFICIENCY(given)


class Investigation(Record, OfResult):
    """Opened by a control that is out of control, or by a proficiency score that calls for action."""

    number = models.CharField(_("Number"), max_length=20, unique=True)
    chart = models.ForeignKey(Chart, models.PROTECT, null=True, related_name="investigations", editable=False)
    round = models.ForeignKey(Round, models.PROTECT, null=True, related_name="investigations", editable=False)
    # Results tested from then on are in doubt. Empty if nothing before it was good.
    since = models.DateTimeField(_("Results in doubt since"), null=True)
    opened_at = models.DateTimeField(_("Opened"), default=timezone.now, editable=False)
    closed_at = models.DateTimeField(null=True, editable=False)
    closed_by = _user(null=True)
    cause = models.TextField(_("Cause"), max_length=2000)
    action = models.TextField(_("Action taken"), max_length=2000)
    tests = models.ManyToManyField(Test, related_name="+", editable=False)  # in doubt, as they stood at its closing

    class Meta:
        verbose_name = _("Investigation")
        constraints = [
            models.UniqueConstraint(
                fields=["chart"], condition=models.Q(closed_at__isnull=True), name="investigation_one_open_per_chart"
            )
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("quality:investigation", args=[self.pk])


class Estimate(models.Model):
    """An uncertainty that a supervisor adopted, with all that it came from."""

    SOURCES = {"reference": _("From the certified value"), "rounds": _("From proficiency rounds")}

    chart = models.ForeignKey(Chart, models.PROTECT, related_name="estimates")
    source = models.CharField(max_length=10, choices=SOURCES)
    point_ids = models.JSONField()
    round_ids = models.JSONField()
    level = models.FloatField()  # the mean of the control results
    # Of the `uncertainty` calculator.
    inputs = models.JSONField()
    results = models.JSONField()
    adopted_by = _user()
    adopted_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"U = {self.results['reported']['expanded']}"


class Report(models.Model):
    """Frozen when it is signed. A job then draws its PDF from the snapshot alone."""

    number = models.CharField(_("Number"), max_length=20, unique=True)
    first_day = models.DateField(_("First day"))
    last_day = models.DateField(_("Last day"))
    snapshot = models.JSONField()
    signed_by = _user()
    signed_at = models.DateTimeField(default=timezone.now, editable=False)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+", editable=False)
    signer = models.ForeignKey(Signer, models.PROTECT, null=True, related_name="+", editable=False)

    class Meta:
        verbose_name = _("Quality control report")

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("quality:reports")
