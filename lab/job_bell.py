"""Wakes a waiting worker as soon as a job is committed. It reaches only the processes forked after it was hung."""

import select
import socket
import threading
from contextlib import suppress

_ends: list[socket.socket] = []


def hang() -> None:
    _ends[:] = socket.socketpair()
    for end in _ends:
        end.setblocking(False)


def ring() -> None:
    if _ends:
        with suppress(OSError):  # full, so it is ringing already
            _ends[0].send(b"!")


def wait(stopping: threading.Event, most_s: float) -> None:
    if not _ends:
        stopping.wait(most_s)
    elif select.select(_ends[1:], [], [], most_s)[0]:
        with suppress(BlockingIOError):  # another worker heard it first
            _ends[1].recv(4096)
