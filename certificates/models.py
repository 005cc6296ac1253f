from django.apps import apps
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from certificates import codes
from lab.addresses import address
from lab.models import Client, Contact, Item, Job, Test, TestRequest, User
from lab.models.base import Record, languages
from lab.number_patterns import as_file_name

RENDER_JOB = "certificates.render"
EMAIL_JOB = "certificates.email"
COMPARE_JOB = "certificates.compare"
SUMMARY_SUBJECT = "lab.testrequest"


class Certificate(Record):
    """One revision of a signed document. All but its status, and when and why that ended, is frozen at issue."""

    class Status(models.TextChoices):
        VALID = "valid", _("Valid")
        SUPERSEDED = "superseded", _("Superseded")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        # Of a summary: a certificate that it cites no longer stands.
        OUTDATED = "outdated", _("Outdated")

    # C-2026-00017, then C-2026-00017-R2 for its second revision.
    number = models.CharField(_("Number"), max_length=30, unique=True)
    revision = models.PositiveSmallIntegerField(_("Revision"), default=1)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="replacement")
    # What it is about, as `model:id`: an item, a request that it sums up, or a record such as a calibration.
    subject = models.CharField(max_length=80)
    item = models.ForeignKey(Item, models.PROTECT, null=True, blank=True, related_name="certificates")
    language = models.CharField(_("Language"), max_length=2, choices=languages)
    is_partial = models.BooleanField(default=False)
    code = models.CharField(max_length=codes.LENGTH, unique=True)
    snapshot = models.JSONField()
    issued_at = models.DateTimeField(_("Issued"), db_index=True)
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    # As the snapshot has them, for lists.
    client = models.ForeignKey(Client, models.PROTECT, null=True, blank=True, related_name="+")
    client_name = models.TextField(blank=True)
    reference = models.TextField(blank=True)
    summary = models.TextField(blank=True)

    status = models.CharField(_("Status"), max_length=10, choices=Status, default=Status.VALID)
    ended_at = models.DateTimeField(null=True, blank=True)
    end_reason = models.TextField(blank=True)

    class Meta:
        verbose_name = _("Certificate")
        constraints = [
            models.UniqueConstraint(fields=["subject", "revision"], name="certificate_revision_once"),
            models.UniqueConstraint(
                fields=["subject"], condition=models.Q(status="valid"), name="certificate_one_valid_per_subject"
            ),
        ]
        indexes = [models.Index(fields=["status", "id"], name="certificate_by_status")]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return address("certificates:detail", self.pk)

    @property
    def subject_name(self) -> str:
        """The kind of record that it is about."""
        if self.summarised_id:
            return str(_("Summary of results"))
        return str(apps.get_model(self.subject.partition(":")[0])._meta.verbose_name)

    @staticmethod
    def summary_subject(request_id: int) -> str:
        return f"{SUMMARY_SUBJECT}:{request_id}"

    @property
    def summarised_id(self) -> int | None:
        """Its request, if it is a summary."""
        kind, _colon, pk = self.subject.partition(":")
        return int(pk) if kind == SUMMARY_SUBJECT else None

    @property
    def request(self) -> TestRequest | None:
        if self.item:
            return self.item.request
        return TestRequest.objects.get(pk=self.summarised_id) if self.summarised_id else None

    @property
    def awaits_decision(self) -> bool:
        """Whether it is valid, and a supervisor has yet to decide on a change to something that it prints."""
        if self.status != self.Status.VALID:
            return False
        if hasattr(self, "discrepancy") and self.discrepancy.is_open:
            return True
        if hasattr(self, "has_changed_result"):
            return self.has_changed_result
        return Test.objects.filter(item=self.item_id, state=Test.State.APPROVED, changed_basis__gt="").exists()

    @property
    def printed_code(self) -> str:
        return codes.printed(self.code)

    @property
    def first_number(self) -> str:
        """Without the revision."""
        return self.number.removesuffix(f"-R{self.revision}") if self.revision > 1 else self.number

    @property
    def file_name(self) -> str:
        return f"{as_file_name(self.number)}.pdf"

    @property
    def test_ids(self) -> list[int]:
        return [section["test_id"] for section in self.snapshot["sections"] if "test_id" in section]

    def sha256(self) -> str | None:
        """Of its PDF, or None while that is not rendered yet."""
        return SignedPdf.objects.filter(certificate=self).values_list("sha256", flat=True).first()

    def render_job(self) -> Job | None:
        return Job.objects.filter(kind=RENDER_JOB, key=str(self.pk)).first()


