"""Every request passes through these: the lab's language and time, then the door."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.utils import translation

from lab.access import PUBLIC, LabRequest, require
from lab.models import Lab

Handler = Callable[[LabRequest], HttpResponse]


class LabMiddleware:
    """Sets `request.lab`, its time zone and calendar, and the user's own language."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: LabRequest) -> HttpResponse:
        request.lab = Lab.current()
        if request.user.is_authenticated:
            translation.activate(request.user.language)
        with request.lab.localised():
            response = self.get_response(request)
        if not response.has_header("Cache-Control"):
            # Not `no-store`: that would make the Back button forget what was typed.
            response["Cache-Control"] = "private, no-cache"
        return response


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
            return redirect_to_login(request.get_full_path())
        if least is None:
            raise PermissionDenied
        require(request.user, least)
        return None
