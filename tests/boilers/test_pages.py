import re
import uuid

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from boilers.models import Boiler, BoilerTest
from boilers.services import readings, setup
from lab import cases
from lab.models import TestRequest
from lab.services import entry
from tests.boilers.steps import RATE, SET, current, new_test, sets_of, with_gas_case
from tests.steps import approved, pages_of, pdf_of

MARKUP = '<img src="file:///x"><b>'
LOG = "Time,Flue °C,Air °C,O2 %,Gas Nm3/h\n" + "".join(f"14:{m:02},180,25,4,300\n" for m in range(0, 60, 10))


@pytest.fixture
def browser(as_user, analyst):
    return as_user(analyst)


def resend(browser, url, changes=None, **more):
    """Post a page's form as it stands, but for the changes."""
    form = browser.get(url).context["form"]
    shown = {
        field.html_name: field.value() for field in form if field.value() is not None and field.value() is not False
    }
    return browser.post(url, shown | (changes or {}) | more)


def registration(customer, **changes):
    boiler = {"new-name": "B1", "new-site": "Yard", "new-kind": "steam", "new-rated_output_kw": "5200"}
    test = {"test-purpose": "new-plant", "test-condition": "tuned"}
    return {"client": customer.pk, "language": "en", "submission_key": uuid.uuid4(), **boiler, **test, **changes}


def test_a_double_click_registers_one_boiler_and_one_test(browser, customer):
    data = registration(customer)
    assert [browser.post(reverse("boilers:register"), data).status_code for _ in range(2)] == [302, 302]
    assert (Boiler.objects.count(), BoilerTest.objects.count()) == (1, 1)


def test_a_condensing_boiler_registers_nothing_and_keeps_the_typing(browser, customer):
    page = browser.post(reverse("boilers:register"), registration(customer, **{"new-condensing": "on"}))
    assert "outside the scope" in page.context["new"].errors["condensing"][0]
    assert ('value="Yard"' in page.text, TestRequest.objects.count()) == (True, 0)


def test_a_known_boiler_needs_no_details_again(browser, customer, blank_test):
    boiler = blank_test.item.specific.boiler
    assert "North yard" in browser.get(reverse("boilers:choices"), {"client": customer.pk}).text
    browser.post(reverse("boilers:register"), registration(customer, boiler=boiler.pk, **{"new-name": ""}))
    assert boiler.items.count() == 2


def test_the_fuel_form_stores_only_what_applies_to_the_fuel(browser, blank_test):
    typed = {"fuel.kind": "oil", "fuel.mass_pct.C+H": "۹۷", "fuel.mass_pct.S": "3,0", "fuel.net_mj_kg": "40.20"}
    hidden = {"fuel.volume_pct.CH4": "x", "fuel.density_kg_m3": "900"}
    assert resend(browser, reverse("boilers:fuel", args=[blank_test.pk]), typed | hidden).status_code == 302
    fuel = {"kind": "oil", "data_source": "customer", "mass_pct": {"C+H": "97", "S": "3.0"}, "net_mj_kg": "40.20"}
    assert current(blank_test).entry == {"fuel": fuel, "flow": "fuel_kg_h"}


@pytest.mark.parametrize(
    ("page", "typed", "field", "words"),
    [
        ("fuel", {"fuel.volume_pct.CH4": "80"}, "choose_route", "sums to 91.5"),
        ("fuel", {"fuel.net_mj_kg": "45100"}, "fuel.net_mj_kg", "Check the unit"),
        ("fuel", {"choose_flow_gas": "output_kw"}, "choose_relabel", "already entered"),
        ("rate_add", {"name": "High"}, "name", "already a firing rate"),
        ("rate_add", {"name": "Low", "barometric_kpa": "1013"}, "barometric_kpa", "50 to 110"),
        ("rate_add", {"name": "Low", "guarantee.efficiency_pct": "0.92"}, "guarantee.efficiency_pct", "not possible"),
        ("rate_add", {"name": "Low", "relative_humidity_pct": "40"}, "air_moisture_kg_kg", "not both"),
    ],
)
def test_impossible_input_is_refused_beside_its_field(browser, gas_test, page, typed, field, words):
    form = resend(browser, reverse(f"boilers:{page}", args=[gas_test.pk]), typed).context["form"]
    assert words in form.errors[field][0]
    assert current(gas_test).entry == gas_test.entry


def test_saving_the_forms_untouched_changes_no_result(browser, gas_test):
    for name, *rate in (["fuel"], ["instruments"], ["rate_edit", RATE], ["test"]):
        assert resend(browser, reverse(f"boilers:{name}", args=[gas_test.pk, *rate])).status_code == 302
    assert current(gas_test).results == gas_test.results


