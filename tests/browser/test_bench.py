"""A sample's results, from the keyboard alone."""

from playwright.sync_api import expect

from tests.steps import new_sample


def test_enter_leads_through_every_value_to_the_submit_button(open_page, analyst, customer, assert_accessible):
    keys = ("appearance", "density", "flash-point", "copper-strip", "viscosity-50", "ccai")
    sample, page = new_sample(analyst, customer, *keys, product="Heavy fuel oil"), open_page(analyst)
    page.goto(sample.get_absolute_url())
    page.get_by_role("link", name="Enter all results").click()
    expect(page.get_by_label("Appearance", exact=True)).to_be_focused()
    for text in ("op", "991", "6l"):
        page.keyboard.type(text)
        page.keyboard.press("Enter")
    expect(page.get_by_label("Flash point", exact=True)).to_have_attribute("aria-invalid", "true")
    page.keyboard.press("Shift+Enter")
    for text in ("61,3", "1b", "380"):
        page.keyboard.type(text)
        page.keyboard.press("Enter")
    expect(page.get_by_text("852", exact=True)).to_be_visible()
    assert_accessible(page)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    done = sample.tests.filter(state="submitted")
    assert [test.figures[0].value for test in done] == ["opaque", "991.0", "61.5", "1b", "380.0", "852"]
