"""All of a sample's tests on one page, one test down the worksheet, and what their blank fields start with."""

import re
from datetime import timedelta

import pytest
from django.utils import timezone

from fuels.models import Product, Specification
from fuels.services import specifications
from lab.models import Client, Test
from lab.services import entry
from tests.fuels.pages import fields_of, text_of
from tests.steps import new_sample


class Page:
    def __init__(self, browser, address):
        self.browser, self.address = browser, address
        self.response = browser.get(address)

    def send(self, typed=(), submit=False, **options):
        data = fields_of(self.response) | dict(typed) | ({"submit": ""} if submit else {})
        response = self.browser.post(self.address, data, follow=True, **options)
        self.response = self.response if options else response
        return text_of(response)

    def live(self, typed):
        return " ".join(re.sub("<.*?>", " ", self.send(typed, headers={"HX-Request": "true"})).split())

    def __getitem__(self, name):
        return fields_of(self.response)[name][0]


def name(sample, key, field="value"):
    return f"t{sample.tests.get(method_key=key).pk}-{field}"


def held(sample):
    return {test.method_key: (test.state, *(f.value for f in test.figures)) for test in sample.tests.all()}


@pytest.fixture
def bench(as_user, analyst):
    return lambda sample, user=analyst: Page(as_user(user), f"/samples/{sample.pk}/results/")


@pytest.fixture
def limited(supervisor):
    limits = {"flash_point_c": {"above": "55.0"}, "sulfur_mg_kg": {"maximum": "10.0"}, "ccai": {"maximum": "700"}}
    values = {"name": "Road", "limits": limits, "rule": "simple", "is_usual": True}
    specifications.save_specification(
        supervisor, Specification(), values | {"product": Product.objects.get(name="Diesel")}
    )


def test_one_action_enters_and_submits_every_test_that_has_a_result(bench, analyst, customer):
    keys = ("flash-point", "copper-strip", "cloud-point", "density", "heat-estimate", "cfpp", "vapour-pressure")
    sample = new_sample(analyst, customer, *keys)
    typed = {
        name(sample, "flash-point"): "61,3",
        name(sample, "copper-strip"): "1b",
        name(sample, "cloud-point"): "<-30",
        name(sample, "density", "density"): "845.3",
        "sulfur-sulfur": "0.05",
        "water-water": "0.05",
        "ash-ash": "0.01",
    }
    assert "Submitted for review: 5" in bench(sample).send(typed, submit=True)
    assert held(sample) == {
        "flash-point": ("submitted", "61.5"),
        "copper-strip": ("submitted", "1b"),
        "cloud-point": ("submitted", "<-30"),
        "density": ("submitted", "845.3"),
        "heat-estimate": ("submitted", "45.59", "42.78"),
        "cfpp": ("open",),
        "vapour-pressure": ("open",),
    }
    assert sample.tests.get(method_key="heat-estimate").editor_ids == [analyst.pk]


def test_calculated_results_and_verdicts_show_before_anything_is_saved(bench, limited, analyst, customer):
    sample = new_sample(analyst, customer, "ccai", "flash-point", "viscosity-50", "density", "sulfur")
    page = bench(sample)
    assert "above 55.0 °C" in text_of(page.response)
    assert page[name(sample, "sulfur", "sulfur_unit")] == "mg_kg"
    typed = {name(sample, "viscosity-50"): "380", name(sample, "density", "density"): "991.0"}
    live = page.live(typed | {name(sample, "flash-point"): "55.2"})
    # 991 − 81 − 141·lg lg(380.85) = 851.9
    assert re.search(r"55.0 °C \D+ above 55.0 °C .* 852 \D+ at most 700", live)
    assert set(held(sample).values()) == {("open",)}
    page.send(typed, submit=True)
    assert held(sample)["ccai"] == ("submitted", "852")
    assert sample.tests.get(method_key="ccai").verdict == "fail"


@pytest.mark.parametrize(("wrong", "why"), [("6l", "not a number"), ("900", "is not possible")])
def test_an_error_saves_nothing_and_keeps_what_was_typed(bench, analyst, customer, wrong, why):
    sample = new_sample(analyst, customer, "flash-point", "cloud-point")
    flash, cloud, page = name(sample, "flash-point"), name(sample, "cloud-point"), bench(sample)
    assert why in page.send({flash: wrong, cloud: "-5"}, submit=True)
    assert (page[flash], page[cloud], set(held(sample).values())) == (wrong, "-5", {("open",)})
    page.send({flash: "60"})
    assert held(sample) == {"flash-point": ("open", "60.0"), "cloud-point": ("open", "-5")}


def test_a_stale_page_is_refused_and_undoes_nobodys_work(bench, analyst, supervisor, customer):
    sample = new_sample(analyst, customer, "flash-point", "cloud-point", "cfpp")
    page = bench(sample)
    for key, value in (("flash-point", "70"), ("cfpp", "-20")):
        entry.enter(supervisor, sample.tests.get(method_key=key), {"value": value})
    assert "now holds: 70.0 °C" in page.send({name(sample, "flash-point"): "60", name(sample, "cloud-point"): "-5"})
    assert held(sample)["cloud-point"] == ("open",)
    page.send()
    assert [value for _state, value in held(sample).values()] == ["60.0", "-5", "-20"]

    entry.enter(supervisor, sample.tests.get(method_key="cfpp"), {"value": "-10"})
    assert "now holds: -10 °C" in page.send(submit=True)
    entry.submit(supervisor, sample.tests.get(method_key="cfpp"))
    said = page.send({name(sample, "cfpp"): "-17"}, submit=True)
    assert "is locked" in said
    assert "Not saved: -17" in said
    assert [state for state, _value in held(sample).values()] == ["open", "open", "submitted"]


