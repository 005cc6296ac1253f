"""The method on a sample: its form, its properties and its certificate."""

import json
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import translation

from fuels import distillation
from fuels.forms.properties import PropertiesForm
from fuels.models import Sample
from fuels.properties import KINDS, Stated
from fuels.services.properties import set_properties
from fuels.vapour.forms import VapourPressureForm
from lab import history, history_wording
from lab.models import Test
from lab.reading.numbers import Measured
from lab.services import entry
from standards.findings import Refusal
from tests import steps
from tests.fuels.vapour.test_calculator import ANNEX_A, FIGURES, FUEL, curve

TYPED = {
    **{f"distillation_{point}": str(value) for point, value in FUEL["distillation_f"].items()},
    "distillation_unit": "f",
    "api_gravity": "40.0",
    "at_unit": "f",
    "at_0": "400",
}
READ = {"offset": "−6", "difference_0": "34", "difference_1": "37", "difference_2": "17"}


@pytest.fixture
def test(analyst, customer):
    return steps.new_sample(analyst, customer, "vapour-pressure", product="Kerosene").tests.get()


def as_shown(form):
    return {field.name: field.value() for field in form if field.value() not in (None, False)}


@pytest.fixture
def post(as_user, analyst, test):
    def send(typed, url_name="lab:test_entry", follow=False):
        shown = as_shown(VapourPressureForm(Test.objects.get(pk=test.pk)))
        response = as_user(analyst).post(reverse(url_name, args=[test.pk]), shown | typed, follow=follow)
        test.refresh_from_db()
        return response

    return send


def stated(name, value, unit):
    return {name: Stated(KINDS[name], Measured(Decimal(value)), KINDS[name].unit(unit), "ASTM D86")}


def test_curve_and_gravity_become_properties_of_the_sample(post, test):
    post(TYPED | {"submit": ""})
    known = Sample.objects.get().stated()
    assert (str(known["api_gravity"].measured), known["distillation_50"].field) == ("40.0", "distillation_50_f")
    assert distillation.initial_boiling_c(known) == 135
    assert (test.state, test.entry) == ("submitted", {"at_f": ["400"]})
    assert [(f.key, f.value, f.unit) for f in test.figures] == [("pressure_psia.0", "27", "psia")]
    assert test.method.reproducibility(test.inputs, test.results, "pressure_psia.0") == Decimal("2.2")


def test_empty_form_opens_and_names_what_comes_first(as_user, analyst, test):
    assert "Next: Initial boiling point" in as_user(analyst).get(test.method.entry_url(test)).text


def test_unfinished_draft_is_kept_and_submitting_marks_every_blank(post, test):
    assert post({"distillation_ibp": "135", "focal_t": "835"}).status_code == 302
    assert (test.inputs["distillation_c"], test.entry) == ({"ibp": "135"}, {"chart_readings": {"focal_f": "835"}})
    assert set(post({"submit": ""}).context["form"].errors) == {*distillation.NAMES[1:], "api_gravity", "at_0"}


@pytest.mark.parametrize(
    ("typed", "field", "words"),
    [
        ({"distillation_50": "404"}, "distillation_50", "must rise"),
        ({"distillation_unit": "c"}, "distillation_90", "Did you mean °F"),
        ({"distillation_method": ""}, "distillation_method", "Name the method"),
        ({"decomposed": "on"}, "decomposed", "decomposed before 90 %"),
        ({"at_unit": "c", "at_0": "200", "at_5": "100"}, "at_5", "from 172.2 °C to 415.3 °C"),
        ({"read_1": "30"}, "at_1", "give the temperature"),
        ({"at_2": "500", "read_2": "3"}, "read_2", "starts at 14.7"),
        (READ | {"difference_1": "-37"}, "difference_1", "negative"),
        (READ | {"difference_2": ""}, "difference_2", "needed"),
        ({"focal_t": "835"}, "focal_p", "needed"),
        ({"critical_p": "10"}, "critical_p", "above the lower point"),
        ({"api_gravity": "", "density": "1400"}, "density", "Check the value"),
        ({"duplicate_distillation_ibp": "275"}, "duplicate_distillation_10", "needed"),
    ],
)
def test_refusal_stands_beside_its_field_and_saves_nothing(post, test, typed, field, words):
    response = post(TYPED | typed | {"submit": ""})
    errors = response.context["form"].errors
    assert list(errors) == [field]
    assert words in errors[field][0]
    assert words in response.text
    assert (test.state, Sample.objects.get().stated()) == ("open", {})


