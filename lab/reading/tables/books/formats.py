"""What a cell shows under its number format (ECMA-376 part 1, 18.8.31).

A number is written with a point and without grouping, and a date as in ISO 8601, so that nothing later has to guess
what the workbook knew. A negative number keeps its minus even where the format has only a colour or brackets for it.
"""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from math import isfinite

from lab.reading.tables.cells import Stored, latin, tidy

GENERAL = "General"
DEFAULT_WIDTH = 8  # characters
BUILT_IN = (
    {1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 48: "##0.0E+0", 49: "@"}
    | dict.fromkeys((5, 6, 37, 38, 41, 42), "0")
    | dict.fromkeys((7, 8, 39, 40, 43, 44), "0.00")
    | dict.fromkeys((14, 15, 16, 17, 22, *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd")
    | dict.fromkeys((18, 19, 20, 21, *range(32, 36), 45, 47), "h:mm:ss")
    | {46: "[h]:mm:ss"}
)
_GENERAL_WIDTH = 11
_OVERFLOW = "########"
_EPOCHS = {False: datetime.fromisoformat("1899-12-30"), True: datetime.fromisoformat("1904-01-01")}
_WIDE = Context(prec=1000, rounding=ROUND_HALF_UP)
_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]|[\\_*].|general|e[-+](?=[0#?])|am/pm|a/p|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?)\]")
COMPARE: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DIGITS = re.compile(r"[0-9]+(?:[.,٫٬'’ ][0-9]+)*(?:[eE][-+]?[0-9]{1,3})?|[.,٫][0-9]+")
_Pieces = list[tuple[bool, str]]  # a digit's place (0, # or ?), or a literal


@dataclass
class _Section:
    """One of a format's parts between semicolons."""

    kind: str = "literal"  # or digits, general, text, date, time or duration
    condition: tuple[str, float] | None = None
    before: str = ""
    after: str = ""
    whole: _Pieces = field(default_factory=list)
    decimals: str = ""  # their places, such as 00#
    scientific: bool = False
    power: int = 0  # of ten: 2 for a per cent sign, -3 for each comma that ends the digits
    short_year_first: bool = False


def show_number(value: float, code: str = GENERAL, *, width: int = DEFAULT_WIDTH, from_1904: bool = False) -> str:
    """
    >>> show_number(845.36667, "#,##0.0"), show_number(0.0005, "0.00%"), show_number(7, '"S-"0000')
    ('845.4', '0.05%', 'S-0007')
    """
    if not isfinite(value):
        return "#NUM!"
    if code == GENERAL:
        return _general(value, width)
    section = _section_for(value, _sections(code))
    if section.kind in ("date", "time", "duration"):
        return _moment(value, section, from_1904)
    exact = Decimal(f"{value:.15g}").scaleb(section.power)
    if section.kind == "literal" or (value == 0 and section.before.strip() == "-"):  # accountants' "-"??
        text = section.before
    else:
        digits = _digits(abs(exact), section) if section.kind == "digits" else _general(float(abs(exact)), width)
        before, after = section.before, section.after
        # Some labs type -0.01 for "below 0.01", and give negative numbers a section that shows it so.
        if value < 0 and not ("<" in before and section is not _sections(code)[0]):
            if "(" in before and ")" in after:
                before, after = before.replace("(", "", 1), "".join(after.rsplit(")", 1))
            before, after = before.rstrip().removesuffix("-").removesuffix("−"), after.rstrip().removesuffix("-")
            before += "-" if digits.strip("0.") else ""
        text = before + digits + after
    return Stored.rounded(text, f"{exact:f}") if (text := tidy(text)) else ""


def show_text(text: str, code: str) -> str:
    """A format may dress text too, as "S-"@ does."""
    if code == GENERAL or not text:
        return text
    sections = _sections(code)
    if sections[-1].kind == "text":
        return tidy(sections[-1].before + text + sections[-1].after)
    return tidy(sections[3].before) if len(sections) > 3 and sections[3].kind == "literal" else text


def as_written(shown: str, value: float) -> str:
    """For files that keep what a cell showed, in the writer's own notation. The value tells what its marks mean.

    >>> as_written("1.020,50 kg", 1020.5), as_written("1.020", 1.02)
    ('1020.50 kg', '1.020')
    """
    text = " ".join(latin(shown).replace("٪", "%").replace("−", "-").split())
    if not isfinite(value) or text.startswith("##") or len(text) > 255:
        return show_number(value)
    if re.fullmatch(r"-?(?:[0-9]+ )?[0-9]+/[0-9]+", text) and not float(value).is_integer():
        return show_number(value)  # a fraction, whose stroke would pass for the Persian decimal mark
    stored = Decimal(f"{value:.15g}")
    for power in (2, 0) if "%" in text else (0, -3, -6):
        exact = stored.scaleb(power)
        for match in _DIGITS.finditer(text):
            for mark in ".,٫":
                if re.search(f"[^-+0-9eE{mark}](?![0-9]{{3}}(?![0-9]))", match[0]):
                    continue  # any other mark would have to set thousands apart
                digits = re.sub(f"[^-+0-9eE{mark}]", "", match[0]).replace(mark, ".")
                if digits.count(".") > 1 or not _rounds_to(abs(exact), number := Decimal(digits)):
                    continue
                before, after = text[: match.start()], text[match.end() :]
                if not before.strip("-") and not after and len(digits) > _GENERAL_WIDTH:
                    return _general(float(exact), _GENERAL_WIDTH)
                if value < 0 and number and "-" not in before:
                    before, after = before.replace("(", "") + "-", after.replace(")", "").removesuffix("-")
                plain = digits if digits[0] != "." and "e" not in digits.lower() else f"{number:f}"
                return Stored.rounded(before + plain + after, f"{exact:f}")
    return Stored.rounded(text, f"{stored:f}") if text else ""


def show_iso(text: str) -> str:
    """A date or time that the file keeps as in ISO 8601. A time of day alone lies on the spreadsheet's day zero."""
    day, _, time = tidy(text).removesuffix("Z").partition("T")
    time = re.sub(r"\.0+$", "", time)
    if day in ("", "1899-12-30", "1899-12-31"):
        return time
    return day if time in ("", "00:00:00") else f"{day} {time}"


def clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds, 3), 60)
    return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{rest:06.3f}".removesuffix(".000")


def _rounds_to(exact: Decimal, shown: Decimal) -> bool:
    return abs(exact - shown) <= max(Decimal("0.5001").scaleb(int(shown.as_tuple().exponent)), exact.scaleb(-14))


def _general(value: float, width: int) -> Stored:
    """General shows 11 characters at most. What fits in them was typed, and is kept however narrow the column is."""
    text = f"{value + 0.0:.15g}"  # beyond 15 digits lies binary noise
    if "e" in text and 1e-20 < abs(value) < 1e20:
        text = f"{Decimal(text):f}"
    if len(text) - (value < 0) <= _GENERAL_WIDTH or "." not in text or "e" in text:
        return Stored(text)
    exact = Decimal(text)
    places = min(max(width, DEFAULT_WIDTH), _GENERAL_WIDTH) - 1 - max(exact.adjusted() + 1, 1)
    places = max(places, 2 - exact.adjusted(), 0)  # a small number is shown as 1.23E-05
    return Stored.rounded(f"{_rounded(exact, places).normalize():f}", text)


def _rounded(number: Decimal, places: int) -> Decimal:
    return number.quantize(Decimal(1).scaleb(-places), context=_WIDE)


def _digits(number: Decimal, section: _Section) -> str:
    if section.scientific:
        places = sum(is_place for is_place, _ in section.whole)
        exponent = number.adjusted() // places * places if number and places else 0
        return f"{_rounded(number, len(section.decimals) - exponent):f}"
    whole, _, decimals = f"{_rounded(number, len(section.decimals)):f}".partition(".")
    decimals = decimals.rstrip("0").ljust(section.decimals.rfind("0") + 1, "0")
    if section.whole == [(True, "0")]:
        return whole + ("." + decimals if decimals else "")
    left, text = whole.lstrip("0"), ""
    for is_place, piece in reversed(section.whole):
        if is_place:
            piece, left = left[-1:] or piece.strip("#?"), left[:-1]
        text = piece + text
    return (left + text or "0") + ("." + decimals if decimals else "")


def _moment(days: float, section: _Section, from_1904: bool) -> str:
    if not 0 <= days < 2_900_000:
        return _OVERFLOW
    if section.kind == "duration" or days < (366 if section.kind == "time" else 1):
        return clock(days * 86400)
    moment = _EPOCHS[from_1904] + timedelta(milliseconds=round(days * 86_400_000))
    if section.short_year_first and 1990 <= moment.year < 2020 and days % 1 == 0:
        return f"{moment:%y/%m/%d}"  # typed as a Jalali date, most likely: whoever reads the column will ask
    return moment.isoformat(" ").removesuffix(" 00:00:00")


def _section_for(value: float, sections: tuple[_Section, ...]) -> _Section:
    numeric = [section for section in sections[:3] if section.kind != "text"]
    if any(section.condition for section in numeric):
        for place, section in enumerate(numeric):
            implied = ("<", 0.0) if place == 1 and len(numeric) == 3 else None
            condition = section.condition or implied or ((">", 0.0) if place == 0 else None)
            if condition is None or COMPARE[condition[0]](value, condition[1]):
                return section
    elif numeric:
        place = 1 if value < 0 else 2 if value == 0 else 0
        return numeric[place if place < len(numeric) else 0]
    only_text = sections[0] if len(sections) == 1 and not numeric else _Section()
    return _Section("general", before=only_text.before, after=only_text.after)


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[_Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255] or GENERAL):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(map(_section, parts))


