import errno
import json
import runpy
import socket
import sqlite3
import ssl
import threading
from contextlib import suppress
from http.client import HTTPConnection
from types import SimpleNamespace

import pytest
from celery import Celery
from django.db import OperationalError

from labsite import disk
from tests.certificates.delivery.test_encryption import server_pem as server_pem
from tests.labsite.api.conftest import Api
from tests.steps import DIESEL, PASSWORD


def settings_with(monkeypatch, **variables):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    return SimpleNamespace(**runpy.run_module("labsite.settings", run_name="probe"))


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
@pytest.mark.parametrize(("security", "port"), [("ssl", 465), ("SSL", 465), ("starttls", 587)])
def test_the_mail_port_follows_the_security(monkeypatch, security, port):
    assert port == settings_with(monkeypatch, JOULEBOOK_SMTP_SECURITY=security).EMAIL_PORT


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
def test_redis_over_tls_must_show_a_trusted_certificate(monkeypatch, server_pem):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(server_pem)
    with socket.create_server(("127.0.0.1", 0)) as server:

        def shake_hands():
            with suppress(OSError):
                context.wrap_socket(server.accept()[0], server_side=True).close()

        threading.Thread(target=shake_hands, daemon=True).start()
        app = Celery(set_as_current=False)
        address = f"rediss://127.0.0.1:{server.getsockname()[1]}/0"
        app.config_from_object(settings_with(monkeypatch, REDIS_URL=address), namespace="CELERY")
        with pytest.raises(Exception, match="CERTIFICATE_VERIFY_FAILED"):
            app.connection_for_write().ensure_connection(max_retries=0)


def test_a_chunked_body_is_read_and_an_oversized_one_is_refused_in_json(new_site):
    site = new_site()
    program = "from lab.models import User; from labsite.api import tokens; u = User.objects.get(username='analyst')"
    token = site.run("shell", "-v0", "-c", f"{program}; print(tokens.create(u, 'test', {PASSWORD!r}))").split()[-1]
    site.serve("--no-worker")

    def post(path, chunks, **headers):
        connection = HTTPConnection("127.0.0.1", site.port, timeout=60)
        with suppress(ConnectionError):  # it may answer before all is sent
            connection.request("POST", path, chunks, {"Authorization": f"Bearer {token}", **headers})
        response = connection.getresponse()
        return response.status, json.load(response)

    body = json.dumps(DIESEL).encode()
    status, answer = post("/api/v1/calculate/heat-estimate", iter([body[:20], body[20:]]))
    assert (status, answer["reported"]["net_mj_kg"]) == (200, "42.78")
    for path in ("/api/v1/calculate/heat-estimate", "/api/v1/clients"):
        for chunks, headers in (
            (iter([b" " * (21 * disk.MB + 1)]), {}),
            (b"{}", {"Content-Length": str(22 * disk.MB)}),
        ):
            status, answer = post(path, chunks, **headers)
            assert (status, answer["error"]["code"]) == (413, "too_large")


def sqlite_full():
    database = sqlite3.connect(":memory:")
    database.executescript("CREATE TABLE t (x); PRAGMA max_page_count = 2")
    try:
        database.execute("INSERT INTO t VALUES (zeroblob(100000))")
    except sqlite3.Error as error:
        raise OperationalError(*error.args) from error


def no_space():
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize(("fail", "status"), [(sqlite_full, 507), (no_space, 507), (lambda: 1 / 0, 500)])
def test_a_full_disk_is_named(analyst, as_user, monkeypatch, fail, status):
    browser, api = as_user(analyst), Api(analyst)
    monkeypatch.setattr("django.test.Client.check_exception", lambda *args: None)
    monkeypatch.setattr(disk, "_failed_until", 0)
    monkeypatch.setattr("lab.models.Client.save", lambda *args, **kwargs: fail())
    client = {"name": "Harbour Fuels", "address": "Quay 1", "language": "en"}
    page = browser.post("/clients/new/", client)
    assert (page.status_code, "disk is full" in page.text) == (status, status == 507)
    assert api.post("clients", client, status)["error"]["code"] == ("disk_full" if status == 507 else "server_error")
    assert browser.get("/healthz").status_code == (503 if status == 507 else 200)


def test_the_administrator_is_warned_of_a_filling_disk(administrator, as_user, monkeypatch):
    browser = as_user(administrator)
    for free_mb, is_warned, health in ((600, False, 200), (300, True, 200), (1, True, 503)):
        monkeypatch.setattr("shutil.disk_usage", lambda path, free_mb=free_mb: SimpleNamespace(free=free_mb * disk.MB))
        assert (f"{free_mb} MB are free" in browser.get("/").text) == is_warned
        assert browser.get("/healthz").status_code == health
