"""Quality control in the lab's menus and pages. A lab that runs no controls pays no query for it."""

from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from lab import slots
from lab.access import LabRequest
from lab.methods import Method
from lab.models import Item, Role, Test
from quality import series
from quality.forms import PointForm
from quality.models import Chart
from quality.services import investigations


def register() -> None:
    slots.add_link("lab", _("Quality control"), "quality:overview", order=15, only_if=lambda lab: lab.runs_controls)
    slots.add_link(
        "lab",
        _("Start quality control"),
        "quality:overview",
        least_role=Role.SUPERVISOR,
        order=60,
        only_if=lambda lab: not lab.runs_controls,
    )
    slots.add_panel("home.side", "quality/_attention.html", attention, order=20)
    slots.add_panel("review", "quality/_due.html", due_for)
    slots.add_panel("certificate.issue", "quality/_in_doubt.html", in_doubt)
    slots.add_panel("worksheet.top", "quality/_lines.html", lines, least_role=Role.ANALYST)


def attention(request: LabRequest, **_others: Any) -> dict[str, Any] | None:
    if not request.lab.runs_controls:
        return None
    due, found = _due(request), list(investigations.still_open())
    return {"due": due, "found": found} if due or found else None


def due_for(request: LabRequest, test: Test, **_others: Any) -> dict[str, Any] | None:
    due = [(chart, day) for chart, day in _due(request) if chart.reaches(test)]
    failed = [chart for chart in _in_use(request) if series.last_failed(chart) and chart.reaches(test)]
    if failed and test.holds:  # which says more
        failed = []
    return {"due": due, "failed": failed} if due or failed else None


def in_doubt(request: LabRequest, item: Item, **_others: Any) -> dict[str, Any] | None:
    """A partial certificate or a revision is signed without any approval."""
    findings = investigations.on_approved(item) if request.lab.runs_controls else []
    return {"findings": findings} if findings else None


def lines(request: LabRequest, method: Method | None, **_others: Any) -> dict[str, Any] | None:
    if not (method and request.lab.runs_controls):
        return None
    found = [chart for chart in series.in_use().filter(method_key=method.key) if not chart.material.is_expired]
    due = {chart.pk for chart, _day in _due(request)}
    return {"lines": [(PointForm(chart), chart.pk in due) for chart in found]} if found else None


def _due(request: LabRequest) -> list[tuple[Chart, date]]:
    if "charts_due" not in vars(request):
        vars(request)["charts_due"] = series.due(_in_use(request))
    return vars(request)["charts_due"]


def _in_use(request: LabRequest) -> list[Chart]:
    """Once for a page, however many tests it shows."""
    if "charts_in_use" not in vars(request):
        vars(request)["charts_in_use"] = list(series.in_use()) if request.lab.runs_controls else []
    return vars(request)["charts_in_use"]
