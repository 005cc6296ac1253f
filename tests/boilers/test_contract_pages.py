"""The contract, the test's conduct and the wider scope, from the pages to the signed report."""

import re
from decimal import Decimal
from io import BytesIO

import pytest
from django.template.loader import render_to_string
from django.urls import reverse
from pypdf import PdfReader

from boilers.models import Boiler
from boilers.services import readings, setup
from lab.models import Instrument
from lab.services import entry
from lab.services.instruments import save_instrument
from lab.wording import word
from standards.findings import Refusal
from tests.boilers.steps import GAS_CASE, RATE, SET, codes, current, new_test, sets_of
from tests.boilers.test_pages import registration, resend
from tests.boilers.test_scope import FILES
from tests.steps import approved, pages_of, pdf_of


@pytest.fixture
def browser(as_user, analyst):
    return as_user(analyst)


def url(name, test, *more):
    return reverse(f"boilers:{name}", args=[test.pk, *more])


def entered(analyst, test, given, **fields):
    rate = {name: given[name] for name in ("readings", "air_moisture_kg_kg", "residues") if name in given}
    return entry.enter(analyst, test, {"fuel": given["fuel"], "rates": [{"name": "A", **rate}], **fields})


def report_of(analyst, supervisor, test):
    approved(supervisor, entry.submit(analyst, current(test)))
    return pdf_of(test.item.certificates.get())


def test_the_page_asks_which_gas_it_is_before_using_the_correlation(browser, analyst, customer):
    test = entered(analyst, new_test(analyst, customer, rated_kw="4000"), FILES[1])
    assert list(resend(browser, url("fuel", test)).context["form"].errors) == ["fuel.gas"]
    resend(browser, url("fuel", test), {"fuel.gas": "propane"})
    assert current(test).figures[1].value == "83.6"


def test_a_rating_is_kept_and_shown_as_it_was_written(browser, customer):
    typed = {"new-rated_output_kw": "3,000,000", "new-rated_output_unit": "kcal_h"}
    browser.post(reverse("boilers:register"), registration(customer, **typed))
    edit = reverse("boilers:boiler_edit", args=[Boiler.objects.get().pk])
    assert resend(browser, edit).status_code == 302
    boiler = Boiler.objects.get()
    assert (boiler.rated_output_kw, boiler.rating) == (Decimal(3489), "3000000 kcal/h = 3489 kW")


def test_each_term_of_the_contract_has_its_verdict_in_the_report(browser, analyst, supervisor, gas_test):
    terms = {"guarantee.efficiency_pct": "93", "guarantee.load_pct": "60", "choose_output": "4,8", "choose_unit": "t_h"}
    for typed in (terms, {}):  # saving it again changes nothing
        assert resend(browser, url("rate_edit", gas_test, RATE), typed).status_code == 302
    first, *annex = pages_of(report_of(analyst, supervisor, gas_test))
    assert "Net efficiency (%) 93 93.5 +0.5 ±0.5 Guarantee met" in first
    # 2964.5 kW / (2777.1 − 440.9) kJ/kg
    assert "Steam flow (t/h) 4.8 4.57 −0.23 0 % Guarantee not met" in first
    assert "Agreed load (%) 60 57 −3 ±5 At the agreed load" in first
    assert re.search("It covers: Flue gas temp.*radiation loss of .?0.61.*Not covered: Calorific.*Sampling", first)
    assert re.search("After the economiser.*Not confirmed: Water treated", first)
    assert "Witness for the buyer Witness for the supplier" in annex[-1]


def test_a_guarantee_in_the_wrong_unit_is_refused_beside_its_field(browser, gas_test):
    form = resend(browser, url("rate_edit", gas_test, RATE), choose_output="4.5").context["form"]
    assert "Check the unit" in form.errors["choose_output"][0]


def test_confirmations_bands_and_uncertainties_reach_the_result(browser, gas_test):
    typed = {"water_level_steady": "False", "water_treatment_confirmed": "True", "bands.flow_rel_pct": "0.2"}
    for changes in (typed | {"uncertainties.radiation_rel_pct": "50"}, {}):
        assert resend(browser, url("instruments", gas_test), changes).status_code == 302
    assert codes(gas_test) == ["boiler.unsteady_plant", "boiler.water_level_unsteady"]
    assert current(gas_test).results["rates"][0]["uncertainty"]["covers"][0] == "radiation_rel_pct"
    page = browser.get(url("test", gas_test)).text
    assert ("The parties" in page, "leaves out the radiation" in page) == (True, False)
    assert (
        "bands.water_c" in resend(browser, url("instruments", gas_test), {"bands.water_c": "0"}).context["form"].errors
    )


def test_a_traverse_is_typed_as_its_points(browser, analyst, gas_test):
    setup.describe(analyst, gas_test, {"sampling": "traverse"})
    page = url("rate", gas_test, RATE)
    assert resend(browser, page, SET | {"flue_c": "150 152,5; ۱۵۳"}).status_code == 302
    last = sets_of(gas_test)[-1]
    assert (last["flue_c"], last["traverse"]) == ("151.83", {"flue_c": ["150", "152.5", "153"]})
    assert resend(browser, f"{page}?set={last['key']}").status_code == 302
    assert (sets_of(gas_test)[-1], codes(gas_test)) == (last, [])


def test_an_analyser_with_no_calibration_on_record_is_a_deviation(supervisor, gas_test, instruments):
    save_instrument(supervisor, Instrument.objects.get(pk=instruments["analyser"]), {"calibration_certificate": ""})
    assert codes(gas_test) == ["boiler.no_calibration"]


