from datetime import timedelta

import pytest
from django.utils import timezone

from lab import jobs
from lab.models import Job


@pytest.fixture
def queue(lab, monkeypatch):
    def add(work, attempts=3):
        monkeypatch.setitem(jobs.HANDLERS, "trial", jobs.Handler("A trial", work, attempts))
        return jobs.enqueue("trial", 1)

    return add


def run_later():
    Job.objects.update(due_at=timezone.now())
    jobs.run_due()
    return Job.objects.get()


def test_a_failing_job_waits_between_its_attempts_and_then_fails_with_its_cause(queue):
    queue(lambda key: 1 / 0)
    assert (jobs.run_due(), jobs.run_due()) == (1, 0)
    assert [run_later().state for _ in range(3)] == ["waiting", "failed", "failed"]
    assert Job.objects.values_list("attempts", "error").get() == (3, "ZeroDivisionError: division by zero")


@pytest.mark.parametrize(("crashes", "state"), [(1, "done"), (2, "done"), (3, "failed")])
def test_a_job_is_given_up_only_once_it_has_taken_down_three_workers(queue, crashes, state):
    queue(lambda key: None, attempts=1)
    Job.objects.update(state="running", attempts=crashes)
    assert run_later().state == state


def test_a_worker_that_lost_its_lease_does_not_undo_the_one_that_finished(queue):
    def overtaken(key):
        Job.objects.update(state="done", attempts=2)
        raise TimeoutError

    queue(overtaken)
    assert run_later().state == "done"


def test_supervisors_are_told_when_no_worker_is_running(queue, supervisor, as_user):
    queue(lambda key: None)
    for minutes, is_told in ((9, False), (11, True)):
        Job.objects.update(due_at=timezone.now() - timedelta(minutes=minutes))
        assert ("waited for over ten minutes" in as_user(supervisor).get("/").text) == is_told
