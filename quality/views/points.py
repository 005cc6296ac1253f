"""Control results: typing one, importing many, listing and excluding them."""

from dataclasses import fields
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from lab import days
from lab.access import LabRequest, role
from lab.models import Role
from lab.reading.tables import Options, Question
from lab.views.pages import page_of, posted, reason_page
from lab.wording import word
from quality import listing, series, sheets, tables
from quality.filters import PointFilter
from quality.forms import PointForm, SheetForm
from quality.models import Chart, Point
from quality.services import controls
from quality.views.charts import get_chart, with_exclusion
from standards.rounding import report

_MOST_PREVIEWED = 500


@role(Role.ANALYST)
@require_POST
def preview(request: LabRequest, pk: int) -> HttpResponse:
    """Where what is typed would fall. Nothing is saved."""
    form, context = PointForm(get_chart(pk), request.POST), {}
    if not request.POST.get("value", "").strip():
        return HttpResponse()
    if form.is_valid():
        with form.showing_refusals():
            typed = (form.cleaned_data["value"], form.cleaned_data["tested_at"] or timezone.now())
            controls.check_result(form.chart, *typed)
            context = _where(series.as_typed(form.chart, *typed))
    return render(request, "quality/_where.html", {"form": form, **context})


@role(Role.ANALYST)
@require_POST
def record(request: LabRequest, pk: int) -> HttpResponse:
    """On the worksheet the line alone is replaced, so that the rows being typed there stay."""
    chart, is_line = get_chart(pk), bool(request.headers.get("HX-Request"))
    form, context = PointForm(chart, request.POST), {}
    if form.is_valid():
        with form.showing_refusals():
            given = form.cleaned_data
            point = controls.record(request.user, chart, given["value"], given["tested_at"], given["key"])
            if not is_line:
                messages.success(request, _("The control is recorded."))
                return redirect(chart)
            form, context = PointForm(chart), _where(listing.judged([point])[0])
    template = "quality/_line.html" if is_line else "quality/record.html"
    return render(request, template, {"chart": chart, "form": form, "in_place": is_line, **context})


def _where(row: series.Row) -> dict[str, Any]:
    context: dict[str, Any] = {"row": row, "value": f"{row.point.value:f}"}
    if row.baseline:
        limits = series.limits_of(row.baseline)
        sigmas = report((float(row.point.value) - limits.centre) / limits.sigma, "0.1")
        context["distance"] = f"{'' if sigmas.startswith('-') else '+'}{sigmas} σ"
    return context


@role(Role.ANALYST)
def import_sheet(request: LabRequest, pk: int) -> HttpResponse:
    chart, form = get_chart(pk), SheetForm(posted(request), request.FILES or None)
    context: dict[str, Any] = {}
    if form.is_valid():
        given = form.cleaned_data
        with form.showing_refusals():
            options = Options.from_mapping(request.POST)
            carried = {"held": given["held"], "name": given["name"], **options.as_json()}
            try:
                sheet = sheets.read(chart, given["content"], options)
            except Question as question:
                if question.field not in {field.name for field in fields(Options)}:
                    raise
                carried.pop(question.field, None)
                context = {"carried": carried, "question": question, "asked": word(question)}
            else:
                if "confirm" in request.POST:
                    count = controls.import_results(request.user, chart, sheet.results, given["name"], given["content"])
                    messages.success(request, _("Control results imported: %(count)s.") % {"count": count})
                    return redirect(chart)
                context = {"carried": carried, **_preview(chart, sheet)}
    return render(request, "quality/import.html", {"chart": chart, "form": form, **context})


def _preview(chart: Chart, sheet: sheets.Sheet) -> dict[str, Any]:
    new = controls.not_yet_held(chart, sheet.results)
    counts = [
        (_("Column"), tables.words(sheet.column)),
        (_("New results"), tables.code(len(new))),
        (_("Already on the chart"), tables.code(len(sheet.results) - len(new) or None)),
        (_("Rows with no result"), tables.code(sheet.blanks or None)),
    ]
    rows = ([tables.code(days.show_moment(at)), tables.code(value)] for at, value in new[:_MOST_PREVIEWED])
    shown = tables.table("", [_("Time of test"), _("Result")], rows)
    return {"sheet": sheet, "counts": tables.facts("", counts), "table": shown}


@role(Role.VIEWER)
def points(request: LabRequest) -> HttpResponse:
    filters = PointFilter(request.GET, listing.points())
    page = page_of(request, filters.rows())
    rows = listing.judged(page.rows)
    table = with_exclusion(request, tables.of_points("", rows), rows)
    table["head"].insert(0, _("Control chart"))
    for cells, point in zip(table["rows"], page.rows, strict=True):
        cells.insert(0, tables.result_name(point.chart, point.get_absolute_url()) | {"note": str(point.chart.material)})
    context = {"title": _("Control results"), "actions": "control-results.actions", "table": table}
    return render(request, "quality/list.html", {"filters": filters, "page": page, **context})


@role(Role.SUPERVISOR)
def exclude(request: LabRequest, pk: int) -> HttpResponse:
    point = get_object_or_404(Point, pk=pk)
    return reason_page(
        request,
        point,
        controls.exclude,
        title=f"{_('Exclude')}: \u2066{point}\u2069",
        intro=_("The result stays on the chart with your reason. Accepted limits do not move."),
        button=_("Exclude"),
        back=point.get_absolute_url(),
    )
