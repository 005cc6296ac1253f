"""One chart component for pages and PDFs.

The functions here describe a chart as plain JSON, which a certificate's snapshot can hold. `render`, or
`{% load charts %}{% chart description %}`, draws it.

>>> trace = chart("Bucket temperature", axis("Time", "min"), axis("Temperature", "°C"), [
...     line([(0, 25.0), (8, 25.1), (14, 28.0)], "Readings"),
...     marker(x=8, label="Firing"),
... ])
>>> trace["layers"][1]["x"]
8.0
"""

from lab.charts.describe import (
    Description,
    axis,
    band,
    caption,
    chart,
    date_axis,
    frame,
    line,
    marker,
    points,
    shape,
)
from lab.charts.draw import render

__all__ = [
    "Description",
    "axis",
    "band",
    "caption",
    "chart",
    "date_axis",
    "frame",
    "line",
    "marker",
    "points",
    "render",
    "shape",
]
