"""Entering, showing, correcting and excluding a run."""

from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from calorimetry import drawings, firings, quantities, rules
from calorimetry.calculators import WITHDRAWALS
from calorimetry.forms import initial, uploads
from calorimetry.forms.live import Live
from calorimetry.forms.runs import RunForm, offered_calibrations
from calorimetry.forms.test import BombHeatForm
from calorimetry.method import BombHeat
from calorimetry.models import Calibration, Calorimeter, Draft, Run, TapeRoll
from calorimetry.services import drafts, runs
from calorimetry.shown import Shown, fact
from calorimetry.standing import Life, lives
from lab.access import LabRequest, require, role
from lab.calculators import Outcome
from lab.methods import Json
from lab.models import Role, Test
from lab.results import Result
from lab.services import entry
from lab.views.pages import file_response, reason_page
from standards.bomb.series import Status
from standards.findings import Refusal


@role(Role.ANALYST)
def calibration_run_add(request: LabRequest, pk: int, kind: str) -> HttpResponse:
    return _form_page(request, Run(kind=kind, calibration=get_object_or_404(Calibration, pk=pk)))


@role(Role.ANALYST)
def tape_run_add(request: LabRequest, pk: int) -> HttpResponse:
    return _with_a_calibration(request, Run(kind=Run.Kind.TAPE, roll=get_object_or_404(TapeRoll, pk=pk)))


@role(Role.ANALYST)
def fuel_run_add(request: LabRequest, pk: int) -> HttpResponse:
    test = get_object_or_404(Test, pk=pk, method_key=BombHeat.key)
    if request.method != "POST" and (reason := entry.why_locked(test)):
        messages.info(request, reason)
        return redirect(test.item)
    return _with_a_calibration(request, Run(kind=Run.Kind.FUEL, test=test))


@role(Role.ANALYST)
@require_POST
def test_save_and_add(request: LabRequest, pk: int) -> HttpResponse:
    """Keep what was typed on the test's page, then go on to a new run."""
    test = get_object_or_404(Test, pk=pk, method_key=BombHeat.key)
    form = BombHeatForm(test, request.POST)
    if form.is_valid():
        with form.showing_refusals():
            form.save(request.user)
            return redirect("calorimetry:fuel_run_add", pk)
    return render(request, "lab/tests/entry.html", {"test": test, "form": form, "result": Result.of(test)})


