from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from lab.errors import Refused
from lab.forms.base import VersionedForm
from lab.models.numbers import Restart
from lab.number_patterns import MAX_SERIAL_DIGITS
from lab.reading.text import latin_digits, without_marks
from lab.services import series
from lab.services.numbering import KINDS

_PARTS = ("pattern", "restart", "last")


class _SerialField(forms.CharField):
    def clean(self, value: Any) -> int | None:
        digits = latin_digits(without_marks(super().clean(value))).strip()
        if digits and not (digits.isascii() and digits.isdecimal() and len(digits) <= MAX_SERIAL_DIGITS):
            raise forms.ValidationError(_("Give the counter alone, in up to nine digits: 417 for 26/0417."))
        return int(digits) if digits else None


class NumbersForm(VersionedForm):
    """The pattern and counter of each kind of record."""

    def __init__(self, data: Any = None) -> None:
        super().__init__(data, initial={"version": series.version()})
        self.series = series.current()
        for prefix, own in self.series.items():
            self.fields[f"{prefix}-pattern"] = forms.CharField(
                label=_("Pattern"),
                max_length=50,
                initial=own.pattern,
                widget=forms.TextInput({"dir": "ltr", "spellcheck": "false", "autocomplete": "off"}),
            )
            self.fields[f"{prefix}-restart"] = forms.ChoiceField(
                label=_("The counter starts again"), choices=Restart, initial=own.restart
            )
            self.fields[f"{prefix}-last"] = _SerialField(
                label=_("Continue from"),
                required=False,
                widget=forms.TextInput({"dir": "ltr", "inputmode": "numeric", "autocomplete": "off"}),
            )

    def wishes(self) -> dict[str, series.Wish]:
        """Of the kinds whose fields could be read."""
        if not self.is_bound:
            return {prefix: series.Wish(own.pattern, own.restart) for prefix, own in self.series.items()}
        return {
            prefix: series.Wish(*(self.cleaned_data[f"{prefix}-{part}"] for part in _PARTS))
            for prefix in self.series
            if not any(f"{prefix}-{part}" in self.errors for part in _PARTS)
        }

    def kinds(self) -> Iterator[dict[str, Any]]:
        """Each with its fields, and its next number or why it has none."""
        self.is_valid()
        plans = series.plans(self.wishes())
        for prefix in self.series:
            fields, plan = [self[f"{prefix}-{part}"] for part in _PARTS], plans.get(prefix)
            faults = [f"{field.label}: {error}" for field in fields for error in field.errors]
            yield {
                "prefix": prefix,
                "title": KINDS[prefix].title,
                "fields": fields,
                "next_number": plan.next_number if isinstance(plan, series.Plan) else "",
                "fault": plan.message if isinstance(plan, Refused) else " ".join(faults),
            }
