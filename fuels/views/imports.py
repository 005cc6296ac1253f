import gc
from dataclasses import replace

from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from fuels.forms.imports import ImportRequestForm, UploadForm
from fuels.forms.specifications import AgreementForm
from fuels.imports.choices import Choices
from fuels.imports.preview import Preview
from fuels.models import SampleImport
from fuels.services import imports
from fuels.sheets import TARGETS, own
from lab import exports, resending
from lab.access import LabRequest, role
from lab.models import Item, Role
from lab.reading.text import without_marks
from lab.views.pages import file_response, posted

_NOTED_ROWS = 100
_LONG_TABLE_BYTES = 30_000
_TEMPLATE_COLUMNS = (
    *("sample", "product", "density_kg_m3", "sulfur_pct", "water_pct", "ash_pct"),
    *("sampled_on", "sampling_method", "sampling_place", "sampler", "received_at", "condition", "storage_place"),
    "sampled_time",
)


@role(Role.ANALYST)
def upload(request: LabRequest) -> HttpResponse:
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        with form.showing_refusals():
            address, _is_new = resending.once(
                request,
                lambda: imports.upload(request.user, *form.name_and_content()).get_absolute_url(),
                same_page_only=True,
            )
            return redirect(address)
    shown = SampleImport.objects.defer("content", "choices").select_related("created_by").order_by("-pk")
    recent = (shown.exclude(state=SampleImport.State.DRAFT) | shown.filter(created_by=request.user))[:8]
    return render(request, "fuels/imports/upload.html", {"form": form, "recent": recent})


@role(Role.ANALYST)
def template(request: LabRequest, file_format: str) -> HttpResponseBase:
    if file_format not in exports.FORMATS:
        raise Http404
    names = [*(TARGETS[key].label for key in _TEMPLATE_COLUMNS), *map(str, own.targets().values())]
    return exports.download("samples", file_format, list(map(without_marks, names)), [])


@role(Role.ANALYST)
def detail(request: LabRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(SampleImport.objects.defer("content"), pk=pk)
    if record.state == SampleImport.State.DRAFT:
        if record.created_by != request.user:
            raise Http404
        response = _preview(request, record)
        if len(record.content) > _LONG_TABLE_BYTES:
            gc.collect()  # its plan takes 8 kB a row, and would still be there beside the next one
        return response
    if request.headers.get("HX-Request"):
        return HttpResponse(headers={"HX-Refresh": "true"})
    if record.state == SampleImport.State.QUEUED:
        return render(request, "fuels/imports/queued.html", {"record": record, "failed": imports.has_failed(record)})
    statuses = set(Item.objects.filter(request__imports=record).values_list("status", flat=True).distinct())
    orders = record.requests.select_related("client").order_by("pk")
    noted = record.rows.exclude(notes=[]).select_related("sample").order_by("number")[:_NOTED_ROWS]
    context = {"record": record, "orders": orders, "statuses": statuses, "noted": noted}
    return render(request, "fuels/imports/done.html", context)


@role(Role.ANALYST)
def progress(request: LabRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(SampleImport.objects.defer("content"), pk=pk)
    if record.state != SampleImport.State.QUEUED or imports.has_failed(record):
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "fuels/imports/_progress.html", {"record": record})


@role(Role.ANALYST)
def original(request: LabRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(SampleImport, pk=pk, state=SampleImport.State.DONE)
    return file_response(record.content, "application/octet-stream", record.name or "pasted.txt", download=True)


def _preview(request: LabRequest, draft: SampleImport) -> HttpResponse:
    data, stored = posted(request), Choices(**draft.choices)
    preview = Preview(draft, data)
    context = {"record": draft, "preview": preview, "reading": preview.form}
    if request.headers.get("HX-Request"):
        return render(request, "fuels/imports/_preview.html", context)
    form = ImportRequestForm(data, replace(stored, client=stored.client or preview.usual_client), preview.needs_client)
    agreement = AgreementForm(data, initial={"specification": stored.specification, "rule": stored.rule})
    if all([form.is_valid(), agreement.is_valid()]):
        if not preview.is_ready:
            form.add_error(
                None, _("Nothing was imported. Settle what is marked below, or correct the table and load it again.")
            )
        elif data.get("seen") != preview.token:
            form.add_error(None, _("The preview has been brought up to date. Check it, then import."))
        else:
            specification, rule = agreement.choice()
            with form.showing_refusals():
                imports.confirm(
                    request.user, draft, replace(form.added_to(preview.choices), specification=specification, rule=rule)
                )
                return redirect(draft)
    return render(request, "fuels/imports/preview.html", {**context, "form": form, "agreement": agreement})
