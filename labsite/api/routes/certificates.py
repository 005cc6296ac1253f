from datetime import datetime
from typing import Any

import django_filters
from django.db.models import F, QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Field, Router, Schema

from certificates import bundles, differences, discrepancies
from certificates.filters import CertificateFilter
from certificates.models import RENDER_JOB, Certificate, SignedPdf
from fuels import receipts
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
_ZIP = {
    "description": "The signed PDFs.",
    "content": {"application/zip": {"schema": {"type": "string", "format": "binary"}}},
}


class CertificateSummary(Schema):
    id: int
    number: str
    revision: int
    status: str = Field(description="`valid`, `superseded` or `withdrawn`; a summary may also be `outdated`.")
    item_id: int | None = Field(description="Its sample or boiler test; null for a record such as a calibration.")
    summarised_id: int | None = Field(description="The request whose results it sets side by side, if it is a summary.")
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


@router.get("/requests/{int:id}/certificates.zip", openapi_extra={"responses": {200: _ZIP}})
def get_request_zip(request: ApiRequest, id: int) -> HttpResponseBase:
    """Its valid certificates and summary, byte for byte. While a PDF is missing: 409 `not_ready` or `pdf_failed`."""
    bundle = bundles.of_request(get_object_or_404(TestRequest, pk=id))
    return _incomplete(bundle) if bundle.waiting else bundles.as_zip(bundle)


@router.get(
    "/requests/{int:id}/certificates.pdf", openapi_extra={"responses": {200: _PDF | {"description": "A copy."}}}
)
def get_request_copy(request: ApiRequest, id: int) -> HttpResponse:
    """The same as one file to print, unsigned, and marked as a copy on every page."""
    bundle = bundles.of_request(get_object_or_404(TestRequest, pk=id))
    return _incomplete(bundle) if bundle.waiting else bundles.as_copy(bundle)


@router.get(
    "/requests/{int:id}/receipt.pdf", openapi_extra={"responses": {200: _PDF | {"description": "The receipt."}}}
)
def get_request_receipt(request: ApiRequest, id: int) -> HttpResponse:
    """For whoever brought the samples."""
    order = get_object_or_404(TestRequest, pk=id)
    name = f"receipt-{order.number}.pdf"
    return file_response(receipts.pdf(order, Lab.current()), "application/pdf", name, download=True)


def _incomplete(bundle: bundles.Bundle) -> HttpResponse:
    message = f"{_('Some PDFs are not ready')}: {', '.join(each.number for each in bundle.waiting)}"
    keys = [str(each.pk) for each in bundle.waiting]
    if Job.objects.filter(kind=RENDER_JOB, key__in=keys, state=Job.State.FAILED).exists():
        return failure(409, "pdf_failed", message)
    response = failure(409, "not_ready", message)
    response["Retry-After"] = "2"
    return response
