"""A heat-flow (Sankey) diagram: one input that fans out into ribbons as wide as the heat that they carry."""

from collections.abc import Sequence
from dataclasses import dataclass

from lab import charts
from lab.charts.describe import Colour
from lab.wording import Text

TRUNK = 96  # the width of the whole input
LEFT, FORK, LEVEL, END, TIP = 118, 160, 360, 410, 10
MARGIN = 8
ROW = 36  # room for a two-line caption
THINNEST = 0.6


@dataclass(frozen=True)
class Stream:
    label: Text
    kw: float
    value: str
    colour: Colour = "orange"


@dataclass(frozen=True)
class Ribbon:
    start_y: float
    end_y: float
    width: float


def ribbons(streams_kw: Sequence[float]) -> list[Ribbon]:
    """Where each stream's upper edge leaves the trunk and where it ends, far enough apart for their captions."""
    total = sum(streams_kw)
    start_y = row_y = float(MARGIN)
    laid = []
    for kw in streams_kw:
        width = TRUNK * kw / total
        row = max(width, ROW - 8)
        laid.append(Ribbon(start_y, row_y + (row - width) / 2, width))
        start_y += width
        row_y += row + 8
    return laid


def diagram(title: Text, source: Stream, streams: Sequence[Stream]) -> charts.Description:
    flowing = [stream for stream in streams if stream.kw > 0]
    laid = ribbons([stream.kw for stream in flowing])
    shapes = [charts.shape(f"M{LEFT} {MARGIN}H{FORK}v{TRUNK}H{LEFT}z", colour=source.colour)]
    captions = [charts.caption(LEFT - 4, MARGIN + TRUNK / 2, source.label, source.value, side="left", stacked=True)]
    for stream, ribbon in zip(flowing, laid, strict=True):
        shapes.append(charts.shape(_outline(ribbon), colour=stream.colour))
        middle = round(ribbon.end_y + ribbon.width / 2, 1)
        captions.append(charts.caption(END + TIP + 2, middle, stream.label, stream.value, side="right", stacked=True))
    height = round(laid[-1].end_y + laid[-1].width / 2 + max(laid[-1].width, ROW) / 2) + MARGIN
    summary = "; ".join(f"{stream.label}: {stream.value}" for stream in [source, *flowing])
    return charts.frame(title, shapes, captions, summary=summary, height=height)


def _outline(ribbon: Ribbon) -> str:
    start, end, width = ribbon.start_y, ribbon.end_y, max(ribbon.width, THINNEST)
    bend = (FORK + LEVEL) / 2
    return (
        f"M{FORK} {start:.1f}C{bend} {start:.1f} {bend} {end:.1f} {LEVEL} {end:.1f}H{END}"
        f"l{TIP} {width / 2:.2f}l-{TIP} {width / 2:.2f}H{LEVEL}"
        f"C{bend} {end + width:.1f} {bend} {start + width:.1f} {FORK} {start + width:.1f}z"
    )
