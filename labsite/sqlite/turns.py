"""SQLite serves its writers in no order, so a long run of transactions in one process can starve another's."""

import os
import threading
import time
from collections import deque
from contextlib import suppress

try:
    import fcntl
except ImportError:  # Windows, where a long job only pauses
    fcntl = None  # type: ignore[assignment]


class Queue:
    """A lock for the threads of one process. `threading.Lock` lets a newcomer pass those who wait."""

    def __init__(self) -> None:
        self._waiting: deque[object] = deque()
        self._moved = threading.Condition()

    def acquire(self, timeout: float) -> bool:
        with self._moved:
            self._waiting.append(ticket := object())
            if not (is_first := self._moved.wait_for(lambda: self._waiting[0] is ticket, timeout)):
                self._waiting.remove(ticket)
            return is_first

    def release(self) -> None:
        with self._moved:
            self._waiting.popleft()
            self._moved.notify_all()


class Signal:
    """A lock on a file, seen by every process, that ends with its own. Without one, only fairness is lost."""

    def __init__(self, path: str) -> None:
        # A file object, which closes by itself when a thread ends without closing its connection.
        self._file = os.fdopen(os.open(path, os.O_RDWR | os.O_CREAT, 0o600), "rb", buffering=0)

    def share(self) -> None:
        if fcntl:
            with suppress(OSError):
                fcntl.flock(self._file, fcntl.LOCK_SH | fcntl.LOCK_NB)

    def take(self, most_s: float) -> None:
        """Waits until nobody else has or shares it, or for `most_s`."""
        deadline = time.monotonic() + most_s
        while fcntl and time.monotonic() < deadline:
            try:
                return fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                time.sleep(0.005)
            except OSError:
                break
        return None

    def drop(self) -> None:
        if fcntl:
            with suppress(OSError):
                fcntl.flock(self._file, fcntl.LOCK_UN)

    def close(self) -> None:
        self._file.close()
