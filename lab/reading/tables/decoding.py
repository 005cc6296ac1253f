"""From bytes to text, whichever way the file was saved."""

import codecs
import re
from contextlib import suppress

from lab.reading.tables.options import CHOICES
from standards.findings import Refusal

_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 4096
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_SYMBOLS = "°²³µ±·×\xa0–—‘’“”«»€…‰"
_WESTERN = re.compile(r"[A-ZÁÉÍÓÚÑÜÇÖÄ]*[a-záéíóúñüçãõâêôàèöäß]*")
_PERSIAN = re.compile("[\u0621-\u0652پچژگکی،؛؟\u200c]+")
_WORD = re.compile(f"[^\\x00-\\x40\\x5b-\\x60\\x7b-\\x7f{_SYMBOLS}ºª¿¡\u200e\u200f]+")
_NOT_ASCII = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")


def decode(data: bytes, encoding: str = "") -> tuple[str, str, bool]:
    """The text, its encoding, and whether that encoding is beyond doubt."""
    if wide := _wide_encoding(data):
        try:
            return _checked(data.decode(wide)), wide, True
        except UnicodeDecodeError:
            raise Refusal("file", "table.damaged") from None
    if data.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"{\\rtf")):
        raise Refusal("file", "table.not_a_table")
    data = data.removeprefix(codecs.BOM_UTF8)
    with suppress(UnicodeDecodeError):
        return _checked(_mended(data.decode())), "utf-8", True
    encoding, certain = (encoding, True) if encoding else _code_page(data)
    return _checked(_decoded(data, encoding)), encoding, certain


def readings(data: bytes) -> dict[str, str]:
    """How the first words with special letters read in each code page, leaving out repeats."""
    words = b" ".join(_special_words(data)[:5])
    found: dict[str, str] = {}
    for encoding in CHOICES["encoding"]:
        if (text := _decoded(words, encoding)[:60]) not in found.values():
            found[encoding] = text
    return found


def _decoded(data: bytes, encoding: str) -> str:
    text = data.decode(encoding, "replace")
    # Windows-1256 lacks the Persian yeh, so Windows saves the Arabic one in its place.
    return text.replace("ي", "ی") if encoding == "cp1256" else text


def _wide_encoding(data: bytes) -> str:
    for mark, encoding in _MARKED:
        if data.startswith(mark):
            return encoding
    head = data[:_SAMPLE_BYTES].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 10 and min(even, odd) < max(even, odd) / 5:
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def _checked(text: str) -> str:
    text = text.rstrip("\0\x1a")  # loggers pad their files, and DOS marks the end
    if len(_CONTROLS.findall(text[:_SAMPLE_BYTES])) > 2:
        raise Refusal("file", "table.not_a_table")
    return text


def _mended(text: str) -> str:
    """Undo UTF-8 that was opened as Windows-1252 and saved again. Real text never survives this round trip."""
    try:
        return text if text.isascii() else text.encode("cp1252").decode()
    except UnicodeError:
        return text


def _special_words(data: bytes) -> list[bytes]:
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 30) if first else 0
    return list(dict.fromkeys(_NOT_ASCII.findall(data[start : start + 200_000])))[:500]


def _code_page(data: bytes) -> tuple[str, bool]:
    """The code page in which the words are spelt like Spanish or Persian.

    Statistical detectors need running text; a table often has only one accent to go by.
    """
    words = _special_words(data)
    scores = {
        encoding: sum(_well_spelt(word.decode(encoding, "replace")) for word in words) / len(words)
        for encoding in ("cp1252", "cp1256", "cp850", "mac-roman")
    }
    best = max(scores, key=lambda encoding: scores[encoding])
    if scores[best] >= 0.8:
        return best, True
    with suppress(UnicodeDecodeError):
        data.decode("gb2312")
        return "gb18030", False
    return best, False


def _well_spelt(text: str) -> bool:
    if re.search("[A-Za-z][±×—‘“”«»€…‰¿¡][A-Za-z]", text):
        return False  # a symbol inside a word
    return all(
        _PERSIAN.fullmatch(word)
        or word.isascii()
        or (_WESTERN.fullmatch(word) and not re.search(r"[^\x00-\x7f]{3}", word))
        for word in _WORD.findall(text)
    )
