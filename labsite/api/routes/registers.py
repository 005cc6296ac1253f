"""The lab's own lists, read-only, for the ids and keys that other calls take."""

from datetime import date, datetime
from typing import Any

from ninja import Field, Router, Schema

from fuels.models import Product, Specification
from lab.filters import InstrumentFilter
from lab.methods import METHODS
from lab.models import Instrument, User
from labsite.api.gate import ApiRequest
from labsite.api.paging import Page, documented, page

router = Router(tags=["registers"])


class UserOut(Schema):
    id: int
    username: str
    full_name: str
    role: str
    language: str


class MethodOut(Schema):
    key: str
    title: str
    item_kind: str = Field(description="`sample` or `boilertest`.")
    designations: list[str]


class ProductOut(Schema):
    id: int
    name: str
    product_class: str
    usual_tests: list[str]
    is_active: bool


class SpecificationOut(Schema):
    id: int
    name: str
    product_id: int | None
    client_id: int | None
    rule: str
    limits: dict[str, dict[str, str]] = Field(description="By quantity, as docs/specifications.md describes.")
    is_usual: bool
    is_active: bool


class InstrumentCalibrationOut(Schema):
    id: int
    calibration_certificate: str
    calibrated_on: date | None
    due_on: date | None


class OutOfServiceOut(Schema):
    id: int
    starts_at: datetime
    ends_at: datetime | None
    cause: str


class InstrumentOut(Schema):
    id: int
    kind: str
    name: str
    serial_number: str
    due_on: date | None
    is_active: bool
    calibrations: list[InstrumentCalibrationOut] = Field(description="Oldest first.")
    out_of_service: list[OutOfServiceOut]

    @staticmethod
    def resolve_calibrations(instrument: Instrument) -> Any:
        return instrument.timeline().calibrations

    @staticmethod
    def resolve_out_of_service(instrument: Instrument) -> Any:
        return instrument.timeline().spells


@router.get("/me", response=UserOut)
def get_me(request: ApiRequest) -> User:
    """The token's owner."""
    return request.auth


@router.get("/methods", response=list[MethodOut])
def list_methods(request: ApiRequest) -> list[dict[str, Any]]:
    return [
        {"key": key, "title": str(method.title), "item_kind": method.item_kind, "designations": method.designations}
        for key, method in METHODS.items()
    ]


@router.get("/products", response=Page[ProductOut], openapi_extra=documented())
def list_products(request: ApiRequest) -> Any:
    return page(request, Product.objects.all())


@router.get("/specifications", response=Page[SpecificationOut], openapi_extra=documented())
def list_specifications(request: ApiRequest) -> Any:
    return page(request, Specification.objects.all())


@router.get("/instruments", response=Page[InstrumentOut], openapi_extra=documented(InstrumentFilter))
def list_instruments(request: ApiRequest) -> Any:
    return page(request, Instrument.objects.with_history(), InstrumentFilter)
