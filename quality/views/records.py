"""Investigations, proficiency rounds and reports."""

from datetime import timedelta
from itertools import groupby

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from lab.access import LabRequest, role
from lab.models import Job, Role
from lab.views.pages import file_response, form_page, page_of, posted, reason_page, record_page
from quality import listing, plots, tables
from quality.filters import InvestigationFilter, RoundFilter
from quality.forms import ClosingForm, ReportForm, RoundForm
from quality.models import Report, Round
from quality.services import investigations, reports, rounds


@role(Role.VIEWER)
def investigation_list(request: LabRequest) -> HttpResponse:
    filters = InvestigationFilter(request.GET, listing.investigations())
    page = page_of(request, filters.rows())
    table = tables.of_investigations(page.rows) | {"title": ""}
    context = {"title": _("Investigations"), "actions": "investigations.actions", "table": table}
    return render(request, "quality/list.html", {"filters": filters, "page": page, **context})


@role(Role.VIEWER)
def investigation(request: LabRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(listing.investigations(), pk=pk)
    trigger, in_doubt = listing.evidence(found)
    context = {"found": found, "facts": tables.of_investigation(found), "trigger": trigger, "in_doubt": in_doubt}
    return render(request, "quality/investigation.html", context)


@role(Role.SUPERVISOR)
def investigation_close(request: LabRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(listing.investigations(), pk=pk)
    if found.closed_at and request.method != "POST":
        return redirect(found)
    form = ClosingForm(posted(request), initial={"version": found.version})
    if found.round:
        del form.fields["exclude"]
    return form_page(
        request,
        form,
        lambda form: investigations.close(request.user, found, **form.cleaned_data),
        title=f"{_('Investigation')} \u2066{found.number}\u2069",
        intro=_("Closing lifts the hold. It changes no result: return or withdraw those that must be tested again."),
        button=_("Close the investigation"),
        back=found.get_absolute_url(),
    )


@role(Role.VIEWER)
def round_list(request: LabRequest) -> HttpResponse:
    filters = RoundFilter(request.GET, listing.rounds())
    page = page_of(request, filters.rows())
    counted = filters.rows().filter(excluded_because="").order_by("method_key", "quantity", "tested_on", "pk")
    context = {
        "title": _("Proficiency rounds"),
        "actions": "proficiency-rounds.actions",
        "table": tables.of_rounds(page.rows) | {"title": ""},
        "pictures": [
            plots.of_rounds(about.title, list(own), 1100) for about, own in groupby(counted, lambda r: r.measured)
        ],
    }
    return render(request, "quality/rounds.html", {"filters": filters, "page": page, **context})


@role(Role.VIEWER)
def round_detail(request: LabRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(listing.rounds(), pk=pk)
    history = list(rounds.counted_for(record))
    context = {
        "record": record,
        "table": tables.of_rounds([record]) | {"title": ""},
        "pictures": [plots.of_rounds(record.measured.title, history, 1100)] if history else [],
        "found": tables.of_investigations(record.investigations.all()),
    }
    return render(request, "quality/round.html", context)


@role(Role.ANALYST)
def round_add(request: LabRequest) -> HttpResponse:
    options = {"title": _("Add a proficiency round"), "back": reverse("quality:rounds")}
    return record_page(request, RoundForm, Round(), rounds.save_round, **options)


@role(Role.SUPERVISOR)
def round_edit(request: LabRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Round, pk=pk)
    return record_page(request, RoundForm, record, rounds.save_round, title=str(record), back=record.get_absolute_url())


@role(Role.SUPERVISOR)
def round_exclude(request: LabRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Round, pk=pk)
    return reason_page(
        request,
        record,
        rounds.exclude,
        title=f"{_('Exclude')}: {record}",
        intro=_("The round stays listed with your reason, and no longer counts towards an uncertainty."),
        button=_("Exclude"),
        back=record.get_absolute_url(),
    )


@role(Role.VIEWER)
def report_list(request: LabRequest) -> HttpResponse:
    page = page_of(request, Report.objects.select_related("signed_by").defer("snapshot").order_by("-pk"))
    waiting = [str(report.pk) for report in page.rows if not report.file_id]
    jobs = {job.key: job for job in Job.objects.filter(kind=reports.JOB, key__in=waiting)}
    context = {
        "page": page,
        "rows": [(report, jobs.get(str(report.pk))) for report in page.rows],
        "is_waiting": any(job.state != Job.State.FAILED for job in jobs.values()),
    }
    return render(request, "quality/reports.html", context)


@role(Role.SUPERVISOR)
def report_sign(request: LabRequest) -> HttpResponse:
    today = timezone.localdate()
    initial = {"first_day": today - timedelta(days=365), "last_day": today, "language": translation.get_language()}
    return form_page(
        request,
        ReportForm(posted(request), initial=initial),
        lambda form: reports.sign(request.user, **form.cleaned_data),
        title=_("Quality control report"),
        intro=_(
            "One signed PDF of the period's charts, baselines, exclusions, investigations, scores and uncertainties."
        ),
        button=_("Sign the report"),
        back=reverse("quality:reports"),
        once=True,
    )


@role(Role.VIEWER)
def report_pdf(request: LabRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(Report.objects.defer("snapshot"), pk=pk)
    if report.file is None:
        messages.info(request, _("The PDF is being made."))
        return redirect(report)
    return file_response(report.file.content, "application/pdf", report.file.name)
