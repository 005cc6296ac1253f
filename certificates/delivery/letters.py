"""The emails themselves, in the contact's language, as plain text and as HTML that knows its direction."""

import hashlib
from collections.abc import Sequence
from email.headerregistry import Address
from email.utils import parseaddr

from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string
from django.utils.encoding import punycode
from django.utils.translation import get_language, get_language_bidi
from django.utils.translation import gettext as _

from certificates import file_names, snapshots
from certificates.delivery.services import sender
from certificates.models import Certificate, Delivery
from lab import days
from lab.methods import Json
from lab.models import Lab
from lab.reading.text import without_marks
from lab.templatetags.lab import words


def letter(delivery: Delivery, lab: Lab, others: Sequence[Delivery] = ()) -> EmailMultiAlternatives:
    """`others` are further certificates of the same request, for the same contact."""
    if others:
        return _with_several([delivery, *others], lab)
    certificate = delivery.certificate
    with snapshots.printing_in(delivery.language, lab):
        subject, paragraphs = _about_certificate(certificate) if _encloses(delivery) else _about_its_end(delivery)
        content = {
            "name": delivery.contact.name,
            "paragraphs": paragraphs,
            "facts": _facts(certificate),
            "verify_url": certificate.snapshot["issue"]["verify_url"],
        }
        message = compose(lab, delivery.email, subject, content, f"{certificate.code}:{delivery.pk}")
    if _encloses(delivery):
        message.attach(certificate.file_name, bytes(certificate.pdf.content), "application/pdf")
    return message


def _with_several(deliveries: Sequence[Delivery], lab: Lab) -> EmailMultiAlternatives:
    first, certificates = deliveries[0], [each.certificate for each in deliveries]
    printed = _printed(first.certificate)
    with snapshots.printing_in(first.language, lab):
        values = {"number": printed["request"]["value"], "count": len(certificates)}
        said = _("The documents of test request %(number)s are attached as digitally signed PDFs, %(count)s in all.")
        content = {
            "name": first.contact.name,
            "paragraphs": [said % values],
            "facts": [printed["reference"] | {"label": _("Client's reference")}] if "reference" in printed else [],
            "enclosed": [_enclosed(each) for each in certificates],
        }
        identity = " ".join(f"{each.certificate.code}:{each.pk}" for each in deliveries)
        message = compose(lab, first.email, _("Certificates of test request %(number)s") % values, content, identity)
    names = file_names.Unique()
    for certificate in certificates:
        message.attach(names.pdf(certificate.number), bytes(certificate.pdf.content), "application/pdf")
    return message


def _enclosed(certificate: Certificate) -> Json:
    printed = _printed(certificate)
    about = [printed[key]["value"] for key in ("number", "description") if key in printed]
    return {
        "number": certificate.number,
        "about": [certificate.subject_name] if certificate.summarised_id else about,
        "remarks": _remarks(certificate),
        "code": certificate.printed_code,
        "verify_url": certificate.snapshot["issue"]["verify_url"],
    }


def compose(lab: Lab, email: str, subject: str, content: Json, identity: str) -> EmailMultiAlternatives:
    """In the active language. One `identity` gives one Message-ID, however often it is sent."""
    direction = "rtl" if get_language_bidi() else "ltr"
    context = {"language": get_language(), "direction": direction, "lab_name": str(lab), "lab": lab, **content}
    text, html = (render_to_string(f"certificates/delivery/letter.{kind}", context) for kind in ("txt", "html"))
    mailbox, _at, domain = parseaddr(sender(lab))[1].rpartition("@")
    domain = punycode(domain)
    unique = hashlib.sha256(identity.encode()).hexdigest()[:32]
    message = EmailMultiAlternatives(
        _one_line(f"{subject} · {lab}"),
        text,
        str(Address(_one_line(str(lab)), mailbox, domain)),
        [email],
        reply_to=[lab.email] if lab.email else None,
        headers={"Message-ID": f"<{unique}@{domain}>", "Auto-Submitted": "auto-generated"},
    )
    message.attach_alternative(html, "text/html")
    return message


def _encloses(delivery: Delivery) -> bool:
    return delivery.kind == Delivery.Kind.CERTIFICATE


def _about_certificate(certificate: Certificate) -> tuple[str, list[str]]:
    number = {"number": certificate.number}
    if certificate.summarised_id:
        subject = _("Summary of results %(number)s")
        said = _("Summary of results %(number)s is attached, as a digitally signed PDF.")
    else:
        subject, said = _("Certificate %(number)s"), _("Certificate %(number)s is attached, as a digitally signed PDF.")
    return subject % number, [said % number, *_remarks(certificate)]


def _remarks(certificate: Certificate) -> list[str]:
    paragraphs = []
    if replaced := certificate.snapshot["issue"]["replaces"]:
        paragraphs.append(_("This revision replaces %(number)s.") % {"number": replaced})
    if certificate.is_partial:
        paragraphs.append(_("It is partial: further results will follow."))
    return paragraphs


def _about_its_end(delivery: Delivery) -> tuple[str, list[str]]:
    certificate = delivery.certificate
    values = {"number": certificate.number, "day": days.print_day(certificate.ended_at)}
    if certificate.status == Certificate.Status.SUPERSEDED:
        subject = _("Certificate %(number)s is superseded") % values
        values["replacement"] = certificate.replacement.number
        said = _("On %(day)s, certificate %(number)s was superseded by %(replacement)s. Please stop using it.") % values
    elif certificate.status == Certificate.Status.OUTDATED:
        subject = _("Summary of results %(number)s is outdated") % values
        said = _("On %(day)s, summary of results %(number)s became outdated. Please stop using it.") % values
    else:
        subject = _("Certificate %(number)s is withdrawn") % values
        said = _("On %(day)s, certificate %(number)s was withdrawn. Please stop using it.") % values
    # If it went to the wrong client, the reason may name the right one.
    is_theirs = (request := certificate.request) and delivery.contact.client_id == request.client_id
    reason = words(certificate.end_reason) if get_language_bidi() else certificate.end_reason
    return subject, [said, *([f"{_('Reason')}: {reason}"] if is_theirs else [])]


def _printed(certificate: Certificate) -> Json:
    """From the snapshot, so that the letter matches the PDF."""
    return {row["key"]: row for party in certificate.snapshot["parties"] for row in party["rows"]}


def _facts(certificate: Certificate) -> list[Json]:
    printed = _printed(certificate)
    labels = {"reference": _("Client's reference"), "number": _("Number"), "description": _("Description")}
    if certificate.item:
        labels["number"] = certificate.item.kind_name
    else:
        labels["request"] = _("Test request")
    facts = [printed[key] | {"label": label} for key, label in labels.items() if key in printed]
    return [*facts, {"label": _("Verification code"), "value": certificate.printed_code, "ltr": True}]


def _one_line(text: str) -> str:
    return " ".join(without_marks(text).split())