def test_a_waste_heat_boiler_is_entered_by_volume(browser, analyst, customer):
    test = new_test(analyst, customer, "waste-heat", "4000")
    gas = {"gas_volume_pct.N2": "80", "gas_volume_pct.O2": "10", "gas_volume_pct.CO2": "10", "flow": "gas_m3n_h"}
    resend(browser, reverse("boilers:fuel", args=[test.pk]), gas, medium="hot_water")
    url = resend(browser, reverse("boilers:rate_add", args=[test.pk])).url
    resend(browser, url, time="1030", inlet_c="440", outlet_c="200", gas_m3n_h="22414", flow_c="90", return_c="70")
    (rate,) = current(test).results["rates"]
    assert (rate["working"]["gas_kg_h"], sets_of(test)[0]["time"]) == (pytest.approx(30_011.55), "10:30")
    assert rate["reported"]["hot_water"]["flow_kg_h"] in browser.get(url).text


def test_the_last_tests_instruments_are_offered(browser, analyst, customer, gas_test, instruments):
    form = browser.get(reverse("boilers:instruments", args=[new_test(analyst, customer).pk])).context["form"]
    assert form["instruments.analyser"].value() == instruments["analyser"]


def test_the_steady_state_shows_while_the_result_waits_for_the_fuel(browser, analyst, blank_test):
    setup.save_rate(analyst, blank_test, RATE, {"name": "High"})
    readings.save_set(analyst, blank_test, RATE, RATE, SET)
    page = browser.get(reverse("boilers:rate", args=[blank_test.pk, RATE])).text
    assert "Steady so far: 1 of 6 sets" in page
    assert "The fuel is not described yet." in page
    assert (
        reverse("boilers:fuel", args=[blank_test.pk]) in browser.get(reverse("boilers:test", args=[blank_test.pk])).text
    )


def test_a_locked_test_leads_away_and_refuses_a_set(browser, analyst, gas_test):
    entry.submit(analyst, gas_test)
    url = reverse("boilers:rate", args=[gas_test.pk, RATE])
    assert browser.get(url).url == gas_test.item.get_absolute_url()
    answer = browser.post(url, SET | {"key": "bbbbbbbb", "revision": 0}, headers={"HX-Request": "true"}).json()
    assert ("locked" in answer["errors"]["__all__"][0], len(sets_of(gas_test))) == (True, 6)


def pasted(browser, test, table):
    return browser.post(reverse("boilers:log_upload", args=[test.pk, RATE]), {"pasted": table})


def test_a_log_imported_twice_doubles_nothing_and_its_original_is_kept(browser, gas_test):
    for _ in range(2):
        assert resend(browser, pasted(browser, gas_test, LOG).url, every_s="", **{"import": ""}).status_code == 302
    assert [one["time"] for one in sets_of(gas_test)[5:8]] == ["10:50", "14:00", "14:10"]
    assert len(sets_of(gas_test)) == 12
    (kept,) = gas_test.item.specific.logger_files.all()
    assert browser.get(reverse("boilers:log_download", args=[kept.pk])).content.decode("utf-8-sig") == LOG


def test_a_log_that_has_grown_adds_only_its_new_rows_and_undoes_no_correction(browser, analyst, gas_test):
    resend(browser, pasted(browser, gas_test, LOG).url, every_s="", replace="on", **{"import": ""})
    first = sets_of(gas_test)[0]
    readings.save_set(analyst, gas_test, RATE, first["key"], SET | {"time": "14:00"}, first["revision"])
    grown = LOG.rstrip() + "\n" + LOG.splitlines()[1].replace("14:00", "15:00")
    resend(browser, pasted(browser, gas_test, grown).url, every_s="", **{"import": ""})
    assert [one["time"] for one in sets_of(gas_test)] == [*(f"14:{tens}0" for tens in range(6)), "15:00"]
    assert sets_of(gas_test)[0]["flue_c"] == SET["flue_c"]


def test_thinning_hides_no_unsteady_row(browser, gas_test):
    rows = "".join(f"\n14:{s // 60:02}:{s % 60:02},{230 if 1805 < s < 1810 else 180},25,4,300" for s in range(3600))
    url = pasted(browser, gas_test, LOG.splitlines()[0] + rows).url
    assert "4 of its rows lay outside" in browser.get(url).text
    resend(browser, url, every_s="60", replace="on", **{"import": ""})
    assert [finding.code for finding in current(gas_test).deviations] == ["boiler.unsteady_log"]


def test_a_window_of_a_log_replaces_the_sets(browser, gas_test):
    url = pasted(browser, gas_test, LOG).url
    resend(browser, url, start="14:10", end="14:30", every_s="", replace="on", **{"import": ""})
    assert [one["time"] for one in sets_of(gas_test)] == ["14:10", "14:20", "14:30"]


