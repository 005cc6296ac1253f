"""Compiling the translations, without needing gettext's own tools."""

import os
import re
from pathlib import Path

import polib

LOCALE_DIR = Path(__file__).resolve().parent / "locale"
RIGHT_TO_LEFT = ("fa",)

_PLACEHOLDER = r"%\(\w+\)[sd]"
_PIECE = rf"(?:{_PLACEHOLDER}|%%|[A-Za-z0-9°±%²³₂µ\u0391-\u03c9]|[−<](?=[0-9%]))"
_RUN = re.compile(rf"{_PIECE}(?:(?:[-./:,_·×] ?| (?:[=+−×/] )?|://)?{_PIECE})*")


def isolated(text: str) -> str:
    """Fence off each number, unit, code and placeholder in a right-to-left message, so that it keeps its order.

    Translators then write plain Persian: unfenced, `15 °C` would show as `C° 15` and `2026-03-21` backwards.
    """

    def fence(run: re.Match[str]) -> str:
        if run[0].isdigit():
            return run[0]
        # A placeholder may be a name or a phrase in either direction, unless a unit goes with it.
        if not re.search("[A-Za-z°±%]", re.sub(_PLACEHOLDER, "", run[0])) and "%" in run[0]:
            return re.sub(_PLACEHOLDER, "\u2068\\g<0>\u2069", run[0])
        return f"\u2066{run[0]}\u2069"

    return text if re.search("[\u2066-\u2069]", text) else _RUN.sub(fence, text)


def compile_if_stale() -> None:
    for folder in LOCALE_DIR.glob("*/LC_MESSAGES"):
        sources, compiled = sorted(folder.glob("*.po")), folder / "django.mo"
        newest = max(path.stat().st_mtime for path in [*sources, Path(__file__)])
        if (not compiled.exists() or compiled.stat().st_mtime < newest) and os.access(folder, os.W_OK):
            _compile(sources, compiled, right_to_left=folder.parent.name in RIGHT_TO_LEFT)


def _compile(sources: list[Path], compiled: Path, *, right_to_left: bool) -> None:
    catalogue = polib.POFile()
    entries = {}
    for source in sources:
        part = polib.pofile(str(source))
        catalogue.metadata = part.metadata
        entries.update({(entry.msgctxt, entry.msgid): entry for entry in part.translated_entries()})
    for entry in entries.values():
        if right_to_left:
            entry.msgstr = isolated(entry.msgstr)
            entry.msgstr_plural = {count: isolated(text) for count, text in entry.msgstr_plural.items()}
        catalogue.append(entry)
    # Another process may be reading it.
    draft = compiled.with_name(f"{os.getpid()}.mo")
    catalogue.save_as_mofile(str(draft))
    draft.replace(compiled)
