"""The lab's form code, accreditation mark, statements and printed letterhead."""

import copy
import html
from io import BytesIO

import pypdfium2
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import ImageOps
from pypdf import PdfReader

from certificates import rendering, services
from certificates.models import Certificate, Discrepancy
from fuels.catalogue.services import set_accredited
from fuels.forms.specifications import SpecificationForm
from fuels.models import Product, Specification
from fuels.services import specifications
from fuels.services.properties import read_given, set_properties
from lab.models import Counter, Lab, StoredFile
from lab.reading.inputs import Inputs
from lab.services import entry
from lab.services.laboratory import change_settings
from tests.certificates.test_lead_table import measured, text_of
from tests.certificates.test_pdf import stored_image
from tests.steps import approved, certified, new_sample, pages_of, pdf_of, submitted

OUTSIDE = "Outside the scope of the laboratory's accreditation."


def printed(snapshot):
    return text_of(rendering.render_html(snapshot))


def blank_mm(pdf):
    """Above and below the ink, on each page."""
    with pypdfium2.PdfDocument(pdf) as document:
        pictures = [page.render(scale=2 * 25.4 / 72).to_pil().convert("L") for page in document]
    boxes = [(ImageOps.invert(each).getbbox(), each.height) for each in pictures]
    return [(box[1] / 2, (height - box[3]) / 2) for box, height in boxes]


@pytest.fixture
def marked(administrator):
    change_settings(administrator, {"accreditation_mark": stored_image("blue"), "accreditation_number": "LE-204"})


@pytest.mark.parametrize(
    ("accredited", "entered", "has_mark"),
    [
        (True, {}, True),
        (False, {}, False),
        (True, {"ash_source": "other-lab", "ash_source_name": "Port Lab"}, False),
        (True, {"ash_source": "customer"}, False),
    ],
)
def test_only_the_labs_own_accredited_result_earns_the_mark(
    marked, analyst, supervisor, customer, accredited, entered, has_mark
):
    set_accredited(supervisor, {"ash": accredited})
    sample = new_sample(analyst, customer, "ash")
    set_properties(analyst, sample, read_given(Inputs({"ash_pct": "0.01", **entered})))
    approved(supervisor, entry.submit(analyst, sample.tests.get()))
    text = printed(sample.certificates.get().snapshot)
    assert ("LE-204" in text, OUTSIDE in text) == (has_mark, not accredited)


def test_a_built_in_test_is_declared_accredited_or_told_apart(marked, administrator, analyst, supervisor, customer):
    assert "LE-204" in printed(certified(analyst, supervisor, new_sample(analyst, customer)).snapshot)
    change_settings(administrator, {"unaccredited_methods": ["heat-estimate"]})
    set_accredited(supervisor, {"flash-point": True})
    sample = new_sample(analyst, customer, "flash-point", "heat-estimate")
    approved(supervisor, measured(analyst, sample, "flash-point", "61"), submitted(analyst, sample))
    certificate = sample.certificates.get()
    text = printed(certificate.snapshot)
    assert "LE-204" in text and "combustion ‡" in text and "Flash point ‡" not in text
    assert len(PdfReader(BytesIO(pdf_of(certificate))).pages[0].images) == 1
    # As a boiler's is drawn.
    alone = certified(analyst, supervisor, new_sample(analyst, customer)).snapshot
    del alone["table"]
    assert OUTSIDE in printed(alone) and "LE-204" not in printed(alone)


def test_issued_certificates_stay_as_they_are_and_are_not_flagged(administrator, analyst, supervisor, customer):
    change_settings(administrator, {"form_code": "F-1", "statements": {"en": "Kept a month.", "es": "Un mes."}})
    certificate = certified(analyst, supervisor, new_sample(analyst, customer))
    values = {"form_code": "F-2", "statements": {}, "accreditation_number": "LE-204", "letterhead_top_mm": 40}
    change_settings(administrator, values)
    (page,) = pages_of(pdf_of(certificate))
    assert [text in page for text in ("F-1", "Kept a month.", "Un mes.", "F-2", "LE-204")] == [True] * 2 + [False] * 3
    change_settings(administrator, {"phone": "1"})
    change_settings(administrator, {"phone": ""})
    assert not Discrepancy.objects.exists()
    changes = services.propose(certificate.item, Lab.current()).changes
    assert changes == [{"label": "Accreditation mark", "old": "", "new": "LE-204"}]


