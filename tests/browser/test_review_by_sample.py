"""A sample of twenty tests, in review and on its own page."""

from playwright.sync_api import expect

from lab.models import User
from tests.fuels.analysis import whole_sample
from tests.steps import PASSWORD, new_sample, submitted

SCREEN = {"width": 1280, "height": 900}


def height(page):
    return page.evaluate("document.body.getBoundingClientRect().height")


def sign(page):
    page.fill("[name=password]", PASSWORD)
    with page.expect_navigation():
        page.press("[name=password]", "Enter")


def test_twenty_tests_fit_one_screen_and_one_line_goes_back_while_the_rest_are_signed(
    open_page, analyst, supervisor, customer, assert_accessible, settings
):
    settings.HAS_WORKER = True  # the PDF is not needed here
    sample, page = whole_sample(analyst, supervisor, customer), open_page(supervisor, viewport=SCREEN)
    for language in ("fa", "es", "en"):
        User.objects.update(language=language)
        page.goto(sample.get_absolute_url())
        assert height(page) < 2 * SCREEN["height"], language
        page.goto("/review/")
        assert height(page) <= SCREEN["height"], language
    assert_accessible(page)
    page.set_viewport_size({**SCREEN, "width": 768})
    assert page.evaluate("document.documentElement.scrollWidth") == 768
    page.set_viewport_size(SCREEN)

    def line(key):
        return page.locator(f"#test-{sample.tests.get(method_key=key).pk}")

    def keys_of(state):
        return sorted(sample.tests.filter(state=state).values_list("method_key", flat=True))

    expect(line("heat-estimate").get_by_text("ASTM D4052")).to_be_hidden()
    line("heat-estimate").get_by_role("button", name="Details").click()
    expect(line("heat-estimate").get_by_text("ASTM D4052")).to_be_visible()

    page.click("[data-tick-all]")
    expect(page.get_by_text("Failures are not ticked")).to_be_visible()
    line("fame").get_by_role("link", name="Return").click()
    page.fill("[name=reason]", "Run it again.")
    page.get_by_role("button", name="Return to the analyst").click()
    expect(page.locator("[data-count-ticked]")).to_have_text("18")
    sign(page)
    assert (keys_of("open"), keys_of("submitted"), len(keys_of("approved"))) == (["fame"], ["flash-point"], 18)

    line("flash-point").locator("[name=approve]").check()
    sign(page)
    assert keys_of("submitted") == ["flash-point"]
    page.get_by_label("I acknowledge this failure").check()
    sign(page)
    assert (keys_of("submitted"), sample.certificates.count()) == ([], 0)


def test_a_long_queue_fetches_details_and_history_as_they_are_unfolded(open_page, analyst, supervisor, customer):
    for _sample in range(4):
        submitted(analyst, new_sample(analyst, customer))
    page = open_page(supervisor, viewport=SCREEN)
    page.goto("/review/")
    first = page.locator("article.sheet").first
    expect(first.get_by_text("How this was calculated")).to_have_count(0)
    first.get_by_role("button", name="Details").click()
    first.get_by_text("How this was calculated").click()
    expect(first.locator("details[open] > :not(summary)").first).to_be_visible()
    first.get_by_role("button", name="History").click()
    expect(first.get_by_text("Submitted for review")).to_be_visible()
