import time

from playwright.sync_api import expect

from lab.models import Test
from tests import steps


def test_an_idle_page_is_covered_and_saves_what_was_typed_after_logging_in_again(
    open_page, assert_accessible, analyst, customer, monkeypatch
):
    test = steps.new_sample(analyst, customer).tests.get()
    page = open_page(analyst)
    page.clock.install()
    page.goto(test.method.entry_url(test))
    page.get_by_text("Date, place and remarks").click()
    with page.expect_response("**/preview/"):
        page.get_by_label("Remarks").fill("Typed before lunch")
    page.wait_for_load_state("networkidle")

    real = time.time
    monkeypatch.setattr(time, "time", lambda: real() + 31 * 60)
    page.clock.fast_forward("31:00")
    cover = page.get_by_role("dialog", name="Log in again")
    expect(cover).to_be_visible()
    for _ in range(2):
        page.keyboard.press("Escape")
        expect(cover).to_be_visible()
    assert_accessible(page)

    cover.get_by_label("Password").fill("wrong")
    cover.get_by_role("button", name="Log in").click()
    expect(cover).to_contain_text("password is wrong")
    page.clock.fast_forward("00:02")
    cover.get_by_label("Password").fill(steps.PASSWORD)
    cover.get_by_role("button", name="Log in").click()
    expect(cover).to_be_hidden()
    with page.expect_navigation():
        page.get_by_role("button", name="Save draft").click()
    assert Test.objects.get().remarks == "Typed before lunch"


def test_the_browser_runs_no_script_that_is_written_into_a_page(open_page, analyst):
    page = open_page(analyst)
    page.goto("/")
    with page.expect_console_message(lambda message: "Content Security Policy" in message.text):
        page.evaluate("document.body.append(Object.assign(document.createElement('script'), {text: 'ran = true'}))")
    assert page.evaluate("window.ran") is None
    open_page.faults.clear()


def test_the_operations_pages_are_accessible(open_page, assert_accessible, administrator):
    page = open_page(administrator)
    for path in ("/history/", "/validation/", "/system/", "/users/", "/users/rules/", "/account/authenticator/"):
        assert page.goto(path).ok
        assert_accessible(page)
