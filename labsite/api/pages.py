"""The browser's side of the API: its tokens and its reference."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from lab.access import LabRequest, role
from lab.forms.base import LabForm
from lab.models import Role
from lab.views.pages import posted
from labsite.api import tokens
from labsite.models import ApiToken


class TokenForm(LabForm):
    name = forms.CharField(
        label=gettext_lazy("Name"), max_length=100, help_text=gettext_lazy("The program that will use it.")
    )
    password = forms.CharField(
        label=gettext_lazy("Your password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password", "dir": "ltr"}),
    )


@role(Role.VIEWER)
@never_cache
def token_list(request: LabRequest) -> HttpResponse:
    form, secret = TokenForm(posted(request)), ""
    if form.is_valid():
        with form.showing_refusals():
            secret = tokens.create(request.user, form.cleaned_data["name"], form.cleaned_data["password"])
            form = TokenForm()
    shown = tokens.live() if request.user.has_role(Role.ADMINISTRATOR) else tokens.live().filter(owner=request.user)
    context = {"title": _("API tokens"), "form": form, "secret": secret, "tokens": shown.order_by("-pk")}
    return render(request, "labsite/api/tokens.html", context)


@role(Role.VIEWER)
@require_POST
def token_revoke(request: LabRequest, pk: int) -> HttpResponse:
    tokens.revoke(request.user, get_object_or_404(ApiToken, pk=pk))
    messages.success(request, _("API token revoked"))
    return redirect("api_tokens")


@role(Role.VIEWER)
def reference(request: LabRequest) -> HttpResponse:
    return render(request, "labsite/api/reference.html")
