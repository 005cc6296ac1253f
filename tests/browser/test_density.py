from playwright.sync_api import expect

from tests.steps import new_sample


def test_an_observed_density_is_converted_as_it_is_typed(open_page, analyst, customer, assert_accessible):
    test = new_sample(analyst, customer, product="Gasoline").tests.get()
    page = open_page(analyst)
    page.goto(f"/tests/{test.pk}/entry/")
    for name, value in {"density": "738.9", "sulfur": "0", "water": "0", "ash": "0"}.items():
        page.fill(f"[name={name}]", value)
    page.get_by_text("Density read at another temperature").click()
    page.fill("[name=density_temperature]", "22.3")
    expect(page.locator("label[for=id_density]")).to_have_text("Observed density")
    expect(page.get_by_text("which is 745.5 kg/m³ at 15 °C")).to_be_visible()
    assert_accessible(page)

    page = open_page(analyst)
    page.goto("/samples/worksheet/")
    expect(page.locator(f"[name=density_temperature-{test.item_id}]")).to_be_hidden()
    page.select_option("[name=density_temperature_unit]", "f")
    page.focus(f"[name=density-{test.item_id}]")
    for value in ("738.9", "72.14", "0", "0", "0"):
        page.keyboard.type(value)
        page.keyboard.press("ArrowRight")
    expect(page.locator(f"#result-{test.item_id}")).to_contain_text("745.5")
    assert_accessible(page)
