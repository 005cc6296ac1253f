from django.conf import settings
from django.db import connection
from django.http import HttpResponse, StreamingHttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from certificates import keys
from lab import VERSION, exports, history_wording
from lab.access import LabRequest, role
from lab.models import Event, Role
from lab.views.pages import file_response, page_of
from labsite.operations import history, panels, validation
from labsite.operations.models import Backup, Release


@role(Role.SUPERVISOR)
def history_list(request: LabRequest) -> HttpResponse | StreamingHttpResponse:
    filters = history.EventFilter(request.GET, Event.objects.select_related("user", "item").order_by("-pk"))
    file_format = request.GET.get("format", "")
    if file_format in exports.FORMATS and filters.is_valid():
        header = [str(title) for title in history.HEADER]
        return exports.download("history", file_format, header, history.export_rows(filters.rows(), request.lab))
    page = page_of(request, filters.rows())
    lines = [(line, history.kind_of(line.event)) for line in history_wording.lines(page.rows)]
    return render(request, "operations/history.html", {"filters": filters, "page": page, "lines": lines})


@role(Role.VIEWER)
def validation_page(request: LabRequest) -> HttpResponse:
    return render(request, "operations/validation.html", {"run": validation.run()})


@role(Role.VIEWER)
@require_safe
def validation_pdf(request: LabRequest) -> HttpResponse:
    pdf = validation.as_pdf(validation.run(), request.lab)
    return file_response(pdf, "application/pdf", f"validation-report-{VERSION}.pdf")


@role(Role.ADMINISTRATOR)
def system(request: LabRequest) -> HttpResponse:
    context = {
        "backups": [(backup, f"{backup.size_bytes / 1e6:.1f} MB") for backup in Backup.objects.order_by("-pk")[:10]],
        "backup_warning": panels.backup_warning(request),
        "releases": Release.objects.order_by("-pk"),
        "key": keys.identity(),
        "data_dir": str(settings.DATA_DIR),
        "components": " · ".join([connection.display_name, *(["Celery", "Redis"] * bool(settings.CELERY_BROKER_URL))]),
        "version": VERSION,
    }
    return render(request, "operations/system.html", context)
