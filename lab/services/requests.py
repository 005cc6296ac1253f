from collections.abc import Mapping
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from lab import own_fields
from lab.access import require
from lab.errors import Refused
from lab.methods import METHODS
from lab.models import Lab, Role, TestRequest, User
from lab.services import items, numbering, records


class AlreadyRegistered(Refused):
    """The same form arrived twice."""

    def __init__(self, request: TestRequest) -> None:
        super().__init__(_("This was already registered, as %(number)s.") % {"number": request.number})
        self.request = request


@transaction.atomic
def open_request(user: User, values: records.Values, submission_key: UUID | None = None) -> TestRequest:
    """`values` holds the client, and any other fields of `TestRequest`."""
    require(user, Role.ANALYST)
    request = TestRequest(created_by=user, submission_key=submission_key, **values)
    request.own_fields = _own_values(request.own_fields, {})
    request.language = request.language or request.client.language
    usual = {key: m.designation_for(request.language) for key, m in METHODS.items() if m.is_cited_by_request}
    request.designations = usual | request.designations
    _check(request, {})
    # Taking the number first queues a second click behind this one.
    request.number = numbering.next_number("R")
    check_unregistered(submission_key)
    return records.create(user, request, action="registered")


def check_unregistered(submission_key: UUID | None) -> None:
    if submission_key and (earlier := TestRequest.objects.filter(submission_key=submission_key).first()):
        raise AlreadyRegistered(earlier)


@transaction.atomic
def change_request(user: User, request: TestRequest, values: records.Values, version: int | None = None) -> TestRequest:
    require(user, Role.ANALYST)
    stored = records.locked(request)
    if "own_fields" in values:
        values = {**values, "own_fields": _own_values(values["own_fields"], stored.own_fields)}
    request = records.update(user, request, values, version)
    _check(request, stored.designations)
    items.details_changed(request.items.all())
    return request


def _own_values(given: records.Values, present: Mapping[str, str]) -> dict[str, str]:
    if given:
        Lab.current()  # for the fields as this transaction sees them
    return own_fields.merged(TestRequest.own_level, given, present)


def _check(request: TestRequest, cited: Mapping[str, str]) -> None:
    """What the request has `cited` so far stands, even if its method has since moved on to another edition."""
    if request.contact and request.contact.client_id != request.client_id:
        raise Refused(_("This contact belongs to another client."), "contact")
    for key, designation in request.designations.items():
        if designation != cited.get(key) and (key not in METHODS or designation not in METHODS[key].designations):
            raise Refused(
                _("“%(designation)s” is not a designation of this method.") % {"designation": designation},
                "designations",
            )
