"""The lab's own lists, read-only, for the ids and keys that other calls take."""

from datetime import date, datetime
from typing import Any

from django.conf import settings
from ninja import Field, Router, Schema

from fuels.models import Product, Specification
from lab.filters import InstrumentFilter
from lab.methods import METHODS
from lab.models import Instrument, OwnField, User
from lab.services import planning
from lab.timeline import Timeline
from labsite.api.gate import ApiRequest
from labsite.api.paging import Page, documented, page

router = Router(tags=["registers"])


class UserOut(Schema):
    id: int
    username: str
    full_name: str
    role: str
    language: str


class AnalystOut(Schema):
    id: int
    full_name: str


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


class OwnFieldOut(Schema):
    id: int
    key: str = Field(description="Under which a record's `own_fields` holds its value.")
    name: str
    names: dict[str, str] = Field(description="By language.")
    level: str = Field(description="`sample` or `request`.")
    kind: str = Field(description="`text`, `number`, `date` or `choice`.")
    choices: list[str] = Field(description="Those on offer. A record may still hold an earlier one.")
    is_printed: bool
    is_active: bool

    @staticmethod
    def resolve_names(field: OwnField) -> dict[str, str]:
        return {code: field.translations.get(code, {}).get("name") or field.name for code, _name in settings.LANGUAGES}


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
        return Timeline.of(instrument).calibrations

    @staticmethod
    def resolve_out_of_service(instrument: Instrument) -> Any:
        return Timeline.of(instrument).spells


@router.get("/me", response=UserOut)
def get_me(request: ApiRequest) -> User:
    """The token's owner."""
    return request.auth


@router.get("/analysts", response=list[AnalystOut])
def list_analysts(request: ApiRequest) -> Any:
    """Those to whom a test can be assigned."""
    return planning.assignable()


@router.get("/methods", response=list[MethodOut])
def list_methods(request: ApiRequest) -> list[dict[str, Any]]:
    return [
        {"key": key, "title": str(method.title), "item_kind": method.item_kind, "designations": method.designations}
        for key, method in METHODS.items()
    ]


@router.get("/products", response=Page[ProductOut], openapi_extra=documented())
def list_products(request: ApiRequest) -> Any:
    return page(request, Product.objects.all())


@router.get("/own-fields", response=Page[OwnFieldOut], openapi_extra=documented())
def list_own_fields(request: ApiRequest) -> Any:
    """The fields that the lab has defined for its requests and samples."""
    return page(request, OwnField.objects.all())


@router.get("/specifications", response=Page[SpecificationOut], openapi_extra=documented())
def list_specifications(request: ApiRequest) -> Any:
    return page(request, Specification.objects.all())


@router.get("/instruments", response=Page[InstrumentOut], openapi_extra=documented(InstrumentFilter))
def list_instruments(request: ApiRequest) -> Any:
    return page(request, Instrument.objects.with_history(), InstrumentFilter)
