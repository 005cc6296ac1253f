"""From twenty imported flash points to a drift that holds a client's result, and on to the assessor's report."""

from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from lab.models import Instrument, Test
from lab.services import records
from tests.browser.test_journey import fill, press
from tests.quality.conftest import TWENTY
from tests.steps import PASSWORD, new_sample, pages_of


def test_a_drift_is_caught_investigated_and_reported(open_page, assert_accessible, analyst, supervisor, customer):
    records.create(supervisor, Instrument(kind="other", name="Closed cup", serial_number="PM-1"))
    desk = open_page(supervisor)
    desk.goto("/quality/materials/new/")
    fill(desk, name="Control diesel", lot="D-1")
    press(desk, "Save")
    desk.select_option("[name=quantity]", "flash-point.flash_point_c")
    desk.select_option("[name=instrument]", label="Closed cup · PM-1")
    press(desk, "Save")
    desk.get_by_role("link", name="Import past results").click()
    rows = (f"{timezone.localdate() - timedelta(days=25 - at)},{value}\n" for at, value in enumerate(TWENTY))
    sheet = f"Date,Flash point (°C)\n{''.join(rows)}".encode()
    desk.set_input_files("[name=file]", {"name": "past.csv", "mimeType": "text/csv", "buffer": sheet})
    press(desk, "Continue")
    press(desk, "Import these results")
    desk.get_by_role("link", name="New baseline").click()
    expect(desk.locator("main")).to_contain_text("59.286 – 64.634")
    press(desk, "Accept and freeze the limits")
    expect(desk.locator("main")).to_contain_text("its limits are frozen")
    assert_accessible(desk)

    sample = new_sample(analyst, customer, "flash-point")
    bench = open_page(analyst)
    bench.goto("/samples/worksheet/?test=flash-point")
    line, control = bench.locator("form[action$='/record/']"), bench.get_by_label("Control result")
    bench.fill(f"[name=t{sample.tests.get().pk}-value]", "63.5")
    # The EWMA goes 62.58, 63.15 and 63.69, against 63.30. No result is itself beyond its limits.
    for value in ("63.5", "64.0"):
        control.fill(value)
        control.press("Enter")
        expect(line).to_contain_text(f"Control recorded: {value}")
    control.fill("64,5")
    expect(line).to_contain_text("Out of control +2.9 σ")
    control.press("Enter")
    expect(line).to_contain_text("QI-")
    bench.get_by_label("Instrument").select_option(label="Closed cup · PM-1")
    with bench.expect_navigation():
        press(bench, "Save and submit the ticked rows")

    desk.goto("/review/")
    expect(desk.locator("main")).to_contain_text("Held: A control of this test failed")
    desk.evaluate("document.querySelector('[name=approve]').checked = true")
    fill(desk, password=PASSWORD)
    with desk.expect_navigation():
        desk.evaluate("document.querySelector('[name=approve]').form.submit()")
    expect(desk.get_by_role("alert")).to_contain_text("is held by investigation")

    desk.goto("/")
    desk.get_by_role("link", name="QI-").click()
    expect(desk.get_by_role("row", name=sample.number)).to_contain_text("63.5 °C")
    desk.get_by_role("link", name="Close the investigation").click()
    fill(desk, cause="Worn shutter", action="Replaced, and the sample tested again")
    press(desk, "Close the investigation")
    expect(desk.locator("main")).to_contain_text("Investigation closed")
    desk.goto("/review/")
    fill(desk, password=PASSWORD)
    with desk.expect_navigation():
        press(desk, "Approve and sign")
    assert Test.objects.get().state == Test.State.APPROVED

    desk.goto("/quality/reports/new/")
    fill(desk, password=PASSWORD)
    press(desk, "Sign the report")
    link = desk.get_by_role("link", name="Open the PDF")
    expect(link).to_be_visible(timeout=60_000)
    text = " ".join(pages_of(desk.request.get(link.get_attribute("href")).body()))
    assert all(each in text for each in ("59.286 – 64.634", "Worn shutter", sample.number, "the EWMA is beyond"))