@pytest.mark.parametrize("has_table", [True, False])
def test_every_page_keeps_the_letterheads_room_and_signatures_are_never_alone(
    administrator, analyst, supervisor, customer, has_table
):
    values = {"letterhead_top_mm": 60, "letterhead_bottom_mm": 35, "form_code": "F-12", "form_revision": "3"}
    statements = {"en": "\n".join(["No liability is accepted for any use of these results. " * 2] * 8)}
    change_settings(administrator, values | {"statements": statements, "logo": stored_image("red")})
    snapshot = copy.deepcopy(certified(analyst, supervisor, new_sample(analyst, customer)).snapshot)
    if not has_table:
        del snapshot["table"]
    snapshot["sections"][0]["remarks"] = "line\n" * 24
    pdf = rendering.render_pdf(snapshot)
    first, *_between, last = pages = [text_of(html.escape(page)) for page in pages_of(pdf)]
    assert all("F-12 · Rev. 3" in page for page in pages)
    assert all(text in last for text in ("Approved by", "No liability", "replace a measurement"))
    assert all(59 <= top <= 61 and 35 <= bottom <= 42 for top, bottom in blank_mm(pdf))
    assert not PdfReader(BytesIO(pdf)).pages[0].images and "Test Laboratory · 1 Test Street" in first


def test_the_preview_shows_unsaved_values_and_stores_nothing(administrator, as_user):
    png = bytes(stored_image("blue").content)
    typed = {"version": 1, "form_code": "F-99", "statements_es": "Solo un mes.", "accreditation_number": "LE-204"}
    typed |= {"shown_in": "es", "image": SimpleUploadedFile("mark.png", png)}
    pdf = as_user(administrator).post("/settings/paper/preview/?as_pdf", typed).content
    (page,) = pages_of(pdf)
    assert all(text in page for text in ("F-99", "Solo un mes.", "LE-204", "BORRADOR", "‡"))
    assert len(PdfReader(BytesIO(pdf)).pages[0].images) == 1
    assert (Lab.current().version, StoredFile.objects.count()) == (1, 1)
    assert not (Counter.objects.exists() or Certificate.objects.exists())


def test_the_page_refuses_what_cannot_print_and_keeps_the_scope_until_a_claim(administrator, as_user):
    def save(**typed):
        return as_user(administrator).post("/settings/paper/", {"version": Lab.current().version, **typed}, follow=True)

    assert "less than or equal to 80" in save(letterhead_top_mm="300").text
    assert "U+10FFFD" in save(statements_en="Odd \U0010fffd").text
    assert "at most 8 paragraphs" in save(statements_en="a\n" * 9).text
    assert Lab.current().version == 1
    save(form_code="F-1", letterhead_top_mm="۴۰", statements_fa="یک\r\n\r\nدو")
    lab = Lab.current()
    assert (lab.letterhead_top_mm, lab.statements, lab.unaccredited_methods) == (40, {"fa": "یک\nدو"}, [])
    assert "no certificate will carry the mark" in save(accreditation_number="LE-204").text
    assert "no certificate will" not in save(accreditation_number="LE-204", accredited=["heat-estimate"]).text
    assert "heat-estimate" not in Lab.current().unaccredited_methods and Lab.current().unaccredited_methods


def test_a_specification_of_the_labs_own_prints_the_edition_that_it_names(analyst, supervisor, customer):
    assert "checked_edition" in SpecificationForm(instance=Specification()).fields
    values = {"name": "EN 590", "checked_edition": "2022", "limits": {"net_mj_kg": {"minimum": "42"}}, "is_usual": True}
    values |= {"rule": "simple", "product": Product.objects.get(name="Diesel")}
    specifications.save_specification(supervisor, Specification(), values)
    text = printed(certified(analyst, supervisor, new_sample(analyst, customer)).snapshot)
    assert "Conformity with EN 590 (2022): Pass" in text


def test_the_preview_says_when_no_certificate_would_carry_its_mark(administrator, as_user):
    def warns(**typed):
        page = as_user(administrator).post("/settings/paper/preview/", {"version": 1, **typed})
        return "no certificate will carry the mark" in page.text

    assert warns(image=SimpleUploadedFile("mark.png", bytes(stored_image("blue").content)))
    assert not warns(accreditation_number="LE-204", accredited=["heat-estimate"])
    assert not warns()
