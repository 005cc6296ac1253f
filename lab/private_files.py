"""Files that only the lab's own account may read: keys and tokens."""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def read_or_create(path: Path, make: Callable[[], bytes]) -> bytes:
    """The file's content, made first if there is none. Processes that race all get the winner's."""
    if not path.exists():
        with _draft(path, make()) as draft, suppress(FileExistsError):
            path.hardlink_to(draft)
    return path.read_bytes()


def replace(path: Path, content: bytes) -> None:
    """A reader gets all of the old content or all of the new."""
    with _draft(path, content) as draft:
        draft.replace(path)


@contextmanager
def _draft(path: Path, content: bytes) -> Iterator[Path]:
    # `parents` would leave the data directory, above `keys`, open to all.
    for folder in (path.parent.parent, path.parent):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    descriptor, name = tempfile.mkstemp(dir=path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        yield Path(name)
    finally:
        Path(name).unlink(missing_ok=True)
