from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from calorimetry import drawings, existing, record
from calorimetry.forms.equipment import PartChangeForm, SeriesForm, SigningForm
from calorimetry.models import Calibration, Calorimeter, Draft, Run
from calorimetry.services import calibrations, takeover
from calorimetry.standing import Life, check_passed, tests_resting_on
from certificates import services as certificates
from lab.access import LabRequest, role
from lab.models import Role
from lab.views.pages import form_page, page_of, posted, reason_page, record_page
from standards.rounding import report

_SHOWN = 10


def _life(pk: int) -> Life:
    return Life.of(get_object_or_404(Calibration.objects.select_related("calorimeter__instrument"), pk=pk))


def _summary(life: Life) -> dict[str, Any]:
    standing = (life.last_valid if life.calibration.ended_at else None) or life.now
    return {
        "calibration": life.calibration,
        "life": life,
        "figures": record.figures(standing),
        "conditions": record.condition_facts(life, standing),
        "latest_keys": [run.key for run in standing.runs],
        "chart": drawings.control_chart(life),
        "origin": record.origin_facts(life.calibration),
        "differing": [run.pk for run in life.first_series if life.among_series(run)],
    }


@role(Role.VIEWER)
def detail(request: LabRequest, pk: int) -> HttpResponse:
    life = _life(pk)
    calibration = life.calibration
    runs = Run.objects.filter(calibration=calibration).for_lists().order_by("-fired_at", "-pk")
    context = {
        "drafts": Draft.objects.filter(calibration=calibration).waiting(),
        "may_take_over": not takeover.why_not(calibration),
        "of_existing": existing.findings(calibration.stated) if calibration.stated else [],
        **({} if calibration.approved_at else _comparison(life, life.first_series)),
        "drift": record.drift_facts(life),
        "page": page_of(request, runs.filter(kind=Run.Kind.BENZOIC), 30),
        "checks": [_check_row(run) for run in runs.filter(kind=Run.Kind.ISOOCTANE)[:30]],
        "tests": tests_resting_on(calibration, most=None if calibration.withdrawn_at else _SHOWN),
        "certificate": certificates.latest(calibration),
        "obstacle": calibrations.why_not_approve(request.user, life, request.lab),
    }
    return render(request, "calorimetry/calibration.html", _summary(life) | context)


@role(Role.ANALYST)
def add(request: LabRequest, pk: int) -> HttpResponse:
    calorimeter = get_object_or_404(Calorimeter, pk=pk)
    return record_page(
        request,
        SeriesForm,
        Calibration(calorimeter=calorimeter),
        calibrations.start,
        title=_("Add a bomb or bucket to %(name)s") % {"name": calorimeter.instrument.name},
        intro=_("Each pairing of a bomb and a bucket has a calibration of its own."),
        button=_("Start the series"),
        back=calorimeter.get_absolute_url(),
    )


@role(Role.SUPERVISOR)
def sign(request: LabRequest, pk: int, *, is_revision: bool) -> HttpResponse:
    """Approve the first series, or sign a new revision of the record."""
    life = _life(pk)
    calibration = life.calibration
    obstacle = None if is_revision else calibrations.why_not_approve(request.user, life, request.lab)
    if obstacle and (request.method != "POST" or calibration.approved_at):
        messages.info(request, obstacle)
        return redirect(calibration)
    six = life.runs_of(run.key for run in life.now.runs)
    form = SigningForm(
        posted(request),
        initial={"version": calibration.version, "language": request.lab.language},
        is_revision=is_revision,
        has_deviations=any(life.deviations_of(run) for run in six),
    )

    def act(form: SigningForm) -> Any:
        typed = form.cleaned_data
        if is_revision:
            given = typed["password"], typed["reason"], typed["version"]
            return calibrations.reissue(request.user, calibration, *given, language=typed["language"])
        options = {"language": typed["language"], "acknowledged": typed.get("acknowledged", False)}
        return calibrations.approve(request.user, calibration, typed["password"], typed["version"], **options)

    return form_page(
        request,
        form,
        act,
        title=_("Sign an up-to-date record") if is_revision else _("Approve the series"),
        button=_("Sign and issue") if is_revision else _("Approve and sign"),
        done=_("The calibration record is signed."),
        back=calibration.get_absolute_url(),
        template="calorimetry/sign.html",
        runs=life.runs[::-1][: drawings.MOST_RUNS_DRAWN],
        **_comparison(life, six),
        **_summary(life),
    )


@role(Role.ANALYST)
def part_change(request: LabRequest, pk: int) -> HttpResponse:
    calibration = get_object_or_404(Calibration, pk=pk)
    return form_page(
        request,
        PartChangeForm(posted(request), initial={"version": calibration.version}),
        lambda form: calibrations.change_part(request.user, calibration, **form.cleaned_data),
        title=_("Record a part change on %(name)s") % {"name": calibration},
        intro=_("Every calibration that uses the part ends now, and a new series starts. Earlier results stand."),
        button=_("End the calibration"),
        danger=True,
        done=_("The calibration has ended. This is its new series."),
        back=calibration.get_absolute_url(),
    )


@role(Role.SUPERVISOR)
def withdraw(request: LabRequest, pk: int) -> HttpResponse:
    calibration = get_object_or_404(Calibration, pk=pk)
    return reason_page(
        request,
        calibration,
        calibrations.withdraw,
        title=_("Withdraw the calibration of %(name)s") % {"name": calibration},
        intro=_("This says that its W never held. Its record is withdrawn, and so is its share in any roll's value."),
        button=_("Withdraw the calibration"),
        danger=True,
        done=_("Calibration withdrawn."),
        back=calibration.get_absolute_url(),
        template="calorimetry/withdraw.html",
        tests=tests_resting_on(calibration),
    )


def _comparison(life: Life, six: list[Run]) -> dict[str, Any]:
    deviations = [(run, found) for run in six if (found := life.deviations_of(run))]
    return {"comparison": record.comparison(life, six), "deviations": deviations}


def _check_row(run: Run) -> dict[str, Any]:
    if not run.results:
        return {"run": run}
    gross, certified = run.results["gross_mj_kg"], float(run.basis["certified_gross_mj_kg"])
    return {
        "run": run,
        "difference": report(gross - certified, "0.001"),
        "passed": check_passed(run),
    }
