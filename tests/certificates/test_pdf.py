import json
from datetime import UTC, date, datetime
from io import BytesIO

import pytest
from django.core.management import call_command
from PIL import Image
from pypdf import PdfReader

from certificates import keys, rendering, signing, storing
from certificates.models import Certificate, SignedPdf
from lab.models import Contact, StoredFile
from lab.services import clients, entry, laboratory, people, requests
from tests.steps import DIESEL, approved, certified, new_sample, pages_of, pdf_of, submitted


def stored_image(colour):
    content = BytesIO()
    Image.new("RGB", (300, 100), colour).save(content, "PNG")
    return StoredFile.keep("image.png", content.getvalue(), "image/png")


def attached(pdf):
    return json.loads(PdfReader(BytesIO(pdf)).attachments["certificate.json"][0])


def test_it_carries_all_that_the_standards_ask_for(analyst, supervisor, customer):
    contact = clients.save_contact(analyst, Contact(client=customer), {"name": "Quality desk"})
    sampling = {"sampling_method": "ISO 3170", "sampled_on": date(2026, 5, 3), "condition": "Sealed"}
    sample = new_sample(analyst, customer, received_at=datetime(2026, 5, 4, 9, tzinfo=UTC), **sampling)
    requests.change_request(analyst, sample.request, {"contact": contact})
    data = DIESEL | {"water_pct": "<0.10", "sulfur_method": "ASTM D5453", "sulfur_source": "customer"}
    test = entry.enter(analyst, sample.tests.get(), data, tested_on=date(2026, 5, 5), remarks="Slightly hazy")
    test = approved(supervisor, entry.submit(analyst, test))
    certificate = Certificate.objects.get()
    (page,) = pages_of(pdf_of(certificate))
    expected = [
        *("Test certificate", certificate.number, "Page 1 of 1", "End of the document", certificate.printed_code),
        *("Test Laboratory", "1 Test Street", "Place of test", "Test Refinery", "2 Test Road", "Quality desk"),
        *(sample.number, "Diesel", "Sealed", "ISO 3170", "2026-05-03", "2026-05-04", "2026-05-05", "Date of issue"),
        *("ASTM D4868", "845.3", "<0.10", "ASTM D5453", "The customer", "Supplied from outside", "Slightly hazy"),
        *("Deviation:", "do not replace a measurement", "apply only to the items tested"),
        *("The Analyst", "The Supervisor", f"{test.approved_at:%Y-%m-%d %H:%M}"),
    ]
    assert [text for text in expected if text not in page] == []


@pytest.mark.parametrize("paper", ["A4", "Letter"])
@pytest.mark.parametrize(
    ("language", "designation"), [("en", "ASTM D4868"), ("es", "COVENIN 3093:1994"), ("fa", "INSO 19541:2015")]
)
def test_an_ordinary_sample_is_one_page(administrator, analyst, supervisor, customer, language, designation, paper):
    laboratory.change_settings(administrator, {"paper": paper, "logo": stored_image("red"), "accreditation": "No. 7"})
    people.change_own(analyst, {"signature": stored_image("blue")})
    details = dict.fromkeys(("description", "condition", "sampling_method", "sampling_place", "sampler"), "Some words")
    sample = new_sample(analyst, customer, language=language, **details)
    pdf = pdf_of(certified(analyst, supervisor, sample, duplicate=DIESEL))
    (page,) = PdfReader(BytesIO(pdf)).pages
    assert round(page.mediabox.width) == {"A4": 595, "Letter": 612}[paper]
    assert len(page.images) == 2
    assert all(figure in page.extract_text() for figure in ("45.59", "42.78"))
    assert (attached(pdf)["language"], attached(pdf)["sections"][0]["designation"]) == (language, designation)


def test_a_persian_certificate_runs_right_to_left_with_both_calendars(administrator, analyst, supervisor, customer):
    laboratory.change_settings(administrator, {"time_zone": "Asia/Tehran"})
    sample = new_sample(analyst, customer, language="fa", received_at=datetime(2026, 3, 20, 21, tzinfo=UTC))
    html = rendering.render_html(certified(analyst, supervisor, sample).snapshot)
    assert '<html lang="fa" dir="rtl"' in html
    assert '<span dir="ltr">1405/01/01 (2026-03-21)</span>' in html