class Discrepancy(models.Model):
    """A valid certificate that differs from the records, or may. Changed only by `certificates.discrepancies`."""

    certificate = models.OneToOneField(Certificate, models.PROTECT, primary_key=True, related_name="discrepancy")
    # By key, what it prints where the records now have something else.
    printed = models.JSONField(default=dict)
    # Of the differences as they are, and as they were when a supervisor last kept it.
    digest = models.CharField(max_length=64, blank=True)
    kept_digest = models.CharField(max_length=64, blank=True)
    is_open = models.BooleanField(default=False)
    # It waits for the job that compares it.
    is_due = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(fields=["certificate"], condition=models.Q(is_open=True), name="discrepancy_open"),
            models.Index(fields=["certificate"], condition=models.Q(is_due=True), name="discrepancy_due"),
        ]

    def __str__(self) -> str:
        return str(self.pk)


class Signer(models.Model):
    """The public half of a key that has signed here, kept so that its PDFs verify after the key is replaced."""

    fingerprint = models.CharField(max_length=64, unique=True)
    der = models.BinaryField()

    def __str__(self) -> str:
        return self.fingerprint


class SignedPdf(models.Model):
    """A certificate's bytes: written once, and kept apart so that lists never read them."""

    certificate = models.OneToOneField(Certificate, models.PROTECT, primary_key=True, related_name="pdf")
    sha256 = models.CharField(max_length=64, db_index=True)
    signer = models.ForeignKey(Signer, models.PROTECT, related_name="+")
    signed_at = models.DateTimeField(auto_now_add=True)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256


class Delivery(models.Model):
    """One certificate, or a notice about it, emailed to one contact. Changed only by `certificates.delivery`."""

    class Kind(models.TextChoices):
        CERTIFICATE = "certificate", _("Certificate")
        NOTICE = "notice", _("Notice that it no longer stands")

    class Outcome(models.TextChoices):
        SENT = "sent", _("Sent")
        REFUSED = "refused", _("Refused by the mail server")
        DROPPED = "dropped", _("Not sent, as it no longer stood")

    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="deliveries")
    kind = models.CharField(max_length=12, choices=Kind)
    contact = models.ForeignKey(Contact, models.PROTECT, related_name="+")
    # The delivery whose email and job carry this one too. Empty for one that has its own.
    carrier = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")
    # As they were when it was asked for.
    email = models.EmailField()
    language = models.CharField(max_length=2, choices=languages)
    # Empty for one that followed by itself.
    requested_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    requested_at = models.DateTimeField(default=timezone.now)
    # Blank until it is settled; meanwhile its job tells how it stands.
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)
    settled_at = models.DateTimeField(null=True)
    server_reply = models.CharField(max_length=500, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.kind} {self.email}"


class Subscription(models.Model):
    """A contact who is emailed each of the client's certificates as it is issued."""

    contact = models.OneToOneField(Contact, models.PROTECT, related_name="subscription")
    is_active = models.BooleanField(default=True)

    def __str__(self) -> str:
        return str(self.contact)


class MailServer(Record):
    """What an administrator gave on the email page. `certificates.delivery.server` says whether it is in force."""

    class Security(models.TextChoices):
        STARTTLS = "starttls", "STARTTLS"
        SSL = "ssl", "SSL/TLS"
        NONE = "none", _("No encryption")

    host = models.CharField(_("Mail server"), max_length=253, blank=True)
    port = models.PositiveIntegerField(
        _("Port"), null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(65535)]
    )
    security = models.CharField(_("Encryption"), max_length=10, choices=Security, default=Security.STARTTLS)
    username = models.CharField(_("Username"), max_length=254, blank=True)
    # Encrypted. The history leaves out a field of this name, and so shows only when it was set.
    password = models.TextField(blank=True, editable=False)
    password_set_at = models.DateTimeField(_("Password set"), null=True, editable=False)
    sender = models.EmailField(_("Sender's address"), blank=True)

    class Meta:
        verbose_name = _("Email settings")
        constraints = [models.CheckConstraint(condition=models.Q(pk=1), name="mail_server_is_the_only_one")]

    def __str__(self) -> str:
        return self.host or "SMTP"

    @classmethod
    def current(cls) -> "MailServer":
        return cls.objects.filter(pk=1).first() or cls(pk=1)
