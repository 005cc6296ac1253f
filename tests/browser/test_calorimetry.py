"""A new calorimeter, its series, a tape roll and a duplicate fuel run from uploaded traces, to a certificate."""

import re

from playwright.sync_api import expect

from lab import days
from tests.calorimetry.steps import ago, at, log_file
from tests.steps import PASSWORD, new_sample, pages_of, pdf_of

W_J_C = 10100
OTHER_J = 5 * 8 + 1.13 * 60  # 8 mL of titrant and 60 mm of iron wire


def press(page, name):
    page.get_by_role("link", name=name, exact=True).or_(page.get_by_role("button", name=name, exact=True)).last.click()


def fill(page, **values):
    for name, value in values.items():
        page.fill(f"[name={name}]", str(value))


def fill_run(page, heat_j, seed, **values):
    fill(page, oxygen_gauge_mpa="2.95", titrant_ml="8.0", wire_mm="60", bucket_water_g="2000.05", room_c="24", **values)
    content = log_file((heat_j + OTHER_J) / W_J_C, seed)
    with page.expect_navigation():
        page.set_input_files("[name=upload]", {"name": f"{seed}.csv", "mimeType": "text/csv", "buffer": content})
    expect(page.locator("#trace")).to_contain_text("a = 8.00")


def save_run(page, number):
    press(page, "Save the run")
    expect(page.get_by_text(f"Run {number} is saved.")).to_be_visible()


def figure(page, key):
    return float(page.locator(f"[data-figure={key}] strong").first.inner_text())


def test_from_a_new_calorimeter_to_a_certificate(open_page, assert_accessible, analyst, supervisor, customer):
    desk, bench = open_page(supervisor), open_page(analyst)
    desk.goto("/calorimetry/")
    press(desk, "Add a reference lot")
    fill(desk, name="BA-1", certified_j_g="26454")
    press(desk, "Save")
    press(desk, "Add a calorimeter")
    fill(desk, name="CAL-9", serial_number="4471", bomb="B1", bomb_volume_l="0,35", bucket="K1")
    press(desk, "Save")
    expect(desk.get_by_text("Still missing: 6.")).to_be_visible()

    bench.goto(desk.url)
    for i in range(6):
        press(bench, "Enter a benzoic acid run")
        fill_run(bench, 1.14 * 26454, i, benzoic_g="1.14000", fired_at=days.show_moment(ago(5 - i // 2, 9 + i % 2)))
        with at(ago(3, 12)):
            save_run(bench, i + 1)
    expect(bench.get_by_text("The series is complete.")).to_be_visible()
    assert abs(figure(bench, "energy_equivalent_j_c") - W_J_C) < 5
    assert_accessible(bench)

    desk.goto("/")
    desk.get_by_role("link", name="CAL-9").click()
    press(desk, "Approve the series")
    assert_accessible(desk)
    fill(desk, password=PASSWORD)
    with at(ago(2)):
        press(desk, "Approve and sign")
        expect(desk.get_by_text("W is valid.")).to_be_visible()

    bench.goto("/calorimetry/")
    assert_accessible(bench)
    press(bench, "Add a tape roll")
    fill(bench, name="T-1")
    press(bench, "Save")
    for i in range(3):
        press(bench, "Enter a tape run")
        fill_run(bench, 1.2 * 25100, 10 + i, tape_g="1.20000", fired_at=days.show_moment(ago(1, 9 + i)))
        save_run(bench, i + 1)
    assert abs(figure(bench, "tape_j_g") - 25100) < 15

    sample = new_sample(analyst, customer, "bomb-heat", product="Gasoline", received_at=ago(2))
    bench.goto(sample.get_absolute_url())
    press(bench, "Enter results")
    fill(bench, sulfur="0", hydrogen="14.00")
    bench.check("[name=annex]")
    for i in range(2):
        press(bench, "Add a run")
        fill(bench, oxygen_gauge_mpa="4.1")
        expect(bench.locator("#oxygen-warning")).to_contain_text("Do not fire")
        bench.select_option("[name=masses]", "weighings")
        bench.select_option("[name=roll]", label="T-1")
        weighings = {"cup_g": "10.00000", "taped_cup_g": "10.02000", "filled_cup_g": "10.66000"}
        fill_run(bench, 0.64 * 46400 + 0.02 * 25100, 20 + i, fired_at=days.show_moment(ago(1, 13 + i)), **weighings)
        expect(bench.locator("#oxygen-warning")).to_be_empty()
        if i:
            move_the_final_period(bench)
            assert_accessible(bench)
        save_run(bench, i + 1)
    expect(bench.locator("#result")).to_contain_text("The runs agree within the repeatability.")
    # The simulated heat is at 28 °C, which is 0.009 MJ/kg below that at 25 °C.
    gross = figure(bench, "gross_mj_kg")
    assert abs(gross - 46.409) < 0.025
    assert_accessible(bench)
    press(bench, "Submit for review")

    expect(bench.get_by_text("is submitted for review")).to_be_visible()
    desk.goto("/review/")
    fill(desk, password=PASSWORD)
    desk.press("[name=password]", "Enter")
    expect(desk.get_by_text("Tests approved and signed")).to_be_visible()
    first, annex = pages_of(pdf_of(sample.certificates.get()))
    for text in (f"{gross:.3f}", "CAL-9", "No deviation from the method"):
        assert text in first
    assert annex.count("a = 8.00") == 2


def move_the_final_period(page):
    """Dragged into the rise, c lowers the result; cleared, it is found again."""
    found = page.locator("[data-figure=rise_c] strong").inner_text()
    plot = page.locator("#trace .chart-plot").first
    plot.scroll_into_view_if_needed()
    a, c = (plot.locator(f"path[data-marker={name}]").bounding_box() for name in ("fired_min", "final_from_min"))
    page.mouse.move(c["x"], c["y"] + c["height"] / 2)
    page.mouse.down()
    page.mouse.move(a["x"] + (c["x"] - a["x"]) / 4, c["y"] + c["height"] / 2, steps=4)
    page.mouse.up()
    expect(page.locator("[name=final_from_min]")).to_have_value(re.compile(r"^10\.\d\d$"))
    expect(page.locator("#result")).to_contain_text("Readings of the final period lie up to")
    assert figure(page, "rise_c") < float(found)
    page.fill("[name=final_from_min]", "")
    expect(page.locator("[data-figure=rise_c] strong")).to_have_text(found)
