"""Markup and file addresses, typed into every text field of the journey."""

from io import BytesIO

import pytest
from pypdf import PdfReader

from certificates import rendering, services
from fuels.models import Product
from fuels.services.samples import change_sample, save_product
from lab.models import Contact
from lab.services import clients, entry, laboratory, people, requests, review
from tests.steps import DIESEL, PASSWORD, approved, new_sample, pages_of, pdf_of


@pytest.fixture
def private_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("p") / "f"
    path.write_text("the private file's content")
    return path


def test_on_pages_and_in_the_pdf(administrator, analyst, supervisor, customer, as_user, client, private_file, caplog):
    typed = f'"><x-typed>{{{{7|add:7}}}}<link rel=attachment href=file://{private_file}>'[:100]
    assert "x-typed" in typed

    def each(*names):
        return dict.fromkeys(names, typed)

    laboratory.change_settings(administrator, each("name", "address", "accreditation") | {"phone": "<x-typed>"})
    for user in (analyst, supervisor):
        people.save_user(administrator, user, each("full_name", "job_title"))
    clients.save_client(analyst, customer, each("name", "address"))
    contact = clients.save_contact(analyst, Contact(client=customer), each("name"))
    save_product(supervisor, Product.objects.get(name="Diesel"), each("name"))
    details = each("description", "condition", "sampling_method", "sampling_place", "sampler")
    sample = new_sample(analyst, customer, product=typed, **details)
    requests.change_request(analyst, sample.request, each("reference") | {"contact": contact})
    data = DIESEL | each("ash_method", "ash_source_name") | {"ash_source": "other-lab"}
    test = entry.submit(analyst, entry.enter(analyst, sample.tests.get(), data, **each("place", "remarks")))
    browser = as_user(administrator)
    pages = [browser.get("/review/")]
    review.send_back(supervisor, test, typed)
    pages.append(browser.get(f"/tests/{test.pk}/entry/"))
    approved(supervisor, entry.submit(analyst, test))
    change_sample(analyst, sample, {"description": f"{typed}!"})
    pages.append(browser.get(f"/items/{sample.pk}/issue/"))
    certificate = services.issue(supervisor, sample, PASSWORD, typed)

    records = (sample, sample.request, customer, certificate, test)
    lists = ("/", "/samples/", "/samples/new/", "/clients/", "/requests/", "/certificates/", "/users/", "/settings/")
    pages += [browser.get(address, {"q": typed}) for address in (*lists, *(r.get_absolute_url() for r in records))]
    pages.append(client.get(f"/verify/{certificate.code}/"))
    for page in pages:
        assert "&lt;x-typed&gt;" in page.text, page.request["PATH_INFO"]
        assert "<x-typed>" not in page.text, page.request["PATH_INFO"]

    pdf = pdf_of(certificate)
    assert "<x-typed>" not in rendering.render_html(certificate.snapshot)
    assert "<x-typed>{{7|add:7}}" in pages_of(pdf)[0]
    assert list(PdfReader(BytesIO(pdf)).attachments) == ["certificate.json"]
    assert [record for record in caplog.records if record.name == "weasyprint" and record.levelname == "ERROR"] == []


def test_the_renderer_would_not_read_a_file_even_if_markup_got_through(private_file):
    pdf = rendering.html_to_pdf(f'<link rel="attachment" href="{private_file.as_uri()}"><p>text</p>')
    assert dict(PdfReader(BytesIO(pdf)).attachments) == {}
