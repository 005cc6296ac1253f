from django.conf import settings
from django.contrib import messages
from django.db import connection
from django.http import HttpResponse, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from certificates import keys
from lab import VERSION, exports, history_wording
from lab.access import LabRequest, role
from lab.errors import Refused
from lab.models import Event, Role
from lab.views.pages import file_response, form_page, page_of, posted
from labsite.operations import folders, history, panels, scheduling, validation
from labsite.operations.forms import ScheduleForm
from labsite.operations.models import Backup, BackupSchedule, Release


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
    schedule, kept = BackupSchedule.current(), Backup.objects.filter(removed_at=None).order_by("-pk")[:10]
    context = {
        "backups": [(backup, f"{backup.size_bytes / 1e6:.1f} MB") for backup in kept],
        "schedule": schedule,
        "next_at": schedule.next_at(request.lab.time_zone),
        "shares_disk": schedule.folder and folders.shares_the_labs_disk(schedule.folder),
        "backup_warning": panels.backup_warning(request),
        "releases": Release.objects.order_by("-pk"),
        "key": keys.identity(),
        "data_dir": str(settings.DATA_DIR),
        "components": " · ".join([connection.display_name, *(["Celery", "Redis"] * bool(settings.CELERY_BROKER_URL))]),
        "version": VERSION,
    }
    return render(request, "operations/system.html", context)


@role(Role.ADMINISTRATOR)
def backup_schedule(request: LabRequest) -> HttpResponse:
    schedule = BackupSchedule.current()
    is_new = schedule._state.adding
    initial = {"folder": str(settings.DATA_DIR / "backups")} if is_new else {}
    return form_page(
        request,
        ScheduleForm(request.lab.time_zone, posted(request), instance=schedule, initial=initial),
        lambda form: scheduling.save(request.user, form.values(), form.seen_version()),
        title=_("Backup schedule"),
        back=reverse("operations:system"),
        history_of=None if is_new else schedule,
    )


@role(Role.ADMINISTRATOR)
@require_POST
def back_up_now(request: LabRequest) -> HttpResponse:
    try:
        scheduling.ask_now(request.user)
    except Refused as refused:
        messages.error(request, refused.message)
    return redirect("operations:system")
