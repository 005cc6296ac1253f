"""Form fields that read typed numbers and dates through `lab.reading`."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from html import escape
from typing import Any

from django import forms
from django.db import models
from django.forms.utils import flatatt
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import get_language, gettext

from lab import days, decimal_comma, file_kinds
from lab.errors import Refused
from lab.far_off import FAR, is_far_back
from lab.images import MAX_BYTES, as_png
from lab.models.base import TypedDecimalField
from lab.reading.dates import date_order_of, parse_date, parse_minute, parse_moment, parse_time
from lab.reading.numbers import Measured, Plausible, decimal_mark_of, parse_measured, parse_number
from lab.reading.text import without_marks
from lab.wording import MESSAGES, Text, word
from standards.findings import Refusal

_LEFT_TO_RIGHT = {"dir": "ltr", "autocomplete": "off"}
_DOCUMENTS = ("application/pdf", "image/png", "image/jpeg", "image/tiff")


@contextmanager
def as_validation_error() -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise forms.ValidationError(word(refusal), code=refusal.code) from None
    except Refused as refused:
        raise forms.ValidationError(refused.message) from None


class UnitInput(forms.TextInput):
    """A number with its unit beside it."""

    unit: Text = ""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        box = super().render(name, value, attrs, renderer)
        if not self.unit:
            return box
        group = '<div class="input-group" dir="ltr">{}<span class="input-group-text" dir="auto">{}</span></div>'
        return format_html(group, box, self.unit)


class SuggestingInput(forms.TextInput):
    """Free text with the usual answers on offer."""

    def __init__(self, suggestions: Iterable[Text], attrs: dict[str, Any] | None = None) -> None:
        super().__init__({"autocomplete": "off", **(attrs or {})})
        self.suggestions = tuple(suggestions)

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        box = super().render(name, value, {**(attrs or {}), "list": f"list_{name}"}, renderer)
        options = format_html_join("", '<option value="{}">', ([without_marks(str(s))] for s in self.suggestions))
        return format_html('{}<datalist id="list_{}">{}</datalist>', box, name, options)


class LongSelect(forms.Select):
    """For hundreds of choices. Django renders a template for each option, which would be most of the page's time."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        chosen, about = self.format_value(value) or (), flatatt(self.build_attrs(self.attrs, attrs))
        options = "".join(
            f'<option value="{escape(str(key))}"{" selected" * (str(key) in chosen)}>{escape(str(label))}</option>'
            for key, label in self.offered()
        )
        return format_html('<select name="{}"{}>{}</select>', name, about, SafeString(options))

    def offered(self) -> Iterable[Any]:
        return self.choices


class NamesSelect(LongSelect):
    """For a `ModelChoiceField` of records that go by their `name`. It reads nothing else of them."""

    def offered(self) -> Iterable[Any]:
        choices: Any = self.choices
        named, blank = list(choices.queryset.values_list("pk", "name")), choices.field.empty_label
        decimal_comma.keep(*(name for _pk, name in named))
        return named if blank is None else [("", blank), *named]


class ManyChoices(forms.Widget):
    """Dozens of checkboxes in a box that scrolls, under a search field and the names of those that are ticked."""

    choices: Iterable[tuple[str, Text]] = ()
    allow_multiple_selected = True

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        return data.getlist(name) if hasattr(data, "getlist") else data.get(name)

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return False

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        box = '<label><input class="form-check-input" type="checkbox" name="{}" value="{}"{}> <span>{}</span></label>'
        rows = ((name, key, " checked" * (key in (value or ())), label) for key, label in self.choices)
        search = {key: text for key, text in (attrs or {}).items() if key == "id" or key.startswith("aria-")}
        return format_html(
            '<div class="many" data-many><input class="form-control" type="search" autocomplete="off"'
            ' placeholder="{}"{}><div class="many-choices">{}</div>'
            '<p class="many-ticked" aria-live="polite"></p></div>',
            gettext("Type to find one, and Enter to tick it"),
            flatatt(search),
            format_html_join("", box, rows),
        )


