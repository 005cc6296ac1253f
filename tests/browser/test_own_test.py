"""A test that the lab defines itself, with a formula and a limit, reaches a certificate."""

from playwright.sync_api import expect

from lab.models import Test
from tests.browser.test_journey import fill, press
from tests.steps import PASSWORD, pages_of


def test_a_supervisor_defines_it_and_an_analyst_takes_it_to_a_certificate(open_page, analyst, supervisor):
    desk = open_page(supervisor)
    desk.goto("/catalogue/new/")
    fill(desk, name_en="Filter blocking", designations="IP 387")
    desk.click("#add-result")
    fill(desk, results__0__name_en="Pressure", results__0__unit="kPa", results__0__step="1")
    fill(desk, results__1__name_en="Tendency", results__1__step="0.01")
    fill(desk, results__1__formula="sqrt(1 + (pressure / 105) ** 2)")
    press(desk, "Save")
    expect(desk.get_by_role("link", name="Filter blocking")).to_be_visible()

    desk.goto("/specifications/new/")
    fill(desk, name="Winter contract")
    desk.uncheck("[name=is_usual]")
    desk.get_by_label("Result to limit").select_option("tendency")
    press(desk, "Add a limit")
    desk.locator("[name='tendency.maximum']").fill("2.52")
    desk.keyboard.press("Enter")
    expect(desk.get_by_role("row", name="Winter contract")).to_contain_text("2.52")

    bench = open_page(analyst)
    bench.goto("/samples/new/")
    fill(bench, client_name="Test Refinery")
    bench.select_option("[name=samples-0-product]", label="Diesel")
    bench.locator("[name=samples-0-tests][value=heat-estimate]").dispatch_event("click")
    bench.select_option("[name=specification]", label="Winter contract")
    with bench.expect_navigation():
        press(bench, "Register")
    # The specification has ordered it.
    bench.goto(f"/tests/{Test.objects.get(method_key='filter-blocking').pk}/entry/")
    fill(bench, value="78,75")
    # 79 kPa as reported: √(1 + (79/105)²) = 1.2514
    expect(bench.locator("#result")).to_contain_text("1.25")
    expect(bench.locator("#result")).to_contain_text("Pass:")
    with bench.expect_navigation():
        press(bench, "Submit for review")

    desk.goto("/review/")
    fill(desk, password=PASSWORD)
    press(desk, "Approve and sign")
    link = desk.get_by_role("link", name="Open the PDF")
    expect(link).to_be_visible()
    (text,) = pages_of(desk.request.get(link.get_attribute("href")).body())
    for printed in ("Filter blocking", "IP 387", "Pressure 79 kPa", "Tendency 1.25", "2.52", "Winter contract", "Pass"):
        assert printed in text
