"""A lab sets up its own paper, and takes a request of thirteen samples to one printed file and one email."""

from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

from django.db import connection
from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader

from lab import jobs
from lab.models import Contact
from lab.services import clients
from tests.browser.test_journey import fill, press
from tests.certificates.delivery.conftest import start_smtp  # noqa: F401
from tests.certificates.delivery.test_delivery import attachments
from tests.steps import PASSWORD, pages_of

MARK_SIZE = (120, 90)


def set_up_the_paper(page):
    page.route("**/preview/", lambda route: route.fulfill(status=204))  # slow, and they have a test of their own
    page.goto("/settings/")
    press(page, "Numbering", "link")
    for kind, pattern, last in (("R", "OT-{n}", "76"), ("S", "M/{n:4}", "417"), ("C", "FL/{n:4}", "995")):
        page.select_option(f"[name={kind}-restart]", "never")
        fill(page, **{f"{kind}-pattern": pattern, f"{kind}-last": last})
    save(page)

    press(page, "Own fields", "link")
    press(page, "Add a field", "link")
    fill(page, name="Seal")
    page.check("[name=is_printed]")
    save(page)

    press(page, "Certificate form", "link")
    page.locator("summary", has_text="Accreditation mark").click()
    mark = BytesIO()
    Image.new("RGB", MARK_SIZE, "navy").save(mark, "PNG")
    page.set_input_files("[name=image]", {"name": "mark.png", "mimeType": "image/png", "buffer": mark.getvalue()})
    fill(page, form_code="F-7.8", form_revision="3", accreditation_number="LE 1234")
    page.check("[name=accredited][value=heat-estimate]")
    save(page)


def save(page):
    with page.expect_navigation():
        press(page, "Save")
    expect(page.locator(".alert-success")).to_be_visible()


def describe(page, card, n):
    page.fill(f"[name=samples-{card}-description]", f"Truck {n}")
    page.fill(f"[name=samples-{card}-own_seal]", f"00{n}-A")


def work():
    with ThreadPoolExecutor() as worker:  # signing cannot share a thread with Playwright's event loop
        worker.submit(lambda: (jobs.run_due(), connection.close())).result()


def test_twelve_samples_and_a_late_one_make_one_printed_file_and_one_email(
    open_page,
    administrator,
    analyst,
    customer,
    start_smtp,  # noqa: F811
    settings,
):
    settings.HAS_WORKER = True  # the test stands in for it
    mailbox = start_smtp()
    clients.save_contact(analyst, Contact(client=customer), {"name": "Quality manager", "email": "q@example.org"})
    boss, page = open_page(administrator), open_page(analyst)
    set_up_the_paper(boss)

    page.goto("/samples/new/")
    page.select_option("[name=client]", label=customer.name)
    page.select_option("[name=contact]", index=1)
    page.select_option("[name=samples-0-product]", label="Diesel")
    expect(page.locator("[name=samples-0-tests][value=heat-estimate]")).to_be_checked()
    for card in range(12):
        if card:
            press(page, "Add another sample")
        describe(page, card, card + 1)
    press(page, "Register")
    expect(page.get_by_role("heading", level=1)).to_contain_text("OT-77")
    request_page = page.url

    with page.expect_navigation():
        press(page, "Add a sample", "link")
    describe(page, 0, 13)
    with page.expect_navigation():
        press(page, "Register")

    page.goto("/samples/worksheet/")
    expect(page.locator("#worksheet tbody input:focus")).to_have_count(1)
    page.evaluate(
        """(cells) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text", cells);
            const paste = new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true});
            document.activeElement.dispatchEvent(paste);
        }""",
        "845.3\t0.05\t0.05\t0.01\n" * 13,
    )
    expect(page.locator("[id^=result-]", has_text="42.78")).to_have_count(13)
    press(page, "Save and submit the ticked rows")
    expect(page.locator(".alert-success")).to_contain_text("Submitted for review: 13.")

    boss.goto("/review/")
    expect(boss.locator("[name=approve]")).to_have_count(13)
    boss.click("[data-tick-all]")
    fill(boss, password=PASSWORD)
    with boss.expect_navigation():
        boss.press("[name=password]", "Enter")
    expect(boss.locator(".alert-success")).to_contain_text("13")
    boss.close()
    work()

    page.goto(request_page)
    printed = page.request.get(page.get_by_role("link", name="One file to print").get_attribute("href")).body()
    press(page, "Email the certificates", "link")
    with page.expect_navigation():
        press(page, "Send")
    work()

    (message,) = mailbox.messages
    assert mailbox.recipients == ["q@example.org"] and "OT-77" in message["Subject"]
    signed = attachments(message)
    assert list(signed) == [f"FL-{995 + n:04}.pdf" for n in range(1, 14)]
    each = zip(pages_of(printed), PdfReader(BytesIO(printed)).pages, signed.values(), strict=True)
    for n, (copy, sheet, pdf) in enumerate(each, start=1):
        (original,) = pages_of(pdf)
        said = f"FL/{995 + n:04}", f"M/{417 + n:04}", "OT-77", f"Truck {n}", f"00{n}-A", "F-7.8", "LE 1234", "42.78"
        assert [text for text in said if text not in copy or text not in original] == []
        assert [image.image.size for image in sheet.images] == [MARK_SIZE]
        assert "COPY" in copy and "COPY" not in original and b"/ByteRange" in pdf
    assert b"/ByteRange" not in printed
