"""The calendar of the date fields."""

from datetime import UTC, date, datetime

import jdatetime
from playwright.sync_api import expect

from lab.models import Lab, Role
from lab.reading.dates import GREGORIAN_YEARS, JALALI_YEARS
from tests.steps import new_sample

# In Tehran it is already the next day: 1403/12/30, a leap day and a Thursday.
NOW = datetime(2025, 3, 19, 21, 0, tzinfo=UTC)
EPOCH = date(1970, 1, 1)


def test_picking_and_typing_in_both_calendars(analyst, customer, new_user, open_page, assert_accessible):
    sibling = new_sample(analyst, customer, "bomb-heat")
    Lab.objects.update(time_zone="Asia/Tehran")
    phone = {"viewport": {"width": 390, "height": 740}, "timezone_id": "America/Caracas"}
    page = open_page(new_user(Role.ANALYST, "persian", language="fa"), **phone)
    page.clock.set_fixed_time(NOW)
    page.goto("/samples/new/")
    due, calendar = page.locator("[name=due_on]"), page.get_by_role("dialog")

    for name, years, first in [
        ("jalali", JALALI_YEARS, lambda year, month: jdatetime.date(year, month, 1).togregorian()),
        ("gregorian", GREGORIAN_YEARS, lambda year, month: date(year, month, 1)),
    ]:
        months = [[year, month] for year in years for month in range(1, 13)]
        in_browser = page.evaluate(f"months => months.map(each => calendars.{name}.first(...each))", months)
        assert in_browser == [(first(*each) - EPOCH).days for each in months]
        assert page.evaluate(f"calendars.{name}.years") == [years[0], years[-1]]

    due.press_sequentially("۱۴۰۳/۱۲/۲۹")
    expect(calendar).to_have_count(0)
    due.press("Tab")
    expect(page.locator("[name=is_urgent]")).to_be_focused()
    due.press("ArrowDown")
    expect(calendar.get_by_role("gridcell", name="29 اسفند 1403")).to_be_focused()
    expect(calendar.locator("[aria-current=date]")).to_have_text("30")
    expect(calendar.get_by_role("columnheader").first).to_have_accessible_name("شنبه")
    expect(calendar.locator("tbody tr").nth(4).locator("td").nth(5)).to_have_text("30")
    expect(calendar).to_be_in_viewport(ratio=0.99)
    assert_accessible(page)
    for key in ("ArrowLeft", "ArrowLeft", "Enter"):
        page.keyboard.press(key)
    expect(due).to_have_value("1404/01/01")
    expect(due).to_be_focused()
    for key in ("ArrowDown", "ArrowRight", "Shift+PageDown", "Enter"):
        page.keyboard.press(key)
    expect(due).to_have_value("1404/12/29")
    for key in ("ArrowDown", "Backspace", "8"):
        page.keyboard.press(key)
    expect(due).to_have_value("1404/12/28")

    page = open_page(analyst)
    page.clock.set_fixed_time(NOW)
    page.goto(f"/requests/{sibling.request_id}/samples/new/")
    page.locator("#add-sample").click()
    added, calendar = page.locator("[data-sample]").nth(1), page.get_by_role("dialog")
    for product, ticked in (("Kerosene", "heat-estimate"), ("Diesel", "bomb-heat")):
        added.locator("[name$=-product]").select_option(label=product)
        expect(added.locator("[name$=-tests]:checked")).to_have_value(ticked)
    received, opener = added.locator("[name$=received_at]"), added.locator("[name$=received_at] + button")
    opener.click()
    expect(calendar.get_by_role("columnheader").first).to_have_accessible_name("Monday")
    calendar.get_by_role("button", name="Today").click()
    page.keyboard.type("08:15")
    expect(received).to_have_value("2025-03-20 08:15")
    opener.click()
    calendar.get_by_label("Year").select_option("2024")
    calendar.get_by_role("button", name="Previous month").click()
    calendar.get_by_role("gridcell", name="29 February 2024").click()
    expect(received).to_have_value("2024-02-29 08:15")
    for key in ("ArrowDown", "ArrowUp", "Escape"):
        page.keyboard.press(key)
    expect(calendar).to_have_count(0)
    expect(received).to_be_focused()
    expect(received).to_have_value("2024-02-29 08:15")

    # A date that is asked about gains a box, which must not shift what the next sample copies.
    added.locator("[name$=-sampling_place]").fill("Jetty")
    added.locator("[name$=-sampler]").fill("Inspector")
    with page.expect_navigation():  # until its scripts have run
        page.get_by_role("button", name="Register", exact=True).click()
    expect(page.get_by_label("This date is right")).to_be_visible()
    page.locator("#add-sample").click()
    for name, value in (("condition", ""), ("sampling_place", "Jetty"), ("sampler", "Inspector")):
        expect(page.locator(f"[name=samples-2-{name}]")).to_have_value(value)
    expect(page.locator("[name=samples-2-tests]:checked")).to_have_value("bomb-heat")