def test_it_declares_pdf_a_3_and_has_its_snapshot_attached(certificate):
    pdf = pdf_of(certificate)
    metadata = PdfReader(BytesIO(pdf)).xmp_metadata
    assert (pdf[:8], metadata.pdfaid_part, metadata.pdfaid_conformance) == (b"%PDF-1.7", "3", "B")
    assert attached(pdf) == certificate.snapshot


def test_renaming_the_client_or_the_lab_changes_no_byte(certificate, administrator, customer, as_user):
    pdf = pdf_of(certificate)
    clients.save_client(administrator, customer, {"name": "Renamed Refinery"})
    laboratory.change_settings(administrator, {"name": "Renamed Laboratory"})
    storing.render_and_store(str(certificate.pk))
    assert as_user(administrator).get(f"/certificates/{certificate.pk}/pdf/").content == pdf


def test_a_rename_between_approval_and_rendering_does_not_reach_the_pdf(certificate, administrator, customer):
    clients.save_client(administrator, customer, {"name": "Renamed Refinery"})
    assert "Test Refinery" in pages_of(pdf_of(certificate))[0]


def test_one_changed_byte_fails_the_signature_check(certificate):
    pdf, signers = pdf_of(certificate), [SignedPdf.objects.get().signer.der]
    assert b"/ETSI.CAdES.detached" in pdf
    assert signing.is_signed_by(pdf, signers)
    for position in (20, len(pdf) // 3, len(pdf) // 2, len(pdf) - 3):
        changed = pdf[:position] + bytes([pdf[position] ^ 1]) + pdf[position + 1 :]
        assert not signing.is_signed_by(changed, signers), position
    assert not signing.is_signed_by(pdf + b"\n% more", signers)


def test_another_labs_key_does_not_pass(certificate):
    from cryptography.hazmat.primitives.serialization import Encoding, pkcs12

    other = pkcs12.load_key_and_certificates(keys.self_signed("Test Laboratory"), None)[1]
    assert not signing.is_signed_by(pdf_of(certificate), [other.public_bytes(Encoding.DER)])


def test_the_qr_code_holds_the_public_page_or_else_the_number_and_code(
    certificate, administrator, analyst, supervisor, customer
):
    assert rendering.qr_text(certificate.snapshot["issue"]) == f"https://lab.example.org/verify/{certificate.code}/"
    laboratory.change_settings(administrator, {"public_url": ""})
    offline = certified(analyst, supervisor, new_sample(analyst, customer))
    assert rendering.qr_text(offline.snapshot["issue"]) == f"{offline.number} {offline.printed_code}"


def test_a_preview_is_an_unsigned_draft_on_every_page(analyst, sample, as_user):
    entry.enter(analyst, sample.tests.get(), DIESEL, remarks="line\n" * 80)
    pdf = as_user(analyst).get(f"/items/{sample.pk}/draft/").content
    pages = pages_of(pdf)
    assert len(pages) > 1
    assert all("DRAFT" in page and f"of {len(pages)}" in page for page in pages)
    assert b"/ByteRange" not in pdf
    assert not Certificate.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_with_no_broker_and_no_worker_it_is_rendered_on_commit(analyst, supervisor, sample):
    approved(supervisor, submitted(analyst, sample))
    assert SignedPdf.objects.count() == 1


def test_export_writes_each_pdf_as_it_was_signed(certificate, tmp_path):
    call_command("export_certificates", tmp_path / "out")
    assert {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()} == {
        f"{certificate.number}.pdf": bytes(SignedPdf.objects.get().content)
    }


@pytest.mark.parametrize("isolate", ["\u2066", "\u2068"])
def test_a_sign_stays_left_of_its_number_after_a_persian_name(isolate):
    pdf = rendering.html_to_pdf(f'<p dir="rtl">\u2068نقطه ابری\u2069 برابر {isolate}-21 °C\u2069 است</p>')
    (page,) = PdfReader(BytesIO(pdf)).pages
    assert "-21 °C" in page.extract_text(extraction_mode="layout")  # in the order in which it is drawn
