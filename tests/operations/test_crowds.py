"""Many people at once, through several web processes."""

import json
from concurrent.futures import ThreadPoolExecutor, wait

from tests.operations.web import wait_for
from tests.steps import PASSWORD


def test_sixteen_clients_register_two_thousand_samples_while_a_backup_is_taken(site, new_site):
    site.serve("--processes", "2")
    options = {
        "port": site.port,
        "password": PASSWORD,
        "client_id": site.column("SELECT id FROM lab_client")[0],
        "product_id": site.column("SELECT id FROM fuels_product WHERE name = 'Diesel'")[0],
        "forms": 25,
        "samples_a_form": 5,
    }
    backup = site.folder / "during.zip"
    with ThreadPoolExecutor(4) as pool:
        crowd = [
            pool.submit(site.python, "-m", "tests.operations.web", "4", json.dumps(options), patience_s=900)
            for _process in range(4)
        ]
        wait_for(lambda: site.count("lab_item") > 50 or crowd[0].done(), "the first samples")
        site.run("backup", backup)
        pages = [page for process in crowd for page in json.loads(process.result())]

    assert len({url for status, url in pages if status == 200 and url.startswith("/requests/")}) == len(pages) == 400
    serials = sorted(int(number.rpartition("-")[2]) for number in site.column("SELECT number FROM lab_item"))
    assert serials == list(range(1, 2005))  # the lab began with four
    assert "ERROR" not in site.log

    copy = new_site(empty=True)
    copy.run("restore", backup)
    samples = copy.count("fuels_sample")
    assert 50 < samples < 2004
    assert samples == copy.count("lab_test") == copy.column("SELECT last FROM lab_counter WHERE prefix = 'S'")[0]
    assert samples - 4 == 5 * (copy.count("lab_testrequest") - 4)
    assert "The records are intact." in copy.run("verify")


def test_of_two_supervisors_approving_at_once_one_wins(site):
    site.serve("--processes", "2", "--no-worker")
    first, second, test = site.log_in("supervisor"), site.log_in("second"), site.waiting_tests()[0]
    # The first is held with the test approved and not committed, so the second finds it still waiting.
    site.set_trap('INSERT INTO "certificates_certificate"')
    with ThreadPoolExecutor() as pool:
        winner = pool.submit(first.post, "/review/", approve=test, password=PASSWORD)
        site.trapped_pid()
        loser = pool.submit(second.post, "/review/", approve=test, password=PASSWORD)
        wait([loser], timeout=3)
        assert not loser.done()
        site.release_trap()
        assert "Tests approved and signed: 1." in winner.result().text
        assert "is no longer waiting for review" in loser.result().text
    assert site.count("certificates_certificate") == site.count("lab_event WHERE action = 'approved'") == 2
