"""Materials, their charts, and what a supervisor decides from a chart."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from lab import days
from lab.access import LabRequest, role
from lab.errors import Refused
from lab.models import Role
from lab.views.pages import posted, record_page
from lab.wording import word
from quality import listing, plots, series, tables
from quality.forms import ChartForm, DaysForm, MaterialForm, PointForm
from quality.models import Chart, Estimate, Material
from quality.services import controls, estimates, investigations
from standards.findings import Refusal

_MOST_DRAWN, _MOST_LISTED = 150, 10


def get_chart(pk: int) -> Chart:
    return get_object_or_404(Chart.objects.select_related("material", "instrument"), pk=pk)


@role(Role.VIEWER)
def overview(request: LabRequest) -> HttpResponse:
    due = {chart.pk for chart, _day in series.due(series.in_use())}

    def line(chart: Chart) -> list[dict[str, Any]]:
        last = next((row for row in reversed(series.rows_of(chart)) if not row.point.excluded_at), None)
        return [
            tables.result_name(chart, chart.get_absolute_url()),
            tables.code(last and last.point.value),
            tables.code(days.show_moment(last.point.tested_at) if last else ""),
            tables.badge(*last.badge) if last and chart.is_in_use else tables.code(""),
            tables.badge("warning", _("Control due")) if chart.pk in due else tables.code(""),
        ]

    head = [_("Control chart"), _("Last result"), _("Time of test"), _("Status"), ""]
    materials = Material.objects.prefetch_related("charts__instrument").order_by("-is_active", "name", "-pk")
    context = {
        "materials": [(each, tables.table("", head, map(line, each.charts.all()))) for each in materials],
        "open": tables.of_investigations(listing.investigations().filter(closed_at=None)),
    }
    return render(request, "quality/overview.html", context)


@role(Role.SUPERVISOR)
def material_form(request: LabRequest, pk: int | None = None) -> HttpResponse:
    def save(*args: Any) -> str:
        saved = controls.save_material(*args)
        return saved.get_absolute_url() if pk else reverse("quality:chart_add", args=[saved.pk])

    material = get_object_or_404(Material, pk=pk) if pk else Material()
    title = _("Control material") if pk else _("Add a control material")
    return record_page(request, MaterialForm, material, save, title=title, back=reverse("quality:overview"))


@role(Role.SUPERVISOR)
def lot_add(request: LabRequest, pk: int) -> HttpResponse:
    earlier = get_object_or_404(Material, pk=pk)
    return record_page(
        request,
        MaterialForm,
        Material(name=earlier.name, translations=earlier.translations),
        lambda user, _record, values, _version: controls.add_lot(user, earlier, values),
        title=_("Add a lot"),
        intro=_("The new lot gets empty charts like those of the earlier one, which stay as they are."),
        back=reverse("quality:overview"),
    )


@role(Role.SUPERVISOR)
def chart_add(request: LabRequest, pk: int) -> HttpResponse:
    material = get_object_or_404(Material, pk=pk)
    options = {"title": _("Add a chart"), "intro": str(material), "back": reverse("quality:overview")}
    return record_page(request, ChartForm, Chart(material=material), controls.save_chart, **options)


@role(Role.SUPERVISOR)
def chart_edit(request: LabRequest, pk: int) -> HttpResponse:
    chart = get_chart(pk)
    intro = _("Changed rules apply from the next baseline that is accepted.")
    options = {"title": str(chart), "intro": intro, "back": chart.get_absolute_url()}
    return record_page(request, ChartForm, chart, controls.save_chart, **options)


@role(Role.VIEWER)
def chart_detail(request: LabRequest, pk: int) -> HttpResponse:
    chart = get_chart(pk)
    baselines = series.baselines_of(chart)
    rows = series.rows_of(chart, baselines=baselines)
    drawn = rows if "all" in request.GET else rows[-_MOST_DRAWN:]
    latest = listing.judged(list(listing.points().filter(pk__in=[row.point.pk for row in rows[-_MOST_LISTED:]])), rows)
    adopted = chart.estimates.order_by("pk").last()
    context = {
        "chart": chart,
        "form": PointForm(chart),
        "pictures": plots.of_chart(chart, drawn),
        "is_cut": len(drawn) < len(rows),
        "facts": tables.of_chart(chart),
        "open": investigations.still_open().filter(chart=chart).first(),
        "baselines": tables.of_baselines(chart, baselines[::-1]),
        "latest": with_exclusion(request, tables.of_points(_("Latest results"), latest), latest),
        "adopted": adopted and tables.working(adopted),
    }
    return render(request, "quality/chart.html", context)


def with_exclusion(request: LabRequest, table: dict[str, Any], rows: list[series.Row]) -> dict[str, Any]:
    if request.user.has_role(Role.SUPERVISOR):
        table["head"].append("")
        for cells, row in zip(table["rows"], rows, strict=True):
            url = reverse("quality:point_exclude", args=[row.point.pk])
            cells.append(tables.code("") if row.point.excluded_at else tables.words(_("Exclude"), url))
    return table


@role(Role.SUPERVISOR)
def baseline(request: LabRequest, pk: int) -> HttpResponse:
    chart, form = get_chart(pk), DaysForm(request.GET)
    context: dict[str, Any] = {"chart": chart, "form": form}
    if form.is_valid():
        span = (form.cleaned_data["first_day"], form.cleaned_data["last_day"])
        with form.showing_refusals():
            proposed = controls.propose(chart, *span)
            chosen = set(proposed.point_ids)
            points = sorted((point for point in chart.points.all() if point.pk in chosen), key=series.place)
            context |= {
                "seen": controls.token(proposed),
                "table": tables.of_baselines(chart, [proposed]) | {"title": ""},
                "pictures": plots.of_chart(chart, [series.Row(point, None, proposed) for point in points]),
            }
            if request.method == "POST":
                controls.accept(request.user, chart, *span, seen=request.POST.get("seen", ""))
                messages.success(request, _("The baseline is accepted, and its limits are frozen."))
                return redirect(chart)
    return render(request, "quality/baseline.html", context)


@role(Role.SUPERVISOR)
def uncertainty(request: LabRequest, pk: int) -> HttpResponse:
    chart, form = get_chart(pk), DaysForm(request.GET)
    del form.fields["last_day"]
    options = []
    if form.is_valid():
        first_day, sent = form.cleaned_data["first_day"], posted(request) or {}
        if sent.get("source") in Estimate.SOURCES:
            with form.showing_refusals():
                estimates.adopt(request.user, chart, sent["source"], first_day, sent.get("seen", ""))
                messages.success(request, _("The uncertainty is adopted."))
                return redirect(chart)
        options = [
            _option(source, lambda source: estimates.propose(chart, source, first_day)) for source in Estimate.SOURCES
        ]
    baselines = tables.of_baselines(chart, series.baselines_of(chart)[-1:])
    context = {"chart": chart, "form": form, "options": options, "baselines": baselines}
    return render(request, "quality/uncertainty.html", context)


def _option(source: str, propose: Callable[[str], Estimate]) -> dict[str, Any]:
    try:
        estimate = propose(source)
    except (Refused, Refusal) as error:
        return {
            "title": Estimate.SOURCES[source],
            "obstacle": word(error) if isinstance(error, Refusal) else error.message,
        }
    return {"source": source, "table": tables.working(estimate), "seen": estimate.results["reported"]["expanded"]}
