from datetime import date, datetime, time
from typing import Annotated, Any

from django.db.models import Prefetch, QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema
from pydantic import StrictBool

from fuels import distillation, properties
from fuels.filters import SampleFilter
from fuels.methods import as_approved
from fuels.models import Sample
from fuels.services import samples
from fuels.services.properties import read_given, set_properties
from lab import figures
from lab.errors import Refused
from lab.models import Item, Test, TestRequest, User
from lab.reading.inputs import Inputs
from lab.services import planning
from lab.wording import word
from labsite.api.errors import unknown_field
from labsite.api.gate import ApiRequest
from labsite.api.paging import Page, documented, page
from labsite.api.reading import (
    Clock,
    Day,
    Id,
    Moment,
    OwnValues,
    Payload,
    StoredOwnValues,
    Version,
    record,
    values_for,
    within,
)
from labsite.api.routes.tests import FindingOut, TestBrief
from standards.findings import Refusal

router = Router(tags=["samples"])
Properties = Annotated[
    dict[str, Any],
    Field(
        description="By name and unit, each with any `_method`, `_source` and `_source_name`. Null clears one. "
        "A density may be `density_api` or `density_relative`, and may have `density_temperature_c` or `_f`.",
        examples=[{"density_kg_m3": "845.3", "density_method": "ASTM D4052", "sulfur_mg_kg": "<10"}],
    ),
]


class ItemOut(Schema):
    id: int
    version: int
    number: str
    request_id: int
    description: str
    status: str = Field(
        description="`open`, `submitted`, `approved`, `issued`, `withdrawn`, `cancelled` or `rejected`."
    )
    is_urgent: bool
    tests: list[TestBrief]


class MayBeUrgent(Payload):
    is_urgent: StrictBool | None = Field(None, description="Puts it first in the lists of work. It is never printed.")

    def has_details(self) -> bool:
        """Urgency alone is no correction, and must not make a supervisor's open review page stale."""
        return self.model_fields_set != {"is_urgent"}

    def mark(self, user: User, item: Item) -> None:
        if self.is_urgent is not None:
            planning.set_urgent(user, [item], self.is_urgent)


class SampleOut(ItemOut):
    product_id: int
    received_at: datetime
    condition: str
    sampling_method: str
    sampling_place: str
    sampled_on: date | None
    sampled_time: time | None = Field(description="On that date, in the lab's time zone.")
    sampler: str
    storage_place: str
    custody: str = Field(description="Empty while the lab holds it.")
    left_on: date | None
    rejection_reason: str
    own_fields: StoredOwnValues
    properties: Properties
    properties_as_approved: dict[str, str] = Field(
        description="Those that its approved results used, as they used them; a density is at 15 °C."
    )

    @staticmethod
    def resolve_properties_as_approved(sample: Sample) -> dict[str, str]:
        if not hasattr(sample, "summaries"):
            figures.attach([sample])
        return {field: text for used in as_approved(sample.summaries).values() for field, text in used.items()}

    findings: list[FindingOut] = Field(description="Notes on a date of receipt or sampling in a far-off year.")

    @staticmethod
    def resolve_findings(sample: Sample) -> list[dict[str, Any]]:
        return [{"level": one.level.value, "code": one.code, "message": word(one)} for one in sample.date_notes()]

    @staticmethod
    def resolve_properties(sample: Sample) -> dict[str, Any]:
        known = sample.stated()
        single = (stated for stated in known.values() if not stated.kind.on_curve)
        return properties.as_inputs(single) | distillation.as_inputs(known)


class SampleDetails(MayBeUrgent):
    description: str | None = None
    received_at: Moment | None = None
    condition: str | None = None
    sampling_method: str | None = None
    sampling_place: str | None = None
    sampled_on: Day | None = None
    sampled_time: Clock | None = None
    sampler: str | None = None
    own_fields: OwnValues = {}
    properties: Properties = {}


class SampleOfRequest(SampleDetails):
    product_id: Id
    tests: list[str] | None = Field(None, description="Method keys; if left out, the product's usual tests.")


class NewSample(SampleOfRequest):
    request_id: Id


class SampleChange(SampleDetails):
    product_id: Id | None = None
    version: Version = None


class SamplesFilter(SampleFilter):
    item = None


def brief_tests() -> Prefetch:
    return Prefetch("tests", Test.objects.defer("entry", "inputs"))


def sample_rows() -> QuerySet[Sample]:
    return Sample.objects.prefetch_related("properties", brief_tests())


@router.get("/samples", response=Page[SampleOut], openapi_extra=documented(SamplesFilter))
def list_samples(request: ApiRequest) -> Any:
    found = page(request, sample_rows(), SamplesFilter)
    figures.attach(found["items"])
    return found


@router.post("/samples", response={201: SampleOut})
def create_sample(request: ApiRequest, body: NewSample) -> Sample:
    """A further sample on a request. `POST /requests` takes a request with its samples."""
    sample = register(request.auth, record(TestRequest, body.request_id, "request_id"), body)
    state_properties(request.auth, sample, body.properties)
    return get_sample(request, sample.pk)


@router.get("/samples/{int:id}", response=SampleOut)
def get_sample(request: ApiRequest, id: int) -> Sample:
    return get_object_or_404(sample_rows(), pk=id)


@router.patch("/samples/{int:id}", response=SampleOut)
def change_sample(request: ApiRequest, id: int, body: SampleChange) -> Sample:
    """A changed property recalculates open tests, returns those in review, and lists approved ones for a supervisor."""
    sample = get_sample(request, id)
    if body.has_details():
        sample = samples.change_sample(request.auth, sample, values_for(Sample, body, sample), body.version)
    body.mark(request.auth, sample)
    state_properties(request.auth, sample, body.properties)
    return get_sample(request, id)


def register(user: User, order: TestRequest, body: SampleOfRequest) -> Sample:
    values = values_for(Sample, body)
    values.pop("request", None)
    try:
        sample = samples.register_sample(
            user, order, values, values["product"].usual_tests if body.tests is None else body.tests
        )
    except Refused as refused:
        raise Refused(refused.message, "tests" if refused.field == "method" else refused.field) from None
    body.mark(user, sample)
    return sample


def state_properties(user: User, sample: Sample, given: dict[str, Any]) -> None:
    with within("properties"):
        inputs = Inputs(given)
        try:
            stated = read_given(inputs)
        except Refusal as refusal:
            # This route names the value that is missing.
            if refusal.code == "input.without_value" and (kind := properties.kind_of(refusal.field)):
                raise Refusal(kind.field(kind.units[0]), "input.missing") from None
            raise
        for field in inputs.unused():
            raise unknown_field(field)
        if stated:
            set_properties(user, sample, stated)
