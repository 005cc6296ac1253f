import re

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from lab.reading.text import direction_of

register = template.Library()
register.filter("direction", direction_of)


@register.filter
def typeset(formula: str) -> SafeString:
    """`μ_Ad` and `Q^0.6` with their indices lowered and raised.

    >>> typeset("Q_RC = C·Q^0.6 < 1")
    'Q<sub>RC</sub> = C·Q<sup>0.6</sup> &lt; 1'
    """
    lowered = re.sub("_([A-Za-z0-9]+)", r"<sub>\1</sub>", escape(formula))
    return mark_safe(re.sub(r"\^([0-9.]+)", r"<sup>\1</sup>", lowered))