def test_a_log_in_working_cubic_metres_is_not_taken_for_normal_ones(browser, gas_test):
    url = pasted(browser, gas_test, LOG.replace("Nm3/h", "m3/h")).url
    page = resend(browser, url, every_s="", **{"import": ""})
    assert "cannot be converted" in page.context["form"].errors["fuel_m3n_h"][0]


def test_an_ambiguous_log_asks_and_then_reads_on(browser, gas_test):
    url = pasted(browser, gas_test, re.sub("(?m)^14", "03/04/2026 14", LOG)).url
    assert browser.get(url).context["question"].field == "date_order"
    assert browser.post(url, {"date_order": "day-first"}).context["count"] == 6


def test_a_dense_log_is_thinned_and_too_many_sets_are_refused(browser, gas_test):
    rows = "".join(f"\n14:{s // 60:02}:{s % 60:02},180,25,4,300" for s in range(3600))
    url = pasted(browser, gas_test, LOG.splitlines()[0] + rows).url
    assert browser.get(url).context["count"] == 60
    assert "at most 200" in resend(browser, url, every_s="", **{"import": ""}).context["problem"]


@pytest.mark.parametrize(
    "case", [c for c in cases.load("boiler-efficiency") if "expected" in c], ids=lambda c: c["name"]
)
def test_every_worked_case_shows_its_account(browser, analyst, customer, case):
    given = case["input"]
    rate = {name: given[name] for name in ("readings", "air_moisture_kg_kg", "residues") if name in given}
    test = new_test(analyst, customer, rated_kw=given["rated_output_kw"])
    entry.enter(analyst, test, {"fuel": given["fuel"], "rates": [{"name": "A", **rate}]})
    page = browser.get(reverse("boilers:test", args=[test.pk])).text
    for basis in ("net", "gross"):
        expected = case["expected"][basis]
        assert f">{expected['input_kw']:.1f}<" in page
        assert f"= {expected['efficiency_pct']:.3f} % ≈ {expected['efficiency_pct']:.1f} %" in page


def test_the_report_holds_every_part_and_users_text_stays_text(browser, analyst, supervisor, customer, instruments):
    test = with_gas_case(analyst, new_test(analyst, customer, name=MARKUP), instruments, name=MARKUP)
    setup.save_rate(analyst, test, "bbbbbbbb", {"name": "Low", "air_moisture_kg_kg": "0.0045"})
    readings.save_set(analyst, test, "bbbbbbbb", "bbbbbbbb", SET | {"fuel_m3n_h": "150"})
    readings.strike_out(analyst, test, RATE, "00000002", MARKUP)
    pages = [reverse("boilers:rate", args=[test.pk, RATE]), test.item.get_absolute_url(), reverse("boilers:items")]
    assert [url for url in pages if '<img src="file' in browser.get(url).text] == []
    approved(supervisor, entry.submit(analyst, test))
    text = " ".join(pages_of(pdf_of(test.item.certificates.get()))[1:])
    parts = ("Boiler", "Fuel", "Instruments", "Readings", MARKUP, "Steady state", "Heat account", "Heat flow")
    parts += ("Uncertainty budget", "Efficiency against load", "Deviations", "At least six", "Signatures")
    assert re.search(".*".join(map(re.escape, parts)), text)


def test_a_boilers_page_plots_only_approved_tests(browser, analyst, supervisor, gas_test):
    url = gas_test.item.specific.boiler.get_absolute_url()
    assert browser.get(url).context["chart"] is None
    approved(supervisor, entry.submit(analyst, gas_test))
    assert [layer["data"][0][1] for layer in browser.get(url).context["chart"]["layers"][::2]] == [93.5, 84.1]


def test_the_lists_export_their_figures(browser, gas_test):
    def exported(name):
        return b"".join(browser.get(f"/exports/{name}.csv")).decode("utf-8-sig").splitlines()[1]

    assert exported("boiler-tests").endswith("57,2964.5,93.5,84.1,")
    assert "Steam boiler,5200" in exported("boilers")


def test_boilers_are_found_by_their_client(browser, blank_test):
    assert [len(browser.get(reverse("boilers:boilers"), {"q": q}).context["rows"]) for q in ("refinery", "mill")] == [
        1,
        0,
    ]


@pytest.mark.parametrize("page", ["boilers:boilers", "boilers:items"])
def test_lists_take_no_more_queries_for_more_rows(browser, analyst, customer, gas_test, instruments, page):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            browser.get(reverse(page))
        return len(captured)

    queries()
    few = queries()
    with_gas_case(analyst, new_test(analyst, customer), instruments)
    assert queries() == few
