"""No text of the bubble-point chart covers another: measured as Chromium and WeasyPrint lay it out."""

from itertools import combinations

import pytest
from django.template.loader import render_to_string
from django.utils import translation
from weasyprint import HTML

from certificates import rendering
from fuels.vapour.calculator import VAPOUR_PRESSURE
from fuels.vapour.details import details
from lab import charts
from lab.services import entry
from tests import steps
from tests.fuels.vapour.test_calculator import ANNEX_A, FIGURES, FUEL, curve

KEROSENE = {"distillation_c": curve(135, 174, 206.5, 224.5, 240.5, 263), "api_gravity": 40}
GASOLINE = {"distillation_c": curve(32, 50, 72, 98, 125, 165), "api_gravity": 60}
DIESEL = {"distillation_f": curve(340, 410, 475, 520, 570, 635), "api_gravity": 35}
ENTRIES = [
    ANNEX_A,
    FUEL | {"at_f": [400, 500, 600], "chart_readings": FIGURES},
    FUEL | {"at_f": [342, 350, 360, 370, 760, 770, 775, 779], "duplicate": FUEL | {"efv0_f": 340}},
    KEROSENE | {"at_c": [200, 250]},
    KEROSENE | {"at_c": list(range(180, 420, 30))},
    KEROSENE | {"at_c": list(range(200, 280, 10)), "critical_c": 410, "critical_kpa": 2350},
    KEROSENE | {"at_c": [300, 325, 350, 375, 400, 415], "duplicate": KEROSENE | {"efv0_c": 175}},
    GASOLINE | {"at_c": [60, 100, 140, 180, 220, 260]},
    GASOLINE | {"at_c": None, "at_f": [140, 200, 300, 400, 500]},
    DIESEL | {"at_f": [450, 500, 550, 600, 650, 700, 750, 800]},
    DIESEL | {"at_c": [220, 300, 440], "chart_readings": {"focal_f": 1020, "focal_psia": 420}},
]
LANGUAGES = ("en", "es", "fa")
_TEXTS = ".chart-label > div, .chart-x-title > span, .chart-y-title > span, .chart-key"
_MEASURE = """(figure, selector) => [...figure.querySelectorAll(selector)].filter(e => e.offsetParent).map(e => {
    const box = e.getBoundingClientRect();
    return [e.textContent.trim(), box.left, box.top, box.right, box.bottom];
})"""


def shown(given):
    return details(given, VAPOUR_PRESSURE(given).values)


def covered(boxes):
    """Pairs of texts whose boxes, (text, left, top, right, bottom), share more than a hairline."""
    assert len(boxes) >= 8
    return [
        (one[0], other[0])
        for one, other in combinations(boxes, 2)
        if min(one[3], other[3]) - max(one[1], other[1]) > 0.5 and min(one[4], other[4]) - max(one[2], other[2]) > 0.5
    ]


def test_on_a_page_at_any_width(open_page, analyst, customer):
    test = steps.new_sample(analyst, customer, "vapour-pressure", product="Kerosene").tests.get()
    entry.enter(analyst, test, ANNEX_A)
    page, found = open_page(analyst), []
    for language in LANGUAGES:
        type(analyst).objects.update(language=language)
        page.goto(test.method.entry_url(test))
        with translation.override(language):
            figures = "".join(charts.render(shown(given)["chart"]) for given in ENTRIES)
        page.locator("#result .chart").evaluate("(figure, html) => figure.outerHTML = html", figures)
        page.evaluate("document.fonts.ready")
        for width in (360, 600, 820, 1024, 1440):
            page.set_viewport_size({"width": width, "height": 900})
            measured = page.locator("#result .chart").evaluate_all(
                f"(figures, selector) => figures.map(figure => ({_MEASURE})(figure, selector))", _TEXTS
            )
            assert len(measured) == len(ENTRIES)
            found += [(language, width, i, pair) for i, boxes in enumerate(measured) for pair in covered(boxes)]
    assert not found, found


def printed(language):
    with translation.override(language):
        sections = (render_to_string("fuels/vapour/certificate.html", {"details": shown(given)}) for given in ENTRIES)
        direction = "rtl" if translation.get_language_bidi() else "ltr"
        html = f'<html lang="{language}" dir="{direction}" class="paper-a4"><body>{"".join(sections)}'
    fonts, stylesheets = rendering._styles()
    return HTML(string=html).render(stylesheets=stylesheets, font_config=fonts)


def printed_boxes(box, shift=(0, 0)):
    """Each line of text under `box`, moved as the transforms around it say."""
    if matrix := getattr(box, "transformation_matrix", None):
        shift = matrix.transform_point(*shift)
    if type(box).__name__ == "LineBox" and not any(type(inner).__name__ == "LineBox" for inner in _below(box)):
        if text := "".join(getattr(inner, "text", "") for inner in _below(box)).strip():
            left, top = box.position_x + shift[0], box.position_y + shift[1]
            yield text, left, top, left + box.width, top + box.height
    else:
        for child in getattr(box, "children", ()):
            yield from printed_boxes(child, shift)


def _below(box):
    return [inner for child in getattr(box, "children", ()) for inner in (child, *_below(child))]


@pytest.mark.parametrize("language", LANGUAGES)
def test_on_a_certificate(language):
    boxes = (box for page in printed(language).pages for box in _below(page._page_box))
    figures = [box for box in boxes if box.element_tag == "figure" and type(box).__name__ == "BlockBox"]
    assert len(figures) == len(ENTRIES)
    assert [(i, pair) for i, figure in enumerate(figures) for pair in covered(list(printed_boxes(figure)))] == []
