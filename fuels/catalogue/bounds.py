"""Arithmetic on results that may be bounds, such as `<1`: the answer is a bound too, or there is none."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from typing import Self

from lab.reading.numbers import Plausible, parse_number
from lab.reading.text import without_marks

_INFINITY = Decimal("Infinity")
_SIGNS = str.maketrans("＜＞", "<>")


class NoDirection(ArithmeticError):
    """The true answer could lie on either side of the one that the limits give."""


@dataclass(frozen=True)
class Bounded:
    """A number, or a limit beyond which the true value lies, as far as `reach`."""

    value: Decimal
    reach: Decimal

    @classmethod
    def of(cls, value: Decimal, sign: str = "", signed: bool = True) -> Self:
        """What is not `signed` cannot be negative."""
        least = -_INFINITY if signed or value <= 0 else Decimal(0)
        return cls(value, {"": value, "<": least, ">": _INFINITY}[sign])

    @classmethod
    def stored(cls, shown: str, signed: bool = True) -> Self:
        digits = shown.lstrip("<>")
        return cls.of(Decimal(digits), shown.removesuffix(digits), signed)

    @classmethod
    def typed(cls, text: str, field: str = "", decimal_mark: str = ".", plausible: Plausible | None = None) -> Self:
        """Raises a `Refusal` that names `field`."""
        cleaned = without_marks(text).translate(_SIGNS).strip()
        sign = cleaned[0] if len(cleaned) > 1 and cleaned[0] in "<>" and cleaned[1] != "=" else ""
        number = parse_number(cleaned[len(sign) :], field=field, decimal_mark=decimal_mark, plausible=plausible)
        return cls.of(number, sign)

    @property
    def sign(self) -> str:
        return "" if self.reach == self.value else "<" if self.reach < self.value else ">"

    @property
    def ends(self) -> tuple[Decimal, Decimal]:
        return min(self.value, self.reach), max(self.value, self.reach)

    def __str__(self) -> str:
        return f"{self.sign}{self.value:f}"


def through(function: Callable[..., Decimal], *operands: Bounded) -> Bounded:
    """For a function that only rises or only falls with each operand, so that its extremes are at the ends."""
    value = function(*(each.value for each in operands))
    if not value.is_finite():
        raise ArithmeticError
    if not any(each.sign for each in operands):
        return Bounded(value, value)
    try:
        corners = [function(*corner) for corner in product(*({each.value, each.reach} for each in operands))]
    except ArithmeticError:
        raise NoDirection from None
    if min(corners) < value < max(corners):
        raise NoDirection
    return Bounded(value, min(corners) if value == max(corners) else max(corners))


def one_sided(number: Bounded) -> Bounded:
    """For where a function turns, or has no value, at zero."""
    low, high = number.ends
    if low < 0 < high:
        raise NoDirection
    return number


def mean(one: Bounded, other: Bounded) -> Bounded:
    return through(lambda a, b: (a + b) / 2, one, other)


def least_difference(one: Bounded, other: Bounded) -> Decimal:
    return max(one.ends[0] - other.ends[1], other.ends[0] - one.ends[1], Decimal(0))
