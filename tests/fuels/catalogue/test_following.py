"""Formulas that take other tests' results, and the properties that are typed once."""

import pytest
from django.urls import reverse

from fuels.models import Product
from fuels.services.batch import NewSample, register_samples
from fuels.services.properties import read_given, set_properties
from lab.errors import Refused
from lab.models import Test
from lab.reading.inputs import Inputs
from lab.services import entry, requests, review
from labsite.operations.verifying import results as verifying
from labsite.operations.verifying.report import Report
from standards.findings import Refusal
from tests.steps import DIESEL, approved

DYNAMIC = {"unit": "mPa·s", "step": "0.001", "formula": "viscosity_40 * density / 1000"}


def test_a_formula_follows_reported_results_in_any_order(define, bench, supervisor):
    define("dynamic", DYNAMIC)
    define("doubled", {"step": "0.01", "formula": "2 * dynamic"})
    sample = bench("doubled", "dynamic", "viscosity-40", "density")
    sample.enter("viscosity-40", "2.84567")
    with pytest.raises(Refusal) as waiting:
        sample.submit("dynamic")
    assert waiting.value.values["name"]["en"] == "Density at 15 °C"
    sample.enter("density", "845.34")
    # 2.846 × 845.3, and not 2.84567 × 845.34, which would be 2.40556.
    assert sample.test("dynamic").results["results"]["dynamic"]["value"] == "2.4057238"
    assert sample.shown("doubled") == {"doubled": "4.81"}

    sample.submit("dynamic")
    approved(supervisor, sample.submit("doubled"))
    approved(supervisor, sample.submit("density"))
    assert (sample.test("dynamic").state, sample.test("doubled").changed_basis) == ("submitted", "")
    sample.enter("viscosity-40", "3")
    assert (sample.test("dynamic").state, sample.shown("dynamic")) == ("open", {"dynamic_mpa_s": "2.536"})
    doubled = sample.test("doubled")
    assert (doubled.changed_basis, sample.shown("doubled")) == ("cause.result_changed", {"doubled": "4.81"})

    review.keep_result(supervisor, doubled, "Agreed with the client")
    approved(supervisor, sample.submit("viscosity-40"), sample.submit("dynamic"))
    assert sample.test("doubled").changed_basis == ""


def test_a_cancelled_source_leaves_no_result(define, bench, analyst):
    define("fahrenheit", {"unit": "°F", "step": "1", "formula": "flash_point * 1.8 + 32"})
    sample = bench("flash-point", "fahrenheit")
    sample.enter("flash-point", ">110.5")
    assert sample.shown("fahrenheit") == {"fahrenheit_f": ">230"}  # 230.9, rounded so that it stays true
    entry.cancel(analyst, sample.test("flash-point"), "Too little sample")
    assert sample.shown("fahrenheit") == {}


def test_who_entered_a_source_cannot_approve_what_follows(define, bench, supervisor):
    define("margin", {"step": "1", "formula": "flash_point - 55"})
    sample = bench("flash-point", "margin")
    entry.enter(supervisor, sample.test("flash-point"), {"value": "61"})
    with pytest.raises(Refused, match="another supervisor"):
        approved(supervisor, sample.submit("margin"))


def test_a_batch_enters_and_submits_what_follows(define, analyst, customer):
    define("dynamic", DYNAMIC)
    row = NewSample(
        requests.open_request(analyst, {"client": customer}),
        {"product": Product.objects.get(name="Diesel")},
        ["dynamic", "density", "viscosity-40"],
        {"viscosity-40": {"value": "3"}},
        stated=read_given(Inputs({"density_kg_m3": "800.04"})),
        submit=True,
    )
    (sample,) = register_samples(analyst, [row])
    found = [(test.state, test.figures[0].value) for test in sample.tests.all()]
    assert found == [("submitted", "2.400"), ("submitted", "800.0"), ("submitted", "3.000")]


def test_a_formula_takes_a_property_in_the_unit_that_it_names(define, bench, analyst):
    define("dioxide", {"unit": "mg/kg", "step": "0.1", "formula": "2 * sulfur_mg_kg"})
    sample = bench("dioxide")
    set_properties(analyst, sample.sample, read_given(Inputs({"sulfur_pct": "0.0012"})))
    assert sample.shown("dioxide") == {"dioxide_mg_kg": "24.0"}


