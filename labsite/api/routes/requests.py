from datetime import date, datetime
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Field, Router, Schema

from fuels.forms.samples import MAX_SAMPLES
from fuels.models import Product, Specification
from fuels.services import specifications
from lab.errors import Refused
from lab.filters import RequestFilter
from lab.models import Item, TestRequest
from lab.services import planning, requests
from labsite.api.gate import ApiRequest
from labsite.api.paging import Page, documented, page
from labsite.api.reading import Day, Id, OwnValues, StoredOwnValues, Version, record, values_for, within
from labsite.api.routes.samples import ItemOut, MayBeUrgent, SampleOfRequest, brief_tests, register, state_properties

router = Router(tags=["requests"])


class RequestSummary(Schema):
    id: int
    version: int
    number: str
    client_id: int
    contact_id: int | None
    reference: str
    due_on: date | None
    language: str
    designations: dict[str, str]
    heat_unit: str
    own_fields: StoredOwnValues
    created_at: datetime


class RequestItem(ItemOut):
    kind: str = Field(description="`sample` or `boilertest`.")


class RequestOut(RequestSummary):
    items: list[RequestItem] = Field(description="Its samples and boiler tests, in the order of registration.")
    is_urgent: bool = Field(description="Whether any of its items is.")

    @staticmethod
    def resolve_is_urgent(order: TestRequest) -> bool:
        return any(item.is_urgent for item in order.items.all())


class RequestDetails(MayBeUrgent):
    contact_id: Id | None = None
    reference: str | None = None
    due_on: Day | None = None
    language: str | None = Field(None, description="Of its certificates: `en`, `es` or `fa`. At first, the client's.")
    designations: dict[str, str] = Field({}, description="By method key, the standard that the certificate cites.")
    heat_unit: str | None = Field(None, description="`btu_lb`, `cal_g` or `kcal_kg`, to have heats in it beside MJ/kg.")
    own_fields: OwnValues = {}


class NewRequest(RequestDetails):
    client_id: Id
    samples: list[SampleOfRequest] = Field([], max_length=MAX_SAMPLES)
    specification_id: Id | None = Field(None, description="If left out, each product's usual one; if null, none.")
    rule: str = Field("", description="`simple`, `guard-band` or `iso-4259`, in place of the specification's own.")


class RequestChange(RequestDetails):
    client_id: Id | None = None
    version: Version = None


def _rows() -> QuerySet[TestRequest]:
    items = Item.objects.order_by("pk").prefetch_related(brief_tests())
    return TestRequest.objects.prefetch_related(Prefetch("items", items))


@router.get("/requests", response=Page[RequestSummary], openapi_extra=documented(RequestFilter))
def list_requests(request: ApiRequest) -> Any:
    return page(request, TestRequest.objects.all(), RequestFilter)


@router.post("/requests", response={201: RequestOut})
def create_request(request: ApiRequest, body: NewRequest) -> TestRequest:
    """The request and all of its samples are registered, or none."""
    if not body.samples and (body.rule or "specification_id" in body.model_fields_set):
        raise Refused(_("A specification or a rule is fixed for samples, so send them with it."), "samples")
    if not body.samples and body.is_urgent:
        raise Refused(_("It is samples and boiler tests that are urgent, so send it with them."), "is_urgent")
    order = requests.open_request(request.auth, values_for(TestRequest, body))
    chosen = None if body.specification_id is None else record(Specification, body.specification_id, "specification_id")
    # A sample that names no test takes the specification's, so that must be fixed first.
    bare = Product.objects.filter(pk__in=[given.product_id for given in body.samples if given.tests == []])
    if chosen and bare:
        specifications.agree(request.auth, order, chosen, body.rule, {product: set() for product in bare})
    registered = []
    for i, given in enumerate(body.samples):
        with within(f"samples[{i}]"):
            registered.append(register(request.auth, order, given))
        if given.is_urgent is None:
            body.mark(request.auth, registered[-1])
    if "specification_id" in body.model_fields_set:
        specifications.agree(request.auth, order, chosen, body.rule)
    elif body.rule:
        specifications.choose(request.auth, order, specifications.USUAL, body.rule)
    # Last, as entering a property begins the testing, after which the specification is fixed.
    for i, (sample, given) in enumerate(zip(registered, body.samples, strict=True)):
        with within(f"samples[{i}]"):
            state_properties(request.auth, sample, given.properties)
    return get_request(request, order.pk)


@router.get("/requests/{int:id}", response=RequestOut)
def get_request(request: ApiRequest, id: int) -> TestRequest:
    return get_object_or_404(_rows(), pk=id)


@router.patch("/requests/{int:id}", response=RequestOut)
def change_request(request: ApiRequest, id: int, body: RequestChange) -> TestRequest:
    order = get_object_or_404(TestRequest, pk=id)
    values = values_for(TestRequest, body, order)
    if "designations" in values:
        values["designations"] = order.designations | body.designations
    if body.has_details():
        requests.change_request(request.auth, order, values, body.version)
    if body.is_urgent is not None:
        planning.set_request_urgent(request.auth, order, body.is_urgent)
    return get_request(request, id)
