"""Numbers as people type them, kept as decimals with the digits that were typed."""

import re
from dataclasses import dataclass
from decimal import Decimal

from lab.reading.text import latin_digits, without_marks
from standards.findings import Refusal

# The lowest and highest value that a field could plausibly hold. It only settles `1,200`; it is no limit.
Plausible = tuple[float, float]

MAX_CHARACTERS = 40
_LARGEST = Decimal("1e15")
_SMALLEST_EXPONENT = -30
_SIGNS = str.maketrans({"−": "-", "–": "-", "‐": "-", "‑": "-", "،": ",", "’": "'", "\u200c": None})
_SHAPE = re.compile(r"([+-]?) ?([0-9.,٫/٬' ]*[0-9][.,٫]?)(?:[eE]([+-]?[0-9]{1,3}))?")
# As values are stored, which is most of what is ever read.
_PLAIN = re.compile(r"[0-9]{1,12}(\.[0-9]{1,15})?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([.,٬' ])[0-9]{3}(?:\1[0-9]{3})*")


@dataclass(frozen=True)
class Measured:
    """A result that may lie below its detection limit, such as `<0.01`."""

    value: Decimal
    below_limit: bool = False

    def __str__(self) -> str:
        return f"{'<' if self.below_limit else ''}{self.value:f}"


def decimal_mark_of(language: str | None) -> str:
    return "," if (language or "").startswith("es") else "."


def parse_number(
    text: str, *, field: str = "", decimal_mark: str | None = ".", plausible: Plausible | None = None
) -> Decimal:
    """Read one number, or raise a `Refusal` that names `field`.

    `decimal_mark` is the writer's own, or None where nothing tells. It matters only for the likes of `1,200`: the
    writer's own mark is a decimal mark; another is read in the one way that is `plausible`, or else is asked about.

    >>> parse_number("۸۴۵/۳"), parse_number("845,30"), parse_number("1.234,5")
    (Decimal('845.3'), Decimal('845.30'), Decimal('1234.5'))
    """
    if decimal_mark == "." and _PLAIN.fullmatch(text):
        return Decimal(text)
    cleaned = _clean(text)
    if not cleaned:
        raise Refusal(field, "input.missing")
    not_a_number = Refusal(field, "input.not_a_number", text=text.strip()[:MAX_CHARACTERS])
    shape = _SHAPE.fullmatch(cleaned) if len(cleaned) <= MAX_CHARACTERS else None
    if shape is None:
        raise not_a_number
    sign, digits, exponent = shape.groups()
    readings = [Decimal(f"{sign}{reading}e{exponent or 0}") for reading in _readings(digits)]
    if not readings:
        raise not_a_number
    if len(readings) == 1 or exponent or (decimal_mark and decimal_mark in digits):
        return checked(readings[0], field)
    likely = [r for r in readings if plausible is None or plausible[0] <= r <= plausible[1]]
    if len(likely) == 2:
        # A fourth decimal, unlike a third, cannot be taken for a group of thousands.
        raise Refusal(field, "input.ambiguous_number", text=cleaned, decimal=f"{cleaned}0", whole=f"{readings[1]:f}")
    return checked((likely or readings)[0], field)


def parse_measured(
    text: str, *, field: str = "", decimal_mark: str | None = ".", plausible: Plausible | None = None
) -> Measured:
    """As `parse_number`, and also `<0.01`."""
    sign, _found, limit = text.replace("＜", "<").partition("<")
    below_limit = bool(limit.strip()) and not _clean(sign)
    number = limit if below_limit else text
    return Measured(parse_number(number, field=field, decimal_mark=decimal_mark, plausible=plausible), below_limit)


def checked(value: Decimal, field: str = "") -> Decimal:
    """Refuse what no instrument gives, so that later arithmetic cannot overflow."""
    if not value.is_finite():
        raise Refusal(field, "input.not_a_number", text=str(value))
    if value.copy_abs() >= _LARGEST or not _SMALLEST_EXPONENT <= value.adjusted() <= 15:
        raise Refusal(field, "input.absurd_number", text=f"{value:.3e}")
    return value if value else value.copy_abs()


def _clean(text: str) -> str:
    spaced = " ".join(latin_digits(without_marks(text)).translate(_SIGNS).split())
    return re.sub(r" ?([.,٫/]) ?", r"\1", spaced)


def _readings(digits: str) -> list[str]:
    """What the digits could mean, in Python's notation; the decimal reading comes first."""
    readings = []
    if split := re.fullmatch(r"(.*?)(?:([.,٫/])([0-9]*))?", digits):
        whole, mark, fraction = split.groups()
        grouped = _THOUSANDS.fullmatch(whole)
        if re.fullmatch("[0-9]*", whole) or (grouped and grouped[1] != mark):
            readings.append(f"{re.sub('[^0-9]', '', whole) or 0}.{fraction or ''}")
    if (grouped := _THOUSANDS.fullmatch(digits)) and grouped[1] in ".,":
        readings.append(re.sub("[^0-9]", "", digits))
    return readings
