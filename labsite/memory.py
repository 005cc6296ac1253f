"""Keeps the server's processes small."""

import ctypes
import gc
import platform

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_glibc = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def be_frugal() -> None:
    """Left alone, glibc keeps the largest block that each thread ever freed, such as a password hash's 19 MiB."""
    if _glibc:
        _glibc.mallopt(_M_ARENA_MAX, 1)
        _glibc.mallopt(_M_MMAP_THRESHOLD, 2**20)
        _glibc.mallopt(_M_TRIM_THRESHOLD, 4 * 2**20)


def settle() -> None:
    """Leave all that is loaded out of later collections. They get quicker, and a fork's pages stay shared."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(10_000, 5, 5)  # most of a page's objects die before they are ever searched
    if _glibc:
        _glibc.malloc_trim(0)
