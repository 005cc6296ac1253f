"""The real server in processes of its own, and their memory."""

import os
import re
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

_SAMPLE_EVERY_S = 0.25


@dataclass
class Server:
    port: int
    pid: int
    part: str = "starting"  # of the run
    totals_mb: dict[str, float] = field(default_factory=dict)  # by part, the peak of its processes' PSS together
    peak_mb: float = 0  # the most that any one of them has held

    def watch(self, stopped: threading.Event) -> None:
        while not stopped.wait(_SAMPLE_EVERY_S):
            self.sample()

    def sample(self) -> None:
        """Linux only."""
        total_mb, waiting = 0.0, [self.pid]
        while waiting:
            process = Path("/proc", str(waiting.pop()))
            with suppress(OSError):  # it has just ended
                total_mb += _mb(process / "smaps_rollup", "Pss")
                self.peak_mb = max(self.peak_mb, _mb(process / "status", "VmHWM"))
            for task in process.glob("task/*/children"):
                with suppress(OSError):
                    waiting += map(int, task.read_text().split())
        self.totals_mb[self.part] = max(self.totals_mb.get(self.part, 0), total_mb)


def _mb(file: Path, name: str) -> float:
    return sum(map(int, re.findall(rf"^{name}:\s+(\d+) kB", file.read_text(), re.MULTILINE))) * 1024 / 1e6


@contextmanager
def serving(environment: Mapping[str, str] | None = None) -> Iterator[Server]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command, stopped = [sys.executable, "-m", "labsite", "serve", "--port", str(port)], threading.Event()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, env={**os.environ, **(environment or {})}) as process:
        server = Server(port, process.pid)
        watcher = threading.Thread(target=server.watch, args=[stopped])
        watcher.start()
        try:
            _wait_for(port, process)
            yield server
        finally:
            stopped.set()
            watcher.join()
            process.terminate()


def _wait_for(port: int, process: "subprocess.Popen[bytes]") -> None:
    deadline = time.monotonic() + 300
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(OSError):
            socket.create_connection(("127.0.0.1", port)).close()
            return
        time.sleep(0.2)
    raise SystemExit("The server did not start.")
