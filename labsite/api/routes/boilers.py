from typing import Any

import django_filters
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema

from boilers.filters import BoilerFilter
from boilers.models import Boiler, BoilerTest
from boilers.services import boilers
from lab.filters import ItemFilter
from lab.reading.inputs import number_from
from lab.services import items
from labsite.api.gate import ApiRequest
from labsite.api.paging import Page, documented, page
from labsite.api.reading import Id, Payload, Version, values_for
from labsite.api.routes.samples import ItemOut, MayBeUrgent, brief_tests
from standards.findings import Refusal

router = Router(tags=["boilers"])


class BoilerOut(Schema):
    id: int
    version: int
    client_id: int
    name: str
    site: str
    kind: str
    rated_output_kw: str
    rated_output: str = Field(description="As it was written, in `rated_output_unit`.")
    rated_output_unit: str
    maker: str
    serial_number: str

    @staticmethod
    def resolve_rated_output_kw(boiler: Boiler) -> str:
        return f"{boiler.rated_output_kw:f}"


class BoilerDetails(Payload):
    maker: str | None = None
    serial_number: str | None = None
    rated_output_kw: str | None = None
    rated_output: str | None = Field(None, description="With `rated_output_unit`, in place of `rated_output_kw`.")
    rated_output_unit: str | None = Field(None, description="`kw`, `mw`, `kcal_h`, or `t_h` from and at 100 °C.")

    def values(self) -> dict[str, Any]:
        written = {"rated_output": number_from(self.rated_output, "rated_output")} if self.rated_output else {}
        return values_for(Boiler, self) | written


class NewBoiler(BoilerDetails):
    client_id: Id
    name: str
    site: str
    kind: str = Field(description="`steam`, `hot-water`, `thermal-oil` or `waste-heat`.")
    condensing: bool = Field(False, description="A condensing boiler is refused, as the standard does not cover it.")


class BoilerChange(BoilerDetails):
    name: str | None = None
    site: str | None = None
    kind: str | None = None
    version: Version = None


class BoilerTestOut(ItemOut):
    boiler_id: int
    purpose: str
    condition: str
    parties: str
    witnesses: str


class BoilerTestDetails(MayBeUrgent):
    description: str | None = None
    purpose: str | None = Field(None, description="`new-plant`, `modified-plant`, `performance` or `combustion`.")
    condition: str | None = Field(None, description="`tuned` or `as-found`.")
    parties: str | None = None
    witnesses: str | None = None


class NewBoilerTest(BoilerTestDetails):
    request_id: Id
    boiler_id: Id
    purpose: str = Field(description="`new-plant`, `modified-plant`, `performance` or `combustion`.")
    condition: str = Field(description="`tuned` or `as-found`.")


class BoilerTestChange(BoilerTestDetails):
    version: Version = None


class BoilersFilter(BoilerFilter):
    status = None
    kind = django_filters.ChoiceFilter(choices=Boiler.Kind.choices)


class BoilerTestsFilter(ItemFilter):
    item = None
    boiler = django_filters.ModelChoiceFilter(queryset=Boiler.objects.all())


@router.get("/boilers", response=Page[BoilerOut], openapi_extra=documented(BoilersFilter))
def list_boilers(request: ApiRequest) -> Any:
    return page(request, Boiler.objects.all(), BoilersFilter)


@router.post("/boilers", response={201: BoilerOut})
def create_boiler(request: ApiRequest, body: NewBoiler) -> Boiler:
    if not body.rated_output and body.rated_output_kw is None:
        raise Refusal("rated_output_kw", "input.missing")
    return boilers.save_boiler(request.auth, Boiler(), body.values() | {"condensing": body.condensing})


@router.get("/boilers/{int:id}", response=BoilerOut)
def get_boiler(request: ApiRequest, id: int) -> Boiler:
    return get_object_or_404(Boiler, pk=id)


@router.patch("/boilers/{int:id}", response=BoilerOut)
def change_boiler(request: ApiRequest, id: int, body: BoilerChange) -> Boiler:
    return boilers.save_boiler(request.auth, get_boiler(request, id), body.values(), body.version)


@router.get("/boiler-tests", response=Page[BoilerTestOut], openapi_extra=documented(BoilerTestsFilter))
def list_boiler_tests(request: ApiRequest) -> Any:
    return page(request, BoilerTest.objects.prefetch_related(brief_tests()), BoilerTestsFilter)


@router.post("/boiler-tests", response={201: BoilerTestOut})
def create_boiler_test(request: ApiRequest, body: NewBoilerTest) -> BoilerTest:
    """Put a boiler on a request. What was measured is then entered on the one test under `tests`."""
    values = values_for(BoilerTest, body)
    item = boilers.register_test(request.auth, values.pop("request"), values).item
    body.mark(request.auth, item)
    return get_boiler_test(request, item.pk)


@router.get("/boiler-tests/{int:id}", response=BoilerTestOut)
def get_boiler_test(request: ApiRequest, id: int) -> BoilerTest:
    return get_object_or_404(BoilerTest, pk=id)


@router.patch("/boiler-tests/{int:id}", response=BoilerTestOut)
def change_boiler_test(request: ApiRequest, id: int, body: BoilerTestChange) -> BoilerTest:
    item = get_boiler_test(request, id)
    if body.has_details():
        items.change_item(request.auth, item, values_for(BoilerTest, body), body.version)
    body.mark(request.auth, item)
    return get_boiler_test(request, id)
