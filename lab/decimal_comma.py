"""The decimal comma, for a lab that has chosen it for Spanish.

Everything is calculated, stored and worded with the point. The mark is changed last, in the text of a finished page
or PDF, so that no template or message has to know. Only decimal numbers change: see `_LEFT_ALONE` and `keep`.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.utils.html import escape
from django.utils.translation import get_language, override

LANGUAGE = "es"
# The names under which findings and snapshots hold what somebody typed.
_TYPED_IN_FINDINGS = {"text", "texts", "name", "names", "rate", "reason", "method", "source"}
_TYPED_IN_FINDINGS |= {"instrument", "instruments", "column", "columns", "sheets", "files", "formula"}
_TYPED_IN_SNAPSHOTS = {"designation", "method", "subcontractor", "specification", "standard_edition", "source"}
_NUMBERS_IN_SNAPSHOTS = ("number", "request", "replaces", "certificate", "sample", "method", "designation")

_HAS_POINT = re.compile(r"[0-9]\.[0-9]")
_LETTER = re.compile(r"[^\W\d_]")
# Not a part of 6.2.1, A.5.2, T-3.2, v1.2 or 2.5.csv.
_DECIMAL = r"(?<![\w.])(?<![^\W\d_]-)(?<![0-9],)[0-9]+\.[0-9]+(?![0-9]|\.\w)"
_QUANTITY = rf"[<>≤≥±−+-]? ?{_DECIMAL}(?: ?\S{{1,12}})?"
_BODIES = "ISO|IEC|EN|ASTM|ASME|PTC|INSO|ISIRI|UNE|DIN|BS|IP|UOP|EPA|GPA|MPMS|GB/T|GOST|JIS|NOM|NMX|NTC|NTP|NCh|IRAM"
_CLAUSE = r"[1-9][0-9]?\.[0-9]{1,2}(?![0-9])"
_LEFT_ALONE = (
    # Somebody's words. Our own labels isolate a figure in the same way.
    rf"\u2068(?!(?:&[lg]t;)?{_QUANTITY}\u2069)[^\u2069]*",
    r"«[^«»]*»",
    r"\b(?:https?://|www\.)\S+|(?<!\S)\S+@\S+",
    rf"\b(?:{_BODIES}) [A-Z]{{0,2}} ?[0-9][\w.:/-]*(?:,? {_CLAUSE}(?! ?[%°]| \w+/))?",
    r"(?i:§|\b(?:apartados?|cláusulas?|sección|tabla|ecuación|anexo|edición|versión|rev\.)) ?[0-9][0-9.]*",
    # As messages cite their standard; not a term of a working.
    r"(?<=[^=+−×/·*-] )\([1-9]\.[1-9]\)",
)
_ITEM = r"[−-]?[0-9]+(?:\.[0-9]+)?(?![0-9]|\.\w)"
# Commas that would be taken for decimal marks: in “1.2, 3”, in “max(0.5, x)”, and in “a = 1.5, b = 2”.
_LISTS = rf"(?<![\w.,-]){_ITEM}(?:, {_ITEM})+|\b[a-z]+\([^()\u2068«]*, [^()\u2068«]*\)|, (?=[^\s,]+ = )"
_IN_TEXT = re.compile(f"{'|'.join(_LEFT_ALONE)}|(?P<ours>{_LISTS}|{_DECIMAL})")
_NUMBER, _WHOLE_QUANTITY = re.compile(_DECIMAL), re.compile(_QUANTITY)
_FIGURE = re.compile(rf"[<>−-]?{_DECIMAL}|[−-]?[0-9]+, ")
_MARKUP = re.compile(
    r'(<(?:script|style|textarea|code)\b.*?</(?:script|style|textarea|code)>|<[^>"]*(?:"[^"]*"[^>"]*)*>)', re.DOTALL
)
_SPOKEN = re.compile(r'( (?:title|aria-label|alt)=")([^"]*)')
# Tells words that look like a figure from one. It never reaches the reader.
_AS_WORDS = "\u2060"

# None unless the lab has chosen the comma. By each number in somebody's text: that text, and where in it the number is.
_kept: ContextVar[dict[str, set[tuple[str, int]]] | None] = ContextVar("kept", default=None)


@contextmanager
def chosen(is_chosen: bool) -> Iterator[None]:
    token = _kept.set((_kept.get() or {}) if is_chosen else None)
    try:
        yield
    finally:
        _kept.reset(token)


@contextmanager
def as_frozen(snapshot: Mapping[str, Any]) -> Iterator[None]:
    """With the mark that a document was issued with, whatever the lab has chosen since."""
    with chosen(snapshot.get("decimal_mark") == ","):
        if _kept.get() is not None:
            _keep_typed(snapshot)
        yield


def is_chosen() -> bool:
    return _kept.get() is not None


def is_active() -> bool:
    return is_chosen() and get_language() == LANGUAGE


def keep(*texts: Any) -> None:
    """Leave these texts as they were typed, wherever the page shows them."""
    if is_chosen():
        for text in texts:
            # A number alone cannot be told from a result with the same digits.
            if isinstance(text, str) and _HAS_POINT.search(text) and _LETTER.search(text):
                _keep(text)


def keep_record(names: Iterable[str], values: Iterable[Any]) -> None:
    """Its texts, and its number, which the lab's pattern may write as 26.0012."""
    if is_chosen():
        for name, value in zip(names, values, strict=False):
            if isinstance(value, str) and "." in value:
                (_keep if name == "number" else keep)(value)


