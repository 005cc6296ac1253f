from typing import Any

from django import forms
from django.contrib.auth.forms import UsernameField
from django.utils.translation import gettext_lazy as _

from lab.forms.base import LabForm, RecordForm
from lab.models import Authenticator, Lab
from lab.wording import Text


def _password_field(label: Text) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "current-password", "dir": "ltr"})
    return forms.CharField(label=label, strip=False, widget=widget)


def _code_field(**options: Any) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric", "dir": "ltr"})
    return forms.CharField(label=_("Authenticator code"), max_length=20, widget=widget, **options)


class LoginForm(LabForm):
    username = UsernameField(label=_("Username"), max_length=150, widget=forms.TextInput({"autofocus": True}))
    password = _password_field(_("Password"))
    code = _code_field(required=False, help_text=_("Leave it blank if you have not set one up."))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not Authenticator.objects.exists():
            del self.fields["code"]


class PresentPasswordForm(LabForm):
    password = _password_field(_("Present password"))


class AuthenticatorForm(PresentPasswordForm):
    code = _code_field(help_text=_("The six digits that the app now shows."))
    field_order = ["code"]


class AccessRulesForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Lab
        fields = ["idle_minutes", "requires_authenticator"]
