"""Readings from a logger: upload or paste, then confirm the columns and the window."""

from contextlib import suppress

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from boilers import assessment, checking, entries
from boilers.forms.logs import ColumnsForm, UploadForm
from boilers.logs import headers, window
from boilers.models import LoggerFile
from boilers.report import readings as shown
from boilers.services import readings
from boilers.views.common import away_if_locked, get_rate, get_test, page_context
from lab.access import LabRequest, role
from lab.errors import Refused
from lab.methods import Json
from lab.models import Role, Test
from lab.reading.tables import Options, Question, read_table
from lab.views.pages import file_response, form_page, posted
from lab.wording import word
from standards.findings import Refusal, deviation

ROWS_SHOWN = 5


@role(Role.ANALYST)
def upload(request: LabRequest, pk: int, key: str) -> HttpResponse:
    test = get_test(pk)
    get_rate(test, key)

    def keep(form: UploadForm) -> str:
        name, content = form.content()
        with suppress(Question):
            read_table(content, recognise=headers.quantities_named)
        return reverse("boilers:log_confirm", args=[pk, key, readings.keep_log(request.user, test, name, content).pk])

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
    rate = get_rate(test, key)
    kept = get_object_or_404(LoggerFile.objects.select_related("file"), pk=log, item=test.item_id)
    context: Json = page_context(test) | {"rate_key": key, "rate": rate, "file": kept.file}
    confirming = "every_s" in request.POST
    try:
        options = Options.from_mapping(request.POST)
        context["answers"] = options.as_json()
        table = read_table(bytes(kept.file.content), options, recognise=headers.quantities_named)
        context |= {"table": table, "first_rows": table.rows(ROWS_SHOWN)}
        day = test.tested_on or timezone.localdate()
        data = request.POST.dict() if confirming else ColumnsForm.guessed(table, test.inputs)
        context["form"] = form = ColumnsForm(table, test.inputs, day, data)
        if form.is_valid() and not confirming:
            context["form"] = form = ColumnsForm(table, test.inputs, day, {**data, **form.suggested_window()})
        if form.is_valid():
            selection = form.selection()
            context |= _preview(test, selection)
            _check(test, rate, selection)
            if confirming and "import" in request.POST:
                return _import(request, test, key, kept, form, selection)
    except Question as question:
        context["answers"].pop(question.field, None)
        context["question"] = question
    except (Refusal, Refused) as error:
        context["problem"] = word(error) if isinstance(error, Refusal) else error.message
    return render(request, "boilers/log.html", context)


@role(Role.VIEWER)
def download(request: LabRequest, pk: int) -> HttpResponse:
    stored = get_object_or_404(LoggerFile.objects.select_related("file"), pk=pk).file
    return file_response(stored.content, "application/octet-stream", stored.name, download=True)


def _preview(test: Test, selection: window.Selection) -> Json:
    rate = {"readings": selection.sets[: entries.MOST_SETS]}
    steady = shown.steady_state(rate, None)
    table = shown.table(test.inputs, rate, steady)
    rows = table["rows"]
    return {
        "count": len(selection.rows),
        "left_out": selection.left_out[:ROWS_SHOWN],
        "unsteady": selection.unsteady_rows and deviation("boiler.unsteady_log", count=selection.unsteady_rows),
        "left_out_count": len(selection.left_out),
        "readings": table | {"rows": rows[:ROWS_SHOWN] + rows[ROWS_SHOWN:][-ROWS_SHOWN:]},
        "steady": steady and shown.steady_state_details(rate, steady),
    }


def _check(test: Test, rate: Json, selection: window.Selection) -> None:
    """Says in terms of the file what the service would refuse."""
    if not selection.rows:
        raise Refused(_("The window holds no complete set of readings."))
    if len(selection.rows) > entries.MOST_SETS:
        message = _("A firing rate takes at most %(most)s sets. Narrow the window, or keep fewer.")
        raise Refused(message % {"most": entries.MOST_SETS})
    try:
        checking.check_sets(test.inputs, rate, selection.sets)
    except Refusal as refusal:
        if (index := assessment.set_index(refusal.field)) is None:
            raise
        row, time = selection.rows[index].number, selection.sets[index].get("time")
        where = f"{row} ({time})" if time else row
        raise Refused(_("Row %(row)s: %(message)s") % {"row": where, "message": word(refusal)}) from None


def _import(
    request: LabRequest, test: Test, key: str, kept: LoggerFile, form: ColumnsForm, selection: window.Selection
) -> HttpResponse:
    log = {
        "name": kept.file.name,
        "sha256": kept.file.sha256,
        "every_s": form.cleaned_data["every_s"],
        "left_out": len(selection.left_out) or None,
        "unsteady_rows": selection.unsteady_rows or None,
    }
    sets = {row.number: one for row, one in zip(selection.rows, selection.sets, strict=True)}
    first = selection.rows[0].at
    options = {"replace": form.cleaned_data["replace"], "logged_on": first.date() if first else None}
    before = 0 if options["replace"] else len(get_rate(test, key).get("readings", []))
    added = len(get_rate(readings.import_sets(request.user, test, key, log, sets, **options), key)["readings"]) - before
    messages.success(request, _("Sets taken from the log: %(count)s.") % {"count": added})
    if added < len(sets):
        message = _(
            "Sets that were there already, and stay as they are: %(count)s. "
            "To replace them, import again and tick the box."
        )
        messages.warning(request, message % {"count": len(sets) - added})
    return redirect("boilers:rate", test.pk, key)