def test_the_pressure_alone_shows_a_flue_colder_than_the_boiler(analyst, blank_test):
    given = GAS_CASE | {"readings": [one | {"pressure_bar": 9} for one in GAS_CASE["readings"]]}
    assert "boiler.colder_than_boiler" in codes(entered(analyst, blank_test, given))


def test_a_check_of_combustion_goes_to_a_report_without_an_efficiency(browser, analyst, supervisor, customer):
    test = entered(analyst, new_test(analyst, customer), FILES[5])
    assert resend(browser, url("fuel", test)).status_code == 302
    page = url("rate", test, current(test).entry["rates"][0]["key"])
    assert resend(browser, page, flue_c="200", air_c="25", o2_pct="3").status_code == 302
    first = pages_of(report_of(analyst, supervisor, test))[0]
    assert ("Flue loss, net 8.16" in first, "Net efficiency" in first) == (True, False)
    others = [reverse("boilers:items"), test.item.specific.boiler.get_absolute_url(), test.item.get_absolute_url()]
    assert [browser.get(one).status_code for one in others] == [200] * 3
    assert test.item.number in b"".join(browser.get("/exports/boiler-tests.csv")).decode()


def test_a_set_needs_its_flow_where_the_test_has_a_meter(analyst, gas_test):
    with pytest.raises(Refusal, match="needs_fuel_or_output"):
        readings.save_set(analyst, gas_test, RATE, "bbbbbbbb", SET | {"fuel_m3n_h": None})


@pytest.mark.parametrize(
    ("number", "kind", "fields", "shown"),
    [
        (6, "hot-water", {}, "85.9"),
        (7, "thermal-oil", {"oil_specific_heat_kj_kg_k": "2.5"}, "Flow of thermal oil"),
        (8, "steam", {}, "i-C₄H₁₀"),
        (9, "steam", {}, "90.5"),
    ],
)
def test_the_wider_scope_shows_and_survives_its_forms(browser, analyst, customer, number, kind, fields, shown):
    test = entered(analyst, new_test(analyst, customer, kind, "4000"), FILES[number], **fields)
    for page in (url("fuel", test), url("instruments", test), url("rate_edit", test, test.entry["rates"][0]["key"])):
        assert resend(browser, page).status_code == 302
    assert current(test).results == test.results
    assert shown in browser.get(url("test", test)).text


def test_a_hot_water_boiler_is_never_taken_for_a_thermal_oil_heater(analyst, customer):
    given = FILES[7] | {"readings": [one | {"pressure_bar": 3} for one in FILES[7]["readings"]]}
    with pytest.raises(Refusal, match="not_water"):
        entered(analyst, new_test(analyst, customer, "hot-water", "4000"), given)


def test_results_stored_without_the_newer_fields_still_show(gas_test):
    (rate,) = gas_test.results["rates"]
    for holder in (rate, rate["reported"]):
        del holder["uncertainty"]["covers"], holder["uncertainty"]["not_stated"]
        bands = holder["steady_state"]["bands"]
        holder["steady_state"]["bands"] = {name: bands[name] for name in ("flue_c", "o2_pct")}
        del bands["flue_c"]["median"], bands["o2_pct"]["median"]
    assert "radiation loss" in gas_test.method.details(gas_test.inputs, gas_test.results)["uncertainty_line"]


def test_a_report_of_eight_rates_from_a_historian_stays_on_the_page(analyst, supervisor, customer, instruments):
    level = {"flue_c": 230, "air_c": 25, "o2_pct": 3, "co2_pct": 10, "co_ppm": 20, "fuel_m3n_h": 400, "fuel_c": 15}
    level |= {"output_kw": 3650, "pressure_bar": 10, "feedwater_c": 103, "steam_c": 210}
    sets = [{"time": f"10:{i}0:00", **{name: v + i / 70 for name, v in level.items()}} for i in range(6)]
    terms = {"efficiency_pct": 90, "basis": "net", "output_kcal_h": 3_000_000, "load_pct": 70}
    rates = [
        {"name": f"Firing rate number {n} of eight", "air_moisture_kg_kg": 0.008, "guarantee": terms, "readings": sets}
        for n in range(8)
    ]
    fuel = GAS_CASE["fuel"] | {"specific_heat_kj_kg_k": 2.2}
    test = entry.enter(analyst, new_test(analyst, customer), {"fuel": fuel, "instruments": instruments, "rates": rates})
    pages = PdfReader(BytesIO(report_of(analyst, supervisor, test))).pages[:5]
    text = " ".join(page.extract_text() for page in pages)
    assert ("230.01 " in text, "230.014" in text) == (True, False)
    for page in pages:
        starts = []
        page.extract_text(
            visitor_text=lambda text, cm, tm, *_, to=starts: text.strip() and to.append(tm[4] * cm[0] + cm[4])
        )
        assert 20 < min(starts) < max(starts) < page.mediabox.width - 40


def test_a_latin_tag_keeps_its_own_direction_in_a_persian_report():
    rows = [{"column": "B", "heading": heading} for heading in ("B2.AT205.O2 (%)", "دمای هوا")]
    html = render_to_string("boilers/report/_sources.html", {"logs": [{"rows": rows}]})
    assert re.findall('<td dir="(...)">', html) == ["ltr", "rtl"]


def test_a_slip_in_one_of_two_rates_is_worded_under_its_name(analyst, gas_test):
    setup.save_rate(analyst, gas_test, "bbbbbbbb", {"name": "Low", "air_moisture_kg_kg": "0.0045"})
    test = readings.save_set(analyst, gas_test, "bbbbbbbb", "bbbbbbbb", SET | {"air_c": "86"})
    assert re.fullmatch(r"\[.Low.] Combustion air: 86 °C .* Was it read in °F\?", word(test.deviations[-1]))
