"""Authenticator codes, and the administrator's rules for logging in."""

import segno
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from lab.access import LabRequest, role
from lab.errors import Refused
from lab.forms.access import AccessRulesForm, AuthenticatorForm, PresentPasswordForm
from lab.models import Lab, Role, User
from lab.services import authenticators, lockout
from lab.services.laboratory import change_settings
from lab.views.pages import form_page, posted, record_page


@role(Role.VIEWER)
@never_cache
def authenticator(request: LabRequest) -> HttpResponse:
    if authenticators.is_enrolled(request.user):
        return form_page(
            request,
            PresentPasswordForm(posted(request)),
            lambda form: authenticators.remove_own(request.user, form.cleaned_data["password"]),
            title=_("Authenticator app"),
            intro=_("You log in with a code from your app. To move to another phone, remove it and set it up again."),
            button=_("Remove the authenticator"),
            danger=True,
            done=_("The authenticator is removed."),
            back=reverse("access:authenticator"),
        )
    secret = request.session.setdefault("new_authenticator", authenticators.new_secret())

    def enrol(form: AuthenticatorForm) -> None:
        authenticators.enrol(request.user, secret, form.cleaned_data["code"], form.cleaned_data["password"])
        del request.session["new_authenticator"]

    qr = segno.make_qr(authenticators.provisioning_uri(request.user, secret))
    return form_page(
        request,
        AuthenticatorForm(posted(request)),
        enrol,
        title=_("Authenticator app"),
        button=_("Turn on codes"),
        done=_("From now on you log in with a code from your app."),
        back=reverse("home"),
        template="lab/access/authenticator.html",
        qr=qr.svg_data_uri(scale=4, light="white"),
        key=" ".join(secret[start : start + 4] for start in range(0, len(secret), 4)),
    )


@role(Role.ADMINISTRATOR)
def rules(request: LabRequest) -> HttpResponse:
    return record_page(
        request,
        AccessRulesForm,
        Lab.current(),
        lambda user, _lab, values, version: change_settings(user, values, version),
        title=_("Login rules"),
        back=reverse("lab:users"),
    )


@role(Role.ADMINISTRATOR)
@require_POST
def unlock(request: LabRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    lockout.unlock(request.user, person)
    messages.success(request, _("%(name)s is unlocked.") % {"name": person})
    return redirect("lab:users")


@role(Role.ADMINISTRATOR)
@require_POST
def reset_authenticator(request: LabRequest, pk: int) -> HttpResponse:
    try:
        authenticators.reset(request.user, get_object_or_404(User, pk=pk))
        messages.success(request, _("The authenticator is removed."))
    except Refused as refused:
        messages.error(request, refused.message)
    return redirect("lab:users")
