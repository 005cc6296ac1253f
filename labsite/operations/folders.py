"""The folder that scheduled backups go to."""

import errno
import glob
import os
import tempfile
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles import finders
from django.utils.translation import gettext as _

from lab.errors import Refused
from lab.reading.text import without_marks


def checked(typed: str) -> Path:
    """A folder in which a file could be written just now. Its last part is made if need be."""
    folder = Path(os.path.expanduser(without_marks(typed).strip().strip('"')))  # noqa: PTH111, as Path's may raise
    if not folder.is_absolute():
        raise Refused(_("Give the folder's whole path on the server, such as /srv/backups."), "folder")
    try:
        # An archive holds the keys: among the static files it would be public, and among the keys in the next one.
        if any(Path(os.path.realpath(folder)).is_relative_to(own.resolve()) for own in _own_folders()):
            raise Refused(_("Joulebook keeps its own files there. Choose another folder."), "folder")
        folder.mkdir(mode=0o700, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=folder, prefix=".joulebook-") as probe:
            probe.write(b"probe")
            probe.flush()
    except OSError as error:
        raise Refused(cause(error.errno) or f"\u2066{error.strerror}\u2069", "folder") from None
    return folder


def cause(error_number: int | None) -> str:
    """In the reader's language, for the errors that a person can mend."""
    match error_number:
        case errno.ENOENT:
            return _("The folder was not found on the server. Check its path, and that its disk is connected.")
        case errno.EEXIST | errno.ENOTDIR:
            return _("That is a file, not a folder.")
        case errno.EACCES | errno.EPERM | errno.EROFS:
            return _("The server is not allowed to write in that folder.")
        case errno.ENOSPC | errno.EDQUOT:
            return _("The folder's disk is full.")
    return ""


def shares_the_labs_disk(folder: str) -> bool:
    try:
        return Path(folder).stat().st_dev == settings.DATA_DIR.stat().st_dev
    except OSError:
        return False


def remove_drafts(path: Path) -> None:
    """What a worker that died left of the archive at `path`."""
    for draft in path.parent.glob(f".{glob.escape(path.name)}.*"):
        with suppress(OSError):
            draft.unlink()


def _own_folders() -> list[Path]:
    storages = (storage for finder in finders.get_finders() for storage in getattr(finder, "storages", {}).values())
    return [settings.DATA_DIR / "keys", *(Path(storage.location) for storage in storages)]
