import pytest
from playwright.sync_api import expect

from certificates.models import Certificate
from lab.services import people
from tests import steps


@pytest.mark.parametrize("language", ["en", "es", "fa"])
def test_annex_a_fuel_reaches_a_certificate(open_page, assert_accessible, analyst, supervisor, customer, language):
    for user in (analyst, supervisor):
        people.change_own(user, {"language": language})
    sample = steps.new_sample(analyst, customer, "vapour-pressure", product="Kerosene", language=language)
    test = sample.tests.get()
    page = open_page(analyst)
    page.goto(test.method.entry_url(test))
    page.select_option("[name=distillation_unit]", "f")
    expect(page.locator("[name=at_unit]")).to_have_value("f")
    page.focus("[name=distillation_ibp]")
    for typed in ("275", "345", "۴۰۴", "436", "465", "505", "40,0", ""):
        page.keyboard.type(typed)
        page.keyboard.press("Enter")
    expect(page.locator("#guide_range")).to_contain_text("341.9 °F")
    page.keyboard.type("400")
    figure = page.locator("[data-figure='pressure_psia.0']")
    expect(figure).to_contain_text("27 psia")
    expect(page.locator("#result .chart-note")).to_have_text("27 psia")

    page.locator("details:has(> fieldset [name=offset]) > summary").click()
    expect(page.locator("#guide_figure_1")).to_contain_text("23.9")
    for name, reading in {"offset": "-6", "difference_0": "34", "difference_1": "73", "difference_2": "17"}.items():
        page.fill(f"[name={name}]", reading)
    expect(page.locator("#guide_slips")).to_contain_text("306.0 °F")
    page.fill("[name=difference_1]", "37")
    expect(page.locator("#guide_figure_3")).to_contain_text("342.0 °F")
    expect(page.locator("#guide_slips .finding")).to_have_count(0)
    expect(page.locator("#result")).to_contain_text("342.0 °F")
    assert_accessible(page)
    page.click("[name=submit]")
    page.wait_for_url(f"**{sample.get_absolute_url()}")

    page = open_page(supervisor)
    page.goto("/review/")
    assert_accessible(page)
    page.check("[name=approve]")
    page.check("[name=acknowledge]")
    page.fill("[name=password]", steps.PASSWORD)
    with page.expect_navigation():
        page.press("[name=password]", "Enter")
    certificate = Certificate.objects.get()
    page.goto(certificate.get_absolute_url())
    expect(page.locator("[data-figure='pressure_psia.0']")).to_contain_text("27 psia")
    (printed,) = steps.pages_of(steps.pdf_of(certificate))
    assert "27 psia" in printed
    assert "400 °F" in printed
