"""Calorimeters, their calibrations, and the materials that are burned in them."""

from datetime import date

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lab.models import Instrument, StoredFile, User
from lab.models.base import Record, TypedDecimalField


class Calorimeter(Record):
    """What a calorimeter has besides its entry in the instrument register."""

    class Mode(models.TextChoices):
        ISOPERIBOL = "isoperibol", _("Isoperibol")
        ADIABATIC = "adiabatic", _("Adiabatic")
        AUTOMATIC = "automatic", _("Automatic")

    class FuseUnit(models.TextChoices):
        GRAMS = "g", _("Grams of fuse or thread")
        MILLIMETRES = "mm", _("Millimetres of wire")
        CENTIMETRES = "cm", _("Centimetres of wire")
        CALORIES = "cal", _("Calories")
        JOULES = "j", _("Joules")

    class AcidUnit(models.TextChoices):
        MILLILITRES = "ml", _("Millilitres of titrant")
        CALORIES = "cal", _("Calories")
        JOULES = "j", _("Joules")

    instrument = models.OneToOneField(
        Instrument, models.PROTECT, related_name="calorimeter", verbose_name=_("Instrument")
    )
    mode = models.CharField(_("Type"), max_length=12, choices=Mode)
    # A run file gives these two numbers without their units.
    file_fuse_unit = models.CharField(_("“Fuse” in its run files"), max_length=3, choices=FuseUnit, blank=True)
    file_acid_unit = models.CharField(_("“Acid” in its run files"), max_length=3, choices=AcidUnit, blank=True)

    class Meta:
        verbose_name = _("Calorimeter")
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.instrument)

    def get_absolute_url(self) -> str:
        return self.instrument.get_absolute_url()


class Withdrawable(Record):
    withdrawn_at = models.DateTimeField(_("Withdrawn"), null=True, editable=False)
    withdrawn_because = models.TextField(_("Reason"), blank=True, editable=False)

    class Meta:
        abstract = True


class Calibration(Withdrawable):
    """The benzoic acid runs of one calorimeter, bomb and bucket. `calorimetry.standing` tells its status and W."""

    class Origin(models.TextChoices):
        PAST_SERIES = "past_series", _("A series from the laboratory's earlier records")
        EXISTING_W = "existing_w", _("The laboratory's existing W")

    calorimeter = models.ForeignKey(
        Calorimeter, models.PROTECT, related_name="calibrations", verbose_name=_("Calorimeter")
    )
    bomb = models.CharField(_("Bomb"), max_length=60, help_text=_("Its name or serial number."))
    bomb_volume_l = TypedDecimalField(_("Bomb volume"), unit="L", plausible=(0.01, 1))
    bucket = models.CharField(_("Bucket"), max_length=60, help_text=_("Its name or serial number."))
    # After a part change, firings from before it belong to the earlier calibration.
    starts_at = models.DateTimeField(null=True, editable=False)
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", editable=False)
    approved_at = models.DateTimeField(null=True, editable=False)
    self_approved = models.BooleanField(default=False, editable=False)
    ended_at = models.DateTimeField(null=True, editable=False)
    ended_because = models.TextField(blank=True, editable=False)
    # Set where the calorimeter was calibrated before its records were kept here.
    origin = models.CharField(_("Taken over as"), max_length=12, choices=Origin, blank=True, editable=False)
    origin_record = models.CharField(_("The record behind it"), max_length=200, blank=True, editable=False)
    origin_file = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, related_name="+", editable=False, verbose_name=_("Copy of the record")
    )
    # What that record states of an existing W, with numbers as typed: see `calorimetry.services.takeover`.
    stated = models.JSONField(_("Existing W"), default=dict, editable=False)

    class Meta:
        verbose_name = _("Calibration")
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["calorimeter", "bomb", "bucket"],
                condition=models.Q(ended_at=None),
                name="calibration_one_live_per_bomb_and_bucket",
            )
        ]

    def __str__(self) -> str:
        return f"{self.calorimeter.instrument.name} · {self.bomb} · {self.bucket}"

    def get_absolute_url(self) -> str:
        return reverse("calorimetry:calibration", args=[self.pk])


class ReferenceLot(Record):
    class Substance(models.TextChoices):
        BENZOIC = "benzoic", _("Benzoic acid")
        ISOOCTANE = "isooctane", _("Isooctane")

    class Basis(models.TextChoices):
        AIR = "air", _("Mass in air, as the balance reads")
        VACUUM = "vacuum", _("Mass in vacuum")

    substance = models.CharField(_("Substance"), max_length=10, choices=Substance, default=Substance.BENZOIC)
    name = models.CharField(_("Lot number"), max_length=100)
    certificate = models.CharField(_("Supplier and certificate"), max_length=150, blank=True)
    certified_j_g = TypedDecimalField(
        _("Certified gross heat"),
        unit="J/g",
        plausible=(20_000, 60_000),
        help_text=_("Benzoic acid is usually 26454 in air or 26434 in vacuum, and isooctane 47788."),
    )
    basis = models.CharField(_("The certified value goes with"), max_length=10, choices=Basis, default=Basis.AIR)
    expires_on = models.DateField(_("Expiry date"), null=True, blank=True)
    is_active = models.BooleanField(_("Offer for new runs"), default=True)

    class Meta:
        verbose_name = _("Reference lot")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("calorimetry:overview")

    def expired_on(self, day: date) -> bool:
        return self.expires_on is not None and self.expires_on < day

    @property
    def is_expired(self) -> bool:
        return self.expired_on(timezone.localdate())


class TapeRoll(Withdrawable):
    """Its value is the mean of its runs: see `calorimetry.standing.roll_heat_j_g`."""

    name = models.CharField(_("Name"), max_length=100, unique=True, help_text=_("As marked on the roll."))
    is_active = models.BooleanField(_("Offer for new runs"), default=True)

    class Meta:
        verbose_name = _("Tape roll")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("calorimetry:roll", args=[self.pk])
