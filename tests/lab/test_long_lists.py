"""What long lists do otherwise than short ones gives the same."""

import pytest

from lab import guards, item_search, reindexing
from lab.models import Event, Item
from lab.services import entry, review
from tests.fuels.pages import text_of
from tests.steps import DIESEL, new_sample, submitted


@pytest.fixture(params=[0, 500], ids=["many", "few"])
def tests(request, analyst, supervisor, customer, monkeypatch):
    monkeypatch.setattr(item_search, "MAX_LOOKED_UP", request.param)
    made = [submitted(analyst, new_sample(analyst, customer, description=name)) for name in ("Barge", "Silo")]
    review.send_back(supervisor, made[0], "Revisión del مخزن يك")
    return made


def actions(browser, query):
    return [(e.action, e.item_id) for e in browser.get("/history/", {"q": query}).context["page"].rows]


def test_the_history_is_searched_by_reason_item_method_and_name(tests, supervisor, customer, as_user):
    browser, (barge, silo) = as_user(supervisor), (test.item_id for test in tests)
    assert actions(browser, "REVISION یک") == [("returned", barge)]
    assert actions(browser, "silo") == [(each, silo) for each in ("submitted", "entered", "test_added", "registered")]
    assert ("entered", silo) in actions(browser, "estimate")
    assert ("created", None) in actions(browser, customer.name)
    assert actions(browser, "nowhere") == []


def test_an_earlier_versions_history_is_indexed_and_guarded_again(tests, supervisor, as_user):
    with guards.lifted():
        Event.objects.update(search_text=None)
    reindexing.bring_up_to_date()
    assert actions(as_user(supervisor), "revision") == [("returned", tests[0].item_id)]
    assert not Event.objects.filter(search_text=None).exists()
    assert guards.unguarded_tables() == []


def test_filters_find_the_same_whether_the_matches_are_few_or_many(tests, supervisor, as_user):
    failing = tests[1].item
    Item.objects.filter(pk=failing.pk).update(verdict="conditional-fail")

    def found(address):
        return [row.pk for row in as_user(supervisor).get(address).context["page"].rows]

    assert found("/samples/?verdict=off") == [failing.pk]
    assert found("/requests/?verdict=off") == found("/requests/?q=silo") == [failing.request_id]
    assert found("/samples/?test=heat-estimate") == [failing.pk, tests[0].item_id]
    assert found("/samples/?test=sulfur") == found("/samples/?verdict=off&test=sulfur") == []
    assert found("/samples/?verdict=off&test=heat-estimate") == [failing.pk]


def test_a_long_queue_counts_corrections_and_fetches_what_is_folded(analyst, supervisor, customer, as_user):
    slipped = entry.enter(analyst, new_sample(analyst, customer).tests.get(), DIESEL | {"density_kg_m3": "854.3"})
    test = submitted(analyst, slipped.item)
    for _more in range(3):
        submitted(analyst, new_sample(analyst, customer))
    browser = as_user(supervisor)
    page = browser.get("/review/")
    assert text_of(page).count("Corrections: 1") == 1
    assert "854.3" not in text_of(page)
    for address, shows in ((f"/review/items/{test.item_id}/history/", "854.3"), (f"/review/tests/{test.pk}/", "845.3")):
        assert f'hx-get="{address}"' in page.text
        assert shows in browser.get(address).text
