from datetime import date
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lab import days, heat_units
from lab.addresses import address
from lab.models.base import Fact, Record, languages
from lab.models.clients import Client, Contact
from lab.models.own_fields import OwnField, WithOwnFields
from lab.models.own_fields import ShowDay as ShowDay
from lab.models.people import User
from lab.search import indexed
from lab.wording import Text


class TestRequest(Record, WithOwnFields):
    own_level = OwnField.Level.REQUEST

    number = models.CharField(_("Number"), max_length=30, unique=True, editable=False)
    client = models.ForeignKey(Client, models.PROTECT, related_name="requests", verbose_name=_("Client"))
    contact = models.ForeignKey(
        Contact, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Contact")
    )
    reference = models.CharField(_("Client's reference"), max_length=100, blank=True)
    due_on = models.DateField(_("Due date"), null=True, blank=True)
    language = models.CharField(_("Certificate language"), max_length=2, choices=languages)
    # Method key → the designation that the certificate cites.
    designations = models.JSONField(_("Standard to cite"), default=dict, blank=True)
    heat_unit = models.CharField(_("Heats also in"), max_length=10, choices=heat_units.SYMBOLS, blank=True)
    # Sent with the form, so that a double click or a resent page registers once.
    submission_key = models.UUIDField(null=True, unique=True, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)

    class Meta:
        verbose_name = _("Test request")

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return address("lab:request", self.pk)


class Item(Record):
    """What is tested and gets one certificate. A higher package subclasses it: a sample, a boiler on test."""

    class Status(models.TextChoices):
        OPEN = "open", _("Open")
        SUBMITTED = "submitted", _("In review")
        APPROVED = "approved", _("Awaiting certificate")
        ISSUED = "issued", _("Certificate issued")
        WITHDRAWN = "withdrawn", _("Certificate withdrawn")
        CANCELLED = "cancelled", _("Cancelled")
        REJECTED = "rejected", _("Rejected on receipt")

    UNFINISHED = (Status.OPEN, Status.SUBMITTED, Status.APPROVED)

    # For subclasses to set.
    number_prefix = ""
    document_title: Text = _("Test certificate")
    has_result_table = False  # whether review and the certificate set its tests in one table
    related: tuple[str, ...] = ()  # what `summary` and `facts` follow
    on_its_page: tuple[str, ...] = ()  # what the panels of its own page follow besides
    prefetched: tuple[str, ...] = ()  # what its panels in the review queue follow, from the Item
    summaries: list[Any]  # of its live tests, once `lab.figures.attach` has fetched them
    headlines: str  # once `lab.figures.attach_headlines` has drawn them
    printed: dict[str, str]  # where its valid certificate differs, once `certificates.discrepancies.attach` has looked

    request = models.ForeignKey(TestRequest, models.PROTECT, related_name="items", verbose_name=_("Test request"))
    kind = models.CharField(max_length=30, editable=False)
    number = models.CharField(_("Number"), max_length=30, unique=True, editable=False)
    description = models.CharField(_("Description"), max_length=200, blank=True)
    status = models.CharField(_("Status"), max_length=10, choices=Status, default=Status.OPEN, editable=False)
    # The worst verdict of its live tests against the specification; blank if none is judged.
    verdict = models.CharField(max_length=20, blank=True, editable=False)
    # Changed only by `lab.services.planning`.
    is_urgent = models.BooleanField(_("Urgent"), default=False, db_default=False, editable=False)
    search_text = models.TextField(editable=False, default="")
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        indexes = [
            models.Index(fields=["status", "id"], name="item_by_status"),
            models.Index(fields=["verdict", "id"], name="item_by_verdict"),
            models.Index(fields=["id"], condition=models.Q(is_urgent=True), name="item_urgent"),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return address("lab:item", self.pk)

    @property
    def specific(self) -> Any:
        """This item as its own subclass."""
        return getattr(self, self.kind) if type(self) is Item else self

    @classmethod
    def with_kinds(cls, path: str = "", *, for_its_page: bool = False) -> list[str]:
        """What to `select_related` so that a list of mixed items costs one query. `path` leads to the item."""
        paths = [f"{path}request__client"]
        for kind in Item.__subclasses__():
            own = f"{path}{kind._meta.model_name}"
            paths += [own, *(f"{own}__{name}" for name in kind.related + kind.on_its_page * for_its_page)]
        return paths

    @property
    def is_overdue(self) -> bool:
        due_on = self.request.due_on
        return self.status in self.UNFINISHED and due_on is not None and due_on < timezone.localdate()

    @property
    def is_unfinished(self) -> bool:
        return self.status in self.UNFINISHED

    @property
    def kind_name(self) -> str:
        return str(self.specific._meta.verbose_name)

    @property
    def summary(self) -> str:
        """A few words for lists."""
        return self.description

    @property
    def edit_url(self) -> str:
        return ""

    @property
    def dated(self) -> date:
        """The day whose year the number belongs to."""
        return self.created_at

    @property
    def testable_from(self) -> date | None:
        return None

    @property
    def gone_on(self) -> date | None:
        """The day on which it left the lab, if it has."""
        return None

    def facts(self, show_day: ShowDay = days.show_day) -> list[Fact]:
        """What identifies the item, on its page and its certificate."""
        return []

    def own_facts(self, show_day: ShowDay = days.show_day, *, printed: bool = False) -> list[Fact]:
        """As `WithOwnFields.own_facts`, for a kind that has such fields."""
        return []

    def statements(self) -> list[Text]:
        """What its certificate must say about the item besides."""
        return []

    def search_words(self) -> list[str]:
        request = self.request
        return [
            self.number,
            self.description,
            request.number,
            request.reference,
            request.client.name,
            *request.own_words(),
        ]

    def index(self) -> None:
        self.search_text = indexed(*self.specific.search_words(), numbers=(self.number, self.request.number))
