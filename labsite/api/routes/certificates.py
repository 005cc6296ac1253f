from datetime import datetime
from typing import Any

import django_filters
from django.db.models import F, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Field, Router, Schema

from certificates import differences, discrepancies
from certificates.filters import CertificateFilter
from certificates.models import Certificate, SignedPdf
from lab.models import Item, Job, Lab, TestRequest
from lab.views.pages import file_response
from labsite.api.errors import failure
from labsite.api.gate import ApiRequest
from labsite.api.paging import Page, documented, page

router = Router(tags=["certificates"])
_PDF = {
    "description": "The signed PDF.",
    "content": {"application/pdf": {"schema": {"type": "string", "format": "binary"}}},
}


class CertificateSummary(Schema):
    id: int
    number: str
    revision: int
    status: str = Field(description="`valid`, `superseded` or `withdrawn`.")
    item_id: int | None = Field(description="Its sample or boiler test; null for a record such as a calibration.")
    client_id: int | None = Field(description="The client that it names, even if its request has since been moved.")
    client_name: str = Field(description="As it prints.")
    awaits_decision: bool = Field(description="It differs from the records, and is neither amended nor kept yet.")
    replaces_id: int | None
    language: str
    is_partial: bool
    issued_at: datetime
    ended_at: datetime | None
    end_reason: str
    verification_code: str
    pdf_sha256: str | None = Field(description="Null until the PDF is signed.")

    @staticmethod
    def resolve_verification_code(certificate: Certificate) -> str:
        return certificate.printed_code


class DifferenceOut(Schema):
    label: str
    printed: str
    recorded: str


class CertificateOut(CertificateSummary):
    snapshot: dict[str, Any] = Field(description="All that it prints, frozen at issue, as attached to the PDF.")
    differences: list[DifferenceOut] = Field(description="Of a valid one, where the records now say something else.")

    @staticmethod
    def resolve_differences(certificate: Certificate) -> list[dict[str, str]]:
        if certificate.status != Certificate.Status.VALID:
            return []
        lines = [each._asdict() for each in differences.of(certificate, Lab.current())]
        lines += [line for result in differences.of_results(certificate) for line in result.changes]
        return [{"label": line["label"], "printed": line["old"], "recorded": line["new"]} for line in lines]


class CertificatesFilter(CertificateFilter):
    item = django_filters.ModelChoiceFilter(queryset=Item.objects.all())
    request = django_filters.ModelChoiceFilter("item__request", queryset=TestRequest.objects.all())


def _rows() -> QuerySet[Certificate]:
    return discrepancies.with_flags(Certificate.objects.annotate(pdf_sha256=F("pdf__sha256")))


@router.get("/certificates", response=Page[CertificateSummary], openapi_extra=documented(CertificatesFilter))
def list_certificates(request: ApiRequest) -> Any:
    return page(request, _rows().defer("snapshot"), CertificatesFilter)


@router.get("/certificates/{int:id}", response=CertificateOut)
def get_certificate(request: ApiRequest, id: int) -> Certificate:
    return get_object_or_404(_rows(), pk=id)


@router.get("/certificates/{int:id}/pdf", openapi_extra={"responses": {200: _PDF}})
def get_certificate_pdf(request: ApiRequest, id: int) -> HttpResponse:
    """Just after issue it may answer 409 `not_ready`, with `Retry-After`."""
    certificate = get_object_or_404(Certificate.objects.defer("snapshot"), pk=id)
    if pdf := SignedPdf.objects.filter(certificate=certificate).first():
        return file_response(pdf.content, "application/pdf", certificate.file_name, download=True)
    if (job := certificate.render_job()) and job.state == Job.State.FAILED:
        return failure(409, "pdf_failed", _("The PDF could not be made."))
    response = failure(409, "not_ready", _("Signing the PDF…"))
    response["Retry-After"] = "2"
    return response
