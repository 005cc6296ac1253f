"""The lab's own fields on a form, and the form that defines one."""

import hashlib
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from lab import own_fields
from lab.forms.base import LabForm, RecordForm
from lab.forms.fields import DayField, NumberField
from lab.models import OwnField
from lab.models.own_fields import WithOwnFields

_NAME = "own_{}"


def initial_from(record: WithOwnFields) -> dict[str, Any]:
    """A form's `initial` that repeats this record's values."""
    return {_NAME.format(field.key): _typed(field, stored) for field, stored in record.own_values()}


class OwnFieldsForm(LabForm):
    """Call `add_own_fields`, and hand `own_values()` to the service as `own_fields`."""

    _own_keys: tuple[str, ...] = ()

    def add_own_fields(self, level: str, present: Mapping[str, str] | None = None, *, after: str = "") -> None:
        offered, names = own_fields.offered(level, present), list(self.fields)
        self._own_keys = tuple(field.key for field in offered)
        for field in offered:
            self.fields[_NAME.format(field.key)] = _form_field(field, (present or {}).get(field.key, ""))
        if offered and after:
            self.order_fields([*names[: names.index(after) + 1], *map(_NAME.format, self._own_keys)])

    def own_bound_fields(self) -> list[forms.BoundField]:
        return [self[_NAME.format(key)] for key in self._own_keys]

    def own_values(self) -> dict[str, Any]:
        return {key: self.cleaned_data[_NAME.format(key)] for key in self._own_keys}

    def field_for(self, name: str | None) -> str | None:
        is_own = name and name.startswith(own_fields.PATH)
        return super().field_for(_NAME.format(name.removeprefix(own_fields.PATH)) if name and is_own else name)


def _typed(field: OwnField, stored: str) -> Any:
    if stored and field.kind == OwnField.Kind.NUMBER:
        return Decimal(stored)
    return date.fromisoformat(stored) if stored and field.kind == OwnField.Kind.DATE else stored or None


def _form_field(field: OwnField, present: str) -> forms.Field:
    common: dict[str, Any] = {"label": str(field), "required": False, "initial": _typed(field, present)}
    if field.kind == OwnField.Kind.DATE:
        return DayField(**common)
    if field.kind == OwnField.Kind.CHOICE:
        offered = dict.fromkeys(filter(None, (*field.choices, present)))
        return forms.ChoiceField(choices=[("", "—"), *((each, field.shown(each)) for each in offered)], **common)
    if field.kind == OwnField.Kind.NUMBER:
        typed: forms.Field = NumberField(**common)
    else:
        widget = forms.TextInput({"dir": "auto", "autocomplete": "off"})
        typed = forms.CharField(max_length=own_fields.MAX_CHARACTERS, widget=widget, **common)
    # The next sample on the page must not get this one's seal unseen.
    typed.widget.attrs["data-not-copied"] = True
    return typed


def _choice_field(choice: str, language: str) -> str:
    """Not by its place in the list, which may have changed since the page was opened."""
    return f"choice_{hashlib.sha256(choice.encode()).hexdigest()[:12]}_{language}"


class _Lines(forms.CharField):
    def clean(self, value: Any) -> list[str]:
        return super().clean(value).splitlines()

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value


class DefinitionForm(RecordForm):
    choices = _Lines(
        label=_("Choices"),
        required=False,
        widget=forms.Textarea({"data-show-when": "kind=choice"}),
        help_text=_("One on each line. Once they are saved, you can give them in other languages here."),
    )

    class Meta(RecordForm.Meta):
        model = OwnField
        fields = ["name", "level", "kind", "choices", "key", "is_printed", "is_active"]
        widgets = {"key": forms.TextInput({"dir": "ltr"})}
        help_texts = {
            "name": _("Such as Tank, Seal or Volume (L). An import knows its column by this name."),
            "kind": _("Choose text for a code such as 00417, which keeps its zeros."),
            "key": _("If blank, it is made from the name. It cannot change later."),
            "is_active": _("Untick to retire it. Records keep their values."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["choices"].widget.attrs["rows"] = 5
        if self.instance.pk:
            del self.fields["key"]
        self._stored_choices = list(self.instance.choices)
        for choice in self._stored_choices:
            for code, language in settings.LANGUAGES:
                self.fields[_choice_field(choice, code)] = forms.CharField(
                    label=f"\u2068{choice}\u2069 · {language}",
                    max_length=own_fields.MAX_CHARACTERS,
                    required=False,
                    initial=self.instance.choice_names.get(choice, {}).get(code),
                    widget=forms.TextInput({"dir": "auto", "lang": code}),
                )
                self.folded += (_choice_field(choice, code),)

    def validate_unique(self) -> None:
        """The service does, and makes a key where none is given."""

    def values(self) -> dict[str, Any]:
        names = {
            choice: {
                code: text
                for code, _name in settings.LANGUAGES
                if (text := self.cleaned_data[_choice_field(choice, code)])
            }
            for choice in self._stored_choices
        }
        return super().values() | {"choice_names": names}
