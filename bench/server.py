"""The real server in a process of its own, and users' connections to it."""

import re
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode

from django.conf import settings
from django.test import Client

from lab.models import User

_CSRF = "b" * 32


class Visitor:
    """One logged-in user's browser, less the static files."""

    def __init__(self, port: int, user: User) -> None:
        client = Client()
        client.force_login(user)
        session = client.cookies[settings.SESSION_COOKIE_NAME].value
        self.headers = {
            "Cookie": f"{settings.SESSION_COOKIE_NAME}={session}; {settings.CSRF_COOKIE_NAME}={_CSRF}",
            "X-CSRFToken": _CSRF,
            "Content-Type": "application/x-www-form-urlencoded",
        }
        self.port = port

    def seconds(self, path: str, form: Mapping[str, object] | None = None, shows: str = "") -> float:
        """The time to the last byte. Raises unless the page `shows` that text, or without one the form is taken."""
        connection = HTTPConnection("127.0.0.1", self.port, timeout=600)
        started = time.perf_counter()
        connection.request("POST" if form else "GET", path, urlencode(form) if form else None, self.headers)
        response = connection.getresponse()
        start = response.read(2_000_000)
        while response.read(1_000_000):
            pass
        elapsed = time.perf_counter() - started
        connection.close()
        if response.status != (302 if form and not shows else 200) or shows.encode() not in start:
            raise RuntimeError(f"{path} answered {response.status}, and was to show “{shows}”")
        return elapsed


@dataclass(frozen=True)
class Server:
    port: int
    pid: int

    def peak_mb(self) -> float:
        """The most memory that any of its processes has held. Linux only."""
        peaks, waiting = [], [self.pid]
        while waiting:
            process = Path("/proc", str(waiting.pop()))
            peaks += re.findall(r"VmHWM:\s+(\d+) kB", (process / "status").read_text())
            waiting += [int(pid) for task in process.glob("task/*/children") for pid in task.read_text().split()]
        return max(map(int, peaks)) * 1024 / 1e6


@contextmanager
def serving() -> Iterator[Server]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "labsite", "serve", "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            _wait_for(port, process)
            yield Server(port, process.pid)
        finally:
            process.terminate()


def _wait_for(port: int, process: "subprocess.Popen[bytes]") -> None:
    deadline = time.monotonic() + 300
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(OSError):
            socket.create_connection(("127.0.0.1", port)).close()
            return
        time.sleep(0.2)
    raise SystemExit("The server did not start.")
