"""Every failure as `{"error": {"field", "code", "message"}}`, the shape that `calculate` has too."""

from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from ninja import Field, NinjaAPI, Schema
from ninja.errors import HttpError, ValidationError

from lab.errors import Refused, Stale
from lab.wording import MESSAGES, Text, word
from standards.findings import Refusal

# Services name a related record; the API names its id.
_RELATED = ("client", "contact", "request", "product", "boiler", "specification")


class Fault(Schema):
    field: str = Field(description="The input at fault, such as `samples[2].product_id`; empty if no single one is.")
    code: str = Field(description="For programs; it keeps its meaning between releases.")
    message: str = Field(description="For people, in the language of `Accept-Language` or of the token's owner.")


class Failure(Schema):
    error: Fault


class Invalid(Exception):
    """An input that cannot be used, with its message already worded."""

    def __init__(self, field: str, code: str, message: Text) -> None:
        super().__init__(field, code)
        self.field, self.code, self.message = field, code, str(message)

    @classmethod
    def of(cls, error: "Refusal | Refused | Invalid", within: str = "") -> "Invalid":
        """`within` is the path to the object that holds its field."""
        if isinstance(error, Refused):
            error = cls(f"{error.field}_id" if error.field in _RELATED else error.field or "", "refused", error.message)
        message = word(error) if isinstance(error, Refusal) else error.message
        return cls(".".join(filter(None, [within, error.field])), error.code, message)


def failure(status: int, code: str, message: Text, field: str = "") -> JsonResponse:
    body = {"error": {"field": field, "code": code, "message": str(message)}}
    return JsonResponse(body, status=status)


def not_found() -> JsonResponse:
    return failure(404, "not_found", _("There is nothing at this address."))


def too_large() -> JsonResponse:
    return failure(413, "too_large", _("The file is over 20 MB."))


def install(api: NinjaAPI) -> None:
    for kind in (Invalid, Refusal, Refused, PermissionDenied, Http404, ValidationError, HttpError, RequestDataTooBig):
        api.add_exception_handler(kind, _answer)  # type: ignore[arg-type]


def _answer(request: HttpRequest, error: Exception) -> HttpResponse:
    if isinstance(error, Stale):
        message = _("The record has changed, and is now at version %(version)s. Nothing was saved.")
        return failure(409, "stale", message % {"version": error.current_version}, "version")
    if isinstance(error, ValidationError):
        error = _first_fault(error)
    if isinstance(error, Invalid | Refusal | Refused):
        invalid = Invalid.of(error)
        status = 409 if invalid.code == "refused" and not invalid.field else 422
        return failure(status, invalid.code, invalid.message, invalid.field)
    if isinstance(error, PermissionDenied):
        return failure(403, "forbidden", str(error))
    if isinstance(error, HttpError):
        # The library wraps whatever the parser raised.
        if isinstance(cause := error.__cause__, Refusal):
            return failure(400, cause.code, word(cause), "" if cause.field == "file" else cause.field)
        return failure(error.status_code, "unreadable", _("The request could not be read"))
    return too_large() if isinstance(error, RequestDataTooBig) else not_found()


def _first_fault(error: ValidationError) -> Invalid:
    # A misspelt field is also a missing one, and the misspelling says more.
    fault = min(error.errors, key=lambda fault: fault["type"] != "extra_forbidden")
    source, *path = fault["loc"]
    path = path[1:] if source == "body" else path
    field = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")
    known = {
        "missing": "input.missing" if field else "input.not_an_object",
        "list_type": "input.not_a_list",
        **dict.fromkeys(("dict_type", "model_type", "model_attributes_type"), "input.not_an_object"),
    }
    if code := known.get(fault["type"]):
        return Invalid(field, code, MESSAGES[code])
    if fault["type"] == "extra_forbidden":
        return unknown_field(field)
    needed = {
        "int": _("A whole number is needed here."),
        "string": _("Text is needed here."),
        "bool": _("Either true or false is needed here."),
    }
    return Invalid(field, "invalid", needed.get(fault["type"].partition("_")[0]) or str(fault["msg"]))


def unknown_field(field: str) -> Invalid:
    return Invalid(field, "unknown_field", _("This field is not known here. Check its spelling."))
