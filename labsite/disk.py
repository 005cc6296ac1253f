"""Whether there is room left to save the lab's records."""

import errno
import shutil
import tempfile
import time
from pathlib import Path

from django.conf import settings

MB = 1024 * 1024
# Below this, an upload or an import may no longer fit.
LOW_BYTES = 500 * MB
FULL_BYTES = 5 * MB
# A quota, or the disk of a database server, shows only by a write that fails.
_REMEMBER_S = 60
_failed_until = 0.0


def free_bytes() -> int:
    """On the fuller of the disks of the data directory and of temporary files."""
    data = next(path for path in (settings.DATA_DIR, *settings.DATA_DIR.parents) if path.exists())
    try:
        temporary = Path(tempfile.gettempdir())
    except FileNotFoundError:  # none took a trial file
        return 0
    return min(shutil.disk_usage(path).free for path in (data, temporary) if path.exists())


def is_low() -> bool:
    """An upgrade or a backup beside the database needs as much again."""
    database = settings.DATA_DIR / "joulebook.sqlite3"
    size_bytes = database.stat().st_size if database.exists() else 0
    return is_full() or free_bytes() < max(LOW_BYTES, size_bytes)


def is_full() -> bool:
    return time.monotonic() < _failed_until or free_bytes() < FULL_BYTES


def explains(error: BaseException | None) -> bool:
    """Whether a full disk caused this. If so, `is_full` says so for a while."""
    global _failed_until
    seen = set()
    while error and id(error) not in seen:
        seen.add(id(error))
        sqlite = getattr(error, "sqlite_errorname", "")
        if (
            getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
            or getattr(error, "sqlstate", None) == "53100"
            or sqlite == "SQLITE_FULL"
            or (sqlite.startswith("SQLITE_IOERR") and free_bytes() < FULL_BYTES)
        ):
            _failed_until = time.monotonic() + _REMEMBER_S
            return True
        error = error.__cause__ or error.__context__
    return False
