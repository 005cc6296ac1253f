"""Taking in a logger's table."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from lab import aliases
from lab.forms.base import LabForm
from lab.reading.tables import MAX_BYTES


class UploadForm(LabForm):
    file = forms.FileField(label=_("Logger file"), required=False, help_text=_("CSV, text or XLSX, up to 20 MB."))
    second = forms.FileField(
        label=_("A second log"),
        required=False,
        help_text=_("Such as the plant’s, beside an analyser’s. They are merged by time."),
    )
    pasted = forms.CharField(
        label=_("Or paste the table here"), required=False, strip=False, widget=forms.Textarea({"dir": "ltr"})
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["pasted"].widget.attrs["rows"] = 8

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors and bool(data["file"]) == bool(data["pasted"].strip()):
            self.add_error("file", _("Choose a file or paste a table: one of the two."))
        return data

    def content(self) -> tuple[str, bytes]:
        if upload := self.cleaned_data["file"]:
            return _content(upload)
        return "pasted.txt", self.cleaned_data["pasted"].encode("utf-8-sig")

    def contents(self) -> list[tuple[str, bytes]]:
        return [self.content(), *([_content(second)] if (second := self.cleaned_data["second"]) else [])]


def _content(upload: Any) -> tuple[str, bytes]:
    upload.seek(0)
    return upload.name, upload.read(MAX_BYTES + 1)


aliases.keep(__name__, "boilers.forms.released", "ColumnsForm", "WindowEndField")
