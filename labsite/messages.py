"""Finding the messages in the source, and holding the catalogues against them."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

import polib
from django.utils.translation.template import templatize

from labsite import glossary
from labsite.catalogues import catalogue_path

ROOT = Path(__file__).resolve().parent.parent
SOURCES = ("lab", "certificates", "fuels", "calorimetry", "boilers", "quality", "labsite", "templates")
_FUNCTION = r"_|n?p?gettext(?:_lazy|_noop)?"

# (context, message) → its plural, if it has one
Messages = dict[tuple[str | None, str], str]


def in_source() -> Messages:
    """Read with Python's own parser, which unlike xgettext is always there, and sees inside f-strings."""
    messages: Messages = {}
    for path in sorted(path for folder in SOURCES for path in (ROOT / folder).rglob("*")):
        if path.suffix not in (".py", ".html", ".txt") or "migrations" in path.parts:
            continue
        calls = [node for node in ast.walk(ast.parse(_as_python(path))) if isinstance(node, ast.Call)]
        for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
            name = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
            texts = [arg.value for arg in call.args if isinstance(arg, ast.Constant) and isinstance(arg.value, str)]
            if texts and re.fullmatch(_FUNCTION, name):
                context = texts.pop(0) if "pgettext" in name else None
                messages.setdefault((context, texts[0]), texts[1] if name.startswith("n") else "")
    return messages


def _as_python(path: Path) -> bytes:
    text = path.read_text(encoding="utf-8")
    if path.suffix != ".py":
        # Django blanks out all but the calls, which leaves something that xgettext reads and Python does not.
        string = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
        text = "\n".join(
            re.findall(rf"\b(?:{_FUNCTION})\((?:{string}|, |count)+\)", templatize(text, origin=str(path)))
        )
    return text.encode()


def faults(language: str, messages: Messages) -> Iterator[str]:
    entries = {(entry.msgctxt, entry.msgid): entry for entry in polib.pofile(str(catalogue_path(language)))}
    yield from (f"no longer used: {key[1]}" for key in entries if key not in messages)
    for key in messages:
        entry = entries.get(key)
        if entry is None or not entry.translated():
            yield f"{'fuzzy' if entry and entry.fuzzy else 'untranslated'}: {key[1]}"
        elif any(_fields(text) != _fields(messages[key] or key[1]) for text in _translations(entry)):
            yield f"placeholders differ: {key[1]}"
        else:
            wrong = {
                fault for text in _translations(entry) for fault in glossary.faults(language, key[1], text, key[0])
            }
            yield from (f"the glossary has another word ({fault}): {key[1]}" for fault in sorted(wrong))


def _translations(entry: polib.POEntry) -> list[str]:
    return list(entry.msgstr_plural.values()) or [entry.msgstr]


def _fields(text: str) -> set[str]:
    return set(re.findall(r"%\(\w+\)[sd]|%%", text))
