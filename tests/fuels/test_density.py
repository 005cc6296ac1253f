"""Density as it is measured, by every way in. The conversions are those of the worked cases."""

import pytest

from fuels.conformity.assessing import assess
from fuels.models import Product, Property, Sample, Specification
from fuels.properties import KINDS
from fuels.services.samples import change_sample
from fuels.services.specifications import save_specification
from lab.calculators import CALCULATORS
from lab.models import Test
from lab.services import entry, records
from standards.findings import Refusal
from tests.fuels.pages import fields_of, send, text_of
from tests.fuels.test_exports import download
from tests.fuels.vapour.test_calculator import FUEL
from tests.labsite.api.conftest import Api
from tests.steps import DIESEL, certified, new_sample, pages_of, pdf_of, submitted

CONTENTS = DIESEL | {"density_kg_m3": None}
# 745.5143 kg/m³ at 15 °C.
WARM = {"density_kg_m3": "738.9", "density_temperature_c": "22.3"}
WORKSHEET = "/samples/worksheet/"


def estimate(**inputs):
    return CALCULATORS["heat-estimate"].answer(CONTENTS | inputs)


def gross_at(density_kg_m3):
    return pytest.approx((51.916 - 8.792e-6 * density_kg_m3**2) * 0.9989 + 9.420 * 0.0005, abs=1e-9)


@pytest.mark.parametrize(
    ("given", "at_15"),
    [
        (WARM, 745.5),
        ({"density_g_cm3": "0.7389", "density_temperature_f": "72.14"}, 745.5),
        # The glass takes 738.9 × 0.000169 = 0.125 off the reading.
        (WARM | {"density_hydrometer": True}, 745.4),
        (WARM | {"density_method": "ASTM D1298-12b"}, 745.4),
        (WARM | {"density_method": "ASTM D1298", "density_hydrometer": False}, 745.5),
        ({"density_api": "48.6"}, 785.3),
        ({"api_gravity": "20.0"}, 933.5),
        ({"density_relative": str(141.5 / 151.5)}, 933.5),
        ({"density_api": str(141.5 * 999.016 / 738.9 - 131.5), "density_temperature_c": "22.3"}, 745.5),
        ({"density_kg_m3": "823.7", "density_temperature_c": "26.8", "product_class": "crude-oil"}, 832.4),
    ],
)
def test_the_estimate_takes_the_density_at_15_and_says_so(given, at_15):
    answer = estimate(**given)
    assert answer["gross_mj_kg"] == gross_at(at_15)
    (said,) = (each["message"] for each in answer["findings"] if each["level"] == "note")
    assert f"which is {at_15} kg/m³ at 15 °C" in said


@pytest.mark.parametrize("temperature", [{"density_temperature_c": "15.0"}, {"density_temperature_f": 59}])
def test_a_density_read_at_15_keeps_its_digits(temperature):
    answer = estimate(density_kg_m3="845.34", **temperature)
    assert (answer["gross_mj_kg"], answer["findings"]) == (gross_at(845.34), [])


def test_a_density_goes_before_a_bare_gravity():
    assert estimate(density_kg_m3="845.3", api_gravity="20")["gross_mj_kg"] == gross_at(845.3)


def test_a_second_determination_has_its_own_temperature_and_the_firsts_instrument_and_product():
    first = {"density_kg_m3": "823.7", "density_temperature_c": "26.8", "product_class": "crude-oil"}
    again = CONTENTS | {"density_kg_m3": "823.7"}
    assert estimate(**first, duplicate=again)["error"]["field"] == "duplicate.density_temperature_c"
    answer = estimate(**first, density_method="D1298", duplicate=again | {"density_temperature_c": "26.8"})
    assert [each["gross_mj_kg"] for each in answer["determinations"]] == [gross_at(832.2)] * 2


