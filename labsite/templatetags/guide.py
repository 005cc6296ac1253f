from django import template
from django.urls import reverse

from labsite.guide.places import place_of

register = template.Library()


@register.simple_tag(takes_context=True)
def guide_url(context: template.Context) -> str:
    """Of the part that explains this page."""
    view_name = getattr(context["request"].resolver_match, "view_name", "")
    item = context.get("item") or getattr(context.get("test"), "item", None)
    name, mark, section = place_of(view_name, getattr(item, "kind", "")).partition("#")
    return reverse("guide_part", args=[name]) + mark + section
