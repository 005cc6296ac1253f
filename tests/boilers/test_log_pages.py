"""Logs on the page: what it asks, what a rate keeps of them, and importing again."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from boilers import entries
from boilers.services import setup
from lab import history, history_wording
from lab.models import Test
from lab.services import entry
from standards.findings import Refusal
from tests.boilers.logs import ANALYSER, CONTROL, FILES, SETUP, TIMES, log
from tests.boilers.steps import RATE, codes, current, new_test, sets_of


@pytest.fixture
def test(analyst, customer):
    test = new_test(analyst, customer, kind="hot-water", rated_kw="4000")
    setup.describe(analyst, test, {"fuel": SETUP["fuel"], "flow": "fuel_m3n_h"})
    return setup.save_rate(analyst, test, RATE, {"name": "High", "air_moisture_kg_kg": "0.008"})


@pytest.fixture
def browser(client, analyst):
    client.force_login(analyst)
    return client


def upload(browser, test, *given):
    contents = [
        log(one).encode() if isinstance(one, dict) else next(FILES.glob(f"{one}-*")).read_bytes() for one in given
    ]
    files = {
        name: SimpleUploadedFile(f"{name}.csv", one) for name, one in zip(("file", "second"), contents, strict=False)
    }
    return browser.get(browser.post(reverse("boilers:log_upload", args=[test.pk, RATE]), files).url)


def send(browser, page, **changes):
    """As a browser sends the page's form."""
    form = page.context["form"]
    shown = {field.html_name: field.value() for field in form if field.value() not in (None, False)}
    return browser.post(page.wsgi_request.get_full_path(), shown | page.context["answers"] | changes)


def take(browser, page, **changes):
    response = send(browser, page, **changes, **{"import": ""})
    assert response.status_code == 302, response.context.get("problem") or response.context.get("question")


def output_kw(test):
    return pytest.approx(current(test).results["rates"][0]["output_kw"], abs=3)


def test_two_candidates_are_asked_with_their_plots_and_the_answer_is_remembered(browser, test):
    page = upload(browser, test, "log06")
    assert [bool(choice["plot"]) for choice in page.context["choices"]] == [True, True]
    take(browser, browser.post(page.wsgi_request.path, {"column": page.context["choices"][1]["value"]}))
    assert (sets_of(test)[0]["flue_c"], current(test).entry["boundary"]) == ("131.0", "after-economiser")


def test_an_answer_serves_the_next_file_with_the_same_headers(browser, test):
    page = upload(browser, test, "log02b")
    take(browser, browser.post(page.wsgi_request.path, {"column": "E=flow:m3n"}))
    later = upload(browser, test, ANALYSER | {"Gas meter": [9000, 9040, 9080, 9120, 9160, 9200]})
    assert later.context["readings"]["means"][-1] == "240.00"
    assert "were used again" in later.text


def test_the_unit_follows_a_column_that_is_picked_by_hand(browser, test):
    page = upload(browser, test, CONTROL | {"Probe 7 (°F)": 392})
    page = send(browser, page, flue_c="1:F")
    assert page.context["form"]["flue_c_unit"].value() == "°F"
    take(browser, page)
    assert sets_of(test)[0]["flue_c"] == "200"


def test_a_working_volume_takes_the_state_at_the_meter(browser, test):
    page = browser.post(upload(browser, test, "log20").wsgi_request.path, {"column": "E=flow:m3_h"})
    assert "cannot be converted" in page.context["problem"]
    take(browser, page, meter_pressure_once="32.3", fuel_c_once="15")
    assert (sets_of(test)[0]["flue_c"], output_kw(test)) == ("181", 2760)
    assert "Working volume" in browser.get(reverse("boilers:rate", args=[test.pk, RATE])).text


@pytest.mark.parametrize(
    "given",
    [
        {"fuel_m3n_h_once": "316.5", "fuel_m3n_h_unit": "Sm³/h"},
        {"meter_start": "8200", "meter_end": "8450", "meter_unit": "m3n"},
    ],
)
def test_an_analysers_file_takes_its_flow_once(browser, test, given):
    page = upload(browser, test, "log01")
    assert "no column holds this" in page.context["problem"]
    take(browser, page, **given)
    assert (output_kw(test), "boiler.log.flow_given_once" in codes(test)) == (2760, True)


