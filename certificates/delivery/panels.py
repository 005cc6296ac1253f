"""Delivery on the pages of a certificate, a request and a client."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from certificates.delivery import services
from certificates.models import Certificate, Delivery
from lab import slots
from lab.access import LabRequest
from lab.models import Client, Job, Role, TestRequest


def register() -> None:
    slots.add_link("lab", _("Email settings"), "certificates:email_settings", least_role=Role.ADMINISTRATOR, order=93)
    slots.add_panel("certificate.side", "certificates/delivery/_panel.html", of_certificate)
    slots.add_panel("request.side", "certificates/delivery/_request.html", of_request, order=11)
    slots.add_panel("client.side", "certificates/delivery/_client.html", of_client, order=70)


def of_certificate(request: LabRequest, certificate: Certificate) -> dict[str, Any] | None:
    if not (certificate.item_id or certificate.summarised_id):
        return None
    deliveries = list(certificate.deliveries.select_related("contact"))
    jobs = services.jobs_of(deliveries)
    return {
        "certificate": certificate,
        "deliveries": [(delivery, jobs.get(delivery.pk)) for delivery in deliveries],
        "is_busy": any(job.state != Job.State.FAILED for job in jobs.values()),
        "obstacle": services.why_no_email(request.lab),
    }


def of_request(request: LabRequest, order: TestRequest, **_others: Any) -> dict[str, Any] | None:
    valid = services.valid_certificates(order)
    if not (total := valid.count()):
        return None
    sent = valid.filter(deliveries__outcome=Delivery.Outcome.SENT).order_by().values("pk").distinct().count()
    return {"total": total, "sent": sent, "obstacle": services.why_no_email(request.lab)}


def of_client(request: LabRequest, client: Client, **_others: Any) -> dict[str, Any]:
    return {"subscribers": list(services.subscribers(client.pk)), "obstacle": services.why_no_email(request.lab)}
