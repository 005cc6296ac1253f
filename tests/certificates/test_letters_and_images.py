import shutil
from io import BytesIO

import pytest
from PIL import Image
from pypdf import PdfReader

from certificates import rendering
from lab import images, jobs
from lab.models import Client
from lab.services import clients
from tests.steps import certified, new_sample, pages_of, pdf_of


def test_a_letter_that_no_font_has_stops_the_signing_and_is_named(analyst, supervisor, customer, as_user):
    # Unassigned in Unicode, so that no system has it.
    sample = new_sample(analyst, customer, description="Tank \u0378 4")
    certificate = certified(analyst, supervisor, sample)
    jobs.run_due()
    assert certificate.sha256() is None and "U+0378" in certificate.render_job().error


@pytest.mark.parametrize("name", ["ไทย", "한국", "石油"])
def test_a_client_in_another_script_is_drawn_or_its_letters_are_named(analyst, supervisor, name):
    """Which of the two depends on the system's fonts."""
    client = clients.save_client(analyst, Client(), {"name": name})
    certificate = certified(analyst, supervisor, new_sample(analyst, client))
    jobs.run_due()
    told = pages_of(pdf_of(certificate))[0] if certificate.sha256() else certificate.render_job().error
    assert set(name) <= set(told)


def test_fonts_that_were_cleaned_away_are_loaded_again():
    rendering.html_to_pdf("<p>warm</p>")
    shutil.rmtree(rendering._font_files[0].parent)
    pdf = rendering.html_to_pdf("<p>Tank <b>45.59</b> Ω⁻</p>", pdf_variant="pdf/a-3b")
    fonts = PdfReader(BytesIO(pdf)).pages[0]["/Resources"]["/Font"].values()
    assert pages_of(pdf) == ["Tank 45.59 Ω⁻"]
    assert {font.get_object()["/BaseFont"].partition("+")[2].partition("-")[0] for font in fonts} == {
        "Plex",
        "Fallback",
    }


def test_no_image_asks_to_be_interpolated():
    png = BytesIO()
    Image.new("RGB", (8, 8), "navy").save(png, "PNG")
    pdf = rendering.html_to_pdf(f'<img src="{rendering.BASE_URL}a">', {f"{rendering.BASE_URL}a": png.getvalue()})
    [image] = PdfReader(BytesIO(pdf)).pages[0].images
    assert image.indirect_reference.get_object()["/Interpolate"].value is False


@pytest.mark.parametrize(
    ("mode", "colour", "saving", "seen"),
    [
        ("I;16", 0x4040, {"format": "PNG"}, (64, 64, 64)),
        ("I;16", 0xFFFF, {"format": "PNG"}, (255, 255, 255)),
        ("I;16", 0x4040, {"format": "PNG", "transparency": 0x4040}, (255, 255, 255)),
        ("I;16", 0x4040, {"format": "PNG", "transparency": 0x40}, (64, 64, 64)),
        ("1", 0, {"format": "PNG"}, (0, 0, 0)),
        ("LA", (0, 51), {"format": "PNG"}, (204, 204, 204)),
        ("P", 0, {"format": "GIF", "transparency": 0}, (255, 255, 255)),
        ("CMYK", (0, 255, 255, 0), {"format": "JPEG"}, (255, 0, 0)),
        ("RGB", (20, 50, 90), {"format": "PNG", "icc_profile": b"damaged"}, (20, 50, 90)),
    ],
)
def test_an_uploaded_image_looks_as_it_did(mode, colour, saving, seen):
    upload = BytesIO()
    Image.new(mode, (16, 16), colour).save(upload, **saving)
    assert Image.open(BytesIO(images.as_png(upload.getvalue()))).getpixel((8, 8)) == pytest.approx(seen, abs=1)
