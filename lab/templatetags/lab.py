"""Tags and filters that every template has without loading them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime
from html import escape
from typing import Any

from crispy_forms.templatetags.crispy_forms_filters import as_crispy_field
from django import template
from django.db.models import Model
from django.forms import BoundField, Select, TextInput
from django.utils import translation
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext

from lab import days, decimal_comma, history, history_wording, result_table, slots, verdicts, wording
from lab.forms.fields import LongSelect
from lab.models import Event, Item, Test, User
from lab.reading.text import without_marks
from lab.results import Result

_ISOLATES = "\u2066\u2067\u2068\u2069"
_PERSIAN_NUMBER = re.compile(
    r"(?=.*[0-9])(?=.*[\u05d0-\u05ea\u0621-\u064a\u0671-\u06d3])"
    r"(?:[\w\u200c/.-]+|(?!.*[0-9]\.[0-9])\w[\w\u200c/. -]{,29})"  # a pattern may hold spaces; no measurement is meant
)

register = template.Library()
register.filter(result_table.laid_out)


@register.filter
def ltr(value: Any) -> SafeString:
    """A number, unit, code or formula, which reads left to right in every language.

    A record's number with Persian letters, such as 1405/ص/17, keeps its order only from right to left.
    """
    if isinstance(value, str) and not value.isascii() and _PERSIAN_NUMBER.fullmatch(value):
        return format_html('<span dir="rtl">{}</span>', value)
    return SafeString(f'<span dir="ltr">{_escaped("" if value is None else value)}</span>')


def _escaped(value: Any) -> str:
    """As `conditional_escape`, which takes five times as long over plain text."""
    return escape(value) if type(value) is str else conditional_escape(value)


@register.filter
def words(value: Any) -> str:
    """Somebody's text, in whichever direction it runs. Unicode isolates, as WeasyPrint ignores `<bdi>`."""
    lines = without_marks("" if value is None else str(value)).splitlines()
    return "\n".join([f"\u2068{decimal_comma.as_words(line)}\u2069" for line in lines])


@register.filter
def stated(value: Any, is_words: bool = False) -> str:
    """As `words`, for a value of our own wording: unless it `is_words`, its numbers take the lab's decimal mark."""
    if is_words or not decimal_comma.is_active():
        return words(value)
    return without_marks("" if value is None else str(value))


class _AsIssued(template.Node):
    def __init__(self, snapshot: template.base.FilterExpression, inner: template.NodeList) -> None:
        self.snapshot, self.nodelist = snapshot, inner

    def render(self, context: template.Context) -> str:
        snapshot = self.snapshot.resolve(context) or {}
        with decimal_comma.as_frozen(snapshot):
            html: str = self.nodelist.render(context)
            with translation.override(snapshot.get("language")):
                html = decimal_comma.in_html(html)
        return decimal_comma.settled(html)


@register.tag
def as_issued(parser: template.base.Parser, token: template.base.Token) -> template.Node:
    """`{% as_issued snapshot %}…{% endas_issued %}` shows figures with the decimal mark of that document."""
    inner = parser.parse(["endas_issued"])
    parser.delete_first_token()
    return _AsIssued(parser.compile_filter(token.split_contents()[1]), inner)


@register.filter
def phrase(shown: Any) -> str:
    """A label, result or limit, which may be a number or words. Unlike `words`, it keeps the isolates within it."""
    if type(shown) is str and shown.isascii():
        return ltr(shown)
    parts = re.split(f"([{_ISOLATES}])", str(shown))
    text = "".join(part if part in _ISOLATES else without_marks(part) for part in parts)
    is_rtl = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in text)
    return f"\u2067{text}\u2069" if is_rtl else ltr(text)


@register.filter
def day(when: date | None) -> SafeString:
    return ltr(days.show_day(when or None))


@register.filter
def moment(when: datetime | None) -> SafeString:
    return ltr(days.show_moment(when or None))


@register.filter
def as_of(user: User | None, when: datetime | None) -> User | None:
    return user.as_of(when) if user else None


@register.filter
def worded(finding: Any) -> str:
    """A finding, a refusal, or a bare wording code."""
    return str(wording.MESSAGES[finding]) if isinstance(finding, str) else wording.word(finding)


@register.filter
def result_of(test: Test) -> Result | None:
    return Result.of(test)


@register.filter
def history_lines(source: Model | Iterable[Event]) -> list[history_wording.Line]:
    return history_wording.lines(history.of(source) if isinstance(source, Model) else source)


@register.simple_tag
def badge(tone: str, label: Any) -> SafeString:
    """A status. The stylesheet gives each tone a colour and a sign: see `.state-…`."""
    return SafeString(f'<span class="state state-{_escaped(tone)}">{_escaped(label)}</span>')


@register.simple_tag
def verdict_badge(verdict: str | None, passes: bool = False) -> str:
    """Against the specification. Lists mark only what needs a look; with `passes`, a pass shows too."""
    if not verdict or (verdict == "pass" and not passes):
        return ""
    return badge(verdicts.tone(verdict), verdicts.VERDICTS[verdict])


@register.simple_tag
def urgent_badge(item: Item) -> str:
    """While there is work to do on it."""
    return badge("urgent", gettext("Urgent")) if item.is_urgent and item.is_unfinished else ""


@register.simple_tag
def entry_url(test: Test) -> str:
    return test.method.entry_url(test)


@register.simple_tag(takes_context=True)
def menu(context: template.Context, name: str) -> list[slots.Link]:
    return slots.links(name, context["request"].user, getattr(context["request"], "lab", None))


@register.simple_tag(takes_context=True)
def slot(context: template.Context, name: str, **arguments: Any) -> SafeString:
    """Draw the panels that were added to this slot with `lab.slots.add_panel`."""
    request, parts = context["request"], []
    for panel in slots.PANELS[name]:
        if request.user.has_role(panel.least_role):
            own = panel.context(request, **arguments) if panel.context else {}
            if own is not None and context.template:
                with context.push({**arguments, **own}):
                    parts.append(context.template.engine.get_template(panel.template).render(context))
    return mark_safe("".join(parts))


@register.filter
def filter_field(field: BoundField) -> str:
    """As `as_crispy_field`, in a fifth of the time, for the plain fields that every list has."""
    widget = field.field.widget
    is_select = isinstance(widget, Select) and not widget.allow_multiple_selected
    if field.errors or field.help_text or not (is_select or isinstance(widget, TextInput)):
        return as_crispy_field(field)
    if type(widget) is Select:
        widget = LongSelect(widget.attrs, widget.choices)
    box = field.as_widget(widget, {"class": "form-select" if is_select else "form-control"})
    label = f'<label for="{field.auto_id}" class="form-label">{_escaped(field.label)}</label>'
    return SafeString(f'<div id="div_{field.auto_id}" class="mb-3">{label}{box}</div>')


@register.filter
def in_rows(cells: list[Any], most: int) -> list[list[Any]]:
    """Split into rows of at most `most`, as even as they can be."""
    width = math.ceil(len(cells) / math.ceil(len(cells) / most)) if cells else 1
    return [cells[start : start + width] for start in range(0, len(cells), width)]
