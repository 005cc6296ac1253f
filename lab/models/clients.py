from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from lab.alphabet import SortKeyField
from lab.models.base import Record, languages
from lab.search import indexed


class Client(Record):
    name = models.CharField(_("Name"), max_length=200)
    address = models.TextField(_("Address"), max_length=400, blank=True)
    language = models.CharField(_("Certificate language"), max_length=2, choices=languages, default="en")
    is_active = models.BooleanField(_("Offer for new requests"), default=True)
    search_text = models.TextField(editable=False, default="")
    sort_key = SortKeyField()

    class Meta:
        verbose_name = _("Client")
        ordering = ["sort_key", "pk"]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.search_text = indexed(*self.search_words())
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("lab:client", args=[self.pk])

    def search_words(self) -> list[str]:
        return [self.name, self.address]


class Contact(Record):
    client = models.ForeignKey(Client, models.PROTECT, related_name="contacts", verbose_name=_("Client"))
    name = models.CharField(_("Name"), max_length=150)
    email = models.EmailField(_("Email"), blank=True)
    phone = models.CharField(_("Phone"), max_length=50, blank=True)
    language = models.CharField(
        _("Language"), max_length=2, choices=languages, blank=True, help_text=_("If it differs from the client's.")
    )
    is_active = models.BooleanField(_("Still a contact"), default=True)

    class Meta:
        verbose_name = _("Contact")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("lab:client", args=[self.client_id])
