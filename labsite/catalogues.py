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


def catalogue_path(language: str) -> Path:
    return LOCALE_DIR / language / "LC_MESSAGES" / "django.po"


def compile_if_stale() -> None:
    for folder in LOCALE_DIR.glob("*/LC_MESSAGES"):
        language = folder.parent.name
        source, compiled = catalogue_path(language), folder / "django.mo"
        newest = max(path.stat().st_mtime for path in (source, Path(__file__)))
        if (not compiled.exists() or compiled.stat().st_mtime < newest) and os.access(folder, os.W_OK):
            _compile(source, compiled, right_to_left=language in RIGHT_TO_LEFT)


def _compile(source: Path, compiled: Path, *, right_to_left: bool) -> None:
    catalogue = polib.pofile(str(source))
    if right_to_left:
        for entry in catalogue:
            entry.msgstr = isolated(entry.msgstr)
            entry.msgstr_plural = {count: isolated(text) for count, text in entry.msgstr_plural.items()}
    # Another process may be reading it.
    draft = compiled.with_name(f"{os.getpid()}.mo")
    catalogue.save_as_mofile(str(draft))
    draft.replace(compiled)
