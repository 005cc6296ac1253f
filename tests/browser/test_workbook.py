from concurrent.futures import ThreadPoolExecutor

from django.db import connection
from playwright.sync_api import expect

from certificates.models import SignedPdf
from fuels.models import Sample
from lab import jobs
from lab.reading.text import without_marks
from tests.fuels.workbooks import LATER, MONTH, months_workbook
from tests.steps import PASSWORD, pages_of

# Worked out by hand from ASTM D1250 and ASTM D4868: the density at 15 °C, and the gross heat.
RIGHT = {"T-101": ("845.3", "45.61"), "T-102": ("838.1", "45.73"), "T-103": ("851.1", "45.53")}


def load(page, samples, name):
    page.goto("/imports/")
    page.set_input_files(
        "[name=file]", {"name": name, "mimeType": "application/zip", "buffer": months_workbook(samples)}
    )
    page.locator("main form .btn-primary").click()


def test_a_months_workbook_reaches_signed_certificates_and_then_adds_only_its_new_rows(
    open_page, analyst, supervisor, customer, assert_accessible, settings
):
    settings.HAS_WORKER = True  # the test stands in for the worker, below
    page = open_page(analyst)
    load(page, MONTH, "march.xlsx")
    expect(page.locator(".preview-rows .new")).to_have_count(3)
    expect(page.locator("#preview .attention, .preview-rows .faulty")).to_have_count(0)
    expect(page.locator(".preview-rows .hidden")).to_contain_text("T-101 void")
    expect(page.locator(".preview-rows .passed")).to_contain_text(["Monthly average", "Approved by"])
    page.select_option("[name=client]", label=customer.name)
    expect(page.locator("[name=client_name], .htmx-request")).to_have_count(0)
    assert_accessible(page)
    page.get_by_role("button", name="Import 3 samples").click()
    expect(page.get_by_role("status")).to_contain_text("Samples registered: 3.")

    review = open_page(supervisor)
    review.goto("/review/")
    expect(review.locator(".origin").first).to_contain_text("hidden in the workbook and were left out: 7.")
    expect(review.locator("[name=acknowledge]")).to_have_count(0)
    review.locator("[data-tick-all]").click()
    review.fill("[name=password]", PASSWORD)
    review.locator(".sign-bar .btn-primary").click()
    expect(review.locator(".alert-success")).to_contain_text("3")
    with ThreadPoolExecutor() as worker:  # signing cannot share a thread with Playwright's event loop
        worker.submit(lambda: (jobs.run_due(), connection.close())).result()
    for name, _day, observed, temperature, sulfur, *_others in MONTH:
        pdf = bytes(SignedPdf.objects.get(certificate__item__description=name).content)
        text = without_marks(" ".join(pages_of(pdf)))
        assert b"/ByteRange" in pdf
        for part in (*RIGHT[name], str(observed), str(sulfur), "mg/kg", "ASTM D5453", f"{temperature:g}"):
            assert part in text

    load(page, MONTH + LATER, "march, final.xlsx")
    expect(page.locator("#preview")).to_contain_text("Rows that were imported before, and are not added again: 3.")
    expect(page.locator("#preview .attention")).to_have_count(0)
    page.get_by_role("button", name="Import 3 samples").click()
    expect(page.get_by_role("status")).to_contain_text("Samples registered: 3.")
    assert [sample.description for sample in Sample.objects.order_by("pk")] == [row[0] for row in MONTH + LATER]


def test_a_cell_is_corrected_and_a_row_left_out_in_the_grid(open_page, analyst, customer):
    page = open_page(analyst)
    load(page, [MONTH[0], ("T-102", 9, 8381, 15.0, 5.1, 0.02, 0.005), MONTH[2]], "march.xlsx")
    expect(page.locator("[aria-invalid=true]")).to_have_value("8381.0")
    page.fill("#cell_D8", "838.1")
    page.keyboard.press("Enter")
    expect(page.locator(".preview-rows")).to_contain_text("45.73")
    expect(page.locator("#cell_D9")).to_be_focused()
    page.fill("#cell_A6", "T-100")
    page.keyboard.press("Tab")
    expect(page.locator(".corrected")).to_have_count(2)
    page.uncheck("#take_9")
    expect(page.locator(".preview-rows .dropped")).to_contain_text("T-103")
    page.fill("[name=client_name]", "A new client")
    page.get_by_role("button", name="Import 2 samples").click()
    expect(page.get_by_role("status")).to_contain_text("Samples registered: 2.")
    assert [sample.description for sample in Sample.objects.order_by("pk")] == ["T-100", "T-102"]
