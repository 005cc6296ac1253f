from playwright.sync_api import expect

from lab.models import Lab


def test_the_settings_follow_the_typing(open_page, administrator, assert_accessible):
    page = open_page(administrator)
    page.goto("/settings/numbers/")
    page.fill("[name=S-pattern]", "FL/{n:4}")
    expect(page.locator("#next-S")).to_contain_text("Without the year")
    page.select_option("[name=S-restart]", "never")
    page.fill("[name=S-last]", "417")
    expect(page.locator("#next-S")).to_have_text("Next number: FL/0418")
    assert_accessible(page)

    with page.expect_navigation():  # until its scripts have run
        page.get_by_role("link", name="Certificate form").click()
    picture = page.locator("#specimen img")
    before = picture.get_attribute("src")
    page.fill("[name=form_code]", "F-12")
    expect(picture).not_to_have_attribute("src", before)
    assert Lab.current().form_code == ""
    assert_accessible(page)
