import pytest

from lab import item_search
from lab.services import clients
from tests.steps import new_sample, submitted


@pytest.fixture
def found(viewer, as_user):
    return lambda **query: as_user(viewer).get("/samples/", query).context["page"].rows


@pytest.mark.parametrize(
    ("stored", "typed"),
    [
        ("کشتی شماره ۱۲", "كشتي 12"),
        ("نمونه‌برداری", "نمونه برداری"),
        ("نمونه برداری", "نمونه‌برداری"),
        ("Depósito Ñ-7", "DEPOSITO n-٧"),
        ("100% full", "0%"),
    ],
)
def test_search_treats_spellings_as_equal(analyst, customer, found, stored, typed):
    wanted = new_sample(analyst, customer, description=stored)
    new_sample(analyst, customer, description="something else")
    assert found(q=typed) == [wanted]


def test_search_follows_a_renamed_client_and_knows_the_product_in_every_language(analyst, customer, found):
    sample = new_sample(analyst, customer, product="Kerosene")
    clients.save_client(analyst, customer, {"name": "Harbour Fuels"})
    assert found(q="harbour queroseno") == [sample]
    assert found(q="refinery") == []


def test_one_click_filters_by_status(analyst, customer, found):
    waiting, in_review = new_sample(analyst, customer), new_sample(analyst, customer)
    submitted(analyst, in_review)
    assert (found(status="open"), found(status="submitted"), found(status="issued")) == ([waiting], [in_review], [])


def test_an_unreadable_filter_says_so_and_lists_nothing(analyst, customer, viewer, as_user):
    new_sample(analyst, customer)
    response = as_user(viewer).get("/samples/", {"since": "last week"})
    assert "is not a date" in response.text
    assert response.context["page"].rows == []


def test_the_list_is_paged_newest_first(analyst, customer, found):
    samples = [new_sample(analyst, customer) for _ in range(51)]
    assert (found(), found(page=2), found(page="x")[0]) == (samples[:0:-1], samples[:1], samples[-1])


def test_a_whole_number_in_the_search_box_opens_the_sample(analyst, customer, viewer, as_user):
    sample = new_sample(analyst, customer)
    persian_layout, spanish_layout = sample.number.replace("S", "ئ").replace("0", "۰"), sample.number.replace("-", "'")
    for typed in (sample.number.lower(), persian_layout, spanish_layout):
        assert as_user(viewer).get("/search/", {"q": typed}).url == sample.get_absolute_url()


@pytest.mark.parametrize("most", [0, 500])
@pytest.mark.parametrize("typed", ['5" pipe', "pipe or near(", "pi *"])
def test_search_gives_the_same_rows_through_the_index_as_without(analyst, customer, found, monkeypatch, typed, most):
    monkeypatch.setattr(item_search, "MAX_LOOKED_UP", most)
    wanted = new_sample(analyst, customer, description='5" pipe or near(*)')
    new_sample(analyst, customer, description="5 pipe")
    assert found(q=typed) == [wanted]
