import shutil
import subprocess

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from certificates import services
from lab.models import Lab
from tests.steps import PASSWORD, certified, new_sample, pdf_of


@pytest.fixture
def anyone():
    return Client(enforce_csrf_checks=True)


def test_a_new_lab_shows_the_results_of_what_stands_but_not_whose_they_are(certificate, sample, supervisor, anyone):
    page = anyone.get(f"/verify/{certificate.code}/").text
    assert all(text in page for text in ("45.59", "42.78", sample.number, "Diesel", "Tank 4"))
    assert not any(text in page for text in ("Test Refinery", "The Analyst"))
    revised = services.issue(supervisor, sample, PASSWORD, "A private reason")
    page = anyone.get(f"/verify/{certificate.code}/").text
    assert revised.number in page and revised.code not in page and "45.59" not in page


def test_a_reader_that_is_told_to_trust_the_download_does(certificate, anyone, tmp_path):
    address = f"/verify/{certificate.code}/laboratory.cer"
    (tmp_path / "a.pdf").write_bytes(pdf_of(certificate))
    assert address in anyone.get(f"/verify/{certificate.code}/").text
    (tmp_path / "lab.cer").write_bytes(anyone.get(address).content)

    def run(command):
        return subprocess.run(command.split(), cwd=tmp_path, capture_output=True, text=True, check=False).stdout

    if not shutil.which("certutil"):
        pytest.skip("NSS's certutil is not installed.")
    run("certutil -N -d sql:. --empty-password")
    untold = run("pdfsig -nssdir sql:. a.pdf")
    assert "Signature is Valid" in untold and "Certificate is Trusted" not in untold
    run("certutil -A -d sql:. -n lab -t ,C, -i lab.cer")
    assert "Certificate is Trusted" in run("pdfsig -nssdir sql:. a.pdf")


def test_anyone_sees_whether_it_stands_and_no_more(certificate, sample, supervisor, anyone):
    Lab.objects.update(shows_results_publicly=False)
    page = anyone.get(f"/verify/{certificate.code}/").text
    assert all(text in page for text in ("is valid", certificate.number, "Test Laboratory"))
    assert not any(text in page for text in ("Test Refinery", "45.59", sample.number, "The Analyst"))
    revised = services.issue(supervisor, sample, PASSWORD, "A private reason")
    services.withdraw(supervisor, revised, "A private reason")
    pages = [anyone.get(f"/verify/{each.code}/").text for each in (certificate, revised)]
    assert "is superseded" in pages[0]
    assert "is withdrawn" in pages[1]
    assert "private reason" not in "".join(pages)


def test_a_copy_is_checked_byte_for_byte(certificate, anyone):
    def check(content):
        return anyone.post(f"/verify/{certificate.code}/", {"file": SimpleUploadedFile("copy.pdf", content)}).text

    pdf = pdf_of(certificate)
    assert "byte for byte" in check(pdf)
    assert "is not the one" in check(pdf[:-1] + b" ")


def test_the_page_speaks_the_certificates_language_unless_asked(analyst, supervisor, customer, anyone):
    address = f"/verify/{certified(analyst, supervisor, new_sample(analyst, customer, language='fa')).code}/"
    assert "این گواهی معتبر است" in anyone.get(address).text
    assert "está vigente" in anyone.get(address, {"lang": "es"}).text


def test_the_code_can_be_typed_from_paper_or_scanned_as_text(certificate, anyone):
    from_paper = certificate.printed_code.lower().replace("0", "o").replace("1", "l")
    for typed in (from_paper, f"{certificate.number} {certificate.printed_code}"):
        assert "is valid" in anyone.get("/verify/", {"code": typed}, follow=True).text


def test_the_number_alone_or_a_wrong_code_finds_nothing(certificate, anyone):
    assert anyone.get(f"/verify/{certificate.number}/").status_code == 404
    assert "issued no certificate" in anyone.get("/verify/", {"code": "A" * 20}).text
