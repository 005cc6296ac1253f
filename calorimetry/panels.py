"""Calorimetry in the lab's menus and pages."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from calorimetry import details
from calorimetry.models import Calibration, Calorimeter, Draft
from calorimetry.standing import lives
from lab import slots
from lab.access import LabRequest
from lab.models import Instrument, Role, Test
from standards.bomb.fuel import ESTIMATE_WITHIN_MJ_KG
from standards.bomb.series import Status
from standards.rounding import round_to

Context = dict[str, Any] | None
_MOST_DRAFTS = 20
_MEASURED, _ESTIMATED = "bomb-heat", "heat-estimate"


def register() -> None:
    slots.add_link("work", _("Calorimetry"), "calorimetry:overview", order=20)
    slots.add_panel("home.side", "calorimetry/_attention.html", needing_attention, least_role=Role.ANALYST, order=15)
    slots.add_panel("instrument", "calorimetry/_of_instrument.html", of_instrument)
    slots.add_panel("review", "calorimetry/test/_against_estimate.html", against_estimate, order=10)
    slots.add_panel("review.details", "calorimetry/test/_traces.html", traces, order=20)


def needing_attention(request: LabRequest) -> Context:
    live = Calibration.objects.filter(ended_at=None, calorimeter__instrument__is_active=True)
    waiting = [
        life
        for life in lives(live.select_related("calorimeter__instrument"))
        if life.now.status in (Status.READY, Status.SUSPENDED) or life.check_is_due
    ]
    drafts = list(Draft.objects.waiting()[:_MOST_DRAFTS])
    return {"lives": waiting, "drafts": drafts} if waiting or drafts else None


def of_instrument(request: LabRequest, instrument: Instrument) -> Context:
    calorimeter = Calorimeter.objects.filter(instrument=instrument).first()
    if calorimeter is None:
        return {} if instrument.kind == Instrument.Kind.CALORIMETER else None
    return {"calorimeter": calorimeter, "lives": lives(calorimeter.calibrations.order_by("-pk"))}


def against_estimate(request: LabRequest, test: Test) -> Context:
    """For the reviewer of a measured heat, where the sample's estimate is far from it. It does not print."""
    if test.method_key != _MEASURED:
        return None
    estimates = Test.objects.filter(item=test.item_id, method_key=_ESTIMATED, state__in=Test.LIVE)
    estimate = estimates.values_list("results", flat=True).first()
    if not estimate:
        return None
    differing = [
        {"figure": figure, "estimate": estimate["reported"][figure.key], "difference": f"{difference:f}"}
        for figure in test.figures
        if float(difference := abs(round_to(test.results[figure.key] - estimate[figure.key], "0.001")))
        > ESTIMATE_WITHIN_MJ_KG
    ]
    return {"differing": differing} if differing else None


def traces(request: LabRequest, test: Test) -> Context:
    if test.method_key != _MEASURED:
        return None
    drawn = [chart for run in details.accepted(test.inputs, test.results) if (chart := details.chart(*run))]
    return {"traces": drawn} if drawn else None
