"""The page on which an administrator sets up email."""

import os
import re
from contextlib import suppress
from ipaddress import ip_address
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.encoding import punycode
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters

from certificates.delivery import server, trial
from certificates.models import MailServer
from lab.access import LabRequest, role
from lab.errors import Refused
from lab.forms.base import RecordForm
from lab.models import Role
from lab.reading.text import without_marks
from lab.views.pages import posted

_OF_THE_SERVER = ("host", "port", "security", "username")
_WITH_THE_HOST = [f"JOULEBOOK_SMTP_{name}" for name in ("PORT", "SECURITY", "USER", "PASSWORD")]


class MailServerForm(RecordForm):
    password = forms.CharField(
        label=_("Password"),
        required=False,
        strip=False,
        max_length=500,
        widget=forms.PasswordInput({"autocomplete": "new-password", "dir": "ltr"}),
    )
    recipient = forms.EmailField(label=_("Send a test message to"), required=False)
    field_order = ["host", "port", "security", "sender", "username", "password", "recipient"]

    class Meta(RecordForm.Meta):
        model = MailServer
        fields = [*_OF_THE_SERVER, "sender"]
        help_texts = {
            "host": _("The outgoing (SMTP) server that your email provider names. If blank, nothing is emailed."),
            "port": _("If blank, 587; with SSL/TLS, 465."),
            "username": _("Leave it blank if the server asks for no login."),
            "sender": _("If blank, the email address in Lab settings, to which replies always go."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("host", "username"):
            self.fields[name].widget.attrs |= {"dir": "ltr", "autocomplete": "off", "autocapitalize": "none"}
        if self.instance.password:
            self.fields["password"].help_text = _(
                "A password is stored, and is never shown. Leave this blank to keep it."
            )
        if self.data.get("password"):
            self.fields["password"].help_text = _("The password that you typed was not saved. Type it again.")
        for name in (*_OF_THE_SERVER, "password") if settings.EMAIL_HOST else ():
            del self.fields[name]
        if settings.DEFAULT_FROM_EMAIL:
            del self.fields["sender"]
        self.fields["recipient"].required = "test" in self.data

    def clean_host(self) -> str:
        host = without_marks(self.cleaned_data["host"]).strip().lower()
        with suppress(ValueError):
            return str(ip_address(host.strip("[]")))
        with suppress(UnicodeError):
            if not host or re.fullmatch(r"[\w-]+(\.[\w-]+)*\.?", punycode(host), re.ASCII):
                return host
        raise forms.ValidationError(_("Give the server's name alone, such as smtp.example.org. The port goes below."))


@role(Role.ADMINISTRATOR)
@sensitive_post_parameters("password")
def email_settings(request: LabRequest) -> HttpResponse:
    recipient = request.session.get("test_recipient") or request.lab.email
    form = MailServerForm(posted(request), instance=MailServer.current(), initial={"recipient": recipient})
    if form.is_valid():
        with form.showing_refusals():
            if values := form.values():
                server.save(request.user, values, form.cleaned_data.get("password", ""), form.seen_version())
                messages.success(request, _("Saved."))
            if "test" in request.POST:
                _try(request, form.cleaned_data["recipient"])
            return redirect(request.path)
    stored, in_force = MailServer.current(), server.in_force()
    context = {
        "form": form,
        "title": _("Email settings"),
        "stored": None if stored._state.adding else stored,
        "fixed_server": in_force if settings.EMAIL_HOST else None,
        "fixed_sender": settings.DEFAULT_FROM_EMAIL,
        "unused": [] if settings.EMAIL_HOST else [name for name in _WITH_THE_HOST if os.environ.get(name)],
        "is_in_the_clear": in_force.host and in_force.username and in_force.security == MailServer.Security.NONE,
        "can_save": "host" in form.fields or "sender" in form.fields,
    }
    return render(request, "certificates/delivery/set_up.html", context)


def _try(request: LabRequest, email: str) -> None:
    request.session["test_recipient"] = email
    try:
        trial.send(request.user, email)
    except Refused as refused:
        messages.error(request, f"{_('The test message was not sent.')} {refused.message}")
    else:
        messages.success(
            request, _("The mail server took the test message. Look for it at %(email)s.") % {"email": email}
        )