def keep_quoted(values: Mapping[str, Any]) -> None:
    """Of a finding's values, those that quote somebody."""
    if is_chosen():
        keep(*(value for name, value in values.items() if name in _TYPED_IN_FINDINGS))
        _keep(values.get("text"), values.get("number"), values.get("sample"), values.get("method"))


def is_figure(text: str) -> bool:
    """Whether a stored value begins as a measurement does."""
    return bool(_FIGURE.match(text))


def as_words(line: str) -> str:
    """For the filter `words`: a seal numbered 3.2 is no measurement."""
    return _AS_WORDS + line if is_active() and _WHOLE_QUANTITY.fullmatch(line) else line


def in_field(number: str) -> str:
    """A form field's own number, or several with semicolons between."""
    return number.replace(".", ",") if is_active() else number


def in_text(text: str) -> str:
    """Of plain text, or the HTML between two tags."""
    return _changed(text) if is_active() and _HAS_POINT.search(text) else text


def in_html(html: str) -> str:
    if not is_active():
        return html
    parts = _MARKUP.split(html)
    for at, part in enumerate(parts):
        if "." in part and _HAS_POINT.search(part):
            parts[at] = _SPOKEN.sub(lambda said: said[1] + in_text(said[2]), part) if at % 2 else _changed(part)
    return "".join(parts).replace(f"\u2068{_AS_WORDS}", "\u2068")


def in_document(html: str) -> str:
    """Of a whole document, which names its own language."""
    with override(LANGUAGE if f'<html lang="{LANGUAGE}"' in html[:200] else "en"):
        return in_html(html)


def settled(html: str) -> str:
    """A document, or a part of a page, that has its marks: a later `in_html` finds no point left to change."""
    if not is_chosen():
        return html
    parts = _MARKUP.split(html)
    parts[::2] = (re.sub(r"(?<=[0-9])\.(?=[0-9])", "&#46;", part) for part in parts[::2])
    return "".join(parts)


def _changed(text: str) -> str:
    kept = _kept.get() or {}

    def is_kept(number: str, at: int) -> bool:
        return any(at >= offset and text.startswith(whole, at - offset) for whole, offset in kept.get(number, ()))

    def change(found: re.Match[str]) -> str:
        if found["ours"] == ", ":
            return ", " if any(whole in text for each in kept.values() for whole, _at in each) else "; "
        numbers = list(_NUMBER.finditer(text, *found.span())) if found["ours"] else []
        if not numbers or any(is_kept(number[0], number.start()) for number in numbers):
            return found[0]
        return _NUMBER.sub(lambda number: number[0].replace(".", ","), found[0].replace(", ", "; "))

    return _IN_TEXT.sub(change, text)


def _keep(*texts: Any) -> None:
    kept = _kept.get()
    assert kept is not None
    for line in (line.strip() for text in texts if isinstance(text, str) for line in escape(text).splitlines()):
        for number in _NUMBER.finditer(line):
            kept.setdefault(number[0], set()).add((line, number.start()))


def _keep_typed(value: Any, is_typed: bool = False) -> None:
    if isinstance(value, Mapping):
        if "code" in value and isinstance(value.get("values"), Mapping):
            keep_quoted(value["values"])
        keep(*(value.get(name) for name in _TYPED_IN_SNAPSHOTS))
        _keep(*(value.get(name) for name in _NUMBERS_IN_SNAPSHOTS))
        if value.get("key") in _NUMBERS_IN_SNAPSHOTS:
            _keep(value.get("value"))
        if str(value.get("key")).startswith("own."):  # one of the lab's own fields
            keep(value.get("label"))
        for name, inner in value.items():
            _keep_typed(inner, is_typed or name == "lab" or (name == "inputs" and "results" in value))
    elif isinstance(value, list):
        for inner in value:
            _keep_typed(inner, is_typed)
    elif is_typed:
        keep(value)
