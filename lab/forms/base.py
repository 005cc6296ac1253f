"""What every form shares: its layout, the stale-form check, and showing a service's refusal."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from lab.errors import Refused, Stale
from lab.forms.fields import ImageField, form_field
from lab.models import StoredFile
from lab.wording import Text, word
from standards.findings import Refusal


class LabForm(forms.Form):
    """Draw it with `lab/_fields.html`. The fields named in `folded` are rare, and go under `folded_title`."""

    folded: tuple[str, ...] = ()
    folded_title: Text = _("More details")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""
        for field in self.fields.values():
            if isinstance(field, forms.ModelChoiceField) and field.empty_label == "---------":
                field.empty_label = _("Choose…") if field.required else "—"
            if isinstance(field.widget, forms.Textarea):
                field.widget.attrs["rows"] = 2
            if isinstance(field.widget, forms.EmailInput | forms.URLInput):
                field.widget.attrs["dir"] = "ltr"
            elif isinstance(field.widget, forms.TextInput | forms.Textarea):
                field.widget.attrs.setdefault("dir", "auto")

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name not in self.folded]

    def folded_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name in self.folded]

    def unfolded(self) -> bool:
        return any(field.errors for field in self.folded_fields())

    def field_for(self, name: str | None) -> str | None:
        """The field beside which a refusal of the input `name` belongs; None puts it above the form."""
        return name if name in self.fields and not self.fields[name].widget.is_hidden else None

    @contextmanager
    def showing_refusals(self) -> Iterator[None]:
        """Call services inside this. A refusal ends the block and lands on the form, which keeps what was typed."""
        try:
            yield
        except Stale as stale:
            self.add_error(None, stale.message)
            self.on_stale(stale)
        except Refused as refused:
            self.add_error(self.field_for(refused.field), refused.message)
        except Refusal as refusal:
            self.add_error(self.field_for(refusal.field), word(refusal))

    def on_stale(self, stale: Stale) -> None:
        """Leaves the old version in the form, so that the page must be opened again."""


class VersionedForm(LabForm):
    """Carries the version of the record that the user saw."""

    version = forms.IntegerField(widget=forms.HiddenInput, min_value=1)

    def on_stale(self, stale: Stale) -> None:
        advice = _("What you typed is still here. Check the history below; saving again replaces that change.")
        self.add_error(None, advice)
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data[self.add_prefix("version")] = stale.current_version


class RecordForm(VersionedForm, forms.ModelForm):
    """Edits a `Record`. Pass `values()` and `seen_version()` to its service; never call `save`."""

    image_field = ""  # a link to a StoredFile, filled from an upload

    class Meta:
        formfield_callback = form_field

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["version"] = self.instance.version
        self.fields["version"].required = not self.instance._state.adding
        if self.instance._state.adding:
            self.fields.pop("is_active", None)
        if self.image_field:
            self._add_image_fields()
        self._translated = [name for name in getattr(self.instance, "translatable", ()) if name in self.fields]
        self._add_translation_fields()

    def seen_version(self) -> int | None:
        return self.cleaned_data["version"]

    def values(self) -> dict[str, Any]:
        values = {name: self.cleaned_data[name] for name in self._meta.fields or () if name in self.fields}
        if self._translated:
            values["translations"] = {
                code: texts
                for code, _name in settings.LANGUAGES
                if (texts := {name: text for name in self._translated if (text := self.cleaned_data[f"{name}_{code}"])})
            }
        if png := self.cleaned_data.get("image"):
            values[self.image_field] = StoredFile.keep(f"{self.image_field}.png", png, "image/png")
        elif self.cleaned_data.get("remove_image"):
            values[self.image_field] = None
        return values

    def _add_image_fields(self) -> None:
        label = self.instance._meta.get_field(self.image_field).verbose_name
        self.fields["image"] = ImageField(label=label, required=False, help_text=_("PNG or JPEG, up to 5 MB."))
        if getattr(self.instance, f"{self.image_field}_id"):
            self.fields["remove_image"] = forms.BooleanField(label=_("Remove the present image"), required=False)

    def _add_translation_fields(self) -> None:
        for name in self._translated:
            original = self.instance._meta.get_field(name)
            for code, language in settings.LANGUAGES:
                self.fields[f"{name}_{code}"] = forms.CharField(
                    label=f"{original.verbose_name} · {language}",
                    max_length=original.max_length,
                    required=False,
                    initial=self.instance.translations.get(code, {}).get(name),
                    widget=type(self.fields[name].widget)({**self.fields[name].widget.attrs, "lang": code}),
                )
                self.folded += (f"{name}_{code}",)
                self.folded_title = _("In other languages")


class ReasonForm(LabForm):
    """Asks why, for a step that the history must explain."""

    version = forms.IntegerField(widget=forms.HiddenInput, min_value=1)
    reason = forms.CharField(
        label=_("Reason"),
        max_length=1000,
        widget=forms.Textarea({"autofocus": True}),
        error_messages={"required": _("Give a reason.")},
    )


def password_field() -> forms.CharField:
    """For signing."""
    return forms.CharField(
        label=_("Your password, to sign"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password", "dir": "ltr"}),
        error_messages={"required": _("Enter your password to sign.")},
    )
