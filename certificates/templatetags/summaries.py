from django import template

from certificates.summaries import layout

register = template.Library()
register.filter("side_by_side", layout.laid_out)
