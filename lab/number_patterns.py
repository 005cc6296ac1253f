"""Patterns such as `LAB/{yy}/{n:4}`: writing numbers, reading them back, and telling whether two patterns can meet.

Two numbers are the same if their `parts` are, as people, search and file names would confuse them.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from os.path import commonpath
from typing import NamedTuple

from django.utils.translation import gettext as _

from lab.errors import Refused
from lab.reading.text import fold, latin_digits, without_marks

# With `-R` and a revision, a number fits its column of 30.
MAX_LENGTH = 26
MAX_SERIAL_DIGITS = 9
# With an item's id, it stands in a bar code for a number that does not fit one. Every keyboard has it on the same key.
STAND_IN = "!"
_SEPARATORS = "-/._ "
_FIELD = re.compile(r"\{([^{}]*)\}")
_OTHER_NAMES = {"year": "yyyy", "month": "mm"}
_WIDTHS = {"yyyy": 4, "yy": 2, "mm": 2}
_RUN = re.compile(r"[0-9]+|[^\W0-9_]+")
_RUN_OF_PATTERN = re.compile(r"(?:[0-9]|\{[^{}]*\})+|[^\W0-9_]+")


class Reading(NamedTuple):
    """What a number says. None for what its pattern does not print."""

    serial: int
    year: int | None = None
    month: int | None = None


def parts(number: str) -> tuple[str, ...]:
    """Its runs of letters and of digits. Case, digit script, separators and leading zeros make no other number.

    >>> parts("S-2026-00017") == parts("s۲۰۲۶/17")
    True
    """
    return tuple(run.lstrip("0") or "0" for run in _RUN.findall(number.lower() if number.isascii() else fold(number)))


def as_file_name(number: str) -> str:
    return number.replace("/", "-")


@dataclass(frozen=True)
class Pattern:
    text: str  # as `checked` leaves it

    @classmethod
    def checked(cls, typed: str) -> "Pattern":
        plain = " ".join(latin_digits(unicodedata.normalize("NFKC", without_marks(typed))).split())
        text = _FIELD.sub(lambda found: _field(found[1]), plain)
        for sign in _FIELD.sub("", text):
            if sign in "{}":
                raise Refused(_("A brace has no partner. Write each part whole, as in %(part)s.") % {"part": "{yy}"})
            if unicodedata.category(sign)[0] not in "LM" and sign not in f"0123456789\u200c{_SEPARATORS}":
                message = _("A number cannot hold “%(sign)s”. Use letters, digits, spaces and %(signs)s")
                raise Refused(message % {"sign": sign if sign.isprintable() else "�", "signs": "- / . _"})
        names = [name.partition(":")[0] for name in _FIELD.findall(text)]
        if "n" not in names:
            raise Refused(_("The pattern needs the counter: %(part)s gives 0001, 0002 and so on.") % {"part": "{n:4}"})
        if len(names) != len({name[0] for name in names}):
            raise Refused(_("The year, the month and the counter can each appear only once."))
        if text[0] in _SEPARATORS or text[-1] in _SEPARATORS:
            raise Refused(_("A number must begin and end with a letter or a digit."))
        if re.search(r"[0-9}]\.[0-9{]", text):
            raise Refused(_("With a point between digits, a number reads as a decimal. Use a hyphen or a slash."))
        if len(cls(text).write(Reading(99_999, 2000, 1))) > MAX_LENGTH:
            raise Refused(_("Its numbers would be longer than %(most)s characters.") % {"most": MAX_LENGTH})
        return cls(text)

    @cached_property
    def widths(self) -> dict[str, int]:
        """Of the fields that it has."""
        fields = (field.partition(":") for field in _FIELD.findall(self.text))
        return {name: _WIDTHS.get(name) or int(width or 1) for name, _colon, width in fields}

    @property
    def has_year(self) -> bool:
        return "yyyy" in self.widths or "yy" in self.widths

    @property
    def has_month(self) -> bool:
        return "mm" in self.widths

    @property
    def revised(self) -> "Pattern":
        """That of its certificates' revisions; good only for `may_meet`."""
        return Pattern(self.text + "-R{n}")

    def printed_year(self, year: int) -> int:
        return year % 100 if "yy" in self.widths else year

    def write(self, reading: Reading) -> str:
        """A year or month that is not known is written as question marks."""
        year = None if reading.year is None else self.printed_year(reading.year)
        values = {"n": reading.serial, "yyyy": year, "yy": year, "mm": reading.month}

        def written(found: re.Match[str]) -> str:
            name = found[1].partition(":")[0]
            return "?" * self.widths[name] if values[name] is None else f"{values[name]:0{self.widths[name]}}"

        return _FIELD.sub(written, self.text)

    def readings(self, number: tuple[str, ...], *, any_letters: bool = False) -> Iterator[Reading]:
        """Each way in which it gives the number that has these `parts`."""
        runs = self._runs
        if any_letters:
            runs, number = [run for run in runs if not run.isalpha()], tuple(filter(str.isdecimal, number))
        if len(runs) != len(number):
            return
        found: list[dict[str, int]] = [{}]
        for run, given in zip(runs, number, strict=True):
            found = [known | more for known in found for more in self._fields_in(run, given)]
        for each in found:
            if each["n"] and 1 <= each.get("mm", 1) <= 12:
                yield Reading(each["n"], each.get("yyyy", each.get("yy")), each.get("mm"))

    def may_meet(self, other: "Pattern") -> bool:
        """False only if no number, in any year, can come from both."""
        return len(self._runs) == len(other._runs) and all(map(_may_be_equal, self._runs, other._runs))

    @cached_property
    def _runs(self) -> list[str]:
        return _RUN_OF_PATTERN.findall(fold(self.text))

    @cached_property
    def _expressions(self) -> dict[str, re.Pattern[str]]:
        def group(found: re.Match[str]) -> str:
            name = found[1].partition(":")[0]
            longer = f"|[1-9][0-9]{{{self.widths[name]},}}" if name == "n" else ""
            return f"(?P<{name}>[0-9]{{{self.widths[name]}}}{longer})"

        return {run: re.compile(_FIELD.sub(group, run)) for run in self._runs if "{" in run}

    def _fields_in(self, run: str, given: str) -> Iterator[dict[str, int]]:
        if "{" not in run:
            if (run.lstrip("0") or "0") == given:
                yield {}
            return
        # `parts` dropped the leading zeros, so each count of them is tried.
        for zeros in range(len(run) + self.widths["n"]):
            if found := self._expressions[run].fullmatch("0" * zeros + given):
                yield {name: int(digits) for name, digits in found.groupdict().items()}


def _field(typed: str) -> str:
    name = typed.replace(" ", "").lower()
    if (name := _OTHER_NAMES.get(name, name)) in _WIDTHS:
        return f"{{{name}}}"
    if not (counter := re.fullmatch("(n+)|n:([0-9]{1,3})", name)):
        message = _("%(part)s is not known. The parts are %(parts)s.")
        raise Refused(message % {"part": f"{{{typed}}}", "parts": "{yyyy} {yy} {mm} {n} {n:4}"})
    width = len(counter[1]) if counter[1] else int(counter[2])
    if not 1 <= width <= MAX_SERIAL_DIGITS:
        raise Refused(_("The counter can be padded to between 1 and %(most)s digits.") % {"most": MAX_SERIAL_DIGITS})
    return "{n}" if width == 1 else f"{{n:{width}}}"


def _may_be_equal(one: str, other: str) -> bool:
    if one.isalpha() or other.isalpha() or "{" not in one + other:
        return one.lstrip("0") == other.lstrip("0")
    starts = [run.partition("{")[0].lstrip("0") for run in (one, other)]
    return commonpath(starts) in starts
