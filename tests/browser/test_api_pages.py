from playwright.sync_api import expect

from tests.steps import PASSWORD


def test_a_token_is_made_and_tried_in_the_reference(open_page, assert_accessible, analyst):
    page = open_page(analyst)
    page.goto("/account/tokens/")
    page.fill("[name=name]", "Densimeter")
    page.fill("[name=password]", PASSWORD)
    page.get_by_role("button", name="Create a token").click()
    secret = page.locator("#secret").input_value()
    assert_accessible(page)

    page.get_by_role("link", name="API reference").click()
    page.get_by_role("button", name="Authorize", exact=True).click()
    page.locator(".modal-ux input").fill(secret)
    page.locator(".modal-ux button.authorize").click()
    page.locator(".modal-ux .btn-done").click()
    page.locator("#operations-registers-get_me .opblock-summary-control").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("The Analyst")
