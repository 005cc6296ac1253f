from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.utils.translation import gettext_lazy as _

from lab.forms.base import LabForm, RecordForm
from lab.models import User
from lab.wording import Text

_PASSWORD_RULE = _("At least 10 characters, and not a common password.")


def new_password_field(label: Text, help_text: Text = _PASSWORD_RULE) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password", "dir": "ltr"})
    return forms.CharField(label=label, strip=False, widget=widget, help_text=help_text)


class NewPasswordForm(LabForm):
    new_password = new_password_field(_("New password"))
    repeated_password = new_password_field(_("The same password again"), "")

    def clean_new_password(self) -> str:
        if password := self.cleaned_data["new_password"]:
            validate_password(password)
        return password

    def clean_repeated_password(self) -> str:
        password = self.cleaned_data["repeated_password"]
        if password != self.cleaned_data.get("new_password", password):
            raise forms.ValidationError(_("The two passwords differ."))
        return password


class OwnPasswordForm(NewPasswordForm):
    password = forms.CharField(
        label=_("Present password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password", "dir": "ltr"}),
    )
    field_order = ["password"]


class UserForm(NewPasswordForm, RecordForm):
    class Meta(RecordForm.Meta):
        model = User
        fields = ["username", "full_name", "job_title", "email", "role", "language", "is_active"]
        help_texts = {
            "role": _("Viewers read. Analysts also enter. Supervisors also sign. Administrators also manage the lab.")
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.fields["new_password"].required = self.fields["repeated_password"].required = False
            self.fields["new_password"].help_text = _("Leave blank to keep the present password.")


class FirstUserForm(NewPasswordForm, forms.ModelForm):
    class Meta:
        model = User
        fields = ["full_name", "username"]


class AccountForm(RecordForm):
    image_field = "signature"

    class Meta(RecordForm.Meta):
        model = User
        fields = ["language", "email"]