def test_worksheet_guides_need_no_temperature_and_flag_a_slip(post):
    html = post(TYPED | READ | {"at_0": "", "difference_1": "73"}, "fuels:vapour_guides").text
    for expected in ("431 °F", "23.9", "59 °F", "Your readings give 306.0 °F", "Possible slip"):
        assert expected in html


@pytest.mark.parametrize(
    "more",
    [
        {"chart_readings": FIGURES | {"pressures_psia": [None, 66]}, "at_f": [400, 500]},
        {"chart_readings": {"offset_50_c": -3, "differences_c": [19, 20, 9], "focal_c": 446, "focal_kpa": 3100}},
        {"efv0_c": 174, "critical_f": 775, "critical_kpa": 2340, "at_f": list(range(400, 600, 10))},
        {"duplicate": {"distillation_c": curve(135, 174, 207, 224, 241, 263), "density_g_cm3": "0.8242"}},
    ],
)
def test_entry_made_through_the_api_survives_being_saved_in_the_form(post, analyst, test, more):
    methods = {"distillation_method": "ASTM D86", "api_gravity_method": "ASTM D287"}
    before = entry.enter(analyst, test, ANNEX_A | methods | more).results["pressures"]
    assert post({}).status_code == 302
    assert [p["psia"] for p in test.results["pressures"]] == pytest.approx([p["psia"] for p in before])


def test_density_matters_only_without_a_measured_gravity(analyst, test):
    sample = test.item.specific
    entry.submit(analyst, entry.enter(analyst, test, ANNEX_A))
    assert set_properties(analyst, sample, stated("density", "824.2", "kg_m3")) == []
    (returned,) = set_properties(analyst, sample, {"api_gravity": None})
    assert (returned.state, returned.results["gravity_derived"]) == ("open", True)


def test_points_in_mixed_units_are_used_and_shown_in_fahrenheit(analyst, test):
    entry.enter(analyst, test, ANNEX_A)
    (changed,) = set_properties(analyst, test.item.specific, stated("distillation_ibp", "135", "c"))
    assert changed.inputs["distillation_f"]["ibp"] == "275.0"
    shown = as_shown(PropertiesForm(Sample.objects.get()))
    assert (shown["distillation_ibp"], shown["distillation_unit"]) == ("275.0", "f")


def test_impossible_point_is_named_as_it_was_given(analyst, test):
    with pytest.raises(Refusal) as caught:
        entry.enter(analyst, test, {"distillation_c": {"10": 900}})
    assert caught.value.field == "distillation_c.10"


def test_history_names_every_input_in_words(analyst, test):
    entry.enter(analyst, test, ANNEX_A | {"chart_readings": FIGURES, "efv0_c": 174, "duplicate": FUEL})
    labels = [change.label for line in history_wording.lines(history.of(test)) for change in line.changes]
    assert len(labels) > 20
    assert [label for label in labels if "_" in label] == []


@pytest.mark.parametrize("language", ["en", "es", "fa"])
def test_certificate_is_one_page_and_declares_its_estimates(analyst, supervisor, customer, language):
    sample = steps.new_sample(analyst, customer, "vapour-pressure", language=language)
    steps.approved(supervisor, entry.submit(analyst, entry.enter(analyst, sample.tests.get(), ANNEX_A)))
    certificate = sample.certificates.get()
    (page,) = steps.pages_of(steps.pdf_of(certificate))
    assert all(text in page for text in ("27 psia", "400 °F", "189 kPa", "341.8 °F"))
    (section,) = certificate.snapshot["sections"]
    assert [f["code"] for f in section["findings"] if f["level"] == "deviation"] == ["vapour.estimated_both"]
    with translation.override(language):
        assert section["details"]["points"][0]["source"] == translation.gettext("Estimated by a published correlation")


