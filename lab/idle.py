"""Logging out someone who has walked away, without losing what they typed.

The time of the last activity travels in a signed cookie, so that reading a page writes nothing to the database.
An older cookie can only shorten a login.
"""

import time
from typing import Any

from django.conf import settings
from django.contrib import auth
from django.http import HttpRequest, HttpResponse

from lab.access import LabRequest
from lab.models import User

COOKIE = "active_at"
MAX_HELD_CHARACTERS = 2_000_000


def on_login(request: HttpRequest, user: User, **_kwargs: Any) -> None:
    request.session["logged_in_at"] = time.time()
    if request.session.pop("idle_user", None) != user.pk:
        request.session.pop("held_form", None)


def seconds_left(request: LabRequest) -> float:
    signed = request.get_signed_cookie(COOKIE, "0", salt=request.session.session_key or "")
    active_at = max(float(signed or 0), request.session.get("logged_in_at", 0))
    return active_at + 60 * request.lab.idle_minutes - time.time()


def renew(request: LabRequest, response: HttpResponse) -> None:
    response.set_signed_cookie(
        COOKIE,
        f"{time.time():.0f}",
        salt=request.session.session_key or "",
        max_age=settings.SESSION_COOKIE_AGE,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def log_out(request: LabRequest) -> None:
    user_id = request.user.pk
    auth.logout(request)
    request.session["idle_user"] = user_id


def hold_form(request: LabRequest) -> None:
    """Keep a form that arrived too late, but for its passwords and files, until the same person logs in again."""
    if "idle_user" not in request.session or request.method != "POST":
        return
    fields = [
        (name, value)
        for name, values in request.POST.lists()
        for value in values
        if "password" not in name and name != "csrfmiddlewaretoken"
    ]
    if fields and sum(len(name) + len(value) for name, value in fields) <= MAX_HELD_CHARACTERS:
        request.session["held_form"] = {
            "action": request.get_full_path(),
            "fields": fields,
            "had_files": bool(request.FILES),
        }
