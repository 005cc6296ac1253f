"""The pages on which a supervisor takes over a calibration from the lab's earlier records."""

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from calorimetry.forms.takeover import ExistingWForm, OriginForm
from calorimetry.models import Calibration
from calorimetry.services import takeover
from lab.access import LabRequest, role
from lab.models import Role
from lab.views.pages import file_response, form_page, posted


@role(Role.SUPERVISOR)
def past_series(request: LabRequest, pk: int) -> HttpResponse:
    calibration = get_object_or_404(Calibration, pk=pk)
    if answer := _turned_away(request, calibration):
        return answer
    initial = {"version": calibration.version, "record": calibration.origin_record}

    def act(form: OriginForm) -> Calibration:
        typed = form.cleaned_data
        file = form.kept_file() or calibration.origin_file
        return takeover.past_series(request.user, calibration, typed["record"], file, typed["version"])

    return form_page(
        request,
        OriginForm(posted(request), request.FILES or None, initial=initial),
        transaction.atomic(act),
        title=_("Enter a past series for %(name)s") % {"name": calibration},
        intro=_(
            "Name the record first. Its runs are then entered with their own dates and corrected rises, "
            "and a supervisor approves and signs them as any series."
        ),
        button=_("Go on to the runs"),
        back=calibration.get_absolute_url(),
    )


@role(Role.SUPERVISOR)
def existing_w(request: LabRequest, pk: int) -> HttpResponse:
    calibration = get_object_or_404(Calibration, pk=pk)
    if answer := _turned_away(request, calibration):
        return answer
    initial = {"version": calibration.version, "language": request.lab.language}

    def act(form: ExistingWForm) -> Calibration:
        typed = form.cleaned_data
        given = typed["password"], form.stated(), typed["record"], form.kept_file(), typed["version"]
        options = {name: typed[name] for name in ("language", "acknowledged")}
        return takeover.existing_w(request.user, calibration, *given, **options)

    return form_page(
        request,
        ExistingWForm(posted(request), request.FILES or None, initial=initial),
        act,
        title=_("Take over the existing W of %(name)s") % {"name": calibration},
        intro=_(
            "Copy these from the record of the series behind it, which must span three days. "
            "W is valid from your signature, and certificates say that it was taken over."
        ),
        button=_("Take over and sign"),
        done=_("The calibration record is signed."),
        back=calibration.get_absolute_url(),
        template="calorimetry/existing_w.html",
    )


@role(Role.VIEWER)
def origin_file(request: LabRequest, pk: int) -> HttpResponse:
    file = get_object_or_404(Calibration, pk=pk).origin_file
    if file is None:
        raise Http404
    return file_response(file.content, "application/octet-stream", file.name, download=True)


def _turned_away(request: LabRequest, calibration: Calibration) -> HttpResponse | None:
    if obstacle := takeover.why_not(calibration):
        messages.info(request, obstacle)
        return redirect(calibration)
    return None
