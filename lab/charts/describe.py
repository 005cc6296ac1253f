"""Describes charts as plain JSON. Text is fixed in the language that is active when it is described.

Everywhere, a `label` is words, in the page's direction, and a `value` is a number with its unit, or a symbol,
always left to right. Issued certificates hold these descriptions, so a released key keeps its meaning.
"""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from lab.charts.scales import day_ticks, thinned
from lab.wording import Text

Description = dict[str, Any]
Number = float | Decimal | date
Colour = Literal["blue", "orange", "green", "red", "grey", "black"]
Dash = Literal["solid", "dashed", "dotted", "dash-dot"]
Symbol = Literal["circle", "square", "diamond", "triangle", "cross"]
# The side of its point on which a label lies. Left and right are the picture's, in any language.
Side = Literal["centre", "left", "right", "above", "below", "above-left", "above-right", "below-left", "below-right"]


def axis(
    title: Text,
    unit: str = "",
    *,
    scale: Literal["linear", "log", "reciprocal"] = "linear",
    low: Number | None = None,
    high: Number | None = None,
    ticks: Iterable[tuple[Number, str]] | None = None,
    whole: bool = False,
    offset: float = 0,
) -> Description:
    """An end that is not given fits the data. `whole` keeps ticks on integers, as for run numbers.

    The reciprocal scale is linear in −1/(value + offset), as on a Cox chart.
    """
    return _given(
        title=str(title),
        unit=unit,
        scale=scale,
        low=_optional(low),
        high=_optional(high),
        ticks=None if ticks is None else [[_number(at), str(text)] for at, text in ticks],
        whole=whole or None,
        offset=offset or None,
    )


def date_axis(title: Text, days: Iterable[date], write: Callable[[date], str] = date.isoformat) -> Description:
    """An axis that spans `days`, labelled by `write` in the reader's calendar. Layers then take dates for x."""
    ordinals = [day.toordinal() for day in days]
    if not ordinals:
        return axis(title, ticks=[])
    first, last = min(ordinals), max(ordinals)
    room = max(0.5, (last - first) * 0.06)
    ticks = [(day, write(date.fromordinal(day))) for day in day_ticks(first, last)]
    return axis(title, low=first - room, high=last + room, ticks=ticks)


def line(
    data: Iterable[Sequence[Number]],
    label: Text = "",
    *,
    colour: Colour = "blue",
    dash: Dash = "solid",
    symbol: Symbol | None = None,
    width: float = 1.8,
) -> Description:
    """Joins (x, y) pairs. With a label it enters the legend; tell lines apart by dash, not by colour alone."""
    return _given(
        kind="line", data=_pairs(data), label=str(label), colour=colour, dash=dash, symbol=symbol, width=width
    )


def points(
    data: Iterable[Sequence[Number]],
    label: Text = "",
    *,
    colour: Colour = "blue",
    symbol: Symbol = "circle",
    hollow: bool = False,
    values: Iterable[str] = (),
) -> Description:
    """Symbols at (x, y) pairs; `values` are written beside them, in order, where there is room."""
    return _given(
        kind="points",
        data=_pairs(data),
        label=str(label),
        colour=colour,
        symbol=symbol,
        hollow=hollow or None,
        values=list(values) or None,
    )


def band(
    *,
    x: tuple[Number, Number] | None = None,
    y: tuple[Number, Number] | None = None,
    label: Text = "",
    value: str = "",
    colour: Colour = "green",
) -> Description:
    """A shaded range of x, of y, or of both. With a label it enters the legend."""
    ends = {name: sorted(map(_number, span)) for name, span in (("x", x), ("y", y)) if span}
    return _given(kind="band", **ends, label=str(label), value=value, colour=colour)


def marker(
    *,
    x: Number | None = None,
    y: Number | None = None,
    label: Text = "",
    value: str = "",
    colour: Colour = "black",
    dash: Dash = "dashed",
    name: str = "",
) -> Description:
    """A labelled line across the plot, at `x` or at `y`. A script finds line and label by `data-marker="name"`."""
    if (x is None) == (y is None):
        raise ValueError("A marker stands at either x or y.")
    return _given(
        kind="marker",
        x=_optional(x),
        y=_optional(y),
        label=str(label),
        value=value,
        colour=colour,
        dash=dash,
        name=name,
    )


def chart(
    title: Text,
    x: Description,
    y: Description,
    layers: Iterable[Description],
    *,
    summary: Text = "",
    height: int = 260,
    width: int = 640,
    show_title: bool = True,
    text_scale: float | None = None,
) -> Description:
    """Layers are drawn in order, over the bands. `summary` tells a screen reader what the picture shows.

    The chart fills its container; `width` is roughly how many pixels that will be, and `height` sets the proportion.
    Text does not shrink with it. For a chart that is also drawn smaller, `text_scale` leaves that much more room.
    """
    drawn = [
        layer | {"data": thinned(layer["data"], x.get("low"), x.get("high"))} if layer["kind"] == "line" else layer
        for layer in layers
    ]
    figure = _figure("chart", title, summary, width, height, show_title)
    return figure | _given(x=x, y=y, layers=drawn, text_scale=text_scale)


def shape(path: str, *, colour: Colour = "blue", fill: Literal["solid", "tint", "none"] = "tint") -> Description:
    """An outlined SVG path, in the units of its frame."""
    return {"path": path, "colour": colour, "fill": fill}


def caption(
    x: float, y: float, label: Text = "", value: str = "", *, side: Side = "centre", stacked: bool = False
) -> Description:
    """Text at a point of a frame. `stacked` puts the value on a line of its own."""
    return _given(x=x, y=y, label=str(label), value=value, side=side, stacked=stacked or None)


def frame(
    title: Text,
    shapes: Iterable[Description],
    captions: Iterable[Description],
    *,
    summary: Text = "",
    height: int = 260,
    width: int = 640,
    show_title: bool = True,
) -> Description:
    """A free drawing, such as a Sankey diagram, with y downwards. Text is about 12 units high at a width of 640."""
    figure = _figure("frame", title, summary, width, height, show_title)
    return figure | {"shapes": list(shapes), "captions": list(captions)}


def _figure(kind: str, title: Text, summary: Text, width: int, height: int, show_title: bool) -> Description:
    return _given(kind=kind, title=str(title), summary=str(summary), width=width, height=height, show_title=show_title)


def _given(**fields: Any) -> Description:
    return {name: value for name, value in fields.items() if value is not None and value != ""}


def _number(value: Number) -> float:
    return float(value.toordinal() if isinstance(value, date) else value)


def _optional(value: Number | None) -> float | None:
    return None if value is None else _number(value)


def _pairs(data: Iterable[Sequence[Number]]) -> list[list[float]]:
    return [[_number(x), _number(y)] for x, y in data]
