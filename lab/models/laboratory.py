from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from lab import days, decimal_comma
from lab.methods import METHODS
from lab.models.base import Record, Translatable, languages
from lab.models.files import StoredFile
from lab.models.numbers import Counter as Counter
from lab.models.own_fields import keep_to


class Lab(Record, Translatable):
    """The one laboratory that this installation serves."""

    translatable = ("name", "address", "accreditation")

    name = models.CharField(_("Laboratory name"), max_length=200)
    address = models.TextField(_("Address"), max_length=400)
    phone = models.CharField(_("Phone"), max_length=50, blank=True)
    email = models.EmailField(_("Email"), blank=True)
    accreditation = models.CharField(
        _("Accreditation"), max_length=200, blank=True, help_text=_("The accrediting body and your number with it.")
    )
    logo = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Logo")
    )
    language = models.CharField(_("Usual language"), max_length=2, choices=languages, default="en")
    time_zone = models.CharField(_("Time zone"), max_length=64, default="UTC")
    calendar = models.CharField(
        _("Calendar"),
        max_length=10,
        choices=[(days.GREGORIAN, _("Gregorian")), (days.JALALI, _("Jalali"))],
        default=days.GREGORIAN,
        help_text=_("Sample and certificate numbers start again with its new year."),
    )
    paper = models.CharField(_("Paper"), max_length=10, choices=[("A4", "A4"), ("Letter", _("Letter"))], default="A4")
    decimal_comma = models.BooleanField(
        _("Use the decimal comma in Spanish"),
        default=False,
        help_text=_("On pages and on new certificates, as in 45,59. Exports and the API keep the point."),
    )
    form_code = models.CharField(_("Form code"), max_length=30, blank=True)
    form_revision = models.CharField(_("Revision of the form"), max_length=12, blank=True)
    # By language.
    statements = models.JSONField(_("Your own statements"), default=dict, blank=True)
    accreditation_mark = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Accreditation mark")
    )
    accreditation_number = models.CharField(_("Accreditation number"), max_length=40, blank=True)
    # Keys of methods in the code. A catalogue test says so itself.
    unaccredited_methods = models.JSONField(_("Not accredited"), default=list, blank=True)
    letterhead_top_mm = models.PositiveSmallIntegerField(
        _("Room at the top, in mm"), null=True, blank=True, validators=[MaxValueValidator(80)]
    )
    letterhead_bottom_mm = models.PositiveSmallIntegerField(
        _("Room at the bottom, in mm"), null=True, blank=True, validators=[MaxValueValidator(50)]
    )
    public_url = models.URLField(
        _("Public address"),
        blank=True,
        help_text=_("Where customers reach this site; QR codes link to it. If blank, they hold the number and code."),
    )
    shows_results_publicly = models.BooleanField(
        _("Show the results on the verification page"),
        default=True,
        help_text=_("Whoever holds a certificate can then check its figures. The client's name is never shown."),
    )
    allow_self_approval = models.BooleanField(
        _("Let people approve tests that they entered"),
        default=False,
        help_text=_("For a lab of one person. The record and the certificate say so each time."),
    )
    idle_minutes = models.PositiveSmallIntegerField(
        _("Log out after this many idle minutes"),
        default=30,
        validators=[MinValueValidator(1), MaxValueValidator(720)],
        help_text=_("From 1 to 720. What was typed is kept for when the person logs in again."),
    )
    requires_authenticator = models.BooleanField(
        _("Require a code from an authenticator app at each login"),
        default=False,
        help_text=_("Those who have none, you included, are asked to set one up before they go on."),
    )
    is_demo = models.BooleanField(default=False, editable=False)
    # Set with the first control material or proficiency round. Until then no page asks about either.
    runs_controls = models.BooleanField(default=False, editable=False)
    # Set with the first test that is assigned. Until then no page shows who has what.
    assigns_tests = models.BooleanField(default=False, editable=False)
    # Changes with the methods that the lab keeps as records, so that every process notices.
    methods_stamp = models.CharField(max_length=64, blank=True, editable=False)
    # Likewise with its own fields. Blank until it defines one.
    own_fields_stamp = models.CharField(max_length=32, blank=True, editable=False)

    class Meta:
        verbose_name = _("Lab settings")
        constraints = [models.CheckConstraint(condition=models.Q(pk=1), name="lab_is_the_only_one")]

    def __str__(self) -> str:
        return self.local("name")

    @classmethod
    def current(cls) -> Self:
        """The lab, or unsaved defaults before it is set up. It brings `METHODS` and its own fields up to date."""
        lab = cls.objects.filter(pk=1).first() or cls()
        METHODS.keep_to(lab.methods_stamp)
        keep_to(lab.own_fields_stamp)
        return lab

    @property
    def has_mark(self) -> bool:
        return bool(self.accreditation_mark_id or self.accreditation_number)

    @property
    def claims_accreditation(self) -> bool:
        return self.has_mark or bool(self.local("accreditation"))

    @contextmanager
    def localised(self) -> Iterator[None]:
        with days.local_to(self.time_zone, self.calendar), decimal_comma.chosen(self.decimal_comma):
            decimal_comma.keep(*map(self.local, self.translatable))
            yield
