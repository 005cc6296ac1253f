from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from lab.forms.base import RecordForm
from lab.methods import METHODS
from lab.models import Lab

# The statements stay on one page with the signatures, within the widest margins.
_MOST_CHARACTERS, _MOST_LINES = 1000, 8


class _StatementsField(forms.CharField):
    def to_python(self, value: Any) -> str:
        lines = [" ".join(line.split()) for line in (super().to_python(value) or "").splitlines() if line.strip()]
        if len(lines) > _MOST_LINES:
            raise forms.ValidationError(_("Use at most %(most)s paragraphs.") % {"most": _MOST_LINES})
        return "\n".join(lines)


class PaperForm(RecordForm):
    image_field = "accreditation_mark"

    accredited = forms.MultipleChoiceField(
        label=_("Built-in tests within the accreditation"), required=False, widget=forms.CheckboxSelectMultiple
    )
    shown_in = forms.ChoiceField(label=_("Language"), choices=settings.LANGUAGES, required=False)

    class Meta(RecordForm.Meta):
        model = Lab
        fields = ["form_code", "form_revision", "accreditation_number", "letterhead_top_mm", "letterhead_bottom_mm"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        lab = self.instance
        self.fields["accredited"].choices = [(key, each.title) for key, each in METHODS.coded.items()]  # type: ignore[attr-defined]
        # A lab that begins to claim an accreditation says what it covers.
        if lab.claims_accreditation or lab.unaccredited_methods:
            self.initial["accredited"] = [key for key in METHODS.coded if key not in lab.unaccredited_methods]
        self.initial["shown_in"] = lab.language
        for code, name in settings.LANGUAGES:
            self.fields[f"statements_{code}"] = _StatementsField(
                label=name,
                max_length=_MOST_CHARACTERS,
                required=False,
                initial=lab.statements.get(code),
                widget=forms.Textarea({"rows": 2, "lang": code, "dir": "auto"}),
            )

    def statement_fields(self) -> list[forms.BoundField]:
        return [self[f"statements_{code}"] for code, _name in settings.LANGUAGES]

    def values(self) -> dict[str, Any]:
        return super().values() | self._own_values()

    def unsaved_lab(self) -> Lab:
        """The lab as it would be, but for a new image, which is `cleaned_data["image"]`."""
        lab = self.instance
        for name, value in self._own_values().items():
            setattr(lab, name, value)
        if self.cleaned_data.get("remove_image"):
            lab.accreditation_mark = None
        return lab

    def _own_values(self) -> dict[str, Any]:
        data = self.cleaned_data
        typed = {code: data[f"statements_{code}"] for code, _name in settings.LANGUAGES}
        values: dict[str, Any] = {"statements": {code: text for code, text in typed.items() if text}}
        if data["image"] or self.instance.claims_accreditation or "accredited" in self.changed_data:
            values["unaccredited_methods"] = [key for key in METHODS.coded if key not in data["accredited"]]
        return values
