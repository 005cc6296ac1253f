from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from lab import file_kinds
from lab.errors import Refused
from lab.forms.base import LabForm, ReasonForm
from lab.middleware import MAX_USER_BYTES
from lab.models import Item, Test
from lab.models.attachments import Holder
from lab.services.attachments import MAX_NOTE, Upload
from lab.templatetags.lab import words


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _UploadsField(forms.FileField):
    """Cleans to a list of `Upload`s, or names every file that cannot be one."""

    def clean(self, data: Any, initial: Any = None) -> list[Upload]:
        if not data:
            raise forms.ValidationError(_("Choose at least one file."))
        uploads, faults = [], []
        for file in data:
            try:
                uploads.append(Upload.checked(file.name, file.read(file_kinds.MAX_BYTES + 1)))
            except Refused as refused:
                faults.append(f"{words(file.name)}: {refused.message}")
        if faults:
            others = [str(_("Nothing was attached. Choose the other files again."))] if uploads else []
            raise forms.ValidationError([*faults, *others])
        return uploads


class AttachForm(LabForm):
    uploads = _UploadsField(
        label=_("Files"),
        help_text=_("PDFs, photos, plain text or Office documents, up to 20 MB each."),
        widget=_FilesInput(
            {
                "data-most-bytes": MAX_USER_BYTES - 1024 * 1024,
                "data-too-large": _("These come to over 100 MB. Attach fewer at a time, and none of over 20 MB."),
            }
        ),
    )
    note = forms.CharField(label=_("What it is"), max_length=MAX_NOTE, required=False)

    def __init__(self, holder: Holder, *args: Any, **kwargs: Any) -> None:
        """On an item, it offers the item's tests too."""
        super().__init__(*args, **kwargs)
        self._holders: dict[str, Holder] = {"": holder}
        if isinstance(holder, Item) and (tests := list(holder.tests.filter(state__in=Test.LIVE))):
            self._holders |= {str(test.pk): test for test in tests}
            choices = [("", holder.kind_name), *((test.pk, test.method.title) for test in tests)]
            self.fields["test"] = forms.ChoiceField(label=_("Attach to"), choices=choices, required=False)

    def holder(self) -> Holder:
        return self._holders[self.cleaned_data.get("test", "")]


class RemovalForm(ReasonForm):
    version = None  # type: ignore[assignment]
