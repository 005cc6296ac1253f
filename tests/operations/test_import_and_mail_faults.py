"""Real processes again: an import cut short, and a mail server that is down."""

import socket
from concurrent.futures import ThreadPoolExecutor
from email import message_from_bytes

import pytest
from aiosmtpd.controller import Controller

from fuels.services.imports import AT_ONCE_ROWS

HALFWAY = 'INSERT INTO "lab_test"'  # the samples are written, and their tests and history are not
BEFORE = 4


def preview(site, rows):
    """Returns what confirms it."""
    analyst = site.log_in("analyst")
    lines = [f"Tank {row},Diesel,{820 + row / 10},0.05,0.05,0.01" for row in range(rows)]
    page = analyst.post("/imports/", pasted="\n".join(["sample,product,density,sulfur,water,ash", *lines]))
    return lambda: analyst.submit(analyst.get(page.url), "seen", client=site.column("SELECT id FROM lab_client")[0])


def assert_imported(site, rows):
    serials = sorted(int(number.rpartition("-")[2]) for number in site.column("SELECT number FROM lab_item"))
    assert serials == list(range(1, BEFORE + rows + 1))
    assert site.count("fuels_sample") == site.count("lab_test") == BEFORE + rows
    assert site.count("fuels_property") == 4 * (BEFORE + rows)
    assert site.count("lab_testrequest") == BEFORE + bool(rows)
    assert site.count("lab_event WHERE action = 'registered' AND model = 'fuels.sample'") == BEFORE + rows


@pytest.mark.parametrize("victim", ["worker", "server"])
def test_a_long_import_that_is_killed_halfway_is_saved_whole_by_the_next_worker(site, victim):
    rows = AT_ONCE_ROWS + 50
    process = site.serve(*["--no-worker"] * (victim == "worker"))
    if victim == "worker":
        process = site.start("worker")
    confirm = preview(site, rows)
    site.set_trap(HALFWAY)
    confirm()
    site.trapped_pid()
    site.kill(process)
    assert_imported(site, 0)

    site.start("worker")
    site.start("worker")
    site.wait_until_idle()
    assert_imported(site, rows)


def test_a_short_import_whose_server_is_killed_saves_nothing_and_can_be_confirmed_again(site):
    server = site.serve("--no-worker")
    confirm = preview(site, 20)
    site.set_trap(HALFWAY)
    with ThreadPoolExecutor() as pool:
        first = pool.submit(confirm)
        site.trapped_pid()
        site.kill(server)
        assert isinstance(first.exception(), OSError)
    assert_imported(site, 0)

    site.serve("--no-worker")
    confirm()
    assert_imported(site, 20)


class Mailbox(list):
    async def handle_DATA(self, _server, _session, envelope):
        self.append(message_from_bytes(envelope.content))
        return "250 OK"


def test_mail_that_fails_shows_its_cause_and_goes_once_when_retried(site):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        port = unanswered.getsockname()[1]
        site.environment |= {
            "JOULEBOOK_SMTP_HOST": "127.0.0.1",
            "JOULEBOOK_SMTP_PORT": str(port),
            "JOULEBOOK_SMTP_SECURITY": "none",
            "JOULEBOOK_MAIL_FROM": "lab@example.org",
        }
        site.serve()
        supervisor = site.log_in("supervisor")
        supervisor.post("/certificates/1/email/", contacts=site.column("SELECT id FROM lab_contact"))
        site.wait_until_idle()
    assert "ConnectionRefusedError" in supervisor.get("/").text

    server = Controller(mailbox := Mailbox(), hostname="127.0.0.1", port=port, server_hostname="test", ready_timeout=60)
    server.start()
    try:
        (job_id,) = site.column("SELECT id FROM lab_job WHERE state = 'failed'")
        for _click in range(2):
            supervisor.post(f"/jobs/{job_id}/retry/")
        site.wait_until_idle()
    finally:
        server.stop()
    (message,) = mailbox
    attached = {part.get_filename(): part.get_payload(decode=True) for part in message.walk() if part.get_filename()}
    assert attached == {f"{number}.pdf": content for number, content in site.pdfs().items()}
