import pytest

from lab.models import Test
from lab.services import entry, people
from standards.findings import Refusal
from tests.steps import approved, entry_form, new_sample, submitted


@pytest.fixture
def test(analyst, customer):
    return new_sample(analyst, customer).tests.get()


@pytest.fixture
def post(test, analyst, as_user):
    def send(button="submit", **fields):
        response = as_user(analyst).post(f"/tests/{test.pk}/entry/", entry_form(test, **{button: "", **fields}))
        test.refresh_from_db()
        return response

    return send


@pytest.mark.parametrize("density", ["845,3", "845.3", "۸۴۵٫۳", "۸۴۵/۳"])
def test_a_density_is_one_density_however_it_is_typed(test, post, density):
    assert post(density=density).status_code == 302
    assert (test.state, test.inputs["density_kg_m3"]) == ("submitted", "845.3")
    assert [figure.value for figure in test.figures] == ["45.59", "42.78"]


def test_the_result_and_its_working_appear_without_saving(test, analyst, as_user):
    page = as_user(analyst).post(f"/tests/{test.pk}/preview/", entry_form(test)).text
    assert "<strong>42.78</strong>" in page
    assert "(51.916 − 8.792×10⁻⁶ × 845.3²) × 0.9989 + 9.420 × 0.0005" in page
    assert not test.item.sample.properties.exists()


def test_zero_is_a_value(test, post):
    post(density="795.0", sulfur="0.1", water="0", ash="0")
    assert [figure.value for figure in test.figures] == ["46.32", "43.35"]


def test_every_blank_is_refused_on_submitting_but_may_stay_in_a_draft(test, post):
    assert set(post(water="", ash="").context["form"].errors) == {"water", "ash"}
    assert test.inputs == {"product_class": "diesel"}
    assert post("draft", water="", ash="").status_code == 302
    assert (test.state, test.inputs["sulfur_pct"], test.results) == ("open", "0.05", {})


@pytest.mark.parametrize(
    ("language", "message"), [("en", "is not a number"), ("es", "no es un número"), ("fa", "عدد نیست")]
)
def test_bad_input_is_named_beside_its_field_and_nothing_typed_is_lost(analyst, post, language, message):
    people.change_own(analyst, {"language": language})
    response = post(sulfur="o.05", density="۸۴۵/۳", remarks="cloudy")
    assert list(response.context["form"].errors) == ["sulfur"]
    assert message in response.context["form"].errors["sulfur"][0]
    assert all(typed in response.text for typed in ('value="o.05"', 'value="۸۴۵/۳"', "cloudy</textarea>"))


def test_the_methods_own_refusal_lands_beside_its_field_and_saves_nothing(test, post):
    assert "between 600 and 1100" in post("draft", density="1200").context["form"].errors["density"][0]
    assert not test.item.sample.properties.exists()


def test_a_value_needs_its_method(post):
    assert list(post(ash_method="").context["form"].errors) == ["ash_method"]


def test_the_source_and_unit_are_kept_with_the_value(test, post):
    post(sulfur="500", sulfur_unit="mg_kg", sulfur_source="other-lab", sulfur_source_name="Harbour Lab")
    assert (test.inputs["sulfur_mg_kg"], test.inputs["sulfur_source_name"]) == ("500", "Harbour Lab")
    assert test.figures[1].value == "42.78"


def test_a_second_determination_is_checked_and_must_be_whole(test, post):
    assert "duplicate_ash" in post(duplicate_density="851").context["form"].errors
    post(duplicate_density="851", duplicate_sulfur="0.05", duplicate_water="0.05", duplicate_ash="0.01")
    assert [finding.code for finding in test.deviations] == ["heat.beyond_repeatability"]


def test_a_spanish_user_can_save_again_what_was_stored(test, analyst, as_user, post):
    post("draft", sulfur="1.200", sulfur_unit="mg_kg")
    people.change_own(analyst, {"language": "es"})
    assert 'name="sulfur" value="1,200"' in as_user(analyst).get(f"/tests/{test.pk}/entry/").text


def test_a_product_that_the_method_refuses_is_named_before_anything_is_typed(analyst, customer, as_user):
    test = new_sample(analyst, customer, product="Biodiesel").tests.get()
    assert "Measure its heat in the bomb" in as_user(analyst).get(f"/tests/{test.pk}/entry/").text


def test_the_second_of_two_tabs_is_told_of_the_conflict(test, post):
    opened = test.version
    post("draft", density="850.0")
    response = post("draft", density="860.0", version=opened)
    assert "changed after you opened the page" in response.text
    assert 'value="860.0"' in response.text
    assert test.inputs["density_kg_m3"] == "850.0"


@pytest.mark.parametrize("state", ["submitted", "approved"])
def test_a_locked_test_cannot_be_edited_by_a_direct_post(test, analyst, supervisor, post, state):
    submitted(analyst, test.item.sample)
    if state == Test.State.APPROVED:
        approved(supervisor, test)
    test.refresh_from_db()
    assert "it is locked" in post(density="900").text
    assert (test.state, test.inputs["density_kg_m3"]) == (state, "845.3")
    assert test.item.sample.properties.get(name="density").value == "845.3"


@pytest.mark.parametrize(("day", "words"), [("2099-01-01", "future"), ("2020-01-01", "before the date of receipt")])
def test_an_impossible_date_of_test_is_refused(post, day, words):
    assert words in post(tested_on=day).context["form"].errors["tested_on"][0]


def test_an_unreadable_duplicate_is_refused_even_while_the_rest_is_unfinished(analyst, customer):
    test = new_sample(analyst, customer).tests.get()
    with pytest.raises(Refusal) as refusal:
        entry.enter(analyst, test, {"duplicate": {"density_kg_m3": "abc"}})
    assert refusal.value.field == "duplicate.density_kg_m3"
