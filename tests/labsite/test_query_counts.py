"""The busiest pages ask the database a fixed number of times, however many records there are."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.steps import certified, entry_form, new_sample, submitted

MOST = {
    "/": 22,
    "/samples/": 8,
    "/samples/?status=issued&test=heat-estimate": 9,
    "/samples/?q=diesel": 10,
    "/review/": 10,
    "/certificates/": 5,
    "/requests/": 6,
    "a sample": 12,
    "live result": 7,
}


def test_query_counts_are_pinned_and_do_not_grow(analyst, supervisor, customer, as_user):
    browser = as_user(supervisor)

    def counts_after_adding(rounds):
        for _round in range(rounds):
            issued = certified(analyst, supervisor, new_sample(analyst, customer)).item
            submitted(analyst, new_sample(analyst, customer))
            test = new_sample(analyst, customer).tests.get()
        visits = {
            "a sample": lambda: browser.get(issued.get_absolute_url()),
            "live result": lambda: browser.post(f"/tests/{test.pk}/preview/", entry_form(test)),
        }
        counts = {}
        for name in MOST:
            visit = visits.get(name, lambda address=name: browser.get(address))
            visit()  # the first visit may also touch the session
            with CaptureQueriesContext(connection) as queries:
                assert visit().status_code == 200
            counts[name] = len(queries)
        return counts

    few = counts_after_adding(1)
    assert counts_after_adding(6) == few
    assert {name: count for name, count in few.items() if count > MOST[name]} == {}
