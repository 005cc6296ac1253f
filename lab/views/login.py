"""Logging in, and logging in again after a pause with nothing lost."""

from django.contrib import auth
from django.http import HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from lab import idle, rate_limits
from lab.access import LabRequest, public, role
from lab.errors import Refused
from lab.forms.access import LoginForm
from lab.models import Role
from lab.services.login import identify
from lab.views.pages import next_url, posted
from lab.views.people import speak_as_asked

# Trying one password on many names locks nobody out, so failures are also counted by address.
FAILURES_PER_MINUTE = 30


@public
@never_cache
def login(request: LabRequest) -> HttpResponse:
    speak_as_asked(request)
    form, target = LoginForm(posted(request)), next_url(request, reverse("home"))
    if _logs_in(request, form):
        return redirect("access:held_form" if "held_form" in request.session else target)
    context = {"form": form, "next": target, "was_idle": "idle_user" in request.session}
    return render(request, "lab/people/login.html", context)


@public
@never_cache
def login_again(request: LabRequest) -> HttpResponse:
    """The form that `idle.js` lays over a page whose login has ended."""
    speak_as_asked(request)
    form = LoginForm(posted(request), auto_id="again_%s")
    if _logs_in(request, form):
        return HttpResponse(status=204)
    return render(request, "lab/access/_login_again.html", {"form": form})


def _logs_in(request: LabRequest, form: LoginForm) -> bool:
    if not form.is_valid():
        return False
    with form.showing_refusals():
        if rate_limits.used(request, "login") >= FAILURES_PER_MINUTE:
            raise Refused(_("Wait a minute, then try again."))
        auth.login(request, identify(**form.cleaned_data))
        return True
    rate_limits.count(request, "login")
    return False


@public
@never_cache
def login_status(request: LabRequest) -> HttpResponse:
    """For `idle.js`. Logging in changes the token that forms carry, so open pages take the new one from here."""
    logged_in = request.user.is_authenticated
    return JsonResponse(
        {
            "username": request.user.username if logged_in else None,
            "seconds_left": idle.seconds_left(request) if logged_in else 0,
            "csrf_token": get_token(request),
        }
    )


@role(Role.VIEWER)
def held_form(request: LabRequest) -> HttpResponse:
    """Offers to send again the form that arrived after the login had ended."""
    held = request.session.pop("held_form", None)
    if held is None:
        return redirect("home")
    return render(request, "lab/access/held_form.html", held)
