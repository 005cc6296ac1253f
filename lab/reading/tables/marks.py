"""Numbers in a column, whose cells together show which sign is the decimal mark."""

import re
from collections.abc import Iterable
from decimal import Decimal

from lab.reading.numbers import Measured, Plausible, parse_number
from lab.reading.tables.cells import Stored, latin
from standards.findings import Refusal

# A decimal with three places, or thousands.
DOUBTFUL = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_DECIMAL = re.compile(r"[-+−]?(?:[0-9]*|[0-9]{1,3}(?:[.,' ][0-9]{3})+)([.,])[0-9]+(?:[eE][-+]?[0-9]+)?")
_MILLIONS = re.compile(r"[-+−]?[0-9]{1,3}([.,])[0-9]{3}(?:\1[0-9]{3})+")
_PLAIN = re.compile(r"(?:-(?=[0.]*[1-9]))?[0-9]{1,12}(?:\.[0-9]{1,15})?")
_OTHER = {".": ",", ",": "."}


def bare(text: str, unit: str = "") -> str:
    """The number alone: without a leading <, or the unit after it."""
    return _unwrapped(text, unit).lstrip("<＜ ")


def evident(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some cell shows beyond doubt."""
    found = set()
    for text in texts:
        if isinstance(text, Stored) or DOUBTFUL.fullmatch(digits := bare(text, "%")):
            continue
        if match := _MILLIONS.fullmatch(digits):
            found.add(_OTHER[match[1]])
        elif (match := _DECIMAL.fullmatch(digits)) and digits.count(match[1]) == 1:
            found.add(match[1])
    return found


def plausible_marks(doubtful: list[str], plausible: Plausible | None) -> list[str]:
    """The marks under which most of the doubtful cells are plausible; one wild reading should not raise a question."""
    low, high = plausible or (float("-inf"), float("inf"))
    sample = doubtful[:: len(doubtful) // 200 + 1]
    return [mark for mark in ".," if 2 * sum(low <= number(text, mark) <= high for text in sample) > len(sample)]


def number(text: str, mark: str, unit: str = "") -> Decimal:
    mark = "." if isinstance(text, Stored) else mark
    digits = _unwrapped(text, unit)
    if DOUBTFUL.fullmatch(digits):
        digits = digits.replace(_OTHER[mark], "")
    if _PLAIN.fullmatch(plain := digits.replace(",", ".")):
        return Decimal(plain)
    if not digits:
        raise Refusal("", "input.not_a_number", text=text[:40])
    return parse_number(digits, decimal_mark=mark)


def measured(text: str, mark: str, unit: str = "") -> Measured:
    digits = _unwrapped(text, unit)
    if digits[:1] in ("<", "＜") and digits[1:]:
        return Measured(number(digits[1:].strip(), mark), below_limit=True)
    return Measured(number(text, mark, unit))


def _unwrapped(text: str, unit: str) -> str:
    text = latin(text)
    if not text[-1:].isdigit() or not text[0].isdigit():
        # Spreadsheets keep a number as text by a leading apostrophe, or by ="…".
        text = text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")
        text = text.replace("٪", "%")
    return text[: -len(unit)].rstrip() if unit and text.lower().endswith(unit.lower()) else text
