"""Text as keyboards, Windows and copy-and-paste deliver it."""

import re
import unicodedata

_DIGITS = str.maketrans("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩", "0123456789" * 2)
_LETTERS = str.maketrans({"ي": "ی", "ى": "ی", "ك": "ک", "ة": "ه", "ە": "ه", "ـ": None, "\u200c": None, "\u200d": None})
_MARKS = re.compile("[\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")


def latin_digits(text: str) -> str:
    return text.translate(_DIGITS)


def without_marks(text: str) -> str:
    """Drop direction marks and other invisible characters. The Persian half-space is spelling, and stays."""
    return _MARKS.sub("", text)


def direction_of(text: str) -> str:
    """`ltr` or `rtl`, by the first letter. In a PDF an isolate does not outlast a line's end, and a `dir` does.

    >>> direction_of("1. Stack temp"), direction_of("1. دمای دودکش")
    ('ltr', 'rtl')
    """
    strong = (kind for kind in map(unicodedata.bidirectional, text) if kind in ("L", "R", "AL"))
    return "ltr" if next(strong, "L") == "L" else "rtl"


def fold(text: str) -> str:
    """The form in which text is compared: ی/ي, ک/ك, digit scripts, half-spaces, accents and case are all equal.

    >>> fold("Refinería  ۱۲") == fold("REFINERIA 12")
    True
    """
    if text.isascii():
        return " ".join(text.replace("\0", "").lower().split())
    letters = (c for c in unicodedata.normalize("NFKD", without_marks(text)) if not unicodedata.combining(c))
    return " ".join(latin_digits("".join(letters)).translate(_LETTERS).replace("\0", "").casefold().split())
