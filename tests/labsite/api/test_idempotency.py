from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.db import connection
from django.utils import timezone

from fuels.models import Sample
from labsite.models import KeptAnswer
from tests.labsite.api.conftest import Api

KEY = {"Idempotency-Key": "po-1"}


def test_retried_post_gets_the_first_answer_and_creates_nothing(api, analyst, order):
    first = api.post("requests", order(), 201, **KEY)
    for retrying in (api, Api(analyst)):
        assert retrying.post("requests", order(), 201, **KEY) == first
        assert retrying.last["Idempotent-Replayed"] == "true"
    assert Sample.objects.count() == 1


def test_key_belongs_to_one_request_of_one_user(api, supervisor, order):
    api.post("requests", order(), 201, **KEY)
    error = api.post("requests", order(description="Another"), 422, **KEY)["error"]
    assert (error["field"], error["code"]) == ("Idempotency-Key", "key_reused")
    Api(supervisor).post("requests", order(), 201, **KEY)
    assert Sample.objects.count() == 2


def test_refused_call_uses_up_neither_its_key_nor_a_number(api, order):
    api.post("requests", order(properties={"ash_pct": -1}), 422, **KEY)
    made = api.post("requests", order(), 201, **KEY)
    assert (made["number"][-5:], made["items"][0]["number"][-5:]) == ("00001", "00001")


@pytest.mark.parametrize(("days", "samples"), [(29, 1), (31, 2)])
def test_key_lasts_thirty_days(api, order, days, samples):
    api.post("requests", order(), 201, **KEY)
    KeptAnswer.objects.update(created_at=timezone.now() - timedelta(days=days))
    api.post("requests", order(), 201, **KEY)
    assert Sample.objects.count() == samples


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("headers", "created"), [({}, 4), (KEY, 1)])
def test_twins_that_arrive_together(analyst, order, headers, created):
    callers, body, start = [Api(analyst) for _ in range(4)], order(), Barrier(4)

    def send(api):
        start.wait()
        try:
            return api.post("requests", body, 201, **headers)["id"]
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(send, callers))) == Sample.objects.count() == created
