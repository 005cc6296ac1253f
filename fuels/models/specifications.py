from collections.abc import Iterable
from copy import copy
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from fuels.models.samples import Product
from lab.alphabet import SortKeyField
from lab.models import Client, TestRequest
from lab.models.base import Record, Translatable
from standards.conformity import Rule

RULES = {
    Rule.SIMPLE.value: _("Simple acceptance"),
    Rule.GUARD_BAND.value: _("Guard band of the expanded uncertainty"),
    Rule.ISO_4259.value: _("ISO 4259 margin (0.59 R)"),
}
_COPIES = ("names", "edition", "limits", "uncertainties")


class Specification(Record, Translatable):
    translatable = ("name",)

    name = models.CharField(_("Name"), max_length=150, unique=True)
    product = models.ForeignKey(
        Product, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Product")
    )
    client = models.ForeignKey(
        Client, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Client")
    )
    rule = models.CharField(_("Decision rule"), max_length=20, choices=RULES, default=Rule.SIMPLE.value)
    # See `fuels.conformity.limits`.
    limits = models.JSONField(_("Limits"), default=dict)
    is_usual = models.BooleanField(
        _("Apply it to new requests for this product or client, unless another is chosen"), default=False
    )
    is_active = models.BooleanField(_("Offer for new requests"), default=True)
    orders_tests = models.BooleanField(_("Choosing it orders the tests that it calls for"), default=True)
    # Which starter specification it began as, and the edition of the standard as the lab names it.
    starter = models.CharField(max_length=40, blank=True, editable=False)
    checked_edition = models.CharField(_("Edition of the standard"), max_length=60, blank=True)
    sort_key = SortKeyField()

    class Meta:
        verbose_name = _("Specification")
        ordering = ["sort_key", "pk"]

    def __str__(self) -> str:
        return self.local("name")

    def get_absolute_url(self) -> str:
        return reverse("fuels:specifications")


class Uncertainties(Record):
    """What the lab states about its own methods. There is one such record."""

    # Measure key → {"uncertainty", "coverage_factor", "highest", "reproducibility"}, as typed, in the quantity's unit.
    stated = models.JSONField(_("Uncertainties"), default=dict)

    class Meta:
        verbose_name = _("Uncertainties")
        constraints = [models.CheckConstraint(condition=models.Q(pk=1), name="uncertainties_are_stated_once")]

    def __str__(self) -> str:
        return str(self._meta.verbose_name)

    @classmethod
    def current(cls) -> "Uncertainties":
        return cls.objects.filter(pk=1).first() or cls(pk=1)


class Agreement(models.Model):
    """The specification and decision rule that a request fixed for one of its products.

    It holds copies, so that a later change to the specification or the uncertainties alters no verdict.
    """

    request = models.ForeignKey(TestRequest, models.PROTECT, related_name="agreements")
    product = models.ForeignKey(Product, models.PROTECT, related_name="+")
    # Empty once the request has settled on none.
    specification = models.ForeignKey(Specification, models.PROTECT, null=True, related_name="+")
    names = models.JSONField(default=dict)  # by language; and the standard's `edition`, where they end in it
    edition = models.PositiveIntegerField(default=0)
    rule = models.CharField(max_length=20, choices=RULES, blank=True)
    limits = models.JSONField(default=dict)
    uncertainties = models.JSONField(default=dict)
    orders_tests = models.BooleanField(default=False)  # also for samples that join the request later
    # Samples that were finished when the limits were corrected: their ids as `samples`, with the `_COPIES` they keep.
    earlier = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["request", "product"], name="agreement_once_per_product")]

    def __str__(self) -> str:
        return self.names.get(get_language(), "")

    def for_sample(self, sample_id: int) -> "Agreement":
        """As it applies to one sample. Never save it."""
        for kept in self.earlier:
            if sample_id in kept["samples"]:
                own = copy(self)
                vars(own).update({name: kept[name] for name in _COPIES})
                return own
        return self

    def kept_for(self, sample_ids: Iterable[int]) -> list[dict[str, Any]]:
        """The `earlier` with which these samples keep what applies to them now."""
        kept: dict[int, dict[str, Any]] = {}
        for pk in sample_ids:
            own = self.for_sample(pk)
            entry = kept.setdefault(own.edition, {"samples": [], **{name: getattr(own, name) for name in _COPIES}})
            entry["samples"].append(pk)
        return list(kept.values())
