from copy import copy
from datetime import datetime
from typing import Any, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from lab.alphabet import SortKeyField
from lab.models.base import Record, Translatable, languages
from lab.models.files import StoredFile


class Role(models.TextChoices):
    """Each role may do all that the ones before it may."""

    VIEWER = "viewer", _("Viewer")
    ANALYST = "analyst", _("Analyst")
    SUPERVISOR = "supervisor", _("Supervisor")
    ADMINISTRATOR = "administrator", _("Administrator")


_RANK = {role: rank for rank, role in enumerate(Role.values)}
_NAMES = ("username", "full_name", "job_title", "translations", "signature_id")


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        # Tablets capitalise the first letter unasked.
        return self.get(username__iexact=username)


class User(AbstractBaseUser, Record, Translatable):
    translatable = ("full_name", "job_title")

    username = models.CharField(_("Username"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    full_name = models.CharField(_("Full name"), max_length=150, help_text=_("As it prints on certificates."))
    job_title = models.CharField(_("Job title"), max_length=100, blank=True)
    email = models.EmailField(_("Email"), blank=True)
    role = models.CharField(_("Role"), max_length=20, choices=Role, default=Role.ANALYST)
    language = models.CharField(_("Language"), max_length=2, choices=languages, default="en")
    signature = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Signature image")
    )
    is_active = models.BooleanField(_("May log in"), default=True)
    # Raised to end every login, so that none comes back when the user is made active again.
    login_generation = models.PositiveIntegerField(default=0, editable=False)
    sort_key = SortKeyField("full_name")
    # What `names()` gave before each change, with `until` when, oldest first. It repeats the history, to save a query.
    earlier_names = models.JSONField(default=list, editable=False)

    objects = UserManager()

    USERNAME_FIELD = "username"
    REQUIRED_FIELDS = ["full_name"]

    class Meta:
        verbose_name = _("User")
        constraints = [
            models.UniqueConstraint(
                Lower("username"), name="user_username_any_case", violation_error_message=_("That username is taken.")
            )
        ]

    def __str__(self) -> str:
        return self.local("full_name")

    def get_absolute_url(self) -> str:
        return reverse("lab:user_edit", args=[self.pk])

    def names(self) -> dict[str, Any]:
        """All that stands for the person beside what they did."""
        return {name: getattr(self, name) for name in _NAMES}

    def as_of(self, moment: datetime | None) -> Self:
        """The person as they were known then. Never save it."""
        for earlier in self.earlier_names if moment else ():
            if moment and moment < datetime.fromisoformat(earlier["until"]):
                then = copy(self)
                for name in _NAMES:
                    setattr(then, name, earlier[name])
                return then
        return self

    def get_session_auth_hash(self) -> str:
        return f"{super().get_session_auth_hash()}:{self.login_generation}"

    def has_role(self, role: str) -> bool:
        return self.is_active and _RANK[self.role] >= _RANK[role]

    @property
    def may(self) -> dict[str, bool]:
        """For templates: `{% if user.may.supervisor %}`."""
        return {role: self.has_role(role) for role in _RANK}
