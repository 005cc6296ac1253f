"""The cells of a result's column, each as an entry takes it: bounds and ratings kept, and °F converted."""

import re
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from fuels.catalogue import entries
from fuels.catalogue.definitions import NUMBER, TEXT
from fuels.sheets.results import vocabulary
from fuels.sheets.results.vocabulary import Target
from lab.quantities import CELSIUS, FAHRENHEIT
from lab.reading.matching import Match
from lab.reading.numbers import Measured
from lab.reading.tables import Question, marks, words
from lab.reading.tables.cells import Stored, Uncalculated
from lab.reading.tables.values import split_unit
from lab.reading.text import fold, without_marks
from standards.findings import Finding, Refusal, note

_ABOVE = re.compile(
    r"(?:[>＞]|above|over|more than|greater than|mayor (?:que|de|a)|m[aá]s de|superior a|ب[یي]ش(?:تر)? ?از|بالای) ?"
    r"([-−]?\d.*)",
    re.IGNORECASE,
)
_BELOW_ZERO = re.compile(
    r"(?:below|under|less than|menor (?:que|de|a)|inferior a|[کك]متر ?از|ز[یي]ر) ?(?=[-−])", re.IGNORECASE
)
_OPTIONS = {"c&b": "clear and bright"}


@dataclass
class Read:
    """By the row's index. A blank cell is in none."""

    values: dict[int, str] = field(default_factory=dict)
    faults: dict[int, Refusal] = field(default_factory=dict)
    notes: dict[int, Finding] = field(default_factory=dict)


def read(target: Target, found: Match, may_ask: bool) -> Read:
    """Without `may_ask`, a cell such as 1,020 that can be read in two ways has a fault, and raises no `Question`."""
    return _numbers(target, found, may_ask) if target.result.kind == NUMBER else _words(target, found)


def _words(target: Target, found: Match) -> Read:
    done = Read()
    for index, text in enumerate(found.column.texts):
        if not text or fold(text) in words.NOTHING:
            continue
        try:
            if isinstance(text, Uncalculated):
                raise Refusal("", "input.uncalculated")
            typed = _OPTIONS.get(fold(text).replace(" ", ""), text.replace("&", "and"))
            done.values[index] = str(text) if target.result.kind == TEXT else entries.option_for(target.result, typed)
        except Refusal as refusal:
            done.faults[index] = refusal
    return done


def _numbers(target: Target, found: Match, may_ask: bool) -> Read:
    results, result, done = vocabulary.current(), target.result, Read()
    texts, above, stated = [], set(), list(found.beside or [""] * len(found.column.texts))
    for index, text in enumerate(found.column.texts):
        if not isinstance(text, Stored | Uncalculated):
            text = _BELOW_ZERO.sub("<", results.without_unit(result, without_marks(text)))
            if bound := _ABOVE.fullmatch(text):
                text = bound[1]
                above.add(index)
        # "At most 5" admits 5, and "<5" does not.
        number, unit = (text, "") if text.startswith(("≤", "<=")) else split_unit(text)
        texts.append("" if fold(text) in words.NOTHING else number)
        stated[index] = unit or stated[index]
    found = replace(found, beside=stated)
    plausible = (FAHRENHEIT if target.is_fahrenheit else CELSIUS).span(result.given.plausible())
    try:
        cells = replace(found.column, texts=texts).measured(plausible)
    except Question:
        if may_ask:
            raise
        for index, text in enumerate(texts):
            if not isinstance(text, Stored) and marks.DOUBTFUL.fullmatch(digits := marks.bare(text)):
                whole, decimal = re.sub("[.,]", "", digits), digits.replace(",", ".") + "0"
                done.faults[index] = Refusal("", "input.ambiguous_number", text=text, decimal=decimal, whole=whole)
        blanked = ["" if index in done.faults else text for index, text in enumerate(texts)]
        cells = replace(found.column, texts=blanked).measured(plausible)
    for index in cells.faults:
        done.faults[index] = Refusal("", "input.not_a_number", text=found.column.texts[index][:40])
    for index, value in enumerate(cells.values):
        if value is not None:
            _keep(done, index, value, ">" if index in above else "<" * value.below_limit, target, found)
    return done


def _keep(done: Read, index: int, value: Measured, sign: str, target: Target, found: Match) -> None:
    shown, own = f"{sign}{value.value:f}", found.beside[index]
    if found.subject.units:
        unit = found.unit_at(index)
        is_foreign = unit is None
    else:
        unit, is_foreign = None, bool(own) and not vocabulary.current().is_unit_of(target.result, own)
    if is_foreign:
        text = f"{shown} {own}"[:40]
        done.faults[index] = Refusal("", "sheet.foreign_unit", text=text, unit=target.result.symbol or "—")
    elif unit == FAHRENHEIT:
        done.values[index] = sign + _celsius(value.value, sign)
        done.notes[index] = note("sheet.marked", text=f"{shown} °F", value=f"{done.values[index]} °C")
    else:
        done.values[index] = shown


def _celsius(fahrenheit: Decimal, sign: str) -> str:
    """A bound is rounded outwards. A value keeps two more digits, so that it is not rounded twice."""
    exact, places = (fahrenheit - 32) * 5 / 9, min(int(fahrenheit.as_tuple().exponent), 0)
    rounding = {"<": ROUND_CEILING, ">": ROUND_FLOOR}.get(sign)
    return f"{exact.quantize(Decimal(1).scaleb(places if sign else places - 2), rounding) + 0:f}"
