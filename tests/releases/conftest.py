import fcntl
import hashlib
import shutil
from datetime import UTC, datetime
from pathlib import Path

import pytest

from tests.releases import installing
from tests.releases.installing import PROGRAMS, Installation, Release, released_commits


@pytest.fixture(scope="session", params=released_commits(), ids=lambda commit: commit[:7])
def release(request):
    """Kept in pytest's cache for the day: the demo's dates, and so what is due or overdue, count from today."""
    sources = (Path(installing.__file__), PROGRAMS / "look.py")
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:8]
    cache, commit = request.config.cache.mkdir("releases"), request.param
    kept = Release(cache / f"{commit[:12]}-{datetime.now(UTC):%Y%m%d}-{digest}")
    with (cache / f"{commit}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # one worker makes it, and the others wait
        if not kept.backup.exists():
            for stale in cache.glob(f"{commit[:12]}-*"):
                shutil.rmtree(stale)
            kept.make(commit)
    return kept


@pytest.fixture
def installation(tmp_path):
    made = Installation(tmp_path / "lab")
    yield made
    if (made.folder / "log").exists():
        print(made.log)
    made.close()
