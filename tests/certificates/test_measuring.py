"""Remembered widths change nothing on the page."""

import inspect
import re
from io import BytesIO

import pytest
from pypdf import PdfReader
from weasyprint.layout import preferred
from weasyprint.text import fonts, line_break

from certificates import measuring, rendering
from tests import steps


def test_a_width_is_remembered_under_all_that_weasyprint_reads_of_a_style():
    source = inspect.getsource(line_break) + inspect.getsource(fonts.get_font_description)
    assert set(re.findall(r"style\['(\w+)'\]", source)) == set(measuring.STYLE)


@pytest.mark.parametrize("language", ["es", "fa"])
def test_a_certificate_is_drawn_alike_with_and_without_them(language, analyst, supervisor, customer, monkeypatch):
    def drawn():
        return [page.get_contents().get_data() for page in PdfReader(BytesIO(rendering.render_pdf(snapshot))).pages]

    snapshot = steps.certified(analyst, supervisor, steps.new_sample(analyst, customer, language=language)).snapshot
    first, again = drawn(), drawn()
    monkeypatch.setattr(preferred, "split_first_line", line_break.split_first_line)
    assert first == again == drawn()