def test_properties_are_typed_once_and_feed_the_estimate(bench, supervisor):
    keys = ("heat-estimate", "density", "sulfur", "water", "ash")
    sample = bench(*keys)
    for key, typed in zip(keys[1:], DIESEL.values(), strict=True):
        sample.enter(key, typed)
    assert sample.shown("heat-estimate") == {"gross_mj_kg": "45.59", "net_mj_kg": "42.78"}
    assert (sample.shown("ash"), sample.sample.stated()["ash"].method) == ({"ash_pct": "0.010"}, "ASTM D482")
    sample.submit("sulfur")
    sample.enter("heat-estimate", sulfur_mg_kg="8.24", sulfur_method="ISO 20846")
    sulfur = sample.test("sulfur")
    assert (sulfur.state, sulfur.designation, sample.shown("sulfur")) == ("open", "ISO 20846", {"sulfur_mg_kg": "8.2"})
    approved(supervisor, *map(sample.submit, keys))
    assert sample.sample.certificates.count() == 1
    report = Report()
    for test in Test.objects.all():
        verifying.check(test, report)
    assert report.faults == []


def test_a_small_percentage_does_not_round_to_nothing(bench):
    sample = bench("sulfur", "water")
    sample.enter("sulfur", "0.00124")
    sample.enter("water", "0.0244")
    assert sample.shown("sulfur") | sample.shown("water") == {"sulfur_pct": "0.00124", "water_pct": "0.024"}
    sample.enter("water", "244", unit="mg/kg")
    assert sample.shown("water") == {"water_mg_kg": "240"}
    sample.enter("water", "0.12", unit="% v/v")
    assert sample.shown("water") == {"water_vol_pct": "0.10"}


def test_an_observed_density_is_certified_at_15_degrees(bench):
    sample = bench("density")
    sample.enter("density", "838.3", density_temperature_c="25")
    # By the 1980 table 54B: 838.3 / 0.99161.
    assert (sample.shown("density"), sample.codes("density")) == (
        {"density_kg_m3": "845.4"},
        [("note", "density.observed")],
    )


def test_a_property_determined_twice_is_its_mean_until_it_is_changed(bench, analyst, as_user):
    sample, browser = bench("density", "heat-estimate"), as_user(analyst)
    address = sample.test("density").method.entry_url(sample.test("density"))
    typed = {"density": "838.3", "density_temperature": "25", "density_method": "ISO 12185"}
    typed |= {"duplicate_density": "845.6", "duplicate_density_temperature": "15"}
    assert browser.post(address, {"version": sample.test("density").version, **typed}).status_code == 302
    assert sample.test("heat-estimate").inputs["density_kg_m3"] == "845.5"
    assert sample.test("density").results["results"]["density"]["determinations"] == ["845.4", "845.6"]
    form = browser.get(address).context["form"]
    assert {name: form[name].value() for name in typed} == typed
    sample.enter("heat-estimate", density_kg_m3="850")
    assert (sample.shown("density"), sample.codes("density")) == ({"density_kg_m3": "850.0"}, [])


def test_a_value_from_outside_is_not_passed_off_as_measured_here(bench, analyst):
    sample = bench("sulfur", "ash")
    given = {"sulfur_pct": "0.05", "sulfur_source": "customer"}
    given |= {"ash_pct": "0.01", "ash_source": "other-lab", "ash_source_name": "Port Lab"}
    set_properties(analyst, sample.sample, read_given(Inputs(given)))
    assert sample.codes("sulfur") == [("deviation", "catalogue.from_customer")]
    assert sample.test("ash").method.subcontractor(sample.test("ash").inputs) == "Port Lab"
    sample.enter("sulfur", "0.05")
    assert (sample.codes("sulfur"), sample.sample.stated()["sulfur"].source) == ([], "lab")


def test_a_distillation_gives_the_sample_its_curve(bench, analyst, as_user):
    sample = bench("distillation", "vapour-pressure")
    test = sample.test("distillation")
    typed = {"distillation_10": "410", "distillation_50": "527", "distillation_unit": "f", "distillation_95": "352,26"}
    posted = {"version": test.version, "distillation_method": "ISO 3405", **typed}
    assert as_user(analyst).post(test.method.entry_url(test), posted).status_code == 302
    assert list(sample.shown("distillation").values()) == ["210.0", "275.0", "352.3"]
    assert sample.test("vapour-pressure").inputs["distillation_f"] == {"10": "410", "50": "527"}
    assert sample.test("distillation").designation == "ISO 3405"


def test_a_lab_may_have_its_sulfur_typed_in_mg_kg(define, bench, analyst, as_user):
    define("sulfur", {"unit": "mg/kg", "step": "0.1", "detection_limit": "3.0"}, subcontracted=True)
    sample = bench("sulfur")
    form = as_user(analyst).get(reverse("lab:test_entry", args=[sample.test("sulfur").pk])).context["form"]
    assert (form["sulfur_unit"].value(), form["sulfur_source"].value()) == ("mg_kg", "other-lab")
    for data, shown in (({"value": "8.26"}, "8.3"), ({"sulfur_pct": "0.0012"}, "12.0"), ({"value": "1"}, "<3.0")):
        sample.enter("sulfur", **data)
        assert sample.shown("sulfur") == {"sulfur_mg_kg": shown}
