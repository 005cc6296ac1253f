from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from lab.forms.base import LabForm, ReasonForm, password_field

MAX_PDF_BYTES = 20_000_000


class IssueForm(LabForm):
    digest = forms.CharField(widget=forms.HiddenInput, max_length=64)
    reason = forms.CharField(
        label=_("Reason"),
        help_text=_("It prints on the certificate, so write it in the certificate's language."),
        max_length=500,
        widget=forms.Textarea,
        error_messages={"required": _("Give a reason.")},
    )
    password = password_field()

    def __init__(self, *args: Any, is_revision: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not is_revision:
            del self.fields["reason"]


class KeepForm(LabForm):
    digest = forms.CharField(widget=forms.HiddenInput, max_length=64, required=False)
    reason = ReasonForm.base_fields["reason"]

    def __init__(self, *args: Any, others: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if others:
            label = _("Also keep the other certificates that differ in just this way: %(count)s") % {"count": others}
            self.fields["and_alike"] = forms.BooleanField(label=label, required=False)


class CodeForm(LabForm):
    code = forms.CharField(
        label=_("Verification code"),
        help_text=_("It stands beside the QR code on the certificate."),
        max_length=200,
        widget=forms.TextInput({"dir": "ltr", "autocomplete": "off", "autofocus": True}),
    )


class CopyForm(LabForm):
    file = forms.FileField(label=_("Your copy of the PDF"), widget=forms.FileInput({"accept": "application/pdf"}))

    def clean_file(self) -> Any:
        file = self.cleaned_data["file"]
        if file.size > MAX_PDF_BYTES:
            raise forms.ValidationError(_("This file is over 20 MB, far larger than any certificate."))
        return file
