"""Quality control. Accepting, excluding, closing, adopting and signing stay in the browser."""

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema
from pydantic import PlainSerializer

from lab.views.pages import file_response
from labsite.api.gate import ApiRequest
from labsite.api.paging import Page, documented, page
from labsite.api.reading import Day, Id, Moment, Payload, record, values_for
from quality import listing
from quality.filters import InvestigationFilter, PointFilter, RoundFilter
from quality.models import Baseline, Chart, Estimate, Investigation, Material, Point, Report, Round
from quality.services import controls, investigations, rounds

router = Router(tags=["quality"])
Digits = Annotated[Decimal, PlainSerializer(lambda number: f"{number:f}", return_type=str)]


class ControlMaterialOut(Schema):
    id: int
    name: str
    lot: str
    expires_on: date | None
    is_active: bool


class _OfResult(Schema):
    id: int
    method: str = Field(alias="method_key")
    quantity: str
    instrument_id: int | None


class _Frozen(Schema):
    id: int
    point_ids: list[int]
    inputs: dict[str, Any]
    results: dict[str, Any]


class BaselineOut(_Frozen):
    accepted_at: datetime


class AdoptedUncertaintyOut(_Frozen):
    source: str
    adopted_at: datetime


class ControlChartOut(_OfResult):
    material_id: int
    every_days: int | None
    certified_value: Digits | None
    certified_uncertainty: Digits | None
    tolerance: Digits | None
    is_active: bool
    baselines: list[BaselineOut]
    uncertainties: list[AdoptedUncertaintyOut]

    @staticmethod
    def resolve_baselines(chart: Chart) -> list[Baseline]:
        return sorted(chart.baselines.all(), key=lambda each: each.pk)

    @staticmethod
    def resolve_uncertainties(chart: Chart) -> list[Estimate]:
        return sorted(chart.estimates.all(), key=lambda each: each.pk)


class ControlResultOut(Schema):
    id: int
    chart_id: int
    value: Digits
    tested_at: datetime
    state: str = Field(alias="row.state", description="`in`, `warning`, `out`, `baseline`, `unjudged` or `excluded`.")
    broken_rules: list[str] = Field(alias="row.broken")
    excluded_because: str
    investigation_id: int | None


class NewControlResult(Payload):
    chart_id: Id
    value: str
    tested_at: Moment | None = None


class InvestigationOut(_OfResult):
    number: str
    chart_id: int | None
    round_id: int | None
    since: datetime | None
    opened_at: datetime
    closed_at: datetime | None
    cause: str
    action: str
    test_ids: list[int] = Field(description="The clients' results in doubt.")

    @staticmethod
    def resolve_test_ids(found: Investigation) -> list[int]:
        return [test.pk for test in investigations.in_doubt(found)]


class ProficiencyRoundOut(_OfResult):
    provider: str
    name: str
    tested_on: date
    result: Digits
    result_expanded: Digits | None
    assigned: Digits
    sigma: Digits
    assigned_expanded: Digits | None
    robust_sd: Digits | None
    laboratories: int | None
    excluded_because: str
    scores: dict[str, Any] = Field(description="As the `proficiency` calculation gives them.")

    @staticmethod
    def resolve_scores(found: Round) -> dict[str, Any]:
        return found.scored().as_json()


class NewProficiencyRound(Payload):
    method: str = Field(max_length=40)
    quantity: str = Field(examples=["flash_point_c"])
    instrument_id: Id | None = None
    provider: str
    name: str
    tested_on: Day
    result: str
    result_expanded: str | None = None
    assigned: str
    sigma: str
    assigned_expanded: str | None = None
    robust_sd: str | None = None
    laboratories: int | None = Field(None, ge=2, le=32767)


class QualityReportOut(Schema):
    id: int
    number: str
    first_day: date
    last_day: date
    signed_at: datetime


@router.get("/control-materials", response=Page[ControlMaterialOut], openapi_extra=documented())
def list_control_materials(request: ApiRequest) -> Any:
    return page(request, Material.objects.all())


@router.get("/control-charts", response=Page[ControlChartOut], openapi_extra=documented())
def list_control_charts(request: ApiRequest) -> Any:
    return page(request, Chart.objects.prefetch_related("baselines", "estimates"))


@router.get("/control-results", response=Page[ControlResultOut], openapi_extra=documented(PointFilter))
def list_control_results(request: ApiRequest) -> Any:
    found = page(request, listing.points(), PointFilter)
    listing.judged(found["items"])
    return found


@router.post("/control-results", response={201: ControlResultOut})
def create_control_result(request: ApiRequest, body: NewControlResult) -> Point:
    """One that is out of control opens an investigation."""
    point = controls.record(request.auth, record(Chart, body.chart_id, "chart_id"), **_typed(body))
    return listing.judged([point])[0].point


def _typed(body: NewControlResult) -> dict[str, Any]:
    return values_for(Point, body if body.tested_at else NewControlResult(chart_id=body.chart_id, value=body.value))


@router.get("/investigations", response=Page[InvestigationOut], openapi_extra=documented(InvestigationFilter))
def list_investigations(request: ApiRequest) -> Any:
    return page(request, Investigation.objects.all(), InvestigationFilter)


@router.get("/proficiency-rounds", response=Page[ProficiencyRoundOut], openapi_extra=documented(RoundFilter))
def list_proficiency_rounds(request: ApiRequest) -> Any:
    return page(request, Round.objects.all(), RoundFilter)


@router.post("/proficiency-rounds", response={201: ProficiencyRoundOut})
def create_proficiency_round(request: ApiRequest, body: NewProficiencyRound) -> Round:
    """A score that calls for action opens an investigation."""
    return rounds.save_round(request.auth, Round(), values_for(Round, body) | {"method_key": body.method})


@router.get("/quality-reports", response=Page[QualityReportOut], openapi_extra=documented())
def list_quality_reports(request: ApiRequest) -> Any:
    """Those whose PDF is ready."""
    return page(request, Report.objects.exclude(file=None).defer("snapshot"))


@router.get("/quality-reports/{int:id}/pdf")
def get_quality_report_pdf(request: ApiRequest, id: int) -> HttpResponse:
    file = get_object_or_404(Report.objects.exclude(file=None).defer("snapshot"), pk=id).file
    assert file
    return file_response(file.content, "application/pdf", file.name, download=True)
