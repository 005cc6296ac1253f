"""Which cells hold a value, with or without a unit, before anyone says what they are."""

import re
from functools import lru_cache
from itertools import zip_longest

from lab.reading import units
from lab.reading.tables.cells import Row, Stored, kind_of, latin

_SAMPLE_ROWS = 300
# A right-to-left line shows <0.05 as 0.05>, and people type what they see.
_BELOW = re.compile(
    r"(?:≤|<=|less than|below|under|menor (?:que|de|a)|menos de|inferior a|[کك]متر ?از|[کك]وچ[کك]\W?تر ?از|ز[یي]ر)"
    r" ?([0-9.,].*)|([0-9][0-9.,٫/]*) ?>",
    re.IGNORECASE,
)
_UNCERTAINTY = re.compile(r"(?<=[0-9]) ?(?:±|\+/-) ?[0-9][0-9.,٫/]*")
_WITH_UNIT = re.compile(r"([<>≤≥＜]? ?[-+−]?[0-9.,٫/٬' ]*[0-9](?:[eE][-+]?[0-9]+)?) ?([^0-9 .,:/'-].*)")
_DEGREES = r"[-−]?[0-9]{1,3}(?:[.,٫/][0-9]{1,2})?"
_SCALE = r" ?(?:[°º˚] ?[cf]?|(?:deg ?)?[cf]|درجه(?: سانتی\W?گراد| سلسیوس)?)"
# A slash is also the Persian decimal mark, so it parts the two only in the likes of 834.3/31 °C.
_AFTER_DECIMALS = "".join(rf"|(?<=[.,][0-9]{{{places}}}) ?/ ?" for places in range(1, 5))
AT_TEMPERATURE = re.compile(
    rf"\(?(?:@ ?{_DEGREES}(?:{_SCALE})?|(?:(?:\b(?:at|a|در|در دمای) )|\({_AFTER_DECIMALS}){_DEGREES}{_SCALE})\)?$",
    re.IGNORECASE,
)
_MARK = re.compile(r"(?:[*†‡]+|(?<=[0-9])[¹²³⁴⁵]|⁽.⁾|\((?:[0-9a-d]|\*+)\))$")


def split_aside(text: str) -> tuple[str, str]:
    """A value without the temperature or the footnote's mark after it, and that.

    >>> split_aside("834.3 kg/m3 @ 31 °C"), split_aside("0.05*"), split_aside("Tank*")
    (('834.3 kg/m3', '@ 31 °C'), ('0.05', '*'), ('Tank*', ''))
    """
    if len(text) > 60 or text.replace(".", "", 1).isdecimal():
        return text, ""
    plain = latin(text)
    aside = _MARK.search(plain) or AT_TEMPERATURE.search(plain)
    value = plain[: aside.start()].strip() if aside else ""
    if not aside or not (kind_of(value) == "number" or split_unit(value)[1]):
        return text, ""
    mark = aside[0].strip("()") if "*" in aside[0] else aside[0]
    return (Stored.rounded(value, text.exact) if isinstance(text, Stored) else value), mark


def split_unit(text: str) -> tuple[str, str]:
    """A cell without the unit that it ends in, and that unit.

    >>> split_unit("4,2 ppm"), split_unit("T-101")
    (('4,2', 'ppm'), ('T-101', ''))
    """
    value, aside = split_aside(text)
    if aside:  # it stays, so that only a reader that has dealt with it gets a number
        return text, split_unit(value)[1]
    plain = latin(text)
    if not isinstance(text, Stored) and len(plain) <= 60 and (said := _as_number(plain)) != plain:
        return split_unit(said)
    if plain[:1] in ("%", "٪"):  # as a right-to-left line stores it
        plain = plain[1:].strip() + "%"
    if len(plain) <= 60 and (parts := _WITH_UNIT.fullmatch(plain)) and (unit := units.unit_of(parts[2])):
        return (Stored.rounded(parts[1], text.exact) if isinstance(text, Stored) else parts[1]), unit
    return text, ""


def _as_number(text: str) -> str:
    """Words for "less than" as <, and a number without the uncertainty after it."""
    if below := _BELOW.fullmatch(text):
        return f"<{below[1] or below[2]}"
    return _UNCERTAINTY.sub("", text)


@lru_cache(maxsize=8192)
def is_value(text: str) -> bool:
    return bool(text and (kind_of(text) or split_unit(text) != (text, "") or split_aside(text)[1]))


def value_columns(rows: list[Row]) -> list[int]:
    """The columns that mostly hold numbers, dates or times, judged by the fuller rows below any titles."""
    counted = [(sum(map(is_value, row.cells)), row.cells) for row in rows[:_SAMPLE_ROWS]]
    counted = [pair for pair in counted if pair[0]]
    counted = counted[len(counted) // 2 :] if len(counted) > 60 else counted
    counts = sorted(count for count, _cells in counted)
    sample = [cells for count, cells in counted if 2 * count >= counts[len(counts) * 3 // 4]]
    columns = zip_longest(*sample, fillvalue="")
    return [i for i, cells in enumerate(columns) if 2 * sum(map(is_value, cells)) > len(cells)]


def values_in(row: Row, valued: list[int]) -> list[int]:
    return [i for i in valued if i < len(row.cells) and is_value(row.cells[i])]


def cell(row: Row, index: int) -> str:
    return row.cells[index] if index < len(row.cells) else ""


def roughly(text: str) -> float | None:
    """Good enough to judge a column's size and shape by; its real values come from `Column.numbers`."""
    digits = latin(split_unit(split_aside(text)[0])[0]).strip("<>≤≥='\" ").replace("−", "-")
    if "," in digits and "." in digits:
        digits = digits.replace(min(",.", key=digits.index), "")
    if re.fullmatch(r"[0-9]{1,3}(?:[.,][0-9]{3}){2,}|[0-9]{1,3}(?:[٬' \xa0][0-9]{3})+(?:[.,٫][0-9]+)?", digits):
        digits = re.sub("[.,]" if digits.count(".") + digits.count(",") > 1 else "[٬' \xa0]", "", digits)
    digits = re.sub("[,٫/]", ".", digits)
    return (
        float(digits) if re.fullmatch(r"[-+]?([0-9]{1,20}\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?", digits) else None
    )
