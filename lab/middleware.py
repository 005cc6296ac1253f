"""Every request passes through these: the browser's policy, the lab's language and time, the limits, then the door."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.utils.translation import gettext as _

from lab import decimal_comma, idle
from lab.access import PUBLIC, LabRequest, require
from lab.models import Lab
from lab.services import authenticators

Handler = Callable[[LabRequest], HttpResponse]

CONTENT_POLICY = "; ".join(
    [
        "default-src 'self'",
        "script-src 'self'",
        "style-src 'self'",
        "style-src-attr 'unsafe-inline'",  # charts place their labels with it
        "img-src 'self' data:",  # Bootstrap's icons
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'self'",
        "frame-ancestors 'none'",
    ]
)
# A browser shows a PDF in a page of its own making, which the full policy would blank.
PDF_POLICY = "frame-ancestors 'none'"

# Each leaves room for the form around a file of 20 MB, or around several.
MAX_STRANGER_BYTES = 21 * 1024 * 1024
MAX_USER_BYTES = 100 * 1024 * 1024
# What someone may reach who must set up an authenticator and has not.
_BEFORE_ENROLLING = ("access:authenticator", "lab:logout", "lab:language")


def content_policy(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        is_pdf = response.get("Content-Type") == "application/pdf"
        response["Content-Security-Policy"] = PDF_POLICY if is_pdf else CONTENT_POLICY
        return response

    return middleware


class LabMiddleware:
    """Sets `request.lab`, its time zone and calendar, and the user's own language. Ends an idle login."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: LabRequest) -> HttpResponse:
        request.lab = Lab.current()
        if request.user.is_authenticated:
            translation.activate(request.user.language)
            if idle.seconds_left(request) <= 0:
                idle.log_out(request)
        with request.lab.localised():
            response = _unreadable(request) or self.get_response(request)
            if decimal_comma.is_active() and _is_page(response):
                response.content = decimal_comma.in_html(response.text)
        # A page that polls is not a person at work.
        is_polling = request.method == "GET" and "HX-Request" in request.headers
        if request.user.is_authenticated and not is_polling:
            idle.renew(request, response)
        if not response.has_header("Cache-Control"):
            # Not `no-store`: that would make the Back button forget what was typed.
            response["Cache-Control"] = "private, no-cache"
        return response


def _is_page(response: HttpResponse) -> bool:
    is_html = response.get("Content-Type", "").startswith("text/html")
    return is_html and not response.streaming and not response.has_header("Content-Disposition")


def _unreadable(request: LabRequest) -> HttpResponse | None:
    """Judged before the body is read."""
    limit = MAX_USER_BYTES if request.user.is_authenticated else MAX_STRANGER_BYTES
    length = request.META.get("CONTENT_LENGTH", "")
    if str(length).isdecimal() and int(length) > limit:
        status, code, advice = 413, "too_large", _("It is too large. Send no file of over 20 MB.")
    elif "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):  # PostgreSQL cannot compare it
        status, code, advice = 400, "unreadable", _("Check the address, or start again from the home page.")
    else:
        return None
    if request.path.startswith("/api/"):
        return JsonResponse({"error": {"field": "", "code": code, "message": advice}}, status=status)
    context = {"title": _("The request could not be read"), "advice": advice}
    return render(request, "labsite/error.html", context, status=status)


class AccessMiddleware:
    """Holds each view to the role that it declares with `lab.access.role`."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: LabRequest) -> HttpResponse:
        return self.get_response(request)

    def process_view(self, request: LabRequest, view: Callable[..., Any], *_args: Any) -> HttpResponse | None:
        least = getattr(view, "least_role", None)
        if least == PUBLIC:
            return None
        if not request.user.is_authenticated:
            if request.headers.get("HX-Request"):
                # A fragment must not be swapped for the login page, nor the page left with its typing on it.
                return HttpResponse(status=401)
            idle.hold_form(request)
            return redirect_to_login("/" if _view_name(request) == "lab:logout" else request.get_full_path())
        if least is None:
            raise PermissionDenied
        require(request.user, least)
        if _must_enrol(request):
            return HttpResponse(status=401) if request.headers.get("HX-Request") else redirect("access:authenticator")
        return None


def _view_name(request: HttpRequest) -> str:
    return request.resolver_match.view_name if request.resolver_match else ""


def _must_enrol(request: LabRequest) -> bool:
    return (
        request.lab.requires_authenticator
        and _view_name(request) not in _BEFORE_ENROLLING
        and not authenticators.is_enrolled(request.user)
    )
