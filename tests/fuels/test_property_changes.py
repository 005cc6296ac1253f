"""Nothing that a result rests on changes silently."""

import pytest

from fuels import properties
from fuels.models import Product
from fuels.services.properties import set_properties
from fuels.services.samples import change_sample, save_product
from lab.errors import Refused, Stale
from lab.reading.inputs import Inputs
from lab.services import entry, review
from tests.steps import DIESEL, approved, certified, new_sample, submitted


@pytest.fixture
def sample(analyst, customer):
    return new_sample(analyst, customer)


def change(user, sample, name="sulfur", value="1.00"):
    set_properties(user, sample, {name: properties.need(Inputs({f"{name}_pct": value}), name)})
    return sample.tests.get()


def test_an_open_test_is_recalculated(analyst, sample):
    entry.enter(analyst, sample.tests.get(), DIESEL)
    # 45.58835 − 0.0095 × (45.63384 − 9.420)
    assert change(analyst, sample).figures[0].value == "45.24"


def test_a_test_in_review_is_returned(analyst, sample, as_user):
    submitted(analyst, sample)
    test = change(analyst, sample)
    assert (test.state, test.figures[0].value) == ("open", "45.24")
    assert "A property of the sample was changed." in as_user(analyst).get(f"/tests/{test.pk}/entry/").text


def test_an_approved_test_keeps_its_result_and_is_listed_until_a_supervisor_decides(
    analyst, supervisor, sample, as_user
):
    certified(analyst, supervisor, sample)
    test = change(analyst, sample)
    assert (test.state, test.figures[0].value) == ("approved", "45.59")
    assert "Changed since approval" in as_user(supervisor).get("/").text
    review.keep_result(supervisor, test, "The new value is from another sample.")
    assert "Changed since approval" not in as_user(supervisor).get("/").text


def test_a_property_that_the_test_does_not_use_leaves_it_alone(analyst, sample):
    submitted(analyst, sample)
    assert change(analyst, sample, "hydrogen", "13.2").state == "submitted"


def test_who_entered_a_property_may_not_approve_a_test_that_uses_it(analyst, supervisor, sample):
    change(supervisor, sample, value="0.05")
    with pytest.raises(Refused, match="another supervisor"):
        approved(supervisor, submitted(analyst, sample))


def test_a_change_of_product_or_of_its_class_returns_the_test(analyst, supervisor, sample):
    submitted(analyst, sample)
    change_sample(analyst, sample, {"product": Product.objects.get(name="Kerosene")})
    assert sample.tests.get().state == "open"
    submitted(analyst, sample)
    save_product(supervisor, Product.objects.get(name="Kerosene"), {"product_class": "aromatic"})
    assert [finding.code for finding in sample.tests.get(state="open").deviations] == ["heat.product_outside_scope"]


def test_the_history_keeps_who_old_and_new(analyst, supervisor, sample, as_user):
    change(analyst, sample, value="0.05")
    change(supervisor, sample, value="0.050")
    event = sample.events.filter(action="changed").latest("pk")
    assert (event.user, event.changes) == (supervisor, {"sulfur_pct": ["0.05", "0.050"]})
    assert "<del>\u20680.05\u2069</del>" in as_user(analyst).get(sample.get_absolute_url()).text


def test_a_kept_result_is_not_listed_again_by_an_unrelated_edit(analyst, supervisor, sample):
    certified(analyst, supervisor, sample)
    review.keep_result(supervisor, change(analyst, sample), "The new value is from another sample.")
    change_sample(analyst, sample, {"description": "Tank 2"})
    assert change(analyst, sample, "hydrogen", "13.2").changed_basis == ""


def test_a_value_sent_alone_keeps_its_method_and_source(analyst, sample):
    entry.enter(analyst, sample.tests.get(), DIESEL | {"sulfur_source": "customer", "sulfur_method": "ASTM D4294"})
    inputs = change(analyst, sample).inputs
    assert [inputs[f"sulfur_{part}"] for part in ("pct", "source", "method")] == ["1.00", "customer", "ASTM D4294"]


def test_a_page_that_shows_a_changed_property_is_stale_even_if_its_result_is_not(analyst, customer):
    sample = new_sample(analyst, customer, "heat-estimate", "vapour-pressure")
    vapour = entry.enter(analyst, sample.tests.get(method_key="vapour-pressure"), {"api_gravity": "40"})
    entry.enter(analyst, sample.tests.get(method_key="heat-estimate"), DIESEL)
    with pytest.raises(Stale):
        entry.enter(analyst, vapour, {"density_kg_m3": "854.3"}, vapour.version)