def test_saving_keeps_what_the_page_does_not_show(bench, analyst, customer):
    yesterday = timezone.now() - timedelta(days=1)
    sample = new_sample(analyst, customer, "sulfur", "flash-point", "cfpp", received_at=yesterday)
    data, day = {"value": "0.05", "sulfur_source": "customer"}, timezone.localdate(yesterday)
    entry.enter(analyst, sample.tests.get(method_key="sulfur"), data, tested_on=day, remarks="Cloudy")
    flash, page = sample.tests.get(method_key="flash-point"), bench(sample)
    typed = {name(sample, "sulfur", "sulfur"): "0.06", name(sample, "cfpp", "method"): "ASTM D6371"}
    typed |= {f"t{flash.pk}-value": "60", f"t{flash.pk}-duplicate_value": "62"}
    page.send(typed | {"ticked": [f"t{flash.pk}"]}, submit=True)
    sulfur, cfpp = (sample.tests.get(method_key=key) for key in ("sulfur", "cfpp"))
    assert (sulfur.remarks, sulfur.tested_on, sulfur.inputs["sulfur_source"]) == ("Cloudy", day, "customer")
    assert held(sample) == {"sulfur": ("open", "0.06"), "flash-point": ("submitted", "61.0"), "cfpp": ("open",)}
    assert (cfpp.version, cfpp.tested_on) == (1, None)


def test_the_worksheet_takes_one_test_down_many_samples(as_user, limited, analyst, customer):
    samples = [new_sample(analyst, customer, "flash-point", "appearance") for _ in range(3)]
    page = Page(as_user(analyst), "/samples/worksheet/?test=flash-point")
    typed = {name(sample, "flash-point"): text for sample, text in zip(samples, ("61,3", "40", "x"), strict=True)}
    typed["ticked"] = [cell.removesuffix("-value") for cell in typed]
    assert "40.0 °C Fail above 55.0 °C" in page.live(typed)
    assert "Nothing was saved" in page.send(typed, submit=True)
    page.send({name(samples[2], "flash-point"): ""}, submit=True)
    assert [held(each)["flash-point"] for each in samples] == [("submitted", "61.5"), ("submitted", "40.0"), ("open",)]

    page = Page(as_user(analyst), "/samples/worksheet/?test=appearance")
    page.send({name(samples[0], "appearance"): "Claro y brillante"})
    assert page[name(samples[0], "appearance")] == "clear and bright"


def test_a_ticked_row_of_properties_submits_all_that_they_complete(as_user, analyst, customer):
    sample = new_sample(analyst, customer, "density", "sulfur", "heat-estimate", "ccai")
    values = {"density": "845.3", "sulfur": "0.05", "water": "0.05", "ash": "0.01"}
    typed = {f"{key}-{sample.pk}": text for key, text in values.items()} | {"ticked": sample.pk}
    Page(as_user(analyst), "/samples/worksheet/").send(typed, submit=True)
    assert [state for state, *_values in held(sample).values()] == ["submitted", "submitted", "submitted", "open"]


def test_a_method_comes_from_this_product_and_client_and_a_unit_from_this_person(
    bench, as_user, analyst, supervisor, customer
):
    keys, other = ("sulfur", "flash-point", "heat-estimate"), Client.objects.create(name="Other")
    first = new_sample(analyst, customer, *keys)
    typed = {"sulfur": "8", "sulfur_unit": "mg_kg", "sulfur_method": "ISO 20846"}
    typed = {name(first, "sulfur", field): text for field, text in typed.items()}
    bench(first).send(typed | {name(first, "flash-point"): "60", name(first, "flash-point", "method"): "ISO 2719"})
    same, foreign = (new_sample(analyst, client, *keys) for client in (customer, other))
    kerosene = new_sample(analyst, customer, *keys, product="Kerosene")

    def start(sample, user):
        page, fields = bench(sample, user), (("sulfur", "sulfur_unit"), ("sulfur", "sulfur_method"))
        return [page[name(sample, *field)] for field in (*fields, ("flash-point", "method"))]

    assert start(same, analyst) == ["mg_kg", "ISO 20846", "ISO 2719"]
    assert start(same, supervisor) == ["pct", "ISO 20846", "ISO 2719"]
    assert start(foreign, analyst) == start(kerosene, analyst) == ["mg_kg", "ASTM D4294", "ASTM D93"]
    estimate = same.tests.get(method_key="heat-estimate")
    own = Page(as_user(analyst), estimate.method.entry_url(estimate))
    assert (own["sulfur_unit"], own["sulfur_method"]) == ("mg_kg", "ISO 20846")

    page = Page(as_user(analyst), "/samples/worksheet/")
    assert (page["sulfur_unit"], page["sulfur_method"]) == ("mg_kg", "")
    page.send({f"sulfur-{sample.pk}": "7" for sample in (same, foreign)})
    stored = Test.objects.filter(item__in=[same, foreign], method_key="sulfur")
    assert [test.designation for test in stored] == ["ISO 20846", "ASTM D4294"]
