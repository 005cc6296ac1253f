"""Fits a label's text into its space: first by a smaller type, and only then by leaving words out."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from django.conf import settings
from django.contrib.staticfiles import finders
from PIL import ImageFont

from lab.reading.text import direction_of

# The last is about the smallest that a 203 dpi label printer keeps legible.
SIZES_PT = (7.5, 6.5, 5.5, 5.0)
LINE_HEIGHT = 1.25
_MM_PER_PT = 25.4 / 72
_GAP = "…"
_SHORT_NAME = 24


@dataclass(frozen=True)
class Fitted:
    size_pt: float
    description: str
    others: Sequence[str]

    @property
    def direction(self) -> str:
        return direction_of(self.description)


def fit(description: str, others: Sequence[str], width_mm: float, height_mm: float, shared: Collection[str]) -> Fitted:
    """Each text starts a line. `shared` are words that tell no two of the samples apart."""

    def fits(size_pt: float, *texts: str) -> bool:
        em_mm = size_pt * _MM_PER_PT
        return sum(_lines(text, width_mm / em_mm) for text in texts) * LINE_HEIGHT * em_mm <= height_mm

    for size_pt in SIZES_PT:
        if fits(size_pt, description, *others):
            return Fitted(size_pt, description, others)
    others = [text if len(text) <= _SHORT_NAME else text[: _SHORT_NAME - 1] + _GAP for text in others]
    words = description.split()
    middle = (len(words) - 1) / 2
    # Plain words go before numbers, and the middle before the ends.
    order = sorted(
        range(len(words)),
        key=lambda i: (any(map(str.isdigit, words[i])), words[i] not in shared, abs(i - middle)),
    )
    for i in order[:-1]:
        if fits(size_pt, _joined(words), *others):
            break
        words[i] = _GAP
    text = _joined(words)
    while len(text) > 8 and not fits(size_pt, text, *others):  # one endless word
        text = text[: len(text) // 2 - 2] + _GAP + text[len(text) // 2 + 2 :]
    return Fitted(size_pt, text, others)


def _joined(words: Sequence[str]) -> str:
    return " ".join(word for i, word in enumerate(words) if word != _GAP or not i or words[i - 1] != _GAP)


def _lines(text: str, width_em: float) -> int:
    lines, used_em = 0, width_em
    for word in text.split():
        length_em = sum(map(_width_em, word))
        if used_em + _width_em(" ") + length_em <= width_em:
            used_em += _width_em(" ") + length_em
        else:
            whole, used_em = divmod(length_em, width_em * (0.9 if length_em > width_em else 1))
            lines += int(whole) + 1
    return lines


@lru_cache(maxsize=4096)
def _width_em(letter: str) -> float:
    """On the wide side: unkerned, Persian unjoined, and a full square for scripts that our font lacks."""
    return 1 if letter >= "\u0900" else _font().getlength(letter) / 100 * 1.03


@cache
def _font() -> ImageFont.FreeTypeFont:
    path = str(finders.find(settings.PRINT_FONTS["regular.ttf"]))
    return ImageFont.truetype(path, 100, layout_engine=ImageFont.Layout.BASIC)
