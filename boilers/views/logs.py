"""Readings from loggers: upload or paste, answer what the files cannot tell, and choose the window."""

from contextlib import suppress
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from boilers import checking
from boilers.forms.log_sources import SourcesForm, prefixed
from boilers.forms.logs import UploadForm
from boilers.logs import record
from boilers.logs.channels import in_row
from boilers.logs.reading import InLog, Reading, WhichLog
from boilers.logs.taking import Taken, Taking
from boilers.logs.vocabulary import vocabulary
from boilers.models import LoggerFile
from boilers.report import readings as shown
from boilers.services import logs, readings
from boilers.views.common import away_if_locked, get_rate, get_test, page_context
from lab import charts
from lab.access import LabRequest, role
from lab.errors import Refused
from lab.methods import Json
from lab.models import Role, StoredFile, Test
from lab.reading.matching import ColumnQuestion
from lab.reading.tables import Column, Question, read_table
from lab.services import layouts
from lab.views.pages import file_response, form_page, posted
from lab.wording import word
from standards.findings import Refusal, deviation, note

ROWS_SHOWN = 5
MOST_LOGS = 4
_MOST_PLOTS = 6


@role(Role.ANALYST)
def upload(request: LabRequest, pk: int, key: str) -> HttpResponse:
    test = get_test(pk)
    needs = logs.needs_of(test, get_rate(test, key))

    def keep(form: UploadForm) -> str:
        for _name, content in form.contents():
            with suppress(Question):
                read_table(content, recognise=vocabulary(needs.fuel, needs.medium).recognise)
        kept = [readings.keep_log(request.user, test, name, content).pk for name, content in form.contents()]
        first, *others = list(dict.fromkeys([*_others(request), *kept]))[-MOST_LOGS:]
        return reverse("boilers:log_confirm", args=[pk, key, first]) + _with(others)

    return away_if_locked(request, test) or form_page(
        request,
        UploadForm(posted(request), request.FILES or None),
        keep,
        title=_("Readings from a logger"),
        intro=_("You confirm the columns and choose the time window next. The original is kept with the test."),
        button=_("Read the table"),
        done=_("The table is kept. Check how it was read."),
        back=reverse("boilers:rate", args=[pk, key]),
    )


@role(Role.ANALYST)
def confirm(request: LabRequest, pk: int, key: str, log: int) -> HttpResponse:
    test = get_test(pk)
    if away := away_if_locked(request, test):
        return away
    rate, ids = get_rate(test, key), list(dict.fromkeys([log, *_others(request)]))[:MOST_LOGS]
    kept = LoggerFile.objects.select_related("file").filter(item=test.item_id).in_bulk(ids)
    if len(kept) < len(ids):
        raise Http404
    stored = [kept[each].file for each in ids]
    form = SourcesForm(stored, logs.needs_of(test, rate), request.POST.dict())
    context: Json = page_context(test) | {"rate_key": key, "rate": rate, "form": form}
    if len(ids) < MOST_LOGS:
        context["add_url"] = reverse("boilers:log_upload", args=[pk, key]) + _with(ids)
    reading = None
    try:
        reading = form.reading(layouts.recall)
        taken = _take(form, reading, context)
        context |= _preview(test, reading, taken)
        _check(test, rate, taken)
        if "import" in request.POST and not form.errors:
            return _import(request, test, key, reading, taken, replacing=form.cleaned_data["replace"])
    except InLog as fault:
        context |= _asked(fault.refusal, fault.log, stored)
    except WhichLog as question:
        context |= _asked(question, 0, stored[:1])
    except Refusal as refusal:
        context["problem"] = word(refusal)
        if field := form.field_for(refusal.field):
            form.add_error(field, context["problem"])
    except Refused as refused:
        context["problem"] = refused.message
    if reading:
        form.show(reading)
    context |= _files(form, stored, reading)
    context["errors"] = [(f.label, error) for f in form for error in f.errors if error != context.get("problem")]
    return render(request, "boilers/log.html", context)


@role(Role.VIEWER)
def download(request: LabRequest, pk: int) -> HttpResponse:
    stored = get_object_or_404(LoggerFile.objects.select_related("file"), pk=pk).file
    return file_response(stored.content, "application/octet-stream", stored.name, download=True)


def _others(request: LabRequest) -> list[int]:
    return [int(text) for text in request.GET.getlist("with") if text.isdecimal() and len(text) < 10]


def _with(ids: list[int]) -> str:
    return f"?{urlencode({'with': ids}, doseq=True)}" if ids else ""


