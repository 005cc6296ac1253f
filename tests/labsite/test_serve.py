"""`manage.py serve` as a real process."""

import os
import re
import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path
from time import monotonic, sleep
from urllib.error import HTTPError, URLError
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.steps import pages_of

MANAGE = [sys.executable, str(Path(__file__).parents[2] / "manage.py")]
fetch = build_opener(ProxyHandler({})).open


def environment(data):
    own = {"JOULEBOOK_DATA": str(data), "DJANGO_SETTINGS_MODULE": "labsite.settings", "DATABASE_URL": ""}
    return os.environ | own


def manage(data, *arguments):
    return subprocess.run([*MANAGE, *arguments], env=environment(data), capture_output=True, text=True, timeout=300)


@contextmanager
def serving(data, *arguments):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [*MANAGE, "serve", "--port", str(port), *arguments]
    options = {"env": environment(data), "stdout": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen(command, **options) as server:
        try:
            printed = ""
            for line in server.stdout:
                printed += line
                if "Ctrl+C" in line:
                    break
            wait_for(f"http://127.0.0.1:{port}/healthz")
            yield port, printed
        finally:
            os.killpg(server.pid, signal.SIGINT)  # as Ctrl+C does


def wait_for(address):
    deadline = monotonic() + 60
    while True:
        try:
            return fetch(address)
        except (URLError, ConnectionError):
            if monotonic() > deadline:
                raise
            sleep(0.2)


def test_a_new_lab_prints_its_set_up_link_and_is_served_without_debugging(tmp_path, capfd):
    with serving(tmp_path / "lab") as (port, printed):
        assert b"Set up your lab" in fetch(re.search(r"http\S+/setup/\S+", printed)[0]).read()
        assert fetch(f"http://127.0.0.1:{port}/static/bootstrap/css/bootstrap.rtl.min.css").status == 200
        with pytest.raises(HTTPError) as missing:
            fetch(f"http://127.0.0.1:{port}/nothing/")
        assert b"There is no such page" in missing.value.read()
        assert "Choose another port" in manage(tmp_path / "other", "serve", "--port", str(port)).stderr
    assert "started again" not in capfd.readouterr().err


def test_the_demo_has_logins_and_certificates_and_never_mixes_with_a_real_lab(tmp_path):
    data = tmp_path / "demo"
    with serving(data, "--demo") as (_port, printed):
        assert all(f"{role} " in printed for role in ("viewer", "analyst", "supervisor", "administrator"))
    assert manage(data, "export_certificates", tmp_path / "pdfs").returncode == 0
    texts = " ".join(pages_of(path.read_bytes())[0] for path in (tmp_path / "pdfs").iterdir())
    assert all(text in texts for text in ("Demonstration: this", "Demostración: este", "INSO 19541"))

    assert "holds the demo lab" in manage(data, "serve").stderr
    with closing(sqlite3.connect(data / "joulebook.sqlite3")) as database, database:
        database.execute("UPDATE lab_lab SET is_demo = 0")
    assert "holds a real lab" in manage(data, "serve", "--demo").stderr


def test_a_missing_pango_names_the_package_to_install(tmp_path):
    (tmp_path / "weasyprint.py").write_text("raise OSError('cannot load library libpango-1.0-0')")
    without_pango = environment(tmp_path / "lab") | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run([*MANAGE, "serve"], env=without_pango, capture_output=True, text=True, timeout=300)
    assert "apt-get install libpango-1.0-0" in done.stderr