def test_certificate_says_where_each_value_came_from(analyst, supervisor, test):
    readings = FIGURES | {"pressures_psia": [27]}
    data = ANNEX_A | {"api_gravity": None, "density_kg_m3": 824.2, "efv0_f": 343, "chart_readings": readings}
    steps.approved(
        supervisor, entry.submit(analyst, entry.enter(analyst, test, data | {"distillation_source": "customer"}))
    )
    text = " ".join(steps.pages_of(steps.pdf_of(test.item.certificates.get())))
    for said in (
        "Measured equilibrium",
        "Focal point, read",
        "Read by the analyst",
        "(derived)",
        "from outside",
        "186 kPa",
    ):
        assert said in text
    assert "stimated" not in text


def test_stored_inputs_give_the_stored_result_in_any_key_order(analyst, test):
    test = entry.enter(analyst, test, ANNEX_A | {"duplicate": FUEL, "chart_readings": FIGURES})
    inputs, results = (json.loads(json.dumps(part, sort_keys=True)) for part in (test.inputs, test.results))
    assert test.method.calculate(inputs).values == results
    assert test.method.details(inputs, results) == test.method.details(test.inputs, test.results)
    assert "(345 + 404 + 436 + 465 + 505) / 5 = 431" in str(test.method.working(inputs, results))


def test_saving_the_page_keeps_a_duplicates_own_critical_point(analyst, test, post):
    duplicate = FUEL | {"critical_f": 760, "critical_psia": 450}
    data = FUEL | {"at_f": [600], "critical_f": 780, "critical_psia": 330, "duplicate": duplicate}
    before = entry.enter(analyst, test, data).results["reported"]
    assert post({"distillation_method": "ASTM D86", "api_gravity_method": "ASTM D287"}).status_code == 302
    assert (test.results["reported"], test.entry["duplicate"]["critical_f"]) == (before, "760")


@pytest.mark.parametrize("field", ["distillation_source", "api_gravity_source"])
def test_a_source_without_its_value_is_refused_and_not_ignored(analyst, test, field):
    entry.enter(analyst, test, ANNEX_A)
    with pytest.raises(Refusal) as refusal:
        entry.enter(analyst, test, {field: "customer", "at_f": [400]})
    assert refusal.value.field == field


def test_a_slip_shows_beside_the_curve_as_it_is_typed_even_with_no_result(post):
    in_celsius = {f"distillation_{point}": str(t) for point, t in curve(152, 176, 196, 212, 228, 252).items()}
    guides = post(TYPED | in_celsius | {"at_0": ""}, "fuels:vapour_guides").text
    assert "is unusual for this product. Was the distillation read in °C?" in guides
    assert "finding" not in post(TYPED, "fuels:vapour_guides").text


def test_a_narrow_cut_is_kept_as_a_draft_until_its_readings_are_entered(post, test):
    narrow = {f"distillation_{point}": str(t) for point, t in curve(182, 196, 205, 214, 228, 253).items()}
    narrow = TYPED | narrow | {"distillation_unit": "c", "api_gravity": "39.6", "at_unit": "c", "at_0": "250"}
    assert "Enter the readings" in post(narrow | {"at_0": ""}, "fuels:vapour_guides").text
    assert post(narrow).status_code == 302
    assert (test.entry["at_c"], test.results) == (["250"], {})
    assert "Enter the readings" in post({"submit": ""}, follow=True).text
    assert test.state == "open"
    post({"offset": "-2", "difference_0": "8", "difference_1": "7", "difference_2": "7", "submit": ""})
    assert (test.state, test.results["reported"]["efv0_f"]) == ("submitted", "393.2")


def test_a_test_signed_without_the_products_class_does_not_rest_on_it(analyst, test):
    entry.submit(analyst, entry.enter(analyst, test, ANNEX_A))
    test.refresh_from_db()
    assert test.inputs.pop("product_class") == "kerosene"
    Test.objects.update(inputs=test.inputs)
    assert entry.basis_changed(analyst, [test], "cause.property") == []