class NumberField(forms.Field):
    """Cleans to a Decimal with the digits as typed, or None."""

    def __init__(self, *, unit: Text = "", plausible: Plausible | None = None, **kwargs: Any) -> None:
        widget = UnitInput({**_LEFT_TO_RIGHT, "inputmode": "decimal"})
        widget.unit = unit
        super().__init__(**{"widget": widget, "error_messages": {"required": MESSAGES["input.missing"]}, **kwargs})
        self.plausible = plausible

    def to_python(self, value: Any) -> Any:
        if not without_marks(str(value or "")).strip():
            return None
        with as_validation_error():
            return self.parse(str(value))

    def parse(self, text: str) -> Any:
        return parse_number(text, decimal_mark=decimal_mark_of(get_language()), plausible=self.plausible)

    def prepare_value(self, value: Any) -> Any:
        """A stored 1.200 comes back with the user's own mark, or saving it again would raise a question."""
        if not isinstance(value, Decimal | Measured):
            return value
        text = f"{value:f}" if isinstance(value, Decimal) else str(value)
        ambiguous = re.fullmatch(r"[<-]?[1-9][0-9]{0,2}\.[0-9]{3}", text)
        return text.replace(".", decimal_mark_of(get_language())) if ambiguous else decimal_comma.in_field(text)


class MeasuredField(NumberField):
    """Cleans to a `Measured`, so it takes `<0.01` too."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        del self.widget.attrs["inputmode"]  # a tablet's number pad has no <

    def parse(self, text: str) -> Measured:
        return parse_measured(text, decimal_mark=decimal_mark_of(get_language()), plausible=self.plausible)


class _Vouched(str):
    """A typed date beside which the box is ticked that says it is right."""

    __slots__ = ()


class DayInput(forms.TextInput):
    """Text, with a button that opens the calendar of `days.js` and that Tab passes over.

    Once its field has asked about a date, a box under it vouches for that very text.
    """

    asks = False

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        typed = super().value_from_datadict(data, files, name)
        return _Vouched(typed) if typed and data.get(f"{name}_is_right") == typed else typed

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        box = format_html(
            '<div class="day" dir="ltr" data-calendar="{}" data-zone="{}">{}'
            '<button type="button" tabindex="-1" aria-haspopup="dialog" aria-label="{}" title="{} (↓)"></button></div>',
            days.shown_calendar(),
            timezone.get_current_timezone_name(),
            super().render(name, value, {**(attrs or {}), "aria-keyshortcuts": "ArrowDown"}, renderer),
            *[gettext("Show the calendar")] * 2,
        )
        if not self.asks:
            return box
        return format_html(
            '{}<label class="form-check mt-1"><input class="form-check-input" type="checkbox" name="{}_is_right"'
            ' value="{}"{}> {}</label>',
            *(box, name, value, " checked" * isinstance(value, _Vouched), gettext("This date is right")),
        )


class DayField(forms.Field):
    """A Jalali or Gregorian date. After `ask_if_far_off`, a new one that lies far back is asked about."""

    widget = DayInput
    far: timedelta | None = None
    far_ahead = False
    _bound: forms.BoundField | None = None

    def get_bound_field(self, form: forms.BaseForm, field_name: str) -> forms.BoundField:
        self._bound = super().get_bound_field(form, field_name)
        return self._bound

    def clean(self, value: Any) -> Any:
        when = super().clean(value)
        if when and self._is_doubted(days.local_day(when)):
            self.widget.asks = True
            if not isinstance(value, _Vouched):
                message = gettext("%(day)s is %(days)s days from today. Correct the year, or tick that it is right.")
                count = abs((days.local_day(when) - timezone.localdate()).days)
                raise forms.ValidationError(message % {"day": days.show_day(when), "days": count}, code="far_off")
        return when

    def _is_doubted(self, day: date) -> bool:
        stored = self._bound.initial if self._bound is not None else None
        if self.far is None or (isinstance(stored, date) and days.local_day(stored) == day):
            return False
        return is_far_back(day, far=self.far) or (self.far_ahead and is_far_back(timezone.now(), day, self.far))

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {**_LEFT_TO_RIGHT, "placeholder": _DateExample()}

    def to_python(self, value: Any) -> date | None:
        if not without_marks(str(value or "")).strip():
            return None
        with as_validation_error():
            return self.parse(str(value))

    def parse(self, text: str) -> date:
        return parse_date(text, order=date_order_of(get_language()))

    def prepare_value(self, value: Any) -> Any:
        return days.show_day(value) if isinstance(value, date) else value


class MomentField(DayField):
    """A date and time of day in the lab's time zone."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {**super().widget_attrs(widget), "data-with-time": True}

    def parse(self, text: str) -> datetime:
        return parse_moment(text, timezone.get_current_timezone(), order=date_order_of(get_language()))

    def prepare_value(self, value: Any) -> Any:
        return days.show_moment(value) if isinstance(value, datetime) else value


