"""From an empty lab to a verified certificate, in each language."""

import shutil
import subprocess

import pytest
import zxingcpp
from django.utils import translation
from django.utils.translation import gettext as _
from PIL import Image
from playwright.sync_api import expect

from labsite import first_run
from tests.steps import PASSWORD, pages_of

TYPED = {
    "en": ("Harbour Fuels", "845.3", "0.05", "0.01", "ASTM D4868"),
    "es": ("Refinería del Puerto", "845,3", "0,05", "0,01", "COVENIN 3093:1994"),
    "fa": ("پالایشگاه نمونه", "۸۴۵/۳", "۰٫۰۵", "۰/۰۱", "INSO 19541:2015"),
}


def press(page, name, role="button"):
    page.get_by_role(role, name=_(name), exact=True).first.click()


def fill(page, **fields):
    for name, value in fields.items():
        page.fill(f"[name='{name.replace('__', '-')}']", value)


@pytest.mark.parametrize("language", TYPED)
def test_a_diesel_goes_from_registration_to_a_verified_certificate(
    language, open_page, live_server, assert_accessible, tmp_path
):
    translation.activate(language)
    client, density, content, ash, designation = TYPED[language]
    mark = "," if language == "es" else "."  # a lab that is set up in Spanish starts with the comma
    heats = [f"45{mark}59", f"42{mark}78"]

    boss = open_page(locale=language)
    boss.goto(f"/setup/{first_run.token()}/")
    assert_accessible(boss)
    fill(boss, lab__name="Test Laboratory", lab__address="1 Test Street", lab__public_url=live_server.url)
    fill(boss, user__full_name="The Supervisor", user__username="boss")
    fill(boss, user__new_password=PASSWORD, user__repeated_password=PASSWORD)
    press(boss, "Create the lab")
    expect(boss.locator("html")).to_have_attribute("dir", "rtl" if language == "fa" else "ltr")
    press(boss, "Add a user", "link")
    fill(boss, username="analyst", full_name="The Analyst", new_password=PASSWORD, repeated_password=PASSWORD)
    press(boss, "Save")
    expect(boss.get_by_role("link", name="The Analyst")).to_be_visible()

    page = open_page(locale=language)
    page.goto("/")
    fill(page, username="analyst", password=PASSWORD)
    press(page, "Log in")
    press(page, "Register samples", "link")
    fill(page, client_name=client, samples__0__description="Tank 4")
    page.select_option("[name=samples-0-product]", index=1)
    expect(page.locator("[name=samples-0-tests][value=heat-estimate]")).to_be_checked()
    press(page, "Add another sample")
    page.keyboard.type("Tank 5")
    assert_accessible(page)
    press(page, "Register")
    page.get_by_role("link", name=_("Estimated heat of combustion")).first.click()

    # By keyboard alone: Enter moves on, and the result follows the typing.
    for _sample in range(2):
        expect(page.locator("[name=density]")).to_be_focused()
        expect(page.locator("[name=density]")).to_have_value("")
        for value in (density, content, content, ash):
            page.keyboard.type(value)
            page.keyboard.press("Enter")
        expect(page.locator("#result [data-figure] strong")).to_have_text(heats)
        page.get_by_text(_("How this was calculated")).click()
        expect(page.locator(".working")).to_contain_text(f"45{mark}58835")
        assert_accessible(page)
        with page.expect_navigation():
            press(page, "Submit for review")

    boss.goto("/review/")
    boss.get_by_role("link", name=_("Return with a reason")).last.click()
    fill(boss, reason="Check the ash")
    press(boss, "Return to the analyst")
    expect(boss.locator(".review")).to_have_count(1)
    assert_accessible(boss)
    fill(boss, password=PASSWORD)
    boss.get_by_role("button", name=_("Approve and sign")).dblclick()
    link = boss.get_by_role("link", name=_("Open the PDF"))
    expect(link).to_be_visible()
    expect(boss.locator("main")).to_contain_text(designation)
    assert_accessible(boss)
    pdf = tmp_path / "certificate.pdf"
    pdf.write_bytes(boss.request.get(link.get_attribute("href")).body())
    (text,) = pages_of(pdf.read_bytes())
    assert all(figure in text for figure in heats)

    customer = open_page()
    customer.goto(scanned(pdf))
    expect(customer.get_by_role("heading", level=1)).to_have_text(_("This certificate is valid"))
    customer.set_input_files("[name=file]", pdf)
    press(customer, "Compare")
    expect(customer.locator(".finding-good")).to_be_visible()
    assert_accessible(customer)

    press(boss, "Amend", "link")
    fill(boss, reason="At the client's request", password=PASSWORD)
    press(boss, "Sign and issue")
    expect(boss.get_by_role("heading", level=1)).to_contain_text("-R2")
    customer.goto(scanned(pdf))
    expect(customer.get_by_role("heading", level=1)).to_have_text(_("This certificate is superseded"))
    press(boss, "Withdraw", "link")
    fill(boss, reason="Issued in error")
    press(boss, "Withdraw the certificate")
    expect(boss.get_by_role("heading", level=1)).to_contain_text(_("Withdrawn"))


def scanned(pdf):
    """The QR code, read off the printed page in grey."""
    if not shutil.which("pdftoppm"):
        pytest.skip("No pdftoppm was found to print the certificate with. Install poppler-utils.")
    subprocess.run(["pdftoppm", "-r", "150", "-gray", "-png", "-singlefile", pdf, pdf.with_suffix("")], check=True)
    (code,) = zxingcpp.read_barcodes(Image.open(pdf.with_suffix(".png")))
    return code.text
