"""What one text of a header says, before anyone knows what it is about."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from lab.reading import units
from lab.reading.tables.words import DESIGNATION
from lab.reading.text import fold, latin_digits

_LONGEST = 300
_JOINED = re.compile(r"(?<=[A-Za-z][a-z]{2})(?=[A-Z])")
_LIMIT = re.compile(
    r"(?:(?<![^\W_])(?:max\w*|min\w*|حداکثر|حداقل)\.?:?|[≤≥<>]) ?[0-9]+(?:[.,/][0-9]+)?(?![0-9.,]* ?(?:°|[cf]\b))"
    r"|(?<![\w.,])[0-9]+[.,][0-9]+ ?m(?:ax|in)\b\.?"
)
_DATE_FORMAT = re.compile(r"\b[dmya]{1,4}[-/.][dmya]{1,4}[-/.][dmya]{2,4}\b|\b(?:hh?:)?mm:ss\b|\bhh?:mm\b")
_SCALED = re.compile(r"(?:(?<![a-z])x|[×*/÷]) ?10+(?![0-9]| ?(?:g|ml))|10 ?\^|\b10[-−][1-6]\b|\b1e-?[1-6]\b")
_SCALE = (
    r" ?(?:°|˚|o|deg(?:rees?)?\.?|grados?|درجه)? ?"
    r"(c|f|celsius|centigrados|fahrenheit|سلسیوس|سانتی ?گراد|فارنهایت)(?![^\W_])"
)
_DEGREES = r"([0-9]{1,3}(?:[.,٫][0-9]{1,2})?)"
# 15 °C, 60/60 °F, at 15, 15°, در ۱۵ درجه
_TEMPERATURE = re.compile(
    rf"(?:@ ?|\b(?:at|a|در|دمای) )?(?<![0-9.,])(?:(?<![a-z])|(?<=[a-z]{{3}})|(?<=\bd))"
    rf"{_DEGREES}(?:(?: ?°[cf]?)? ?/ ?{_DEGREES})?(?:{_SCALE}|( ?°|o\b| ?درجه| ?deg\b))"
    rf"|(?:@|\b(?:at|a|در|دمای) ) ?{_DEGREES}(?![0-9.,]* ?[%a-z])"
)
_CORRECTED = re.compile(r"(?:corrected|converted|referred|corregid|convertid|referid|تصحیح|اصلاح|تبدیل)|\bبه\b")
_CORRECTED_FROM = re.compile(rf"((?:corre|conver)\w+) (?:from|desde) {_DEGREES}{_SCALE}")


@dataclass(frozen=True)
class Heading:
    words: tuple[str, ...] = ()
    bracketed: frozenset[str] = frozenset()  # those of the words that stand in brackets
    units: tuple[str, ...] = ()  # as `lab.reading.units` spells them
    temperature: Decimal | None = None  # at which it is stated, as in "Density at 20 °C"
    scale: str = ""  # of that temperature: c, f, or blank where it is not said
    base_temperature: Decimal | None = None  # the 4 of 20/4 °C
    methods: tuple[str, ...] = ()  # designations, as written
    has_number: bool = False
    is_scaled: bool = False  # as in "% × 1000"


@lru_cache(maxsize=4096)
def read(text: str) -> Heading:
    """
    >>> heading = read("Densidad a 20 ºC, ASTM D4052 (g/cm³)")
    >>> heading.words, heading.units, heading.temperature, heading.methods
    (('densidad',), ('g/cm3',), Decimal('20'), ('ASTM D4052',))
    """
    text = latin_digits(text[:_LONGEST])
    methods = tuple(found[0] for found in DESIGNATION.finditer(text))
    folded = fold(_JOINED.sub(" ", DESIGNATION.sub(" ", text)))
    has_number = bool(_LIMIT.search(folded))
    folded = _DATE_FORMAT.sub(" ", _LIMIT.sub(" ", folded))
    temperature = base = None
    scale = ""
    folded = _CORRECTED_FROM.sub(r"\1 ", folded)
    spaced = folded.replace("_", " ")
    # "Measured at 31 °C and corrected to 15 °C" is at 15 °C.
    corrected = _CORRECTED.search(spaced)
    if at := (corrected and _TEMPERATURE.search(spaced, corrected.end())) or _TEMPERATURE.search(spaced):
        temperature, base = (Decimal(re.sub("[,٫]", ".", n)) if n else None for n in (at[1] or at[5], at[2]))
        # In Persian, 15/6 is 15.6.
        if temperature and base is not None and base < 10 and (base != 4 or temperature not in (15, 20, 25)):
            temperature, base = Decimal(f"{at[1]}.{at[2]}" if f"{at[1]}{at[2]}".isdecimal() else temperature), None
        scale = "" if not at[3] else "f" if at[3][0] in "fف" else "c"
        folded = f"{folded[: at.start()]} {folded[at.end() :]}"
    found, rest = units.split(folded)
    words = tuple(_words(rest))
    bracketed = frozenset(word for inner in re.findall(r"[(\[](.*?)[)\]]", rest) for word in _words(inner))
    has_number = has_number or any(word[0].isdigit() for word in words)
    return Heading(
        words, bracketed, tuple(found), temperature, scale, base, methods, has_number, bool(_SCALED.search(folded))
    )


def _words(text: str) -> list[str]:
    return re.findall(r"[0-9]+[.,][0-9]+|[^\W_]+|#", text)
