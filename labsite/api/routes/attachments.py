from datetime import datetime
from typing import Any

import django_filters
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Field, Router, Schema

from boilers.models import BoilerTest
from fuels.models import Sample
from lab.access import require
from lab.errors import Refused
from lab.models import Attachment, Item, Role, Test, TestRequest
from lab.models.attachments import Holder
from lab.services import attachments
from lab.views.pages import file_response
from labsite.api.errors import Invalid
from labsite.api.gate import ApiRequest
from labsite.api.paging import Page, documented, page
from labsite.api.reading import Payload

router = Router(tags=["attachments"])
_BYTES = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
_UPLOAD: dict[str, Any] = {
    "description": "The body is the file, of up to 20 MB. Bytes that are already on the record are not added again.",
    "openapi_extra": {"requestBody": {"required": True, "content": _BYTES}},
}


class AttachmentOut(Schema):
    id: int
    request_id: int | None = Field(description="Null unless it is on the request itself.")
    item_id: int | None = Field(description="Its sample or boiler test, or that of its test.")
    test_id: int | None
    name: str
    content_type: str = Field(description="Judged by the content.")
    size_bytes: int
    sha256: str
    note: str
    added_by: str
    added_at: datetime
    is_after_approval: bool
    is_frozen: bool = Field(description="A test under its record has been approved, so it cannot be removed.")
    removed_at: datetime | None
    removal_reason: str

    @staticmethod
    def resolve_added_by(attachment: Attachment) -> str:
        return str(attachment.added_by.as_of(attachment.added_at))


class Removal(Payload):
    reason: str = Field(max_length=1000)


class AttachmentsFilter(django_filters.FilterSet):
    request = django_filters.ModelChoiceFilter(queryset=TestRequest.objects.all())
    item = django_filters.ModelChoiceFilter(queryset=Item.objects.all())
    test = django_filters.ModelChoiceFilter(queryset=Test.objects.all())


@router.get("/attachments", response=Page[AttachmentOut], openapi_extra=documented(AttachmentsFilter))
def list_attachments(request: ApiRequest) -> Any:
    return page(request, attachments.listed(), AttachmentsFilter)


@router.get("/attachments/{int:id}", response=AttachmentOut)
def get_attachment(request: ApiRequest, id: int) -> Attachment:
    return get_object_or_404(attachments.listed(), pk=id)


@router.get("/attachments/{int:id}/file", openapi_extra={"responses": {200: {"description": "OK", "content": _BYTES}}})
def get_attachment_file(request: ApiRequest, id: int) -> HttpResponse:
    file = get_object_or_404(Attachment, pk=id)
    return file_response(attachments.content_of(request.auth, file), file.content_type, file.name, download=True)


@router.post("/attachments/{int:id}/remove", response=AttachmentOut)
def remove_attachment(request: ApiRequest, id: int, body: Removal) -> Attachment:
    """Only before approval. Nothing is deleted."""
    attachments.remove(request.auth, get_object_or_404(Attachment, pk=id), body.reason)
    return get_attachment(request, id)


@router.post("/requests/{int:id}/attachments", response={201: AttachmentOut}, **_UPLOAD)
def attach_to_request(request: ApiRequest, id: int, name: str = "", note: str = "") -> Attachment:
    return _attach(request, get_object_or_404(TestRequest, pk=id), name, note)


@router.post("/samples/{int:id}/attachments", response={201: AttachmentOut}, **_UPLOAD)
def attach_to_sample(request: ApiRequest, id: int, name: str = "", note: str = "") -> Attachment:
    return _attach(request, get_object_or_404(Sample, pk=id), name, note)


@router.post("/boiler-tests/{int:id}/attachments", response={201: AttachmentOut}, **_UPLOAD)
def attach_to_boiler_test(request: ApiRequest, id: int, name: str = "", note: str = "") -> Attachment:
    return _attach(request, get_object_or_404(BoilerTest, pk=id), name, note)


@router.post("/tests/{int:id}/attachments", response={201: AttachmentOut}, **_UPLOAD)
def attach_to_test(request: ApiRequest, id: int, name: str = "", note: str = "") -> Attachment:
    return _attach(request, get_object_or_404(Test, pk=id), name, note)


def _attach(request: ApiRequest, holder: Holder, name: str, note: str) -> Attachment:
    require(request.auth, Role.ANALYST)
    # Either would be stored as text, wrapping and all.
    if request.content_type == "multipart/form-data" or (request.content_type == "application/json" and not name):
        raise Invalid("file", "invalid", _("Send the file itself as the body, and its name in the address."))
    try:
        upload = attachments.Upload.checked(name, request.body)
    except Refused as refused:
        raise Invalid("file", "invalid", refused.message) from None
    ((attachment, _is_new),) = attachments.attach(request.auth, holder, [upload], note)
    return get_attachment(request, attachment.pk)
