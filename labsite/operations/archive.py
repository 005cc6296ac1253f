"""A backup: one ZIP file with `tables/`, `keys/` and a `manifest.json` that holds the SHA-256 of each."""

import hashlib
import json
import os
import re
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.core.management.base import CommandError
from django.utils import timezone

from lab import VERSION
from labsite.operations import database, tables

FORMAT = 1
MANIFEST = "manifest.json"
_MEMBER = re.compile(r"(tables|keys)/\w[\w.-]*", re.ASCII)


@dataclass(frozen=True)
class Manifest:
    version: str
    taken_at: datetime
    migrations: list[database.Migration]
    sha256: dict[str, str]


def default_name() -> str:
    return f"joulebook-{timezone.now():%Y%m%dT%H%M%SZ}.zip"


def write(path: Path) -> Manifest:
    """The file appears only once it is whole and has been read back, and only its owner can read it."""
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    draft = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
                _fill(archive)
            file.flush()
            os.fsync(file.fileno())
        manifest = check(draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    return manifest


def _fill(archive: ZipFile) -> None:
    sha256 = {}
    with database.one_instant():
        taken_at, migrations = timezone.now(), database.applied_migrations()
        for name, table in tables.as_of(migrations).items():
            sha256[f"tables/{name}.jsonl"] = _add(archive, f"tables/{name}.jsonl", tables.dump(table))
    # After the tables, so that every key that signed one of their PDFs is here.
    for key in _key_files():
        sha256[f"keys/{key.name}"] = _add(archive, f"keys/{key.name}", [key.read_bytes()])
    manifest = {"joulebook_backup": FORMAT, "version": VERSION, "taken_at": taken_at.isoformat()}
    archive.writestr(MANIFEST, json.dumps({**manifest, "migrations": migrations, "sha256": sha256}, indent=1))


def _add(archive: ZipFile, name: str, chunks: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    with archive.open(name, "w", force_zip64=True) as member:
        for chunk in chunks:
            digest.update(chunk)
            member.write(chunk)
    return digest.hexdigest()


def _key_files() -> Iterator[Path]:
    for path in sorted((settings.DATA_DIR / "keys").glob("*")):
        is_passing = path.name == "setup-token" or path.name.startswith("tmp")
        if path.is_file() and not is_passing and _MEMBER.fullmatch(f"keys/{path.name}"):
            yield path


def is_backup(path: Path) -> bool:
    try:
        with ZipFile(path) as archive:
            return "joulebook_backup" in json.loads(archive.read(MANIFEST))
    except Exception:
        return False


def check(path: Path) -> Manifest:
    """Read every byte, and refuse unless all is as the manifest says."""
    try:
        with path.open("rb") as file:
            return _checked(file, path)
    except OSError as error:
        raise CommandError(f"Cannot read {path}: {error.strerror}.") from None


def _checked(file: Any, path: Path) -> Manifest:
    newer = CommandError(f"{path} is from a newer version of Joulebook than {VERSION}. Install that version.")
    try:
        with ZipFile(file) as archive:
            data = json.loads(archive.read(MANIFEST))
            if data["joulebook_backup"] > FORMAT:
                raise newer
            migrations = [(app, name) for app, name in data["migrations"]]
            if database.is_newer([data["version"]], migrations):
                raise newer
            expected = {f"tables/{name}.jsonl" for name in tables.as_of(migrations)} | set(data["sha256"])
            for name in sorted(expected | set(archive.namelist()) - {MANIFEST}):
                with archive.open(name) as member:
                    digest = hashlib.file_digest(member, "sha256").hexdigest()  # type: ignore[call-overload]
                if not _MEMBER.fullmatch(name) or digest != data["sha256"].get(name):
                    raise ValueError(f"{name} is not as it was written")
            return Manifest(data["version"], datetime.fromisoformat(data["taken_at"]), migrations, data["sha256"])
    except CommandError:
        raise
    except Exception as error:  # damage can fail anywhere in zipfile, zlib or json
        raise CommandError(f"{path} is damaged, or is not a Joulebook backup ({error}).") from None
