from io import BytesIO
from zipfile import ZipFile

import pytest
from pypdf import PdfReader, mult

from certificates import bundles, file_names, services
from certificates.models import Certificate
from lab import guards, jobs
from lab.models import Job, Lab
from lab.services import requests
from tests.steps import PASSWORD, certified, new_sample, pages_of, pdf_of


def unzipped(response):
    assert response["Content-Type"] == "application/zip"
    archive = ZipFile(BytesIO(b"".join(response.streaming_content)))
    return [(name, archive.read(name)) for name in archive.namelist()]


def test_a_request_gives_its_valid_files_in_the_samples_order(
    as_user, viewer, analyst, supervisor, customer, certificate, add_sample
):
    second = certified(analyst, supervisor, add_sample())
    withdrawn = services.withdraw(supervisor, certified(analyst, supervisor, add_sample()), "Wrong tank")
    revised = services.issue(supervisor, certificate.item, PASSWORD, "Reissued")
    stranger = certified(analyst, supervisor, new_sample(analyst, customer, language="es"))
    originals = [pdf_of(each) for each in (revised, second)]
    browser, url = as_user(viewer), certificate.item.request.get_absolute_url()

    assert unzipped(browser.get(f"{url}certificates.zip")) == [
        (revised.file_name, originals[0]),
        (second.file_name, originals[1]),
    ]

    copy = browser.get(f"{url}certificates.pdf").content
    expected = [page for pdf in originals for page in pages_of(pdf)]
    for page, original in zip(pages_of(copy), expected, strict=True):
        assert original in page and page.count("COPY") == 1
    reader = PdfReader(BytesIO(copy), strict=True)
    assert [entry.title for entry in reader.outline] == [revised.number, second.number]
    assert (reader.xmp_metadata, reader.get_fields(), list(reader.attachments)) == (None, None, [])
    assert [mark for mark in (b"/ByteRange", b"/Annots", b"pdfaid", b"/OutputIntents") if mark in copy] == []

    # The list's whole filter, whichever page it was on, and each copy in its certificate's language.
    assert [name for name, _pdf in unzipped(browser.get("/certificates.zip?page=7"))] == [
        each.file_name for each in (revised, second, stranger)
    ]
    assert unzipped(browser.get("/certificates.zip?language=es")) == [(stranger.file_name, pdf_of(stranger))]
    assert ["COPIA" in page for page in pages_of(browser.get("/certificates.pdf").content)][-2:] == [False, True]
    assert "no valid certificate" in browser.get(f"/certificates.pdf?q={withdrawn.number}", follow=True).text
    assert "Correct the filters" in browser.get("/certificates.zip?since=soon", follow=True).text


@pytest.mark.parametrize("kind", ["zip", "pdf"])
def test_a_pdf_that_is_not_ready_is_left_out_only_by_choice(as_user, analyst, supervisor, sample, add_sample, kind):
    browser, url = as_user(analyst), f"{sample.request.get_absolute_url()}certificates.{kind}"
    assert f"{sample.request.number} has no valid certificate" in browser.get(url, follow=True).text
    pdf_of(certified(analyst, supervisor, sample))
    late = certified(analyst, supervisor, add_sample())
    Job.objects.filter(pk=late.render_job().pk).update(state=Job.State.FAILED)
    answer = browser.get(url)
    assert answer.status_code == 409
    assert all(said in answer.text for said in (late.number, "could not be made", f"?without={late.pk}"))
    assert browser.get(url, {"without": late.pk})["Content-Type"] == f"application/{kind}"
    later = certified(analyst, supervisor, add_sample())
    assert later.number in browser.get(url, {"without": late.pk}).text


def test_numbers_that_no_file_could_bear(as_user, analyst, supervisor, certificate, add_sample):
    others = [certified(analyst, supervisor, add_sample()) for _more in range(2)]
    jobs.run_due()
    with guards.lifted():
        for each, number in zip([certificate, *others], ["گ/1405/7", "گ-1405-7", "LAB/a/7"], strict=True):
            Certificate.objects.filter(pk=each.pk).update(number=number)
    names = [name for name, _pdf in unzipped(as_user(analyst).get("/certificates.zip"))]
    assert names == ["گ-1405-7.pdf", "گ-1405-7 (2).pdf", "LAB-a-7.pdf"]


def test_names_differ_by_more_than_case():
    names = file_names.Unique()
    assert [names.pdf(number) for number in ("a1", "A1")] == ["a1.pdf", "A1 (2).pdf"]


@pytest.mark.parametrize("limit", ["MOST_TO_PRINT", "MOST_MB_TO_PRINT"])
def test_the_file_to_print_has_limits_and_the_zip_has_none(as_user, analyst, certificate, monkeypatch, limit):
    pdf_of(certificate)
    monkeypatch.setattr(bundles, limit, 0)
    assert "download the ZIP" in as_user(analyst).get("/certificates.pdf", follow=True).text
    assert len(unzipped(as_user(analyst).get("/certificates.zip"))) == 1


def test_a_request_with_nothing_has_no_panel(as_user, analyst, customer):
    order = requests.open_request(analyst, {"client": customer})
    assert 'id="documents"' not in as_user(analyst).get(order.get_absolute_url()).text


def test_the_mark_keeps_clear_of_printed_letterhead(as_user, analyst, supervisor, certificate, add_sample):
    Lab.objects.update(letterhead_top_mm=40)
    pdf_of(certified(analyst, supervisor, add_sample()))
    below_top_mm = []
    for page in PdfReader(BytesIO(as_user(analyst).get("/certificates.pdf").content)).pages:

        def note(text, transform, place, _font, _size, page=page):
            if text.startswith("COPY"):
                below_top_mm.append((page.mediabox.height - mult(place, transform)[5]) * 25.4 / 72)

        page.extract_xform_text(page["/Resources"]["/XObject"]["/JoulebookCopy"], visitor_text=note)
    plain, on_letterhead = below_top_mm
    assert 5 < plain < 10 and 42 < on_letterhead < 45
