"""Labels for sample containers. The code holds the sample's number, which the search box opens."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import segno
from barcode import Code128
from django.template.loader import render_to_string
from django.utils import translation

from fuels import label_text
from fuels.models import Sample
from lab import days, decimal_comma
from lab.number_patterns import STAND_IN

MAX_LABELS = 240
_EDGE_MM, _QR_MM, _BARS_MM, _NUMBER_MM = 2, 15, 6, 5
# Two dots of a 203 dpi label printer.
_MODULE_MM = 0.25
# The number's type, and how wide its letters are on the wide side.
_NUMBER_PT, _LETTER_MM_PER_PT = 11, 0.225


@dataclass(frozen=True)
class Stock:
    """Label paper; lengths in mm."""

    page: tuple[float, float]
    label: tuple[float, float]
    columns: int = 1
    rows: int = 1
    gap: float = 0  # between columns

    def corner(self, place: int) -> tuple[float, float]:
        """Of the label at this place on a page. The labels stand in its middle."""
        row, column = divmod(place, self.columns)
        left = (self.page[0] - self.columns * (self.label[0] + self.gap) + self.gap) / 2
        top = (self.page[1] - self.rows * self.label[1]) / 2
        return left + column * (self.label[0] + self.gap), top + row * self.label[1]


STOCKS = {
    "roll": Stock((57, 32), (57, 32)),
    "A4": Stock((210, 297), (70, 37), 3, 8),
    "Letter": Stock((215.9, 279.4), (66.675, 25.4), 3, 10, gap=3.175),
}


def labels_pdf(samples: Sequence[Sample], stock: Stock, skip: int = 0, *, linear: bool = False) -> bytes:
    """`skip` is how many labels of the first sheet are already used. `linear` prints Code 128 in place of QR."""
    from certificates.rendering import html_to_pdf  # slow to load

    rtl, (width_mm, height_mm) = translation.get_language_bidi(), stock.label
    start = "right" if rtl else "left"
    if linear:
        mark = _box("left", 0, height_mm - _EDGE_MM - _BARS_MM, width_mm, _BARS_MM)
        text_start_mm, text_mm = _EDGE_MM + 1, height_mm - 2 * _EDGE_MM - _BARS_MM - 0.5
    else:
        mark = _box(start, _EDGE_MM + 1.5, (height_mm - _QR_MM) / 2, _QR_MM, _QR_MM)
        text_start_mm, text_mm = _QR_MM + 2 * _EDGE_MM + 2, height_mm - 2 * _EDGE_MM
    space_mm = (width_mm - text_start_mm - _EDGE_MM, text_mm - _NUMBER_MM)
    described = {sample.description for sample in samples}
    shared = set.intersection(*(set(text.split()) for text in described)) if len(described) > 1 else set()
    per_page = stock.columns * stock.rows
    pages: list[list[dict]] = []
    for index, sample in enumerate(samples, skip % per_page):
        if not pages or index % per_page == 0:
            pages.append([])
        left, top = stock.corner(index % per_page)
        names = [str(sample.product), str(sample.request.client)]
        text = label_text.fit(sample.description, [*names, days.show_day(sample.received_at)], *space_mm, shared)
        pages[-1].append(
            {
                "number": sample.number,
                "number_size": f"{min(_NUMBER_PT, space_mm[0] / len(sample.number) / _LETTER_MM_PER_PT):.1f}pt",
                "code": _bars(_bar_text(sample, width_mm), width_mm) if linear else _qr(sample.number),
                "place": f"left: {left:.2f}mm; top: {top:.2f}mm",
                "text": text,
                "size": f"{text.size_pt}pt",
            }
        )
    context = {
        "pages": pages,
        "page_size": "{}mm {}mm".format(*stock.page),
        "label_size": "width: {}mm; height: {}mm".format(*stock.label),
        "language": translation.get_language(),
        "rtl": rtl,
        "mark_place": mark,
        "lines_place": _box(start, text_start_mm, _EDGE_MM, space_mm[0], text_mm),
        "line_height": str(label_text.LINE_HEIGHT),
    }
    with decimal_comma.chosen(False):  # a label holds no measurement
        return html_to_pdf(render_to_string("fuels/custody/labels_pdf.html", context))


def _box(side: str, across_mm: float, down_mm: float, width_mm: float, height_mm: float) -> str:
    return f"{side}: {across_mm:.2f}mm; top: {down_mm:.2f}mm; width: {width_mm:.2f}mm; height: {height_mm:.2f}mm"


def _qr(number: str) -> str:
    return segno.make_qr(number, error="q", mask=2, encoding="utf-8", eci=not number.isascii()).svg_inline(
        border=0, omitsize=True, lineclass=None
    )


def _bar_text(sample: Sample, width_mm: float) -> str:
    """Code 128 holds only ASCII, and the bars of a long number would be too thin to scan."""
    fits = sample.number.isascii() and (len(Code128(sample.number).build()[0]) + 20) * _MODULE_MM <= width_mm
    return sample.number if fits else f"{STAND_IN}{sample.pk}"


def _bars(number: str, width_mm: float) -> str:
    [modules] = Code128(number).build()
    # Ten modules of quiet on each side.
    across = max(len(modules) + 20, width_mm / _MODULE_MM)
    bars = "".join(f"M{bar.start()} 0h{len(bar[0])}v1h-{len(bar[0])}z" for bar in re.finditer("1+", modules))
    view = f"{-round((across - len(modules)) / 2)} 0 {across:.2f} 1"
    return f'<svg viewBox="{view}" preserveAspectRatio="none"><path d="{bars}"/></svg>'
