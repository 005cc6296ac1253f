from playwright.sync_api import expect

from lab.methods import METHODS
from lab.models import Lab, Test


def test_a_test_of_two_results_is_defined_and_then_picked_by_keyboard(open_page, supervisor, assert_accessible):
    page = open_page(supervisor)
    page.goto("/catalogue/new/")
    page.fill("[name=name_en]", "Filter test")
    page.fill("[name=designations]", "In-house 7")
    page.click("#add-result")
    page.click("#add-result")
    page.locator("[data-remove-result]").nth(1).click()
    for name, typed in (("0-name_en", "Volume"), ("0-unit", "mL"), ("2-name_en", "Ratio"), ("2-step", "0.01")):
        page.fill(f"[name=results-{name}]", typed)
    page.fill("[name=results-2-formula]", "300 / volum")
    expect(page.locator("#id_results-2-formula_trial")).to_contain_text("Did you mean volume?")
    page.fill("[name=results-2-formula]", "300 / volume")
    page.fill("[name=results-0-possible_from]", "0")
    page.fill("[name=results-2-trial]", "<200")
    expect(page.locator("#id_results-2-formula_trial")).to_contain_text("volume = <200 mL → >1.50")
    assert_accessible(page)
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("link", name="Filter test")).to_be_visible()
    Lab.current()
    assert [quantity.name for quantity in METHODS["filter-test"].gives] == ["volume_ml", "ratio"]

    page.goto("/samples/new/")
    page.fill("[name=client_name]", "Test Refinery")
    page.select_option("[name=samples-0-product]", label="Diesel")
    for typed in ("filter test", "visc 50"):
        page.fill("#id_samples-0-tests", typed)
        page.keyboard.press("Enter")
    expect(page.locator("#samples .many-ticked")).to_have_text(
        "Estimated heat of combustion · Kinematic viscosity at 50 °C · Filter test"
    )
    assert_accessible(page)
    with page.expect_navigation():
        page.get_by_role("button", name="Register", exact=True).click()
    assert {test.method_key for test in Test.objects.all()} == {"heat-estimate", "viscosity-50", "filter-test"}