@role(Role.ANALYST)
def run_edit(request: LabRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    if rules.needs_supervisor(run):
        require(request.user, Role.SUPERVISOR)
    if request.method != "POST" and (reason := rules.why_not_correct(run)):
        messages.info(request, reason)
        return redirect(run)
    return _form_page(request, run)


@role(Role.ANALYST)
def draft_edit(request: LabRequest, pk: int) -> HttpResponse:
    draft = get_object_or_404(Draft, pk=pk)
    run = draft.as_run()
    if request.method == "POST":
        return _form_page(request, run)
    if not Draft.objects.waiting().filter(pk=pk).exists():
        messages.info(request, _("This draft has been finished or discarded."))
        return redirect(Run.objects.filter(submission_key=draft.submission_key).first() or _home_of(run))
    return _draw(request, RunForm(run, typed=initial.drafted(draft)))


@role(Role.ANALYST)
def draft_discard(request: LabRequest, pk: int) -> HttpResponse:
    draft = get_object_or_404(Draft, pk=pk)
    return reason_page(
        request,
        draft,
        lambda *args: _home_of(drafts.discard(*args).as_run()),
        title=_("Discard the draft of %(name)s") % {"name": draft},
        intro=_("Its numbers stay in the history with your reason."),
        button=_("Discard the draft"),
        danger=True,
        done=_("Draft discarded"),
        back=draft.get_absolute_url(),
    )


@role(Role.ANALYST)
def run_exclude(request: LabRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    if rules.needs_supervisor(run):
        require(request.user, Role.SUPERVISOR)
    return reason_page(
        request,
        run,
        lambda *args: _home_of(runs.exclude(*args)),
        title=_("Exclude run %(run)s") % {"run": run},
        intro=_("It stays on record with your reason, and no longer counts. This cannot be undone."),
        button=_("Exclude the run"),
        danger=True,
        done=_("Run excluded."),
        back=run.get_absolute_url(),
    )


@role(Role.VIEWER)
def run_detail(request: LabRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.select_related("calibration__calorimeter__instrument"), pk=pk)
    inputs, sample = firings.inputs_as_used(run), firings.sample_of(run)
    differences = Life.of(run.calibration).among_series(run) if run.kind == Run.Kind.BENZOIC else []
    context: dict[str, Any] = {"differing": [run.pk] if differences else []}
    try:
        outcome = firings.outcome(run.kind, inputs, sample)
        context["result"] = Shown(run.kind, inputs | sample, Outcome(outcome.values, [*outcome.findings, *differences]))
    except Refusal as refusal:
        context["refusal"] = refusal
    context["charts"] = drawings.with_close_ups(inputs, context["result"].outcome.values if "result" in context else {})
    may_change = request.user.has_role(Role.SUPERVISOR if rules.needs_supervisor(run) else Role.ANALYST)
    context |= {
        "run": run,
        "withdrawals": [f"bomb.{name}" for name in firings.inputs_of(run) if name in WITHDRAWALS],
        "home": _home_of(run) if request.user.has_role(Role.ANALYST) else run.owner.get_absolute_url(),
        "entered": [fact(name, run.entry[name]) for name in quantities.FIELDS if name in run.entry],
        "wire": quantities.WIRES.get(run.entry.get("wire", "")),
        "six": Run.objects.filter(pk__in=inputs.get("calibration_runs", [])).for_lists(),
        "may_correct": may_change and not rules.why_not_correct(run),
        "may_exclude": may_change and run.is_accepted and not (run.test and entry.why_locked(run.test)),
    }
    return render(request, "calorimetry/run.html", context)


@role(Role.VIEWER)
def run_file(request: LabRequest, pk: int) -> HttpResponse:
    file = get_object_or_404(Run.objects.defer("readings"), pk=pk).file
    if file is None:
        raise Http404
    return file_response(file.content, "application/octet-stream", file.name, download=True)


def _home_of(run: Run) -> str:
    if run.test and not entry.why_locked(run.test):
        return run.test.method.entry_url(run.test)
    return run.owner.get_absolute_url()


def _with_a_calibration(request: LabRequest, run: Run) -> HttpResponse:
    """Start from the valid calibration that was used last."""
    offered = lives(offered_calibrations())
    if not offered:
        messages.error(request, _("There is no calorimeter with a calibration yet. Start here."))
        return redirect("calorimetry:overview")
    earlier = run.siblings() if run.siblings().exists() else Run.objects.filter(kind=run.kind)
    last = earlier.order_by("-pk").values_list("calibration", flat=True).first()
    in_service = [life for life in offered if life.calibration.calorimeter.instrument.is_active]
    best = max(in_service or offered, key=lambda life: (life.now.status is Status.VALID, life.calibration.pk == last))
    run.calibration = best.calibration
    return _form_page(request, run)


def _form_page(request: LabRequest, run: Run) -> HttpResponse:
    """One address draws the form, answers for its live result, takes its file and saves it."""
    if request.method != "POST":
        form = RunForm(run)
    elif request.headers.get("HX-Request"):
        return render(request, "calorimetry/_run_live.html", {"live": Live(RunForm(run, request.POST.dict()))})
    else:
        data, refusal = _with_upload(request, run)
        if "redraw" in request.POST or refusal:
            return _draw(request, RunForm(run, typed=data), refusal)
        form = RunForm(run, data)
        form.is_valid()
        if "draft" in request.POST and not run.pk:
            with form.showing_refusals():
                drafts.save(request.user, form.as_draft(), form.cleaned_data.get("version"))
                messages.success(request, _("The draft is saved. It counts once it is finished."))
                return redirect(_home_of(run))
            return _draw(request, form)
        form.show_missing()
        if form.is_valid():
            with form.showing_refusals(), transaction.atomic():
                return redirect(_home_of(_save(request, form)))
    return _draw(request, form)


def _draw(request: LabRequest, form: RunForm, upload_refusal: Refusal | None = None) -> HttpResponse:
    run = form.run
    context = {"form": form, "run": run, "live": Live(form), "upload_refusal": upload_refusal, "back": _home_of(run)}
    return render(request, "calorimetry/run_form.html", context)


def _save(request: LabRequest, form: RunForm) -> Run:
    values, typed = form.values_to_store(), form.cleaned_data
    if form.run.pk:
        run = runs.correct(request.user, form.run, values, typed.get("reason", ""), typed["version"])
    else:
        run = runs.record(request.user, form.as_run(values))
    if form.answers and run.readings:
        with suppress(Refusal):  # a stored run keeps its readings, also where its file now raises a question
            if trace := form.trace():
                uploads.remember_units(trace, form.answers)
    if run.is_rejected:
        messages.warning(request, _("Run %(number)s is recorded as rejected.") % {"number": run.number})
    else:
        messages.success(request, _("Run %(number)s is saved.") % {"number": run.number})
    return run


def _with_upload(request: LabRequest, run: Run) -> tuple[Json, Refusal | None]:
    """The posted fields with any new file taken in. What was said about the earlier readings no longer holds."""
    data: Json = request.POST.dict()
    form, upload = RunForm(run, data), request.FILES.get("upload")
    if upload is None or "upload" not in form.fields:
        return data, None
    try:
        file = uploads.accept(upload, form.mode)
    except Refusal as refusal:
        return data, refusal
    data = {name: value for name, value in data.items() if name != "pasted"}
    if data.get("file") or form.pasted_text:
        stale = (uploads.ANSWER_PREFIX, "base_c", "fired_min", "final_from_min", "start_min", "end_min")
        data = {name: value for name, value in data.items() if not name.startswith(stale)}
    if form.mode == Calorimeter.Mode.AUTOMATIC:
        filled = uploads.values_from(uploads.parr_of(file), run.kind, form.calorimeter)
        data |= {name: form.fields[name].prepare_value(value) for name, value in filled.items() if name in form.fields}
    else:
        data = uploads.recalled_answers(file) | data
    return data | {"file": uploads.token_of(file)}, None