def _section(tokens: list[str]) -> _Section:
    section = _Section()
    for token in tokens:
        if match := _CONDITION.fullmatch(token):
            section.condition = match[1], float(match[2])
    # One character for each token, so that a pattern's positions are the tokens'.
    signs = "".join("G" if t.lower() == "general" else "E" if t.lower() in ("e+", "e-") else _sign(t) for t in tokens)
    digits = re.search(r"\.?[0#?](?:.*[0#?])?[.,]*", signs)
    if any(re.fullmatch(r"\[(h+|m+|s+)\]", token.lower()) for token in tokens):
        section.kind = "duration"
    elif not re.search("[G@]", signs) and re.search("[ymdhs]", signs) and not re.search(r"(?<![.,0])[0#?]", signs):
        letters = re.sub("[^ymdhs]", "", signs)
        section.kind = "date" if re.search("[yd]", letters) or not re.search("[hs]", letters) else "time"
        section.short_year_first = bool(re.fullmatch("yym{1,2}d{1,2}", letters))
    elif place := re.search("[G@]", signs) or digits:
        section.before, section.after = _literal(tokens[: place.start()]), _literal(tokens[place.end() :])
        section.power = 2 * signs.count("%")
        if place[0] in ("G", "@"):
            section.kind = "text" if place[0] == "@" else "general"
        elif signs.count("/") == 1 and re.search(r"[?#]/[?#1-9]", signs):
            # A fraction's stroke would pass for the Persian decimal mark.
            section.kind, section.after = "general", section.after.lstrip("/0123456789")
        else:
            _read_places(section, place[0], tokens[place.start() : place.end()])
    else:
        section.before = _literal(tokens)
    return section


def _read_places(section: _Section, signs: str, tokens: list[str]) -> None:
    section.kind, section.scientific = "digits", "E" in signs
    whole, _, decimals = signs.partition("E")[0].partition(".")
    section.power -= 3 * sum(len(part) - len(part.rstrip(",")) for part in (whole, decimals))
    section.decimals = re.sub("[^0#?]", "", decimals)
    section.whole = [
        (sign in "0#?", _literal([token])) for sign, token in zip(whole, tokens, strict=False) if sign != ","
    ]
    # Thousands set apart by a space, as in # ##0.
    if re.fullmatch(r"(?:#+ )+##0", "".join(piece for _, piece in section.whole).replace("\xa0", " ")):
        section.whole = [(True, "0")]


def _sign(token: str) -> str:
    return token.lower() if len(token) == 1 and token.isascii() else '"'


def _literal(tokens: list[str]) -> str:
    text = ""
    for token in tokens:
        if token[0] == '"':
            text += token.strip('"')
        elif token.startswith("[$"):
            text += token[2:-1].partition("-")[0]
        elif len(token) == 1:
            text += token
        elif token[0] in "\\_":
            text += token[1] if token[0] == "\\" else " "
    return text
