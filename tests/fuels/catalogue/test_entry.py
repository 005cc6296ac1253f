import pytest
from django.utils import translation

from fuels.catalogue import starter
from fuels.models import Product
from lab import figures
from lab.models import Test
from standards.findings import Refusal
from tests.labsite.api.conftest import Api
from tests.steps import approved, pages_of, pdf_of

RESULTS = [
    ("flash-point", "61,3", "61.5"),
    ("flash-point", "۶۱/۲۵", "61.0"),
    ("flash-point", 61.75, "62.0"),
    ("flash-point", "> 110", ">110"),
    ("viscosity-40", "2.84567", "2.846"),
    ("viscosity-40", "2,846", "2.846"),
    ("viscosity-40", "9.9996", "10.00"),
    ("copper-strip", "1B", "1b"),
    ("cloud-point", "<-30", "<-30"),
    ("cloud-point", "−0,4", "0"),
    ("pour-point", "-10", "-9"),
    ("lubricity", "395", "400"),
    ("appearance", "Claro y Brillante", "clear and bright"),
    ("appearance", "Clear & Bright", "clear and bright"),
    ("density", "845,34", "845.3"),
    ("ash", "<0.001", "<0.001"),
]


def test_the_api_orders_and_enters_tests_of_one_result(analyst, customer):
    api, keys = Api(analyst), list(dict.fromkeys(key for key, *_ in RESULTS))
    assert set(keys) < {method["key"] for method in api.get("methods")}
    sample = {"product_id": Product.objects.get(name="Diesel").pk, "tests": keys}
    api.post("requests", {"client_id": customer.pk, "samples": [sample]}, 201)
    ids = dict(Test.objects.values_list("method_key", "pk"))
    for key, typed, shown in RESULTS:
        test = api.post(f"tests/{ids[key]}/entry", {"inputs": {"value": typed}})
        assert ([figure["value"] for figure in test["figures"]], test["findings"]) == ([shown], []), key
    refused = api.post(f"tests/{ids['copper-strip']}/entry", {"inputs": {"value": "5a"}}, 422)
    assert refused["error"]["field"] == "value" and "1a, 1b, 2a" in refused["error"]["message"]


def test_bad_entries_are_refused_at_their_field(bench):
    sample = bench("flash-point", "copper-strip", "lubricity", "sulfur", "distillation", "smoke-point")
    for key, data, field, code in [
        ("flash-point", {"value": "warm"}, "value", "input.not_a_number"),
        ("flash-point", {"value": "<=60"}, "value", "input.not_a_number"),
        ("flash-point", {"value": "6150"}, "value", "quantity.impossible"),
        ("flash-point", {"valeu": "61"}, "valeu", "catalogue.unknown_field"),
        ("flash-point", {"value": "142", "unit": "°F"}, "unit", "input.not_a_choice"),
        (
            "flash-point",
            {"value": "<40", "duplicate": {"value": ">110"}},
            "duplicate.value",
            "catalogue.opposite_bounds",
        ),
        ("copper-strip", {"value": ["1a"]}, "value", "catalogue.not_text"),
        ("lubricity", {"value": "-400"}, "value", "quantity.negative"),
        ("smoke-point", {"value": "<0"}, "value", "property.no_such_limit"),
        ("sulfur", {"value": ">5"}, "value", "property.no_such_limit"),
        ("distillation", {"distillation_50": "280", "distillation_95": "250"}, "distillation_95", "catalogue.falls"),
    ]:
        with pytest.raises(Refusal) as refused:
            sample.enter(key, **data)
        assert (refused.value.field, refused.value.code) == (field, code)


def test_an_unusual_value_is_a_deviation_that_names_the_slip(bench):
    sample = bench("flash-point")
    (finding,) = sample.enter("flash-point", "6.15").all_findings
    assert (finding.code, finding.values["meant"]) == ("quantity.unusual_decimal", "61.5")


def test_every_starter_test_has_a_page_and_three_names(bench, analyst, as_user):
    definitions, browser = starter.definitions(), as_user(analyst)
    sample = bench(*definitions)
    for key, definition in definitions.items():
        test = sample.test(key)
        assert definition["names"]["en"] in browser.get(test.method.entry_url(test)).text
        for language in ("es", "fa"):
            with translation.override(language):
                assert str(test.method.title) == definition["names"][language] != definition["names"]["en"]


def test_the_page_shows_the_result_as_it_is_typed_and_keeps_it(bench, analyst, as_user):
    sample, browser = bench("flash-point"), as_user(analyst)
    test = sample.test("flash-point")
    typed = {"version": test.version, "value": "61,3", "duplicate_value": "62", "method": "ISO 2719"}
    assert "61.5" in browser.post(f"/tests/{test.pk}/preview/", typed).text
    browser.post(test.method.entry_url(test), typed)
    form = browser.get(test.method.entry_url(test)).context["form"]
    assert [form[name].value() for name in ("value", "duplicate_value", "method")] == ["61.3", "62", "ISO 2719"]
    assert sample.test("flash-point").designation == "ISO 2719"


def test_results_reach_lists_and_the_certificate(bench, supervisor):
    sample = bench("appearance", "cloud-point", "metals", language="es")
    sample.enter("appearance", "clear and bright")
    sample.enter("cloud-point", "<-30")
    sample.enter("metals", aluminium="<1", silicon="12")
    approved(supervisor, *map(sample.submit, ("appearance", "cloud-point", "metals")))
    listed = [figure.value for summary in figures.summaries(Test.objects.all()) for figure in summary.figures]
    assert listed == ["clear and bright", "<-30", "<1", "12", "<13"]
    text = " ".join(pages_of(pdf_of(sample.sample.certificates.get())))
    assert all(words in text for words in ("claro y brillante", "Punto de enturbiamiento", "<-30", "<13"))