@pytest.mark.parametrize(
    ("given", "field", "words"),
    [
        (WARM | {"density_temperature_c": "400"}, "density_temperature_c", "between -50 and 150"),
        (WARM | {"density_temperature_f": "72"}, "density_temperature_f", "not both"),
        (WARM | {"density_kg_m3": "590"}, "density_kg_m3", "cannot convert"),
        (WARM | {"product_class": "lubricant"}, "density_kg_m3", "cannot convert"),
        (WARM | {"density_hydrometer": "glass"}, "density_hydrometer", "not one of"),
        ({"density_api": "845.3"}, "density_api", "between -10 and 120"),
        ({"api_gravity": "-131.5"}, "api_gravity", "between -10 and 120"),
        ({"density_relative": "<0.8"}, "density_relative", "detection limit"),
        ({"density_temperature_c": "20"}, "density_kg_m3", "blank"),
    ],
)
def test_what_cannot_be_converted_is_refused_on_its_field(given, field, words):
    error = estimate(**given)["error"]
    assert error["field"] == field
    assert words in error["message"]


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ({"observed_g_cm3": "0.7389", "temperature_f": "72.14"}, "745.5"),
        ({"observed_kg_m3": 738.9, "temperature_c": 22.3, "hydrometer": True}, "745.4"),
        ({"relative_density": 141.5 / 151.5}, "933.5"),
        (WARM, "745.5"),
        ({"observed_kg_m3": 738.9}, "temperature_c"),
        ({"observed_kg_m3": 738.9, "temperature_c": 20, "group": "lubricant"}, "observed_kg_m3"),
        ({"observed_kg_m3": 738.9, "api_gravity": 20}, "api_gravity"),
    ],
)
def test_the_density_calculator_gives_a_value_or_names_a_field(inputs, expected):
    answer = CALCULATORS["density"].answer(inputs)
    assert (answer["error"]["field"] if "error" in answer else answer["reported"]["density_kg_m3"]) == expected


def test_vapour_pressure_takes_a_gravity_given_as_the_density_exactly():
    def answer(**gravity):
        return CALCULATORS["vapour-pressure"].answer(FUEL | {"at_f": [400], "api_gravity": None} | gravity)

    assert answer(density_api="40.0")["specific_gravity"] == pytest.approx(141.5 / 171.5)
    assert answer(**WARM)["api_gravity"] == pytest.approx(58.24291, abs=1e-4)


def test_the_entry_page_keeps_the_readings_and_the_certificate_prints_both(analyst, supervisor, customer, as_user):
    browser, sample = as_user(analyst), new_sample(analyst, customer, product="Gasoline")
    path = f"/tests/{sample.tests.get().pk}/entry/"
    contents = {prefix + name: "0" for prefix in ("", "duplicate_") for name in ("sulfur", "water", "ash")}
    typed = {"density": "738,9", "density_temperature": "72.14", "density_temperature_unit": "f"}
    typed |= {"density_hydrometer": "true", "duplicate_density": "739.0", **contents}
    page = send(browser, browser.get(path), typed, submit="")
    assert list(page.context["form"].errors) == ["duplicate_density_temperature"]
    page = send(browser, page, duplicate_density_temperature="72.14")
    stored = sample.tests.get().inputs
    send(browser, page)
    assert (sample.tests.get().inputs, stored["density_hydrometer"]) == (stored, "true")
    certificate = certified(analyst, supervisor, sample, **WARM, density_hydrometer=True, duplicate=stored["duplicate"])
    text = " ".join(pages_of(pdf_of(certificate)))
    assert all(printed in text for printed in ("738.9 @ 22.3 °C", "739.0 @ 72.14 °F", "745.4", "745.5", "hydrometer"))


def test_the_samples_gravity_serves_the_estimate_until_it_has_a_density(analyst, customer, as_user):
    browser, sample = as_user(analyst), new_sample(analyst, customer, product="Light fuel oil")
    send(browser, browser.get(f"/samples/{sample.pk}/properties/"), api_gravity="20.0")
    page = browser.get(f"/tests/{sample.tests.get().pk}/entry/")
    send(browser, page, sulfur="0.05", water="0.05", ash="0.01", submit="")
    assert (sample.tests.get().state, sample.tests.get().results["gross_mj_kg"]) == ("submitted", gross_at(933.5))
    send(browser, browser.get(f"/samples/{sample.pk}/properties/"), density="930.0")
    assert (sample.tests.get().state, sample.tests.get().results["gross_mj_kg"]) == ("open", gross_at(930))


