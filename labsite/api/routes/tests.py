from datetime import date, datetime
from typing import Any

import django_filters
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema

from certificates import snapshots
from fuels import requested_units
from fuels.conformity.assessing import assess
from lab.calculators import finding_json
from lab.errors import Refused
from lab.filters import DayFilter, ItemSearchFilter, assignee_filter, urgent_filter
from lab.methods import METHODS
from lab.models import Client, Item, Test, TestRequest, User
from lab.services import entry, items, planning
from labsite.api.errors import Fault, Invalid, unknown_field
from labsite.api.gate import ApiRequest
from labsite.api.paging import Page, documented, page
from labsite.api.reading import Day, Id, Moment, Payload, Version, record, values_for
from standards.findings import Refusal

router = Router(tags=["tests"])


class FigureOut(Schema):
    key: str
    label: str
    value: str = Field(description="As the certificate prints it.")
    unit: str
    basis: str


class FindingOut(Schema):
    level: str = Field(description="`deviation` or `note`.")
    code: str
    field: str = Field("", description="The input that it is about, if it is about one.")
    message: str


class TestBrief(Schema):
    id: int
    version: int
    method: str
    state: str = Field(description="`open`, `submitted`, `approved`, `withdrawn` or `cancelled`.")
    figures: list[FigureOut] = Field(description="The headline results. They are final only once it is approved.")
    awaits_decision: bool = Field(description="It is approved, and something that it rests on has changed since.")
    assigned_to_id: int | None = Field(description="Who is to do it; see `/analysts`.")

    @staticmethod
    def resolve_awaits_decision(test: Test) -> bool:
        return test.state == Test.State.APPROVED and bool(test.changed_basis)

    @staticmethod
    def resolve_method(test: Test) -> str:
        return test.method_key

    @staticmethod
    def resolve_figures(test: Test) -> list[dict[str, str]]:
        return [{name: str(value) for name, value in vars(figure).items()} for figure in test.figures]


class TestSummary(TestBrief):
    item_id: int = Field(description="The id of its sample or boiler test.")
    item_number: str
    designation: str
    tested_on: date | None
    tested_at: datetime | None
    instrument_id: int | None
    place: str
    remarks: str
    findings: list[FindingOut]
    reason: str = Field(description="Why it was last returned, withdrawn or cancelled.")
    retest_of_id: int | None
    submitted_at: datetime | None
    approved_at: datetime | None
    submitted_by: str | None = Field(description="The analyst's name at the time.")
    approved_by: str | None = Field(description="The supervisor's name at the time.")

    @staticmethod
    def resolve_submitted_by(test: Test) -> str | None:
        return str(test.submitted_by.as_of(test.submitted_at)) if test.submitted_by else None

    @staticmethod
    def resolve_approved_by(test: Test) -> str | None:
        return str(test.approved_by.as_of(test.approved_at)) if test.approved_by else None

    @staticmethod
    def resolve_item_number(test: Test) -> str:
        return test.item.number

    @staticmethod
    def resolve_findings(test: Test) -> list[dict[str, str]]:
        return [finding_json(found) for found in test.all_findings]


class TestOut(TestSummary):
    inputs: dict[str, Any] = Field(description="All that the result rests on.")
    results: dict[str, Any] = Field(description="Unrounded values, and the rounded strings under `reported`.")
    software_version: str
    obstacle: Fault | None = Field(description="Why an open test has no result yet.")
    conformity: dict[str, Any] | None = Field(
        description="The `verdict` against the request's specification, and its `lines`; null if no limit applies."
    )
    requested_figures: list[FigureOut] = Field(description="Its heats in the request's `heat_unit`, if it has one.")

    @staticmethod
    def resolve_requested_figures(test: Test) -> list[dict[str, str]]:
        return snapshots.figures(requested_units.figures(test))

    @staticmethod
    def resolve_conformity(test: Test) -> dict[str, Any] | None:
        assessment = assess(test)
        return assessment.as_json() if assessment else None

    @staticmethod
    def resolve_obstacle(test: Test) -> dict[str, str] | None:
        if test.state == Test.State.OPEN and not test.results:
            try:
                test.method.calculate(test.method.inputs(test))
            except Refusal as refusal:
                return vars(Invalid.of(refusal))
        return None


