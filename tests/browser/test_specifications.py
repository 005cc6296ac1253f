"""A limit is added, fails a figure as it is typed, and is not signed by “Tick all”."""

from playwright.sync_api import expect

from fuels.models import Specification
from fuels.services import specifications
from lab.models import Test
from tests.steps import PASSWORD, new_sample


def test_a_failure_from_the_editor_to_review(open_page, assert_accessible, analyst, supervisor, customer):
    desk = open_page(supervisor)
    desk.goto("/specifications/new/")
    desk.get_by_label("Name", exact=False).first.fill("Contract")
    desk.locator("[name=is_usual]").uncheck()
    desk.get_by_label("Result to limit").select_option("flash_point_c")
    desk.get_by_role("button", name="Add a limit").click()
    desk.locator("[name='flash_point_c.minimum_is']").select_option("above")
    assert_accessible(desk)
    desk.locator("[name='flash_point_c.minimum']").fill("55.0")
    desk.keyboard.press("Enter")
    expect(desk.get_by_role("row", name="Contract")).to_contain_text("above")

    sample = new_sample(analyst, customer, "flash-point")
    specifications.agree(analyst, sample.request, Specification.objects.get(name="Contract"))
    bench = open_page(analyst)
    bench.goto(f"/tests/{sample.tests.get().pk}/entry/")
    for typed, verdict in (("61.3", "Pass:"), ("55", "Fail:")):
        bench.locator("#entry [data-next-on-enter]").first.fill(typed)
        expect(bench.locator("#result")).to_contain_text(verdict)
    bench.get_by_role("button", name="Submit for review").click()
    expect(bench.locator("h1")).to_contain_text("Fail")

    desk.goto("/review/")
    desk.get_by_label("Tick all on this page").check()
    expect(desk.get_by_label("I acknowledge this failure")).not_to_be_checked()
    desk.locator("[name=approve]").check()
    desk.get_by_label("Your password, to sign").fill(PASSWORD)
    desk.get_by_role("button", name="Approve and sign").click()
    expect(desk.get_by_text("Acknowledge each failure")).to_be_visible()
    assert Test.objects.get().state == "submitted"
