"""A logger left running for 90 minutes, with a settling probe and an opened lid, to a certificate."""

from random import Random

from playwright.sync_api import expect

from lab import days
from standards.bomb.simulation import bucket_trace, lid_opened, settling
from tests.browser.test_calorimetry import figure, fill, press, save_run
from tests.calorimetry import steps
from tests.steps import PASSWORD, new_sample, pages_of, pdf_of

TRUE_MJ_KG = 45.6
# The simulated calorimeter has W = 10 000 J/°C. At its 27.9 °C, the heat is 0.008 MJ/kg below that at 25 °C.
RISE_C = (0.61 * (TRUE_MJ_KG - 0.008) * 1000 + 5 * 8) / 10000


def long_log():
    trace = bucket_trace(Random(90), rise_c=RISE_C, start_c=24.85, fired_min=13, length_min=90, interval_s=5)
    trace = lid_opened(settling(trace, -2.1, 0.5), 71, 0.3)
    return ("Time (s),Temperature (°C)\n" + "".join(f"{t * 60:.0f},{c:.3f}\n" for t, c in trace)).encode()


def test_a_spoiled_log_reaches_its_certificate_untouched(open_page, assert_accessible, analyst, supervisor, customer):
    calibration = steps.approved_calibration(analyst, supervisor, "isoperibol")
    steps.benzoic(analyst, calibration, 10000, steps.ago(1, 8))
    sample = new_sample(analyst, customer, "bomb-heat", product="Diesel", received_at=steps.ago(2))
    bench, desk = open_page(analyst), open_page(supervisor)
    bench.goto(sample.get_absolute_url())
    press(bench, "Enter results")
    fill(bench, sulfur="0", hydrogen="13.20")
    bench.check("[name=annex]")
    press(bench, "Add a run")
    bench.select_option("[name=wire]", "platinum")
    fill(bench, sample_g="0.61000", oxygen_mpa="3.04", titrant_ml="8.0", bucket_water_g="2000.05", room_c="24")
    fill(bench, fired_at=days.show_moment(steps.ago(1, 11)))
    with bench.expect_navigation():
        bench.set_input_files("[name=upload]", {"name": "log.csv", "mimeType": "text/csv", "buffer": long_log()})
    expect(bench.locator("#trace")).to_contain_text("1081 readings over 90 min")
    expect(bench.locator("#trace")).to_contain_text("Left out")
    assert_accessible(bench)
    move_the_end_and_back(bench)
    save_run(bench, 1)
    assert not {"start_min", "fired_min", "final_from_min", "end_min"} & sample.tests.get().bomb_runs.get().entry.keys()
    gross = figure(bench, "gross_mj_kg")
    assert abs(gross - TRUE_MJ_KG) < 0.05
    press(bench, "Submit for review")

    expect(bench.get_by_text("is submitted for review")).to_be_visible()
    desk.goto("/review/")
    fill(desk, password=PASSWORD)
    desk.press("[name=password]", "Enter")
    expect(desk.get_by_text("Tests approved and signed")).to_be_visible()
    text = " ".join(" ".join(pages_of(pdf_of(sample.certificates.get()))).split())
    for printed in (f"{gross:.3f}", "No deviation from the method", "had not yet settled", "lid had been opened"):
        assert printed in text


def move_the_end_and_back(page):
    """The window's end has a handle too. Beyond the opened lid it spoils the result; cleared, it is found again."""
    found = page.locator("[data-figure=rise_c] strong").inner_text()
    plot = page.locator("#trace .chart-plot").first
    plot.scroll_into_view_if_needed()
    start, end = (plot.locator(f"path[data-marker={name}]").bounding_box() for name in ("start_min", "end_min"))
    page.mouse.move(end["x"], end["y"] + end["height"] / 2)
    page.mouse.down()
    page.mouse.move(end["x"] + 1.7 * (end["x"] - start["x"]), end["y"] + end["height"] / 2, steps=4)
    page.mouse.up()
    assert float(page.input_value("[name=end_min]")) > 72
    expect(page.locator("#result")).to_contain_text("Readings of the final period lie up to")
    page.fill("[name=end_min]", "")
    expect(page.locator("[data-figure=rise_c] strong")).to_have_text(found)
