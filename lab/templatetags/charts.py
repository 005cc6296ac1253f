"""`{% chart description %}` draws what `lab.charts` describes."""

from django import template

from lab.charts import render

register = template.Library()
register.simple_tag(render, name="chart")