def test_a_flow_by_mass_is_brought_to_the_tests_unit(browser, test):
    take(browser, upload(browser, test, ANALYSER | {"Gas flow (kg/h)": 224.2}))
    assert float(sets_of(test)[0]["fuel_m3n_h"]) == pytest.approx(300, abs=0.2)


def test_another_days_log_is_a_deviation_until_the_date_agrees(browser, analyst, test):
    Test.objects.filter(pk=test.pk).update(tested_on=date(2026, 3, 20))
    take(browser, upload(browser, test, "log21"))
    assert "boiler.log.other_day" in [finding.code for finding in current(test).deviations]
    with entry.editing(analyst, current(test)) as edited:
        edited.tested_on = date(2026, 3, 4)
    assert "boiler.log.other_day" not in codes(test)


def test_the_steadiest_window_is_one_press_away(browser, test):
    warming = {name: [first, *CONTROL[name]] for name, first in zip(CONTROL, ("09:50", 120, 24, 5, 200), strict=True)}
    page = upload(browser, test, warming)
    assert page.context["steadiest"] == ["10:00", "10:50"]
    take(browser, send(browser, page, window="10:00|10:50"))
    assert [one["time"] for one in sets_of(test)] == TIMES


def test_a_log_with_no_times_that_has_grown_counts_nothing_twice(browser, test):
    untimed = {name: cells for name, cells in CONTROL.items() if name != "Time"}
    take(browser, upload(browser, test, untimed))
    take(browser, upload(browser, test, {name: [*cells, cells[0]] for name, cells in untimed.items()}))
    assert len(sets_of(test)) == 7


def test_a_grown_log_thinned_in_another_way_adds_only_what_is_new(browser, test):
    def dense(count):
        times = [f"10:{minute:02}" for minute in range(count)]
        return {"Time": times, "Flue °C": 181, "Air °C": 24, "O2 %": [20.9] + [3.5] * (count - 1), "Gas Nm3/h": 300}

    take(browser, upload(browser, test, dense(12)), every_s="300")
    take(browser, upload(browser, test, dense(16)), every_s="120")
    assert [one["time"] for one in sets_of(test)] == ["10:01", "10:06", "10:11", "10:13", "10:15"]
    assert codes(test).count("boiler.log.rinsed") == 1


def test_a_possible_set_point_is_asked_about_and_a_falling_load_is_kept_with_the_rate(browser, test):
    columns = {name: cells for name, cells in ANALYSER.items() if "O2" not in name}
    page = upload(browser, test, columns | {"O2 Vorgabe (%)": 3.5, "Load (%)": [70, 70, 70, 70, 60, 50]})
    assert (page.context["question"].code, bool(page.context["plot"])) == ("boiler.log.never_changes", True)
    page = browser.post(page.wsgi_request.path, {"column": page.context["choices"][0]["value"]})
    take(browser, page, fuel_m3n_h_once="300")
    assert "boiler.log.unsteady_load" in [finding.code for finding in current(test).deviations]


def test_the_history_names_a_logs_columns_in_words(browser, test):
    take(browser, upload(browser, test, "log02"))
    changes = history_wording.changes(history.of(test).first())
    text = " ".join(f"{one.label} {one.new}" for one in changes if "Logger file" in one.label)
    assert "Quantity Flow or meter" in text
    assert "Name Gas meter (Nm3)" in text
    assert [word for word in ("boiler.log", "steps", "sources", "First", "last") if word in text] == []


def test_a_heading_stays_text(browser, test):
    page = upload(browser, test, ANALYSER | {"<b>x</b> gas flow (Nm3/h)": 300})
    take(browser, page)
    for text in (page.text, browser.get(reverse("boilers:rate", args=[test.pk, RATE])).text):
        assert ("<b>x</b>" in text, "&lt;b&gt;x" in text) == (False, True)


@pytest.mark.parametrize(
    "finding",
    [
        {"level": "note", "code": "boiler.blowdown"},
        {"level": "note", "code": "boiler.log.rinsed", "values": {}},
        {"level": "note", "code": "boiler.log.rinsed", "values": {"rows": {"term": "nothing"}}},
    ],
)
def test_an_entry_holds_no_finding_that_cannot_be_worded(finding):
    with pytest.raises(Refusal) as refused:
        entries.cleaned({"rates": [{"name": "A", "logs": [{"name": "a.csv", "findings": [finding]}]}]})
    assert refused.value.field.startswith("rates[0].logs[0].findings[0]")
