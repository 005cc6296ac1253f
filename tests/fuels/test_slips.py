import json
from pathlib import Path

import pytest

from fuels import properties, slips
from lab.calculators import CALCULATORS
from lab.reading.inputs import Inputs
from lab.wording import word
from tests.fuels.pages import fields_of, send, text_of
from tests.steps import DIESEL, entry_form, new_sample

CLEAN, *SLIPPED = json.loads((Path(__file__).parent / "files" / "estimate-slips.json").read_text())
RESIDUE = {"density_kg_m3": "985.6", "sulfur_pct": "3.2", "water_pct": "0.5", "ash_pct": "0.085"}


def slips_in(inputs):
    findings = CALCULATORS["heat-estimate"].answer(inputs)["findings"]
    return {each["field"]: each["message"] for each in findings if each["level"] == "deviation" and "field" in each}


@pytest.mark.parametrize("product_class", ["diesel", None])
def test_a_content_typed_in_the_wrong_unit_is_named(product_class):
    assert CALCULATORS["heat-estimate"].answer(CLEAN | {"product_class": product_class})["findings"] == []
    for entry, field in zip(SLIPPED, ("sulfur_pct", "water_pct"), strict=True):
        found = slips_in(entry | {"product_class": product_class})
        assert list(found) == [field]
        assert found[field].endswith("Was it read in mg/kg?")


@pytest.mark.parametrize(
    ("inputs", "field", "words"),
    [
        (DIESEL | {"sulfur_pct": "8.2", "product_class": "diesel"}, "sulfur_pct", "Sulfur: 8.2 % m/m"),
        (DIESEL | {"sulfur_pct": "4.2"}, "sulfur_pct", "mg/kg?"),
        (DIESEL | {"ash_pct": "0.8"}, "ash_pct", "Was 0.08 meant?"),
        (DIESEL | {"density_kg_m3": "945.3", "product_class": "diesel"}, "density_kg_m3", "780 to 920"),
        (DIESEL | {"duplicate": DIESEL | {"water_pct": "5"}}, "duplicate.water_pct", "mg/kg?"),
        (DIESEL | {"density_temperature_c": "77"}, "density_temperature_c", "°F?"),
        (DIESEL | {"density_temperature_f": "25"}, "density_temperature_f", "°C?"),
        (DIESEL | {"density_kg_m3": None, "api_gravity": "15", "product_class": "diesel"}, "api_gravity", "780"),
        (RESIDUE | {"sulfur_pct": None, "sulfur_mg_kg": "3.2"}, "sulfur_mg_kg", "% m/m?"),
        (DIESEL | {"water_pct": None, "water_mg_kg": "0.05"}, "water_mg_kg", "% m/m?"),
        (DIESEL | {"sulfur_pct": None, "sulfur_mg_kg": "0.05"}, "sulfur_mg_kg", "% m/m?"),
        (RESIDUE | {"water_pct": None, "water_mg_kg": "0.5"}, "water_mg_kg", "% m/m?"),
        (RESIDUE | {"water_pct": None, "water_mg_kg": "2", "product_class": "waste-oil"}, "water_mg_kg", "% m/m?"),
        (RESIDUE | {"sulfur_pct": "32"}, "sulfur_pct", "outside the usual range"),
        (RESIDUE | {"ash_pct": "0.85", "product_class": "heavy-fuel-oil"}, "ash_pct", "Was 0.085 meant?"),
    ],
)
def test_a_slip_is_a_deviation_on_its_field(inputs, field, words):
    found = slips_in(inputs)
    assert list(found) == [field]
    assert words in found[field]


@pytest.mark.parametrize("has_class", [True, False])
@pytest.mark.parametrize(
    ("product_class", "values"),
    [
        ("diesel", "858 1.45 0.1 0.01"),
        ("diesel", "895 1.9 0.3 0.01"),
        ("diesel", "801 0.0003 0 0"),
        ("kerosene", "790 0.25 <0.05 <0.001"),
        ("light-fuel-oil", "925 2.8 1.0 0.1"),
        ("heavy-fuel-oil", "998 4.8 5 0.2"),
        ("heavy-fuel-oil", "905 0.08 0.05 0.005"),
        ("waste-oil", "893 0.6 12 1.4"),
        ("waste-oil", "960 1.5 18 2.5"),
    ],
)
def test_ordinary_fuels_are_clean_though_they_may_fail_a_specification(product_class, values, has_class):
    inputs = dict(zip(DIESEL, values.split(), strict=True))
    assert slips_in(inputs | {"product_class": product_class if has_class else None}) == {}


@pytest.mark.parametrize(("sulfur", "water"), [("0.1", "8"), ("0.4", "35"), ("0", "0"), ("<0.05", "<0.5")])
def test_real_traces_are_clean(sulfur, water):
    traces = {"density_kg_m3": "795", "sulfur_mg_kg": sulfur, "water_mg_kg": water, "ash_pct": "0.0001"}
    assert slips_in(traces | {"product_class": "turbine-fuel"}) == {}


@pytest.mark.parametrize("product_class", ["diesel", None])
def test_hydrogen_is_judged_for_any_method_that_uses_it(product_class):
    def judged(hydrogen):
        run = Inputs({"product_class": product_class, "run": {"hydrogen_pct": hydrogen}}).section("run")
        return slips.judge(run, properties.read(run, "hydrogen"), properties.read(run, "sulfur"))

    (finding,) = judged("1.4")
    assert (finding.values["field"], judged("14.0")) == ("run.hydrogen_pct", [])
    assert word(finding).endswith("Was 14 meant?")


def test_a_slip_shows_as_it_is_typed_and_on_the_sample(analyst, customer, as_user):
    browser, sample = as_user(analyst), new_sample(analyst, customer)
    test = sample.tests.get()
    assert "Was it read in mg/kg?" in browser.post(f"/tests/{test.pk}/preview/", entry_form(test, sulfur="10")).text
    path = f"/samples/{sample.pk}/properties/"
    typing = browser.post(path, fields_of(browser.get(path)) | {"hydrogen": "1.4"}, headers={"HX-Request": "true"})
    assert ("Was 14 meant?" in typing.text, sample.properties.count()) == (True, 0)
    page = send(browser, browser.get(path), hydrogen="1.4")
    assert "Hydrogen: 1.4 % m/m is outside the usual range of 10 to 15.5. Was 14 meant?" in text_of(page)