class TimeField(forms.Field):
    """A time of day."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {**_LEFT_TO_RIGHT, "placeholder": "14:30"}

    def to_python(self, value: Any) -> time | None:
        if not without_marks(str(value or "")).strip():
            return None
        with as_validation_error():
            return self.parse(str(value))

    def parse(self, text: str) -> time:
        return parse_time(text)


class MinuteField(TimeField):
    """A time of day, to the minute."""

    def parse(self, text: str) -> time:
        return parse_minute(text)

    def prepare_value(self, value: Any) -> Any:
        return days.show_time(value) if isinstance(value, time) else value


def ask_if_far_off(field: Any, far: timedelta = FAR, *, ahead: bool = False) -> None:
    """For a `DayField`. With `ahead`, a date far in the future is asked about too."""
    field.far, field.far_ahead = far, ahead


class DocumentField(forms.FileField):
    """A PDF or a scan, kept byte for byte. Cleans to the arguments of `StoredFile.keep`, or None."""

    widget = forms.FileInput(attrs={"accept": "application/pdf,image/png,image/jpeg,image/tiff"})

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(help_text=gettext("PDF, PNG, JPEG or TIFF, up to 20 MB."), **kwargs)

    def clean(self, data: Any, initial: Any = None) -> tuple[str, bytes, str] | None:
        if not (upload := super().clean(data)):
            return None
        content = upload.read(file_kinds.MAX_BYTES + 1)
        if len(content) > file_kinds.MAX_BYTES:
            raise forms.ValidationError(gettext("This file is larger than 20 MB."))
        if (kind := file_kinds.by_start(content)) and kind.content_type in _DOCUMENTS:
            return upload.name, content, kind.content_type
        raise forms.ValidationError(gettext("This file is not a PDF, PNG, JPEG or TIFF."))


class ImageField(forms.FileField):
    """Cleans to PNG bytes, or None."""

    widget = forms.FileInput(attrs={"accept": "image/png,image/jpeg"})

    def clean(self, data: Any, initial: Any = None) -> bytes | None:
        upload = super().clean(data)
        with as_validation_error():
            return as_png(upload.read(MAX_BYTES + 1)) if upload else None


def form_field(field: models.Field, **kwargs: Any) -> forms.Field | None:
    """Gives a ModelForm these fields in place of Django's own."""
    if isinstance(field, TypedDecimalField):
        return field.formfield(form_class=NumberField, unit=field.unit, plausible=field.plausible, **kwargs)
    if isinstance(field, models.DateField):
        form_class = MomentField if isinstance(field, models.DateTimeField) else DayField
        return field.formfield(form_class=form_class, show_hidden_initial=False, **kwargs)
    if isinstance(field, models.TimeField):
        return field.formfield(form_class=MinuteField, **kwargs)
    if isinstance(field, models.IntegerField) and not field.choices:
        # A browser's own number box takes no Persian digits.
        kwargs.setdefault("widget", forms.TextInput({**_LEFT_TO_RIGHT, "inputmode": "numeric"}))
    return field.formfield(**kwargs)


class _DateExample:
    """Shows the expected layout, in whichever calendar is active when the field is drawn."""

    def __str__(self) -> str:
        return "1405/01/31" if "/" in days.show_day(timezone.now()) else "2026-01-31"
