"""Error pages that say what happened and where to go."""

import sys

from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import get_language, get_language_bidi
from django.utils.translation import gettext as _

from labsite import disk
from labsite.api.errors import failure, too_large


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = _("An administrator of the lab can change your role.")
    return _page(request, 403, _("You may not do this"), f"{exception} {advice}")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(request, 404, _("There is no such page"), _("Check the address, or start again from the home page."))


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    advice = _("Nothing was saved. Go back, copy what you typed, reload the page and send it again.")
    return _page(request, 403, _("This page had expired"), advice)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = _("It was too large, or used a host name that the server does not list in JOULEBOOK_HOSTS.")
    if request.path.startswith("/api/"):
        return too_large() if isinstance(exception, RequestDataTooBig) else failure(400, "unreadable", advice)
    return _bare_page(400, _("The request could not be read"), advice)


def server_error(request: HttpRequest) -> HttpResponse:
    if disk.explains(sys.exception()):
        status, code, title = 507, "disk_full", _("The server's disk is full")
        advice = _(
            "Nothing was saved. Go back to keep what you typed, and send it again once an administrator has made room."
        )
    else:
        status, code, title = 500, "server_error", _("Something went wrong")
        advice = _("The fault is in the server's log. Go back to keep what you typed, and try again.")
    if request.path.startswith("/api/"):
        return failure(status, code, title)
    return _bare_page(status, title, advice)


def _page(request: HttpRequest, status: int, title: str, advice: str) -> HttpResponse:
    return render(request, "labsite/error.html", {"title": title, "advice": advice}, status=status)


def _bare_page(status: int, title: str, advice: str) -> HttpResponse:
    """Without the request, as its user or the database may be what failed."""
    context = {"title": title, "advice": advice, "LANGUAGE_CODE": get_language(), "LANGUAGE_BIDI": get_language_bidi()}
    return HttpResponse(render_to_string("labsite/error.html", context), status=status)
