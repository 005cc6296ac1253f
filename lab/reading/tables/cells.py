"""Cells as text, and what they look like before anyone says what they are."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from lab.reading.text import latin_digits, without_marks

CLOCK = r"\d{1,4}:\d\d(?::\d\d(?::\d{3})?)?(?:[.,]\d+)?(?: ?(?:[aApP]\.? ?[mM]\.?|[قب]\.?ظ\.?))?"
DATE = r"\d{1,4}[-/.](?:\d{1,2}|[^\W\d]{3,10})[-/.]\d{1,4}"
_NUMBER = r"<? ?[-+−]?(?:\d{1,3}(?:[.,٬'\xa0\u202f]\d{3})+|\d*)(?:[.,٫/]\d+|(?<=\d))(?:[eE][-+]?\d+)?(?: ?%)?"
_KINDS = re.compile(
    f"(?P<number>{_NUMBER})|(?P<clock>{CLOCK})|(?P<date>{DATE})"
    rf"|(?P<moment>{DATE}(?:T|,? +){CLOCK}(?:(?:Z| ?UTC| ?[-+]\d\d:?\d\d)(?: [A-Z][A-Za-z_/-]+)?)?)"
)
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_CONTROLS = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Stored(str):
    """A workbook's own number as its cell shows it, with a point and no grouping: 0.300, <0.01, 4.2 mg/kg, 0.05%."""

    _exact = ""

    @classmethod
    def rounded(cls, shown: str, exact: str) -> "Stored":
        cell = cls(shown)
        cell._exact = exact
        return cell

    @property
    def exact(self) -> str:
        """The bare number before the format rounded it, in the scale shown: 0.0512 for 0.05%."""
        return self._exact or str(self)


class Uncalculated(str):
    """A formula that was saved without its result. The text is the formula."""

    __slots__ = ()


class Row(NamedTuple):
    number: int
    cells: list[str]

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")


@dataclass(frozen=True)
class Grid:
    """One sheet. Rows are numbered from 1 and columns from 0."""

    rows: list[Row]  # all that are not empty, hidden ones too; a merged range has its text in its first cell only
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    merged: tuple[tuple[int, int, int, int], ...] = ()  # top, left, bottom and right, all inclusive
    strays: tuple[str, ...] = ()  # references of cells left out for lying far from the rest


def tidy(text: str) -> str:
    if text.isascii() and text.isprintable():
        return text.strip()
    return _CONTROLS.sub("", without_marks(text)).replace("\r\n", "\n").strip()


def latin(text: str) -> str:
    return text if text.isascii() else " ".join(latin_digits(text).translate(_FULL_WIDTH).split())


def kind_of(text: str) -> str:
    """One of number, clock, date and moment; or blank for anything else."""
    match = _KINDS.fullmatch(text) if len(text) <= 60 else None
    return (match.lastgroup or "") if match else ""


def column_letter(index: int) -> str:
    """
    >>> column_letter(0), column_letter(26)
    ('A', 'AA')
    """
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
