import re
import unicodedata

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

register = template.Library()


@register.filter
def typeset(formula: str) -> SafeString:
    """`μ_Ad` and `Q^0.6` with their indices lowered and raised.

    >>> typeset("Q_RC = C·Q^0.6 < 1")
    'Q<sub>RC</sub> = C·Q<sup>0.6</sup> &lt; 1'
    """
    lowered = re.sub("_([A-Za-z0-9]+)", r"<sub>\1</sub>", escape(formula))
    return mark_safe(re.sub(r"\^([0-9.]+)", r"<sup>\1</sup>", lowered))


@register.filter
def direction(text: str) -> str:
    """For a cell of its own. An isolate does not outlast a line's end in a PDF, and a wrapped tag comes out scrambled.

    >>> direction("1. Stack temp"), direction("1. دمای دودکش")
    ('ltr', 'rtl')
    """
    strong = (kind for kind in map(unicodedata.bidirectional, text) if kind in ("L", "R", "AL"))
    return "ltr" if next(strong, "L") == "L" else "rtl"