class Entry(Payload):
    inputs: dict[str, Any] = Field(
        description="The method's own fields: see docs/api.md. Errors name them without `inputs.`.",
        examples=[{"density_kg_m3": "845.3", "sulfur_pct": "0.05", "water_pct": "0.05", "ash_pct": "0.01"}],
    )
    tested_on: Day | None = None
    tested_at: Moment | None = None
    instrument_id: int | None = None
    place: str | None = None
    remarks: str | None = None
    submit: bool = Field(False, description="Also submit it for review.")
    version: Version = None


class Submission(Payload):
    version: Version = None


class Cancellation(Submission):
    reason: str = Field(max_length=1000)


class Assignment(Payload):
    test_ids: list[Id] = Field(min_length=1, max_length=500)
    assigned_to_id: Id | None = Field(description="One of `/analysts`, or null for nobody.")


class NewTest(Payload):
    item_id: Id = Field(description="The id of a sample or boiler test.")
    method: str


class TestFilter(ItemSearchFilter):
    item_path = "item__"

    state = django_filters.ChoiceFilter(choices=Test.State.choices)
    method = django_filters.ChoiceFilter("method_key", choices=lambda: [(key, key) for key in METHODS])
    item = django_filters.ModelChoiceFilter(queryset=Item.objects.all())
    request = django_filters.ModelChoiceFilter("item__request", queryset=TestRequest.objects.all())
    client = django_filters.ModelChoiceFilter("item__request__client", queryset=Client.objects.all())
    urgent = urgent_filter("item__is_urgent")
    assigned_to = assignee_filter()
    approved_since = DayFilter("approved_at", "gte", label="Approved on or after this day")


@router.get("/tests", response=Page[TestSummary], openapi_extra=documented(TestFilter))
def list_tests(request: ApiRequest) -> Any:
    """With `state=approved`, the lab's final results."""
    rows = Test.objects.select_related("item__request", "submitted_by", "approved_by")
    return page(request, rows.defer("entry", "inputs"), TestFilter)


@router.post("/tests", response={201: TestOut})
def create_test(request: ApiRequest, body: NewTest) -> Test:
    """A further test on an item that is already registered."""
    return items.add_test(request.auth, record(Item, body.item_id, "item_id"), body.method)


@router.post("/tests/assign", response=list[TestBrief])
def assign_tests(request: ApiRequest, body: Assignment) -> Any:
    """All of these open tests or none. An analyst can only take those that are nobody's, and hand back their own."""
    person = None if body.assigned_to_id is None else record(User, body.assigned_to_id, "assigned_to_id")
    tests = [record(Test, pk, f"test_ids[{i}]") for i, pk in enumerate(body.test_ids)]
    try:
        planning.assign(request.auth, tests, person)
    except Refused as refused:
        raise Refused(refused.message, "assigned_to_id" if refused.field else "test_ids") from None
    return Test.objects.filter(pk__in=body.test_ids).defer("entry", "inputs")


@router.get("/tests/{int:id}", response=TestOut)
def get_test(request: ApiRequest, id: int) -> Test:
    return get_object_or_404(Test.objects.select_related("item__request"), pk=id)


@router.post("/tests/{int:id}/entry", response=TestOut)
def enter_test(request: ApiRequest, id: int, body: Entry) -> Test:
    """Unfinished inputs are kept as a draft. Impossible ones are refused."""
    particulars = {name: value for name, value in values_for(Test, body).items() if name != "inputs"}
    test = entry.enter(request.auth, get_test(request, id), body.inputs, body.version, **particulars)
    _check_all_used(test)
    return entry.submit(request.auth, test) if body.submit else test


@router.post("/tests/{int:id}/submit", response=TestOut)
def submit_test(request: ApiRequest, id: int, body: Submission = Submission()) -> Test:  # noqa: B008
    """Lock it and send it for review, with the token's owner as its analyst."""
    test = entry.submit(request.auth, get_test(request, id), body.version)
    _check_all_used(test)
    return test


@router.post("/tests/{int:id}/recall", response=TestOut)
def recall_test(request: ApiRequest, id: int, body: Submission = Submission()) -> Test:  # noqa: B008
    """Take it out of review and open it again, until it is approved."""
    return entry.recall(request.auth, get_test(request, id), body.version)


@router.post("/tests/{int:id}/cancel", response=TestOut)
def cancel_test(request: ApiRequest, id: int, body: Cancellation) -> Test:
    return entry.cancel(request.auth, get_test(request, id), body.reason, body.version)


def _check_all_used(test: Test) -> None:
    """`calculate` only notes a field that it did not use; on a test, that note would print on the certificate."""
    for finding in test.all_findings:
        if finding.code == "input.unused":
            raise unknown_field(str(finding.values["fields"]).partition(", ")[0])