def _take(form: SourcesForm, reading: Reading, context: Json) -> Taken:
    try:
        reading.given = form.given()
    except Refusal:
        with suppress(Refusal):
            reading.read()  # for the choices of column, which the page shows beside the fault
        raise
    taking = reading.read()
    if taking.span:
        for name, at in zip(("start", "end"), taking.span, strict=True):
            form.fields[name].widget.attrs["placeholder"] = taking.written(at)
    try:
        taken = taking.take(form.window())
    except Refusal:
        context["steadiest"] = _steadiest(taking)
        raise
    if not taking.is_steady(taken):
        context["steadiest"] = _steadiest(taking)
    return taken


def _steadiest(taking: Taking) -> list[str]:
    return [taking.written(at) for at in taking.steadiest() or ()]


def _asked(refusal: Refusal, log: int, stored: list[StoredFile]) -> Json:
    about = f"\u2068{stored[log].name}\u2069: " if len(stored) > 1 else ""
    if not isinstance(refusal, Question):
        return {"problem": about + word(refusal)}
    columns = refusal.columns if isinstance(refusal, ColumnQuestion | WhichLog) else ()
    plots = [_plot(column) for column in columns[:_MOST_PLOTS]]
    # Where the answers are columns, each stands beside its plot.
    paired = len(columns) > 1
    choices = [
        {"value": value, "label": label, "plot": plots[i] if paired and i < len(plots) else None}
        for i, (value, label) in enumerate(refusal.choices)
    ]
    plot = None if paired else next(iter(plots), None)
    return {"question": refusal, "about": about, "name": prefixed(log, refusal.field), "choices": choices, "plot": plot}


def _plot(column: Column) -> charts.Description | None:
    if not (values := column.outline):
        return None
    layers = [charts.line(enumerate(values, start=1), symbol="circle" if len(values) < 30 else None)]
    x, y = charts.axis("", ticks=[]), charts.axis("")
    return charts.chart(column.title or column.letter, x, y, layers, height=100, width=330, show_title=False)


def _files(form: SourcesForm, stored: list[StoredFile], reading: Reading | None) -> Json:
    read = reading.logs if reading else []
    files = [{"name": file.name, "starts_at": start} for file, start in zip(stored, form.starts(), strict=True)]
    for log in read:
        files[log.index] |= {"table": log.table, "rows": log.table.rows(ROWS_SHOWN), "remembered": log.is_recalled}
    return {"files": files, "answers": form.answers(reading), "readable": len(read) == len(stored)}


def _preview(test: Test, reading: Reading, taken: Taken) -> Json:
    records = reading.records(taken)
    rate = {"readings": taken.sets, "logs": records}
    steady = shown.steady_state(rate, None)
    table = shown.table(test.inputs, rate, steady)
    rows = table["rows"]
    findings = record.findings_of(records, test.tested_on.isoformat() if test.tested_on else None)
    if taken.unsteady_rows:
        findings.append(deviation("boiler.unsteady_log", count=taken.unsteady_rows))
    if not test.tested_on and records[0].get("day") not in (None, timezone.localdate().isoformat()):
        findings.append(note("boiler.log.day", logged=records[0]["day"]))
    return {
        "count": len(taken.rows),
        "findings": findings,
        "left_out": taken.left_out[:ROWS_SHOWN],
        "left_out_count": len(taken.left_out),
        "readings": table | {"rows": rows[:ROWS_SHOWN] + rows[ROWS_SHOWN:][-ROWS_SHOWN:]},
        "steady": steady and shown.steady_state_details(rate, steady),
    }


def _check(test: Test, rate: Json, taken: Taken) -> None:
    """Says in terms of the file what the service would refuse."""
    try:
        checking.check_sets(test.inputs, rate, taken.sets)
    except Refusal as refusal:
        raise in_row(refusal, taken.rows) from None


def _import(
    request: LabRequest, test: Test, key: str, reading: Reading, taken: Taken, *, replacing: bool
) -> HttpResponse:
    added = logs.take(request.user, test, key, reading, taken, replacing=replacing)
    messages.success(request, _("Sets taken from the log: %(count)s.") % {"count": added})
    if added < len(taken.rows):
        message = _(
            "Sets that were there already, and stay as they are: %(count)s. "
            "To replace them, import again and tick the box."
        )
        messages.warning(request, message % {"count": len(taken.rows) - added})
    return redirect("boilers:rate", test.pk, key)
