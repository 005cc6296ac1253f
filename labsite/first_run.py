"""The one-time link through which an empty lab is set up."""

import secrets
from pathlib import Path

from django.conf import settings

from lab.private_files import read_or_create


def token() -> str:
    return read_or_create(_path(), lambda: secrets.token_urlsafe(24).encode()).decode()


def accepts(offered: str) -> bool:
    return _path().exists() and secrets.compare_digest(offered.encode(), _path().read_bytes())


def spend() -> None:
    _path().unlink(missing_ok=True)


def _path() -> Path:
    return settings.DATA_DIR / "keys" / "setup-token"
