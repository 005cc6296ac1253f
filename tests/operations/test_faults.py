"""Real processes, killed at the worst moment."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
import redis

from tests.operations.web import answers, wait_for
from tests.steps import PASSWORD

RENDERING = 'FROM "lab_storedfile"'  # fetching the logo, the first step of drawing a PDF
STORING = 'INSERT INTO "certificates_signedpdf"'
ISSUING = 'INSERT INTO "certificates_certificate"'


def approve_all(site):
    page = site.log_in("supervisor").post("/review/", approve=site.waiting_tests(), password=PASSWORD)
    assert (page.status, page.url) == (200, "/")


def assert_each_certificate_exists_once(site):
    site.wait_until_idle()
    assert [number[-5:] for number in sorted(site.pdfs())] == ["00001", "00002", "00003", "00004"]
    assert site.count("certificates_certificate") == site.count("lab_test WHERE state = 'approved'") == 4
    assert site.count("lab_event WHERE action = 'issued'") == 4
    assert "Certificates checked: 4." in site.run("verify")


def test_a_worker_killed_before_its_commit_leaves_the_pdf_to_another(site):
    site.serve("--no-worker")
    site.set_trap(STORING)
    worker = site.start("worker")
    approve_all(site)
    assert site.trapped_pid() == worker.pid
    site.kill(worker)
    assert len(site.pdfs()) == 1

    site.start("worker")
    site.start("worker")
    assert_each_certificate_exists_once(site)


def test_serve_replaces_a_worker_that_is_killed_while_rendering(site):
    site.serve()
    site.set_trap(RENDERING)
    approve_all(site)
    os.kill(site.trapped_pid(), signal.SIGKILL)
    assert_each_certificate_exists_once(site)
    assert "The worker ended with status -9" in site.log


def test_a_server_killed_while_rendering_finishes_when_it_is_started_again(site):
    server = site.serve()
    site.set_trap(RENDERING)
    approve_all(site)
    site.trapped_pid()
    site.kill(server)
    assert len(site.pdfs()) < 4

    site.serve()
    assert_each_certificate_exists_once(site)


def test_a_server_killed_while_approving_has_approved_nothing_and_lost_no_number(site):
    server = site.serve("--no-worker")
    site.set_trap(ISSUING)
    with ThreadPoolExecutor() as pool:
        approval = pool.submit(approve_all, site)
        site.trapped_pid()
        site.kill(server)
        assert isinstance(approval.exception(), OSError)
    assert (len(site.waiting_tests()), site.count("certificates_certificate")) == (3, 1)

    site.serve()
    approve_all(site)
    assert_each_certificate_exists_once(site)


def test_killing_only_the_main_process_leaves_no_orphan(site):
    server = site.serve("--processes", "2")
    site.set_trap(RENDERING)
    approve_all(site)
    worker_pid = site.trapped_pid()
    server.kill()
    site.release_trap()

    def worker_has_ended():
        with suppress(FileNotFoundError), open(f"/proc/{worker_pid}/stat") as stat:  # noqa: PTH123
            return stat.read().rpartition(")")[2].split()[0] == "Z"
        return True

    assert wait_for(worker_has_ended, "the worker to end")
    assert wait_for(lambda: not answers(site.port), "the port to be free")


def test_a_slow_job_keeps_its_lease(site):
    site.serve("--no-worker")
    site.set_trap(RENDERING)
    site.start("worker")
    site.start("worker")
    approve_all(site)
    site.trapped_pid()
    wait_for(lambda: len(site.pdfs()) == 3, "the other worker")
    time.sleep(12)  # the lease and a sweep, with time to spare
    assert len(site.pdfs()) == 3
    site.release_trap()
    assert_each_certificate_exists_once(site)


def test_failed_rendering_shows_its_cause_and_can_be_retried(site):
    key = site.data / "keys" / "signing.p12"
    sound = key.read_bytes()
    key.write_bytes(sound[:100])
    site.serve()
    approve_all(site)
    site.wait_until_idle()
    failed = site.column("SELECT id FROM lab_job WHERE state = 'failed'")
    administrator = site.log_in("administrator")
    assert len(failed) == 3
    assert administrator.get("/").text.count("signing.p12 is damaged") == 3

    key.write_bytes(sound)
    for job_id in failed:
        assert administrator.post(f"/jobs/{job_id}/retry/").status == 200
    assert_each_certificate_exists_once(site)
    assert "Background work that failed" not in administrator.get("/").text


@pytest.mark.servers
@pytest.mark.parametrize("on_postgresql", [False, True])
def test_redis_dying_during_an_approval_loses_nothing(new_site, on_postgresql):
    site = new_site(on_postgresql=on_postgresql)
    site.start_redis()
    site.serve()
    site.set_trap(ISSUING)
    with ThreadPoolExecutor() as pool:
        approval = pool.submit(approve_all, site)
        site.trapped_pid()
        site.kill(site.redis)
        site.release_trap()
        approval.result(timeout=30)
    assert_each_certificate_exists_once(site)
    assert site.log.count("Redis did not take job") == 1


@pytest.mark.servers
def test_jobs_travel_through_redis_even_after_it_restarts(site):
    site.serve("--no-worker")
    site.start("worker", "--sweep-seconds", "3600")
    supervisor, (first, *rest) = site.log_in("supervisor"), site.waiting_tests()
    supervisor.post("/review/", approve=first, password=PASSWORD)
    wait_for(lambda: len(site.pdfs()) == 2, "the first PDF")

    site.kill(site.redis)
    site.start_redis()
    supervisor.post("/review/", approve=rest, password=PASSWORD)
    assert_each_certificate_exists_once(site)
    with redis.Redis("127.0.0.1", site.redis_port) as broker:
        assert broker.info("commandstats")["cmdstat_lpush"]["calls"] >= 2