def test_the_worksheet_takes_a_temperature_for_each_row(analyst, customer, as_user):
    browser, sample = as_user(analyst), new_sample(analyst, customer, product="Gasoline")
    entry.enter(analyst, sample.tests.get(), CONTENTS)
    density, temperature = f"density-{sample.pk}", f"density_temperature-{sample.pk}"
    assert "A value is needed" in text_of(send(browser, browser.get(WORKSHEET), {temperature: "20"}))
    page = send(browser, browser.get(WORKSHEET), {density: "738.9"}, density_temperature_unit="f")
    assert "Temperature of the density reading: A value is needed" in text_of(page)
    page = send(browser, page, {temperature: "72.14"}, density_hydrometer="true")
    assert (sample.tests.get().results["gross_mj_kg"], fields_of(page)[temperature]) == (gross_at(745.4), ["72.14"])
    page = send(browser, page, {density: "739.0"})
    assert sample.tests.get().results["gross_mj_kg"] == gross_at(745.5)
    send(browser, page, {temperature: ""})
    assert sample.tests.get().results["gross_mj_kg"] == gross_at(739)


def test_the_api_gives_back_what_was_observed_and_a_new_value_drops_the_temperature(analyst, customer):
    api, path = Api(analyst), f"samples/{new_sample(analyst, customer).pk}"
    assert api.patch(path, {"properties": WARM})["properties"] == WARM | {"density_source": "lab"}
    alone = api.patch(path, {"properties": {"density_temperature_c": 20}}, 422)
    assert alone["error"]["field"] == "properties.density_kg_m3"
    assert set(api.patch(path, {"properties": {"density_api": 35}})["properties"]) == {"density_api", "density_source"}


@pytest.mark.parametrize("field", ["sulfur_method", "density_temperature_c"])
def test_what_comes_without_its_value_is_refused(analyst, customer, field):
    with pytest.raises(Refusal) as refused:
        entry.enter(analyst, new_sample(analyst, customer).tests.get(), {field: "20"})
    assert (refused.value.field, refused.value.code) == (field, "input.without_value")


def test_limits_exports_and_trends_take_the_density_at_15(analyst, supervisor, customer, as_user):
    values = {"name": "Contract", "product": Product.objects.get(name="Gasoline"), "is_usual": True, "rule": "simple"}
    save_specification(supervisor, Specification(), values | {"limits": {"density_kg_m3": {"maximum": "740.0"}}})
    sample = new_sample(analyst, customer, product="Gasoline")
    certified(analyst, supervisor, sample, **WARM)
    assert assess(sample.tests.get()).verdict == "fail"
    browser = as_user(analyst)
    exported = download(browser, "/exports/samples.csv")
    assert (b"745.5" in exported, b"738.9" in exported) == (True, False)
    (layer,) = browser.get(f"/samples/trend/?product={sample.product_id}&measure=density_g_cm3").context["chart"][
        "layers"
    ]
    assert [y for _x, y in layer["data"]] == [0.7455]


def test_the_conversion_follows_the_product(analyst, supervisor, customer, as_user):
    def at_15():
        return str(Sample.objects.get().stated()["density"].in_unit(KINDS["density"].unit("g_cm3")))

    sample = new_sample(analyst, customer)
    test = submitted(analyst, sample, density_kg_m3="823.7", density_temperature_c="26.8")
    crude = records.create(supervisor, Product(name="Crude", product_class="crude-oil"))
    change_sample(analyst, Sample.objects.get(), {"product": crude})
    assert (at_15(), Test.objects.get(pk=test.pk).results["gross_mj_kg"]) == ("0.8324", gross_at(832.4))
    change_sample(analyst, Sample.objects.get(), {"product": Product.objects.get(name="Biodiesel")})
    assert at_15() == "None"
    assert "holds for petroleum only" in as_user(analyst).get(sample.get_absolute_url()).text


def test_a_warm_reading_of_biodiesel_is_refused(analyst, customer, as_user):
    browser, sample = as_user(analyst), new_sample(analyst, customer, "bomb-heat", product="Biodiesel")
    page = send(browser, browser.get(f"/samples/{sample.pk}/properties/"), density="876", density_temperature="25")
    assert "petroleum only" in page.context["form"].errors["density_temperature"][0]
    assert not Property.objects.exists()
