"""Labels for sample containers. The code holds the sample's number, which the search box opens."""

from collections.abc import Sequence
from dataclasses import dataclass

import segno
from django.template.loader import render_to_string
from django.utils import translation

from fuels.models import Sample

MAX_LABELS = 240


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


def labels_pdf(samples: Sequence[Sample], stock: Stock, skip: int = 0) -> bytes:
    """`skip` is how many labels of the first sheet are already used."""
    from certificates.rendering import html_to_pdf  # slow to load

    per_page = stock.columns * stock.rows
    pages: list[list[dict]] = []
    for index, sample in enumerate(samples, skip % per_page):
        if not pages or index % per_page == 0:
            pages.append([])
        left, top = stock.corner(index % per_page)
        code = segno.make_qr(sample.number, error="q", mask=2).svg_inline(border=0, omitsize=True, lineclass=None)
        pages[-1].append({"sample": sample, "code": code, "place": f"left: {left:.2f}mm; top: {top:.2f}mm"})
    context = {
        "pages": pages,
        "page_size": "{}mm {}mm".format(*stock.page),
        "label_size": "width: {}mm; height: {}mm".format(*stock.label),
        "language": translation.get_language(),
        "rtl": translation.get_language_bidi(),
    }
    return html_to_pdf(render_to_string("fuels/custody/labels_pdf.html", context))
